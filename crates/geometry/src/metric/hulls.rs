//! The gap between the convex hulls of two bodies, by the method of Gilbert, Johnson and Keerthi.
//!
//! No distance is less than that gap, and between bodies that bulge toward each other it is the
//! distance. Boxes prune badly just there, since many facets are nearly the closest.

use crate::primitive::closest_on_triangle;
use crate::{Body, Vec3};

const MAX_STEPS: usize = 48;

pub struct HullGap {
    /// Never more than the true gap.
    pub width: f64,
    /// Vertices of each body that span the closest points of the hulls.
    pub corners: [[Vec3; 3]; 2],
}

fn highest_vertex(body: &Body<'_>, direction: Vec3) -> Vec3 {
    let (origin, mut best) = (body.tree().origin(), (f64::NEG_INFINITY, Vec3::ZERO));
    body.tree().highest(direction, |slot| {
        for corner in body.corners(slot) {
            let height = (corner - origin).dot(direction);
            if height > best.0 {
                best = (height, corner);
            }
        }
        best.0
    });
    best.1
}

/// `None` where the hulls meet.
pub(super) fn between_bodies(a: &Body<'_>, b: &Body<'_>) -> Option<HullGap> {
    hull_gap(b.bounds().center() - a.bounds().center(), |toward_b| {
        [highest_vertex(a, toward_b), highest_vertex(b, -toward_b)]
    })
}

/// The same for any two sets. `extremes` gives the point of the first that lies farthest in a direction,
/// and that of the second that lies farthest against it.
pub fn hull_gap(first_guess: Vec3, extremes: impl Fn(Vec3) -> [Vec3; 2]) -> Option<HullGap> {
    let closest = |pairs: &[[Vec3; 2]; 3]| closest_on_triangle(&pairs.map(|[on_a, on_b]| on_b - on_a), Vec3::ZERO);
    let mut pairs = [extremes(first_guess.try_normalize()?); 3];
    let (mut shortest, mut width) = (closest(&pairs), 0.0_f64);
    for _ in 0..MAX_STEPS {
        let direction = shortest.try_normalize()?;
        let new = extremes(direction);
        width = width.max((new[1] - new[0]).dot(direction));
        let tries = [[new, pairs[0], pairs[1]], [new, pairs[0], pairs[2]], [new, pairs[1], pairs[2]]]
            .map(|pairs| (closest(&pairs), pairs));
        match tries.into_iter().min_by_key(|(way, _)| way.length_squared().to_bits()) {
            Some(better) if better.0.length_squared() < shortest.length_squared() => (shortest, pairs) = better,
            _ => break,
        }
    }
    (width > 0.0).then(|| HullGap { width, corners: [0, 1].map(|side| pairs.map(|pair| pair[side])) })
}
