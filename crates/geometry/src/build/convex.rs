//! Proves shells convex, in linear time. A convex shell cannot cross itself, which spares the search.

use super::edges::{Edges, Use};
use super::shells::{Rule, Shells};
use crate::primitive::{area_vector, is_needle, midpoint, relative, sides};
use crate::{Triangle, Vec3, host};

/// Looking for partners among more facets on one edge would take quadratic time.
const MAX_USES: usize = 16;

/// Marks the convex ones among the shells that `shell_at` names for each of `facets`.
pub(super) fn mark(found: &mut Shells<'_>, facets: &[u32], edges: &Edges, shell_at: &[Option<u32>]) {
    let Some(first) = shell_at.iter().flatten().min().map(|&shell| shell as usize) else { return };
    let mut convex = vec![true; found.shells.len() - first];
    let rounding: Vec<f64> = found.shells[first..].iter().map(|shell| shell.bounds.resolution()).collect();
    let shell_of = |used: &Use| shell_at[used.facet as usize].map(|shell| shell as usize - first);
    for uses in edges.groups() {
        if let [a, b] = uses {
            // Two facets that are alone on an edge belong to one patch.
            if let Some(shell) = shell_of(a).filter(|&shell| convex[shell]) {
                convex[shell] = is_ridge(found, facets, a, b, rounding[shell]);
            }
            continue;
        }
        for used in uses {
            let Some(shell) = shell_of(used).filter(|&shell| convex[shell]) else { continue };
            let mut own = uses.iter().filter(|other| shell_of(other) == Some(shell));
            convex[shell] = uses.len() <= MAX_USES
                && matches!((own.next(), own.next(), own.next()), (Some(a), Some(b), None) if is_ridge(found, facets, a, b, rounding[shell]));
        }
    }
    for shell in (first..found.shells.len()).filter(|shell| convex[shell - first]) {
        if wraps_once(found, &found.shells[shell].facets) {
            found.shells[shell].rule = Rule::Convex;
        }
    }
}

/// Whether neither of two facets on an edge rises over the other by more than `rounding`.
#[inline]
fn is_ridge(found: &Shells<'_>, facets: &[u32], a: &Use, b: &Use, rounding: f64) -> bool {
    let points = &found.mesh.vertices.points;
    let on_edge = points[a.edge[0] as usize];
    // Where both have the edge as a side, one determinant tells of most edges that they bend away.
    if let (Some(a_tip), Some(b_tip)) = (tip(found, facets, a), tip(found, facets, b)) {
        let [along, a_tip, b_tip] = [points[a.edge[1] as usize], points[a_tip as usize], points[b_tip as usize]];
        let rise = (along - on_edge).cross(a_tip - on_edge).dot(b_tip - on_edge);
        let walks_forward = a.forward != found.turned[facets[a.facet as usize] as usize];
        if (if walks_forward { rise } else { -rise }) <= 0.0 {
            return true;
        }
    }
    let [a, b] = [found.corners(facets[a.facet as usize]), found.corners(facets[b.facet as usize])];
    let stays_under = |&[p, q, r]: &Triangle, normal: Vec3| {
        let rise = (p - on_edge).dot(normal).max((q - on_edge).dot(normal)).max((r - on_edge).dot(normal)).max(0.0);
        rise * rise <= rounding * rounding * normal.length_squared()
    };
    stays_under(&a, area_vector(&b)) && stays_under(&b, area_vector(&a))
}

/// The vertex that is not on the edge. There is none such if the edge came from sealing a crack.
#[inline(always)]
fn tip(found: &Shells<'_>, facets: &[u32], used: &Use) -> Option<u32> {
    let [a, b, c] = found.mesh.facets[facets[used.facet as usize] as usize];
    let has = |vertex: u32| (a == vertex) | (b == vertex) | (c == vertex);
    (has(used.edge[0]) & has(used.edge[1])).then_some(a ^ b ^ c ^ used.edge[0] ^ used.edge[1])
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
