//! The nearest surface at each sample. Edges are found in the picture, not in the mesh, so that
//! T-junctions and the seams between parts draw no lines.

use super::camera::Camera;
use pgbody_geometry::primitive::{Plane, Polygon, area_vector, sides};
use pgbody_geometry::{Aabb, Body, Role, Triangle, Vec3};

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

    pub fn draw(&mut self, camera: &Camera, body: &Body<'_>, number: u32) {
        for slot in body.boundary() {
            let corners = body.corners(slot).map(|corner| camera.project(corner));
            let normal = area_vector(&corners).normalize_or_zero();
            if body.role(slot) == Role::Wire {
                self.line(corners[0], corners[1], number);
            } else if normal.z.abs() > 1e-6 {
                self.triangle(&corners, normal, number);
            } else if body.role(slot) == Role::Sheet {
                sides(&corners).into_iter().for_each(|[from, to]| self.line(from, to, number));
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
        for (index, position) in
            self.within(&bounds).filter(|&(_, position)| walls.iter().all(|wall| wall.height(position) <= 0.0))
        {
            self.put(
                index,
                Sample {
                    nearness: ((corners[0] - position).dot(facing) / facing.z) as f32,
                    normal: facing.as_vec3().to_array(),
                    body,
                },
            );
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

    /// Each sample that something was drawn on, and whether an edge passes there.
    pub fn drawn(&self) -> impl Iterator<Item = (usize, Sample, bool)> {
        self.within(&self.used).filter_map(|(index, position)| {
            let own = self.samples[index]?;
            let is_edge = |(axis, step): (usize, isize)| {
                let mut beside = position;
                beside[axis] += step as f64;
                self.screen.contains(beside)
                    && self.samples[index.wrapping_add_signed(step * [1, self.width as isize][axis])].is_none_or(
                        |other| {
                            let expected = own.nearness - step as f32 * own.normal[axis] / own.normal[2];
                            let cosine: f32 = (0..3).map(|axis| own.normal[axis] * other.normal[axis]).sum();
                            step > 0
                                && (other.body != own.body
                                    || cosine < CREASE
                                    || (other.nearness - expected).abs() > STEP / own.normal[2])
                        },
                    )
            };
            Some((index, own, [(0, 1), (1, 1), (0, -1), (1, -1)].into_iter().any(is_edge)))
        })
    }
}
