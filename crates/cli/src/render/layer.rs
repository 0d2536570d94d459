//! The nearest surface at each sample. Edges are found in the picture, not in the mesh, so that
//! T-junctions and the seams between parts draw no lines.

use super::camera::Camera;
use super::figure::Figure;
use pgbody_geometry::primitive::{Plane, Polygon, area_vector, sides};
use pgbody_geometry::{Aabb, Role, Triangle, Vec3};

/// In samples. Of surfaces closer than this, the first one drawn stays, which keeps coplanar faces calm.
const COPLANAR: f32 = 0.05;
/// The cosine of the least fold that gets a line, and in samples the least step.
const CREASE: f32 = 0.87;
const STEP: f32 = 2.0;

#[derive(Clone, Copy)]
pub struct Sample {
    pub nearness: f32,
    /// Faces the eye.
    pub normal: [f32; 3],
    pub body: u32,
}

pub struct Layer {
    samples: Vec<Option<Sample>>,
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
        Self { samples: vec![None; (width * height) as usize], width: width as usize, screen, used: Aabb::EMPTY }
    }

    /// The index of each sample in a box on the screen, with its position.
    fn within(&self, bounds: &Aabb) -> impl Iterator<Item = (usize, Vec3)> + use<> {
        let (bounds, width) = (bounds.intersection(&self.screen), self.width);
        let along = |axis: usize| {
            if bounds.is_empty() { 0..0 } else { bounds.min[axis].ceil() as usize..bounds.max[axis] as usize + 1 }
        };
        let columns = along(0);
        along(1).flat_map(move |y| columns.clone().map(move |x| (y * width + x, Vec3::new(x as f64, y as f64, 0.0))))
    }

    pub fn clear(&mut self) {
        self.within(&self.used).for_each(|(index, _)| self.samples[index] = None);
        self.used = Aabb::EMPTY;
    }

    pub fn draw(&mut self, camera: &Camera, figure: &Figure, number: u32) {
        let seen = self.screen.padded(8.0);
        for &(corners, role) in &figure.facets {
            let corners = corners.map(|corner| camera.project(corner));
            if !Aabb::of_triangle(&corners).meets(&seen) {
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

    fn put(&mut self, index: usize, sample: Sample) {
        if self.samples[index].is_none_or(|known| sample.nearness > known.nearness + COPLANAR) {
            self.samples[index] = Some(sample);
        }
    }

    fn triangle(&mut self, corners: &Triangle, normal: Vec3, body: u32) {
        let (bounds, facing) = (Aabb::of_triangle(corners), normal * normal.z.signum());
        let walls = sides(corners).map(|[from, to]| {
            Plane::through(from, (to - from).cross(Vec3::Z).normalize_or_zero() * normal.z.signum()).raised(1e-6)
        });
        self.used = self.used.union(&bounds);
        let (bounds, normal) = (bounds.intersection(&self.screen), facing.as_vec3().to_array());
        for y in (bounds.min.y.ceil() as usize..=bounds.max.y as usize).filter(|_| !bounds.is_empty()) {
            let (start, mut left, mut right) = (Vec3::Y * y as f64, bounds.min.x, bounds.max.x);
            for wall in &walls {
                match (wall.normal.x, wall.height(start)) {
                    (0.0, height) => right = if height > 0.0 { -1.0 } else { right },
                    (slope, height) if slope > 0.0 => right = right.min(-height / slope),
                    (slope, height) => left = left.max(-height / slope),
                }
            }
            let (level, rise) = ((corners[0] - start).dot(facing) / facing.z, -facing.x / facing.z);
            for x in left.ceil() as usize..(right + 1.0) as usize {
                self.put(y * self.width + x, Sample { nearness: (level + rise * x as f64) as f32, normal, body });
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
        let steps = (to - from).truncate().length().ceil().max(1.0);
        for center in (0..=steps as u32).map(|step| from.lerp(to, f64::from(step) / steps)) {
            let dot = Aabb::at(center).padded(radius);
            self.used = self.used.union(&dot);
            self.within(&dot).for_each(|(index, _)| {
                self.put(index, Sample { nearness: (center.z + 2.0 * radius) as f32, normal: [0.0, 0.0, 1.0], body })
            });
        }
    }

    pub fn hides(&self, index: usize, sample: &Sample) -> bool {
        self.samples[index].is_some_and(|known| known.nearness > sample.nearness + COPLANAR)
    }

    /// Visits each sample that something was drawn on, and tells whether an edge passes there.
    pub fn each_drawn(&self, mut visit: impl FnMut(usize, &Sample, bool)) {
        for (index, position) in self.within(&self.used) {
            let Some(own) = &self.samples[index] else { continue };
            let is_edge = |axis: usize, step: usize| {
                let is_parted = |other: Sample| {
                    let cosine: f32 = (0..3).map(|axis| own.normal[axis] * other.normal[axis]).sum();
                    let miss = (other.nearness - own.nearness) * own.normal[2] + own.normal[axis];
                    other.body != own.body || cosine < CREASE || miss.abs() > STEP
                };
                position[axis] < self.screen.max[axis] && self.samples[index + step].is_none_or(is_parted)
                    || position[axis] > 0.0 && self.samples[index - step].is_none()
            };
            visit(index, own, is_edge(0, 1) || is_edge(1, self.width));
        }
    }
}
