//! Tells whether two shapes are the same thing, though they were drawn anew or moved.

use crate::primitive::{area_vector, relative};
use crate::{Aabb, Dimension, Mat3, Mesh, Vec3};

/// Shapes whose moments agree to this share count as congruent.
const SHARE: f64 = 1e-5;

/// The moments of a surface, which do not depend on how it is divided into facets.
#[derive(Clone, Copy)]
pub struct Likeness {
    pub bounds: Aabb,
    pub center: Vec3,
    size: f64,
    spread: Mat3,
}

impl Likeness {
    pub fn of(mesh: &Mesh) -> Self {
        let bounds = mesh.bounds();
        let outer = |point: Vec3| Mat3::from_cols(point * point.x, point * point.y, point * point.z);
        let (mut size, mut first, mut second) = (0.0, Vec3::ZERO, Mat3::ZERO);
        for (dimension, facets) in mesh.members() {
            for [a, b, c] in facets.map(|facet| relative(&facet, bounds.center())) {
                let weight = match dimension {
                    Dimension::Triangles => area_vector(&[a, b, c]).length() / 2.0,
                    _ => a.distance(b).max(1e-9),
                };
                (size, first) = (size + weight, first + (a + b + c) * (weight / 3.0));
                second += (outer(a) + outer(b) + outer(c) + outer(a + b + c)) * (weight / 12.0);
            }
        }
        let mean = first / size;
        Self { bounds, center: bounds.center() + mean, size, spread: second * size.recip() - outer(mean) }
    }

    /// Whether a rigid motion could take one to the other.
    pub fn is_congruent(&self, other: &Self) -> bool {
        let invariants = |own: &Self| {
            let trace = |matrix: Mat3| matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z;
            let square = own.spread * own.spread;
            [own.size, trace(own.spread), trace(square).sqrt(), trace(square * own.spread).cbrt()]
        };
        invariants(self).into_iter().zip(invariants(other)).all(|(a, b)| (a - b).abs() <= SHARE * a.max(b))
    }

    pub fn is_in_place_of(&self, other: &Self) -> bool {
        let reach = SHARE * self.bounds.size().length().min(10.0) + 1e-6;
        self.center.distance(other.center) <= reach
            && self.spread.abs_diff_eq(other.spread, reach * self.bounds.size().length())
    }
}

/// The share of their boxes that two shapes have in common. Flat boxes are given some thickness.
pub fn overlap(a: &Aabb, b: &Aabb) -> f64 {
    let margin = 0.01 * a.size().length().min(b.size().length()) + 1e-9;
    let (a, b) = (a.padded(margin), b.padded(margin));
    let common = a.intersection(&b).size().max(Vec3::ZERO).element_product();
    if a.meets(&b) { common / (a.size().element_product() + b.size().element_product() - common) } else { 0.0 }
}

/// Takes the best of the scored pairs first, and each side only once.
pub fn best_pairs(mut scored: Vec<(f64, usize, usize)>) -> Vec<(usize, usize)> {
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut taken = [(); 2].map(|()| rustc_hash::FxHashSet::default());
    let mut pairs = Vec::new();
    for (_, a, b) in scored {
        if !taken[0].contains(&a) && taken[1].insert(b) {
            taken[0].insert(a);
            pairs.push((a, b));
        }
    }
    pairs
}
