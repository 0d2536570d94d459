use crate::tree::{Boxes, LocalBox, PairSearch, Side};
use crate::{Body, Vec3};
use std::ops::Range;
use wide::f32x8;

/// The greatest distance between a point of `a` and a point of `b`.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, metric};
///
/// let cube = construct::cuboid(Vec3::ZERO, Vec3::new(1.0, 1.0, 1.0))?;
/// let lamp = construct::point(Vec3::new(2.0, 3.0, 6.0))?;
/// assert_eq!(metric::maxdist(&cube.body(), &lamp.body()), Some(7.0));
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn maxdist(a: &Body<'_>, b: &Body<'_>) -> Option<f64> {
    search(a, b, 0.0)
}

/// A range at most `width` wide that holds `maxdist`, for work that is bounded by the width.
pub fn maxdist_range(a: &Body<'_>, b: &Body<'_>, width: f64) -> Option<(f64, f64)> {
    let rounding = 2.0 * a.bounds().union(b.bounds()).resolution();
    search(a, b, width).map(|found| ((found - rounding).max(0.0), found + width + rounding))
}

/// Pairs that would be farther by no more than `leeway` are passed over.
fn search(a: &Body<'_>, b: &Body<'_>, leeway: f64) -> Option<f64> {
    if a.is_empty() || b.is_empty() {
        return None;
    }
    let center = a.bounds().union(b.bounds()).center();
    let radius_squared = |body: &Body<'_>| {
        body.vertices().iter().fold(0.0, |most: f64, vertex| most.max(vertex.distance_squared(center)))
    };
    let is_concentric = a.bounds().contains(center) && b.bounds().contains(center);
    let mut search = Farthest {
        a,
        b,
        ceiling: if is_concentric { 2.0 * (radius_squared(a) + radius_squared(b)) } else { f64::INFINITY },
        mirrors: [a, b].map(|body| (2.0 * (center - body.tree().origin())).as_vec3().to_array()),
        slack: a.tree().slack(b.bounds()),
        leeway,
        greatest: 0.0,
        limit: f32::INFINITY,
        mirror_limit: f32::INFINITY,
    };
    a.tree().search_pairs(&b.tree(), &mut search);
    Some(search.greatest.sqrt())
}

/// The greatest distance between two points of the body.
pub fn diameter(body: &Body<'_>) -> Option<f64> {
    maxdist(body, body)
}

/// Boxes alone prune little on round bodies, where every vertex has a far partner. But about any
/// center, |p − q|² = 2|p|² + 2|q|² − |p + q|², so a far pair also has p close to the mirror image of q.
struct Farthest<'a> {
    a: &'a Body<'a>,
    b: &'a Body<'a>,
    /// The most that 2|p|² + 2|q|² can be.
    ceiling: f64,
    /// Twice the center, in the frame of each tree.
    mirrors: [[f32; 3]; 2],
    slack: f64,
    leeway: f64,
    /// Squared.
    greatest: f64,
    limit: f32,
    mirror_limit: f32,
}

impl PairSearch for Farthest<'_> {
    const IS_BY_NEARNESS: bool = false;

    #[inline(always)]
    fn keys(&self, boxes: &Boxes, other: &LocalBox, side: Side) -> f32x8 {
        let mirror = |corner: [f32; 3]| std::array::from_fn(|axis| self.mirrors[side as usize][axis] - corner[axis]);
        let is_opposite = boxes
            .least_squared(&LocalBox { min: mirror(other.max), max: mirror(other.min) })
            .simd_lt(f32x8::splat(self.mirror_limit));
        is_opposite.select(-boxes.greatest_squared(other), f32x8::splat(f32::INFINITY))
    }

    #[inline]
    fn limit(&self) -> f32 {
        self.limit
    }

    fn leaves(&mut self, first: Range<u32>, second: Range<u32>) -> bool {
        let others: arrayvec::ArrayVec<Vec3, 12> = second.flat_map(|slot| self.b.corners(slot)).take(12).collect();
        let mut greatest = self.greatest;
        for corner in first.flat_map(|slot| self.a.corners(slot)) {
            greatest = others.iter().fold(greatest, |greatest, other| greatest.max(other.distance_squared(corner)));
        }
        let worth = greatest.sqrt() + self.leeway;
        self.greatest = greatest;
        self.limit = -((worth - self.slack).max(0.0).powi(2) as f32);
        self.mirror_limit = ((self.ceiling - worth * worth).max(0.0).sqrt() + 2.0 * self.slack).powi(2) as f32;
        worth * worth >= self.ceiling * (1.0 - 8.0 * f64::EPSILON)
    }
}
