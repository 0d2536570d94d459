//! Decides what a point lies inside by counting the facets that a ray crosses.
//!
//! A ray that passes close to an edge might slip through a crack, so it is not trusted and the next
//! of a fixed list is cast. Nothing here is random.

use crate::tree::Tree;
use crate::{Aabb, Body, Role, Triangle, Vec3};
use glam::DVec2;

/// Far from the axes and diagonals along which buildings line up.
const DIRECTIONS: [Vec3; 7] = [
    Vec3::new(0.213_7, 0.379_1, 1.0),
    Vec3::new(-0.437_3, 0.171_9, -1.0),
    Vec3::new(1.618_9, -0.731_3, 1.0),
    Vec3::new(0.587_1, -1.834_7, -1.0),
    Vec3::new(-1.291_3, -0.913_7, 1.0),
    Vec3::new(-0.679_3, 2.113_1, 1.0),
    Vec3::new(2.357_9, 1.147_3, -1.0),
];

pub(crate) struct Ray {
    from: Vec3,
    direction: Vec3,
    crack: f64,
    grazed: bool,
}

impl Ray {
    /// Asks `answer` for one ray after another, until one grazes no edge. If all do, the answer
    /// given most often wins.
    pub fn decide<T: PartialEq>(from: Vec3, crack: f64, mut answer: impl FnMut(&mut Ray) -> T) -> T {
        let mut votes = arrayvec::ArrayVec::<T, 7>::new();
        for direction in DIRECTIONS {
            let mut ray = Ray { from, direction, crack, grazed: false };
            let vote = answer(&mut ray);
            if !ray.grazed {
                return vote;
            }
            votes.push(vote);
        }
        let winner = (0..votes.len()).max_by_key(|&index| votes.iter().filter(|vote| **vote == votes[index]).count());
        votes.swap_remove(winner.unwrap_or(0))
    }

    /// Reports each slot that the ray crosses before it leaves `region`, and maybe others: 1 if from back to front, else -1.
    pub fn cast(
        &mut self,
        tree: &Tree<'_>,
        region: &Aabb,
        corners: impl Fn(u32) -> Option<Triangle>,
        mut crossed: impl FnMut(u32, i32),
    ) {
        let region = region.padded(4.0 * self.crack);
        let exits = ((region.min - self.from) / self.direction).max((region.max - self.from) / self.direction);
        tree.along_ray(
            self.from,
            self.direction,
            exits.min_element() as f32 * 1.001,
            self.crack,
            |slot| match corners(slot).map(|triangle| self.crossing(&triangle)) {
                None | Some(0) => {}
                Some(sense) => crossed(slot, sense),
            },
        );
    }

    /// 1 if it crosses the triangle from back to front, -1 if the other way, else 0.
    #[inline]
    pub fn crossing(&mut self, triangle: &Triangle) -> i32 {
        // Sheared so that the ray runs up the z axis. A shared edge gets exactly opposite weights.
        let sheared = |corner: Vec3| {
            let offset = corner - self.from;
            let ahead = offset.z * self.direction.z;
            (offset.truncate() - self.direction.truncate() * ahead, ahead)
        };
        let ((a, a_ahead), (b, b_ahead), (c, c_ahead)) =
            (sheared(triangle[0]), sheared(triangle[1]), sheared(triangle[2]));
        let near = DVec2::splat(4.0 * self.crack);
        let is_aside =
            (a.cmpgt(near) & b.cmpgt(near) & c.cmpgt(near)) | (a.cmplt(-near) & b.cmplt(-near) & c.cmplt(-near));
        if is_aside.any() | ((a_ahead < 0.0) & (b_ahead < 0.0) & (c_ahead < 0.0)) {
            return 0;
        }
        let weights = [b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)];
        let margin = |side: DVec2| near.x * side.abs().element_sum();
        let margins = [margin(c - b), margin(a - c), margin(b - a)];
        let clearly = |sign: f64| (0..3).filter(|&index| sign * weights[index] > margins[index]).count();
        let (positive, negative) = (clearly(1.0), clearly(-1.0));
        if positive > 0 && negative > 0 {
            return 0;
        }
        self.grazed |= positive + negative < 3;
        let sign = if weights.iter().all(|&weight| weight > 0.0) {
            1.0
        } else if weights.iter().all(|&weight| weight < 0.0) {
            -1.0
        } else {
            return 0;
        };
        let distance = weights[0] * a_ahead + weights[1] * b_ahead + weights[2] * c_ahead;
        if sign * distance > 0.0 { (sign * self.direction.z) as i32 } else { 0 }
    }
}

impl Body<'_> {
    /// Whether the point lies in the solid part. On the boundary, either answer may come.
    pub fn encloses(&self, point: Vec3) -> bool {
        let skin = self.slots(Role::Skin);
        !skin.is_empty()
            && self.bounds().contains(point)
            && Ray::decide(point, self.bounds().crack_width(), |ray| {
                let mut winding = 0;
                ray.cast(
                    &self.tree(),
                    self.bounds(),
                    |slot| skin.contains(&slot).then(|| self.corners(slot)),
                    |_, sense| winding += sense,
                );
                winding > 0
            })
    }
}
