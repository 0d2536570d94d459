use super::{area_vector, relative, sides};
use crate::{Aabb, Triangle, Vec3};

/// Whether the triangle meets the box, by the separating axis test.
pub fn triangle_meets_box(triangle: &Triangle, bounds: &Aabb) -> bool {
    if !Aabb::of_triangle(triangle).meets(bounds) {
        return false;
    }
    let corners = relative(triangle, bounds.center());
    let half = bounds.size() * 0.5;
    let separates = |axis: Vec3| {
        let reach = axis.abs().dot(half);
        let heights = corners.map(|corner| axis.dot(corner));
        heights.iter().all(|&height| height > reach) || heights.iter().all(|&height| height < -reach)
    };
    !separates(area_vector(&corners))
        && !sides(&corners).iter().any(|&[from, to]| Vec3::AXES.iter().any(|axis| separates(axis.cross(to - from))))
}
