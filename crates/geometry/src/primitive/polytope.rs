use super::{Plane, Polygon};
use crate::{Aabb, Triangle, Vec3, sortable_bits};
use arrayvec::ArrayVec;
use smallvec::SmallVec;

/// More than a cell with a side for each bit can have.
const MAX_CORNERS: usize = 256;

/// A convex cell, which may be flat. Exactly three sides meet in each corner, so corners may coincide.
#[derive(Clone, Default)]
pub(crate) struct Polytope {
    pub corners: SmallVec<[Vec3; 16]>,
    /// For each corner, a bit for each of its sides. An edge joins corners that share two.
    sides: SmallVec<[u128; 16]>,
}

impl Polytope {
    pub fn of_box(bounds: &Aabb) -> Self {
        let corners = (0..8).map(|corner| {
            Vec3::select(glam::BVec3::new(corner & 1 != 0, corner & 2 != 0, corner & 4 != 0), bounds.max, bounds.min)
        });
        let sides = (0..8_u32).map(|corner| (0..3).map(|axis| 1 << (2 * axis + (corner >> axis & 1))).sum());
        Self { corners: corners.collect(), sides: sides.collect() }
    }

    /// A prism without height.
    pub fn of_triangle(triangle: &Triangle) -> Self {
        let sides = [0b01_011, 0b01_110, 0b01_101, 0b10_011, 0b10_110, 0b10_101];
        Self { corners: triangle.iter().chain(triangle).copied().collect(), sides: SmallVec::from_slice(&sides) }
    }

    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    /// The mean of the corners, which lies inside.
    pub fn center(&self) -> Vec3 {
        self.corners.iter().sum::<Vec3>() / self.corners.len() as f64
    }

    /// The least and the greatest height of a corner.
    #[inline]
    pub fn span(&self, plane: &Plane) -> (f64, f64) {
        let heights = self.corners.iter().map(|&corner| plane.height(corner));
        heights.fold((f64::MAX, f64::MIN), |(low, high), own| {
            (if own < low { own } else { low }, if own > high { own } else { high })
        })
    }

    /// Its side that lies in the plane, if it has one.
    pub fn side_in(&self, plane: &Plane, rounding: f64) -> Option<Polygon> {
        let mut side = Polygon {
            corners: self.corners.iter().copied().filter(|&corner| plane.height(corner).abs() <= rounding).collect(),
        };
        let (center, (u, v)) =
            (Some(&side).filter(|side| side.corners.len() > 2)?.center(), plane.normal.any_orthonormal_pair());
        side.corners
            .sort_by_cached_key(|&corner| sortable_bits((corner - center).dot(v).atan2((corner - center).dot(u))));
        side.corners.dedup_by(|a, b| a.distance(*b) <= rounding);
        Some(side)
    }

    /// Keeps the part at or below the plane.
    pub fn clip(&mut self, plane: &Plane, rounding: f64) {
        if self.corners.iter().any(|&corner| plane.height(corner) > rounding) {
            *self = self.below(plane, rounding);
        }
    }

    /// Corners within `rounding` of the plane stay, since noise would tangle the edges between them.
    pub fn below(&self, plane: &Plane, rounding: f64) -> Self {
        let free = !self.sides.iter().fold(0, |all, sides| all | sides);
        if free == 0 || self.corners.len() > MAX_CORNERS {
            return self.clone();
        }
        let (corners, all_sides) = (self.corners.as_slice(), self.sides.as_slice());
        let mut staying = ArrayVec::<(usize, u128), MAX_CORNERS>::new();
        for (at, (&corner, &sides)) in corners.iter().zip(all_sides).enumerate() {
            if plane.height(corner) <= rounding {
                staying.push((at, sides));
            }
        }
        let mut part = Self::default();
        for (&corner, &sides) in corners.iter().zip(all_sides) {
            let height = plane.height(corner);
            if height <= rounding {
                part.corners.push(corner);
                part.sides.push(sides);
                continue;
            }
            for &(at, other_sides) in &staying {
                let shared = sides & other_sides;
                if shared & shared.wrapping_sub(1) != 0 {
                    let (other, other_height) = (corners[at], plane.height(corners[at]));
                    part.corners.push(other + (corner - other) * (other_height / (other_height - height)).max(0.0));
                    part.sides.push(shared | 1 << free.trailing_zeros());
                }
            }
        }
        part
    }
}
