//! Takes from a solid the hulls that line its boundary.
//!
//! In thin parts the hulls of opposite faces pass through each other, and their union is intricate where it no longer
//! matters. So the largest go first, and of the rest only those that still find something to take.

use crate::boolean::{Operation, Precision, Solid};
use crate::primitive::{Plane, Polygon, relative};
use crate::tree::OwnedTree;
use crate::{Aabb, Result, host, sortable_bits};

const FIRST_ROUND: usize = 64;
const GROWTH: usize = 3;

/// Each hull must be convex, and reach out of the solid.
pub(super) fn carve(mut solid: Solid, mut hulls: Vec<Solid>, precision: Precision) -> Result<Solid> {
    let area = |hull: &Solid| hull.boundary.faces.iter().map(|face| face.area).sum::<f64>();
    hulls.sort_by_cached_key(|hull| sortable_bits(area(hull)));
    let mut count = FIRST_ROUND.max(hulls.len() / 32);
    while !hulls.is_empty() && !solid.is_empty() {
        let largest = hulls.split_off(hulls.len().saturating_sub(count));
        solid = solid.combine(Operation::Subtract, Solid::union_of(largest, precision)?, precision)?;
        let boxes = solid.boundary.triangles().map(|facet| Aabb::of_triangle(&facet));
        let tree = OwnedTree::new(boxes, *solid.bounds());
        hulls.retain(|hull| enters(&solid, &tree, hull, precision));
        count *= GROWTH;
    }
    Ok(solid)
}

/// Whether some of the solid's boundary lies in a hull.
fn enters(solid: &Solid, tree: &OwnedTree, hull: &Solid, precision: Precision) -> bool {
    host::poll();
    let origin = hull.bounds().center();
    let flats = hull.boundary.faces.iter().map(|face| face.flat);
    let planes: Vec<Plane> =
        flats.map(|flat| Plane::through(flat.point - origin, flat.normal).raised(-precision.grain)).collect();
    tree.any_in_box(hull.bounds(), |facet| {
        Polygon::of(&relative(&solid.boundary.corners(facet as usize), origin)).clip_all(&planes)
    })
}
