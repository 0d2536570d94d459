//! Straight ways that keep a clearance, and pulling a path taut with them.

use crate::primitive::{Frame, closest_between, closest_on_segment, relative};
use crate::{Aabb, Body, Vec3, host};

const ROUNDS: usize = 40;
const MAX_BENDS: usize = 400;

/// All points are relative to `origin`.
pub(super) struct Sight<'a> {
    pub obstacles: &'a Body<'a>,
    pub origin: Vec3,
    pub clearance: f64,
}

pub(super) fn length(path: &[Vec3]) -> f64 {
    path.windows(2).map(|ends| ends[0].distance(ends[1])).sum()
}

impl Sight<'_> {
    pub fn is_clear(&self, from: Vec3, to: Vec3) -> bool {
        let start = Aabb::at(from + self.origin).padded(self.clearance);
        !self.obstacles.tree().any_along_sweep(&start, to - from, 1.0, |slot| {
            let facet = relative(&self.obstacles.corners(slot), self.origin);
            let heights = [from, to].map(|end| Frame::of(&facet).plane().height(end));
            let is_beside = heights[0].min(heights[1]) >= self.clearance || heights[0].max(heights[1]) <= -self.clearance;
            !is_beside && matches!(closest_between(&[from, to, to], &facet, 0.0), [near, far] if near.distance(far) < self.clearance)
        })
    }

    /// A path between the same ends that is no longer.
    pub fn taut(&self, mut path: Vec<Vec3>) -> Vec<Vec3> {
        let mut shortest = f64::MAX;
        for round in 0..ROUNDS {
            path = self.without_needless_bends(&path);
            if round % 4 == 3 {
                if length(&path) > 0.999 * shortest {
                    break;
                }
                shortest = length(&path);
                path = self.with_corners_cut(&path);
            }
            for at in 1..path.len() - 1 {
                path[at] = self.pulled([path[at - 1], path[at + 1]], path[at]);
            }
        }
        self.without_needless_bends(&path)
    }

    fn without_needless_bends(&self, path: &[Vec3]) -> Vec<Vec3> {
        let (mut kept, mut at) = (vec![path[0]], 0);
        while at + 1 < path.len() {
            host::poll();
            at = (at + 2..path.len().min(at + 64))
                .rev()
                .find(|&ahead| self.is_clear(path[at], path[ahead]))
                .unwrap_or(at + 1);
            kept.push(path[at]);
        }
        kept
    }

    /// One bend cannot follow an obstacle as closely as two.
    fn with_corners_cut(&self, path: &[Vec3]) -> Vec<Vec3> {
        let mut cut = vec![path[0]];
        for bend in path.windows(3) {
            let ends = |halvings: i32| [bend[0], bend[2]].map(|end| bend[1].lerp(end, 0.49 * 0.5_f64.powi(halvings)));
            let is_worth_it = |[from, to]: &[Vec3; 2]| {
                path.len() < MAX_BENDS && length(&[*from, bend[1], *to]) - from.distance(*to) > 0.02 * self.clearance
            };
            match (0..12).map(ends).take_while(is_worth_it).find(|&[from, to]| self.is_clear(from, to)) {
                Some(ends) => cut.extend(ends),
                None => cut.push(bend[1]),
            }
        }
        cut.extend(path.last());
        cut
    }

    /// Moves a bend toward the straight line, or toward either end, or only along an axis where an edge is in the way.
    fn pulled(&self, [from, to]: [Vec3; 2], mut bend: Vec3) -> Vec3 {
        for way in 0..6 {
            let share = from.distance(bend) / (from.distance(bend) + to.distance(bend));
            let pull = match way {
                0..3 => (from.lerp(to, share) - bend) * Vec3::AXES[2 - way],
                3 => closest_on_segment([from, to], bend) - bend,
                4 => (from - bend) / 2.0,
                _ => (to - bend) / 2.0,
            };
            let gains = |moved: &Vec3| length(&[from, *moved, to]) < length(&[from, bend, to]) - 1e-4 * self.clearance;
            let mut tries = (0..8).map(|halvings| bend + pull * 0.5_f64.powi(halvings)).filter(gains);
            bend = tries.find(|&moved| self.is_clear(from, moved) && self.is_clear(moved, to)).unwrap_or(bend);
        }
        bend
    }
}
