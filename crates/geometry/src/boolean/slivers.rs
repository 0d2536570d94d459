//! Drops the slivers that are left between curved faces, which no move into one plane can remove.

use super::faceted::{Faceted, Shell};
use super::gauge::Gauge;
use crate::primitive::{area_vector, closest_on_triangle, is_needle, midpoint, relative};
use crate::tree::OwnedTree;
use crate::{Aabb, Triangle, Vec3, host};

/// A bar or a grain that counts as thin is up to this many times as far through as a plate that does.
const STOUTEST: f64 = 3.03;
/// A piece stays if an operand was thin along this share of its area. Beside a sharp edge every operand is.
const OWN_SHARE: f64 = 0.25;

/// Drops each piece and each cavity that is nowhere thicker than `thickness`, unless an operand was that thin there.
pub(super) fn drop_slivers(result: &mut Faceted, operands: [&Faceted; 2], thickness: f64) {
    let (gauges, mut is_dropped) = (operands.map(Gauge::of), vec![false; result.facets.len()]);
    let was_thin = |facet: &Triangle| gauges.iter().any(|gauge| gauge.is_thin_at(facet, STOUTEST * thickness));
    for Shell { facets, area, .. } in thin_shells(result, thickness) {
        let triangles = facets.iter().map(|&facet| result.corners(facet as usize)).inspect(|_| host::poll());
        let thin_area: f64 = triangles.filter(was_thin).map(|facet| area_vector(&facet).length() / 2.0).sum();
        if thin_area < OWN_SHARE * area {
            for facet in facets {
                is_dropped[facet as usize] = true;
            }
        }
    }
    if is_dropped.contains(&true) {
        result.retain(|facet| !is_dropped[facet]);
    }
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
