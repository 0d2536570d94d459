//! The nearest surface at each sample. Edges are found in the picture, not in the mesh, so that
//! T-junctions and the seams between parts draw no lines.

use super::camera::Camera;
use super::figure::Figure;
use pgbody_geometry::primitive::{Plane, Polygon, area_vector, sides};
use pgbody_geometry::{Aabb, Role, Triangle, Vec3};
use std::ops::Range;

/// In samples. Of surfaces closer than this, the first one drawn stays, which keeps coplanar faces calm.
const COPLANAR: f32 = 0.05;
/// The cosine of the least fold that gets a line, and in samples the least step.
const CREASE: f32 = 0.87;
const STEP: f32 = 2.0;

const NO_SURFACE: u32 = u32::MAX;

/// A facet or a line that was drawn.
#[derive(Clone, Copy)]
pub struct Surface {
    /// Faces the eye.
    pub normal: [f32; 3],
    pub body: u32,
    is_flat: bool,
}

/// Samples side by side that show one surface, and that an edge passes all or none of.
pub struct Run {
    pub samples: Range<usize>,
    pub surface: usize,
    pub is_edge: bool,
}

pub struct Layer {
    pub surfaces: Vec<Surface>,
    /// Of each sample: how near its surface is, and its place among the surfaces.
    nearness: Vec<f32>,
    shown: Vec<u32>,
    width: usize,
    screen: Aabb,
    /// Holds all that has been drawn.
    used: Aabb,
}

impl Layer {
    pub fn new(camera: &Camera) -> Self {
        let [width, height] = camera.size;
        let screen = Aabb {
            min: Vec3::ZERO.with_z(f64::NEG_INFINITY),
            max: Vec3::new(f64::from(width - 1), f64::from(height - 1), f64::INFINITY),
        };
        let (count, width) = ((width * height) as usize, width as usize);
        let (nearness, shown) = (vec![f32::NEG_INFINITY; count], vec![NO_SURFACE; count]);
        Self { surfaces: Vec::new(), nearness, shown, width, screen, used: Aabb::EMPTY }
    }

    /// The samples in a box on the screen, row by row.
    fn within(&self, bounds: &Aabb) -> impl Iterator<Item = Range<usize>> + use<> {
        let (bounds, width) = (bounds.intersection(&self.screen), self.width);
        let along = |axis: usize| {
            if bounds.is_empty() { 0..0 } else { bounds.min[axis].ceil() as usize..bounds.max[axis] as usize + 1 }
        };
        let columns = along(0);
        along(1).map(move |y| y * width + columns.start..y * width + columns.end)
    }

    pub fn clear(&mut self) {
        for row in self.within(&self.used) {
            self.nearness[row.clone()].fill(f32::NEG_INFINITY);
            self.shown[row].fill(NO_SURFACE);
        }
        self.surfaces.clear();
        self.used = Aabb::EMPTY;
    }

    pub fn draw(&mut self, camera: &Camera, figure: &Figure, number: u32) {
        let seen = self.screen.padded(8.0);
        for &(corners, role) in &figure.facets {
            let corners = corners.map(|corner| camera.project(corner));
            let bounds = Aabb::of_triangle(&corners);
            // Many small facets lie between two rows or columns of samples.
            let is_between = |axis: usize| {
                bounds.min[axis] as i64 == bounds.max[axis] as i64 && bounds.min[axis] > bounds.min[axis] as i64 as f64
            };
            if !bounds.meets(&seen) || role == Role::Skin && (is_between(0) || is_between(1)) {
                continue;
            }
            let normal = area_vector(&corners).normalize_or_zero();
            if role == Role::Wire {
                self.line(corners[0], corners[1], number);
            } else if normal.z.abs() > 1e-6 {
                self.triangle(&corners, normal, number);
            } else if role == Role::Sheet {
                for [from, to] in sides(&corners) {
                    self.line(from, to, number);
                }
            }
        }
    }

    /// Of the last surface, whose nearness begins at `level` and changes by `rise` a sample. It has no branches, so
    /// that it runs on several samples at once.
    fn put(&mut self, samples: Range<usize>, level: f32, rise: f32) {
        let surface = self.surfaces.len() as u32 - 1;
        let (nearness, shown) = (&mut self.nearness[samples.clone()], &mut self.shown[samples]);
        for (step, (nearness, shown)) in nearness.iter_mut().zip(shown).enumerate() {
            let own = level + rise * step as i32 as f32;
            let is_nearer = own > *nearness + COPLANAR;
            *nearness = if is_nearer { own } else { *nearness };
            *shown = if is_nearer { surface } else { *shown };
        }
    }

