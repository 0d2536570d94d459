//! Drops the slivers that are left between curved faces, which no move into one plane can remove.

use super::faceted::{Faceted, Shell};
use crate::primitive::{area_vector, closest_on_triangle, is_needle, midpoint, relative};
use crate::tree::OwnedTree;
use crate::{Aabb, Triangle, Vec3, host};

/// Drops each piece and each cavity that is nowhere thicker than `thickness`, unless an operand was that thin there.
pub(super) fn drop_slivers(result: &mut Faceted, operands: [&Faceted; 2], thickness: f64) {
    let slivers = thin_shells(result, thickness);
    if slivers.is_empty() {
        return;
    }
    let foils: Vec<Aabb> =
        operands.iter().flat_map(|operand| thin_shells(operand, thickness)).map(|shell| shell.bounds).collect();
    let mut is_dropped = vec![false; result.facets.len()];
    for Shell { facets, bounds, .. } in slivers {
        host::poll();
        if !foils.iter().any(|foil| foil.padded(thickness).covers(&bounds)) {
            for facet in facets {
                is_dropped[facet as usize] = true;
            }
        }
    }
    result.retain(|facet| !is_dropped[facet]);
}

fn thin_shells(solid: &Faceted, thickness: f64) -> Vec<Shell> {
    let is_thin = |shell: &Shell| {
        let triangles = || shell.facets.iter().map(|&facet| solid.corners(facet as usize)).collect::<Vec<_>>();
        2.0 * shell.volume.abs() <= thickness * shell.area && is_thin_throughout(&triangles(), shell.bounds, thickness)
    };
    solid.shells().into_iter().filter(is_thin).collect()
}

/// Whether the middle of every facet that is no mere rim has the other side close by.
fn is_thin_throughout(triangles: &[Triangle], bounds: Aabb, thickness: f64) -> bool {
    let tree = OwnedTree::new(triangles.iter().map(Aabb::of_triangle), bounds);
    triangles.iter().filter(|facet| !is_needle(facet, thickness)).all(|facet| {
        let (middle, normal) = (midpoint(facet), area_vector(facet));
        tree.any_in_box(&Aabb::at(middle).padded(thickness), |index| {
            let other = relative(&triangles[index as usize], middle);
            area_vector(&other).dot(normal) < 0.0 && closest_on_triangle(&other, Vec3::ZERO).length() <= thickness
        })
    })
}
