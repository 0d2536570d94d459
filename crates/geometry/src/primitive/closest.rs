//! Closest points. Each candidate is a true pair of points, so rounding never makes a distance too small.

use super::{area_vector, sides};
use crate::{Triangle, Vec3};

#[inline]
fn unit_ratio(numerator: f64, denominator: f64) -> f64 {
    if numerator <= 0.0 {
        0.0
    } else if numerator >= denominator {
        1.0
    } else {
        numerator / denominator
    }
}

#[inline]
pub fn closest_on_segment([from, to]: [Vec3; 2], point: Vec3) -> Vec3 {
    let side = to - from;
    from + side * unit_ratio((point - from).dot(side), side.length_squared())
}

/// The point of the triangle straight under `point`, if there is one.
#[inline]
fn foot(&[a, b, c]: &Triangle, normal: Vec3, point: Vec3) -> Option<Vec3> {
    let (to_a, to_b, to_c) = (a - point, b - point, c - point);
    let weights = [to_b.cross(c - b).dot(normal), to_c.cross(a - c).dot(normal), to_a.cross(b - a).dot(normal)];
    let total = weights[0] + weights[1] + weights[2];
    (weights.iter().all(|&weight| weight >= 0.0) && total > 0.0)
        .then(|| a + (b - a) * (weights[1] / total) + (c - a) * (weights[2] / total))
}

pub fn closest_on_triangle(triangle: &Triangle, point: Vec3) -> Vec3 {
    let nearer = |p: Vec3, q: Vec3| if q.distance_squared(point) < p.distance_squared(point) { q } else { p };
    let &[a, b, c] = triangle;
    let on_side = |from: Vec3, to: Vec3| closest_on_segment([from, to], point);
    let on_rim = nearer(nearer(on_side(a, b), on_side(b, c)), on_side(c, a));
    foot(triangle, area_vector(triangle), point).map_or(on_rim, |foot| nearer(foot, on_rim))
}

#[inline]
fn closest_between_segments([p, p_end]: [Vec3; 2], [q, q_end]: [Vec3; 2]) -> [Vec3; 2] {
    let (u, v, gap) = (p_end - p, q_end - q, q - p);
    // Cross products keep their digits for sides that are nearly parallel; u²v² − (u·v)² does not.
    let normal = u.cross(v);
    let s = unit_ratio(gap.cross(v).dot(normal), normal.length_squared());
    let on_q = q + v * unit_ratio((u * s - gap).dot(v), v.length_squared());
    [p + u * unit_ratio((on_q - p).dot(u), u.length_squared()), on_q]
}

/// Where a side of `a` passes through the face of `b`.
fn piercing(a: &Triangle, b: &Triangle, b_normal: Vec3) -> Option<[Vec3; 2]> {
    let heights = a.map(|corner| (corner - b[0]).dot(b_normal));
    [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(from, to)| (heights[from] < 0.0) != (heights[to] < 0.0)).find_map(
        |(from, to)| {
            let point = a[from] + (a[to] - a[from]) * (heights[from] / (heights[from] - heights[to]));
            foot(b, b_normal, point).map(|foot| [point, foot])
        },
    )
}

/// A closest pair of points, one on each triangle, or the first pair found that is at most `enough` apart.
pub fn closest_between(a: &Triangle, b: &Triangle, enough: f64) -> [Vec3; 2] {
    let enough = enough.max(0.0).powi(2);
    let mut best = [a[0], b[0]];
    let mut least = f64::INFINITY;
    let mut offer = |pair: [Vec3; 2]| {
        let squared = pair[0].distance_squared(pair[1]);
        if squared < least {
            (best, least) = (pair, squared);
        }
        squared <= enough
    };
    for (a_index, a_side) in sides(a).into_iter().enumerate() {
        for (b_index, b_side) in sides(b).into_iter().enumerate() {
            let [p, q] = closest_between_segments(a_side, b_side);
            // Where all corners lie behind the slab between the two points, nothing is closer.
            let is_parted =
                || (a[(a_index + 2) % 3] - p).dot(q - p) <= 0.0 && (b[(b_index + 2) % 3] - q).dot(q - p) >= 0.0;
            if offer([p, q]) || is_parted() {
                return [p, q];
            }
        }
    }
    let (a_normal, b_normal) = (area_vector(a), area_vector(b));
    for index in 0..3 {
        foot(b, b_normal, a[index]).map(|foot| offer([a[index], foot]));
        foot(a, a_normal, b[index]).map(|foot| offer([foot, b[index]]));
    }
    piercing(a, b, b_normal).map(&mut offer);
    piercing(b, a, a_normal).map(|[q, p]| offer([p, q]));
    best
}

/// False only where all of the triangle is sure to be farther than `reach` from the origin.
#[inline]
pub(crate) fn may_come_within(triangle: &Triangle, reach: f64) -> bool {
    let is_beyond = |direction: Vec3| {
        let [a, b, c] = triangle.map(|corner| corner.dot(direction));
        let least = a.abs().min(b.abs()).min(c.abs());
        a * b > 0.0 && a * c > 0.0 && least * least > reach * reach * direction.length_squared() * (1.0 + 1e-9)
    };
    crate::Aabb::of_triangle(triangle).distance_squared(&crate::Aabb::at(Vec3::ZERO)) <= reach * reach
        && !is_beyond(area_vector(triangle))
}
