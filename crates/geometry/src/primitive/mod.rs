//! Arithmetic on single triangles, planes and convex polygons. Every function takes degenerate
//! triangles, which is how segments and points are written.

mod box_overlap;
mod casing;
mod closest;
mod frame;
mod polygon;
mod polytope;

pub use box_overlap::triangle_meets_box;
pub(crate) use casing::Casing;
pub(crate) use closest::may_come_within;
pub use closest::{closest_between, closest_on_segment, closest_on_triangle};
pub use frame::{Frame, Sleeve};
pub use polygon::{Plane, Polygon};
pub(crate) use polytope::Polytope;

use crate::{Triangle, Vec3};

/// The normal, twice as long as the triangle's area.
#[inline]
pub fn area_vector(&[a, b, c]: &Triangle) -> Vec3 {
    (b - a).cross(c - a)
}

#[inline]
pub fn midpoint(&[a, b, c]: &Triangle) -> Vec3 {
    a + ((b - a) + (c - a)) / 3.0
}

/// The triangle as seen from `origin`. Far from zero this subtraction is exact.
#[inline]
pub fn relative(&[a, b, c]: &Triangle, origin: Vec3) -> Triangle {
    [a - origin, b - origin, c - origin]
}

/// How many lengths of `direction` make a unit along each axis. It is finite also across the direction.
#[inline]
pub fn pace_of(direction: Vec3) -> Vec3 {
    direction.recip().clamp(Vec3::splat(-1e30), Vec3::splat(1e30))
}

#[inline]
pub fn reversed<T: Copy>([a, b, c]: [T; 3]) -> [T; 3] {
    [a, c, b]
}

#[inline]
pub fn sides<T: Copy>(&[a, b, c]: &[T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// Each corner of a ring with the next.
pub fn ring_sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    (0..ring.len()).map(|at| [ring[at], ring[(at + 1) % ring.len()]])
}

/// The normal of a ring, as long as its area.
pub fn ring_span(ring: &[Vec3]) -> Vec3 {
    ring.windows(2).map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0])).sum::<Vec3>() / 2.0
}

/// Six times the signed volume between the triangle and `apex`.
#[inline]
pub fn cone_volume(triangle: &Triangle, apex: Vec3) -> f64 {
    area_vector(triangle).dot(triangle[0] - apex)
}

/// Whether the triangle is nowhere wider than `width`.
#[inline]
pub fn is_needle(triangle: &Triangle, width: f64) -> bool {
    let [a, b, c] = *triangle;
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    area_vector(triangle).length_squared() <= width * width * longest
}
