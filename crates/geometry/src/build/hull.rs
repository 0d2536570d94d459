//! The outside of a cluster whose inner walls are given only once, such as rooms drawn face by face.

use super::Sets;
use super::edges::Edges;
use super::shells::Shells;
use crate::primitive::{cone_volume, midpoint};
use crate::{Vec3, host};

/// Returns the facets that have the outside on exactly one side, turned to face it. The others are
/// added to the open facets.
pub(super) fn outer_facets(found: &mut Shells<'_>, facets: &[u32], edges: &Edges) -> Vec<u32> {
    // Face 2f is the front of facet f, and 2f + 1 its back. Around an edge, two faces look into each wedge.
    let mut spaces = Sets::new(2 * facets.len());
    for uses in edges.groups() {
        let [from, to] = uses[0].edge.map(|vertex| found.mesh.vertices.points[vertex as usize]);
        let axis = (to - from).normalize_or(Vec3::X);
        let u = axis.any_orthonormal_vector();
        let angle = |facet: u32| {
            let toward = midpoint(&found.mesh.corners(facets[facet as usize])) - from;
            toward.dot(axis.cross(u)).atan2(toward.dot(u)) + std::f64::consts::TAU
        };
        let mut around: Vec<(u64, u32)> =
            uses.iter().map(|used| (angle(used.facet).to_bits(), 2 * used.facet + u32::from(!used.forward))).collect();
        host::sort_by_key(&mut around, |&entry| entry);
        for (index, &(_, facing_onward)) in around.iter().enumerate() {
            spaces.join(facing_onward, around[(index + 1) % around.len()].1 ^ 1);
        }
    }
    let apex = found.mesh.corners(facets[0])[0];
    let mut volumes = vec![0.0; 2 * facets.len()];
    for (&facet, position) in facets.iter().zip(0..) {
        let volume = cone_volume(&found.mesh.corners(facet), apex);
        volumes[spaces.find(2 * position) as usize] += volume;
        volumes[spaces.find(2 * position + 1) as usize] -= volume;
    }
    let outside = (0..volumes.len()).max_by(|&a, &b| volumes[a].total_cmp(&volumes[b])).unwrap_or(0) as u32;
    let mut outer = Vec::new();
    for (&facet, position) in facets.iter().zip(0..) {
        let (front, back) = (spaces.find(2 * position) == outside, spaces.find(2 * position + 1) == outside);
        if front == back {
            found.open.push(facet);
        } else {
            found.turned[facet as usize] = back;
            outer.push(facet);
        }
    }
    outer
}
