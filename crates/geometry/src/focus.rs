//! How much must be seen around a spot to tell what is there.

use crate::{Aabb, Vec3};

/// The space that a close-up of a spot shows.
pub fn focus(bounds: [Aabb; 2], spot: Vec3, gap: f64) -> Aabb {
    let [small, large] = if breadth(&bounds[0]) <= breadth(&bounds[1]) { bounds } else { [bounds[1], bounds[0]] };
    let radius = (1.5 * breadth(&small)).max(0.08 * breadth(&large)).min(large.size().max_element() / 2.0);
    Aabb::at(spot).padded(radius.max(2.0 * gap).max(1e-9))
}

/// The middle extent: the width of a wall or a slab, but the thickness of a pipe.
pub fn breadth(bounds: &Aabb) -> f64 {
    bounds.size().element_sum() - bounds.size().max_element() - bounds.size().min_element()
}
