//! Proves shells convex, in linear time. A convex shell cannot cross itself, which spares the search.

use super::edges::Edges;
use super::shells::{Rule, Shells};
use crate::primitive::{area_vector, is_needle, midpoint, relative, sides};
use crate::{Vec3, host};

/// Marks the convex ones among the shells that `shell_at` names for each of `facets`.
pub(super) fn mark(found: &mut Shells<'_>, facets: &[u32], edges: &Edges, shell_at: &[Option<u32>]) {
    let Some(first) = shell_at.iter().flatten().min().map(|&shell| shell as usize) else { return };
    let mut convex = vec![true; found.shells.len() - first];
    let rounding: Vec<f64> = found.shells[first..].iter().map(|shell| shell.bounds.resolution()).collect();
    let normals: Vec<Vec3> =
        facets.iter().map(|&facet| area_vector(&found.corners(facet)).normalize_or_zero()).collect();
    for uses in edges.groups() {
        for (index, used) in uses.iter().enumerate() {
            let Some(shell) =
                shell_at[used.facet as usize].map(|shell| shell as usize - first).filter(|&shell| convex[shell])
            else {
                continue;
            };
            let mut partners = uses.iter().enumerate().filter(|&(other, partner)| {
                other != index && shell_at[partner.facet as usize] == shell_at[used.facet as usize]
            });
            convex[shell] = uses.len() <= 16
                && match (partners.next(), partners.next()) {
                    (Some((_, partner)), None) => {
                        let on_edge = found.mesh.vertices.points[used.edge[0] as usize];
                        let corners = found.mesh.corners(facets[partner.facet as usize]);
                        corners
                            .iter()
                            .all(|&corner| (corner - on_edge).dot(normals[used.facet as usize]) <= rounding[shell])
                    }
                    _ => false,
                };
        }
    }
    for shell in (first..found.shells.len()).filter(|shell| convex[shell - first]) {
        if wraps_once(found, &found.shells[shell].facets) {
            found.shells[shell].rule = Rule::Convex;
        }
    }
}

/// Whether all facets face away from the middle, and only one lies in the direction of the first.
/// Needles have no normal to trust, and could hide a hollow edge.
fn wraps_once(found: &Shells<'_>, facets: &[u32]) -> bool {
    let anchor = found.corners(facets[0])[0];
    let middle =
        anchor + facets.iter().map(|&facet| found.mesh.corners(facet)[1] - anchor).sum::<Vec3>() / facets.len() as f64;
    let direction = midpoint(&found.corners(facets[0])) - middle;
    facets.iter().enumerate().all(|(index, &facet)| {
        host::poll();
        let corners = relative(&found.corners(facet), middle);
        let in_direction = || sides(&corners).iter().all(|[from, to]| from.cross(*to).dot(direction) >= 0.0);
        !is_needle(&corners, found.crack)
            && area_vector(&corners).dot(corners[0]) > 0.0
            && (index == 0 || !in_direction())
    })
}