    fn triangle(&mut self, corners: &Triangle, normal: Vec3, body: u32) {
        let (bounds, facing) = (Aabb::of_triangle(corners), normal * normal.z.signum());
        let walls = sides(corners).map(|[from, to]| {
            Plane::through(from, (to - from).cross(Vec3::Z).normalize_or_zero() * normal.z.signum()).raised(1e-6)
        });
        let (paces, rise) = (walls.each_ref().map(|wall| -wall.normal.x.recip()), -facing.x / facing.z);
        self.used = self.used.union(&bounds);
        self.surfaces.push(Surface { normal: facing.as_vec3().to_array(), body, is_flat: true });
        let bounds = bounds.intersection(&self.screen);
        for y in (bounds.min.y.ceil() as usize..=bounds.max.y as usize).filter(|_| !bounds.is_empty()) {
            let (start, mut left, mut right) = (Vec3::Y * y as f64, bounds.min.x, bounds.max.x);
            for (wall, pace) in walls.iter().zip(paces) {
                match (wall.normal.x, wall.height(start)) {
                    (0.0, height) => right = if height > 0.0 { -1.0 } else { right },
                    (slope, height) if slope > 0.0 => right = right.min(height * pace),
                    (_, height) => left = left.max(height * pace),
                }
            }
            // Rounds up without a call, which the baseline instructions would need.
            let first = (left as u32).saturating_add(u32::from(left > f64::from(left as u32))) as usize;
            let end = (right + 1.0) as u32 as usize;
            if first < end {
                let (row, level) = (y * self.width, (corners[0] - start).dot(facing) / facing.z);
                self.put(row + first..row + end, (level + rise * first as f64) as f32, rise as f32);
            }
        }
    }

    fn line(&mut self, from: Vec3, to: Vec3, body: u32) {
        let radius = if from == to { 5.0 } else { 1.5 };
        let mut seen = Polygon::of(&[from, to, to]);
        if !seen.clip_all(&Plane::around(&self.screen)[..4]) {
            return;
        }
        let (from, to) = (seen.corners[0], seen.corners[seen.corners.len() - 1]);
        self.surfaces.push(Surface { normal: [0.0, 0.0, 1.0], body, is_flat: false });
        let steps = (to - from).truncate().length().ceil().max(1.0);
        for center in (0..=steps as u32).map(|step| from.lerp(to, f64::from(step) / steps)) {
            let dot = Aabb::at(center).padded(radius);
            self.used = self.used.union(&dot);
            for row in self.within(&dot) {
                self.put(row, (center.z + 2.0 * radius) as f32, 0.0);
            }
        }
    }

    pub fn hides(&self, other: &Self, sample: usize) -> bool {
        self.nearness[sample] > other.nearness[sample] + COPLANAR
    }

    /// Visits all that something was drawn on.
    pub fn each_run(&self, mut visit: impl FnMut(Run)) {
        for row in self.within(&self.used) {
            let mut start = row.start;
            while start < row.end {
                let surface = self.shown[start];
                let end = start + leading(&self.shown[start..row.end], |own| own == surface);
                if surface != NO_SURFACE {
                    self.split_at_edges(start..end, surface, &mut visit);
                }
                start = end;
            }
        }
    }

    /// Of samples side by side that show one surface. No edge passes where a flat one is also below and on both sides.
    fn split_at_edges(&self, samples: Range<usize>, surface: u32, visit: &mut impl FnMut(Run)) {
        let has_neighbours = samples.start >= self.width && samples.end + self.width <= self.shown.len();
        let may_skip = has_neighbours && self.surfaces[surface as usize].is_flat;
        let mut start = samples.start;
        while start < samples.end {
            let mut plain = 0;
            if may_skip && start > samples.start {
                let beside = |first: usize, length: usize| &self.shown[first..][..length];
                plain = leading(beside(start + self.width, samples.end - 1 - start), |own| own == surface);
                plain = leading(beside(start - self.width, plain), |own| own != NO_SURFACE);
            }
            let end = start + plain.max(1);
            visit(Run { samples: start..end, surface: surface as usize, is_edge: plain == 0 && self.is_edge(start) });
            start = end;
        }
    }

    fn is_edge(&self, sample: usize) -> bool {
        let own = &self.surfaces[self.shown[sample] as usize];
        let is_parted = |next: usize, axis: usize| {
            self.surfaces.get(self.shown[next] as usize).is_none_or(|other| {
                let cosine: f32 = (0..3).map(|axis| own.normal[axis] * other.normal[axis]).sum();
                let miss = (self.nearness[next] - self.nearness[sample]) * own.normal[2] + own.normal[axis];
                other.body != own.body || cosine < CREASE || miss.abs() > STEP
            })
        };
        let x = sample % self.width;
        x + 1 < self.width && is_parted(sample + 1, 0)
            || x > 0 && self.shown[sample - 1] == NO_SURFACE
            || sample + self.width < self.shown.len() && is_parted(sample + self.width, 1)
            || sample >= self.width && self.shown[sample - self.width] == NO_SURFACE
    }
}

/// How many of the first items fit. It tests eight at once.
fn leading(items: &[u32], fits: impl Fn(u32) -> bool) -> usize {
    let all_fit = |eight: &&[u32; 8]| eight.iter().fold(true, |all, &item| all & fits(item));
    let start = 8 * items.as_chunks().0.iter().take_while(all_fit).count();
    start + items[start..].iter().take_while(|&&item| fits(item)).count()
}
