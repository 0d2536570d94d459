//! The parts of a boundary that one hull can stand for.

use crate::boolean::{Faceted, Precision, Shell};
use crate::derive::convex_hull::Hull;
use crate::primitive::{area_vector, reversed, sides};
use crate::{Aabb, Vec3, host};
use rustc_hash::FxHashMap;

/// For each vertex, the number of its shell if that bounds a convex solid without a cavity.
pub(super) fn convex_shells(faceted: &Faceted, hollow_vertices: &[u32], precision: Precision) -> Vec<Option<u32>> {
    let shells = faceted.shells();
    let mut shell_of = vec![0; faceted.points.len()];
    for (shell, number) in shells.iter().zip(0..) {
        for &vertex in shell.facets.iter().flat_map(|&facet| &faceted.facets[facet as usize]) {
            shell_of[vertex as usize] = number;
        }
    }
    let mut is_convex = vec![true; shells.len()];
    for &vertex in hollow_vertices {
        is_convex[shell_of[vertex as usize] as usize] = false;
    }
    let cavities: Vec<&Aabb> = shells.iter().filter(|shell| shell.volume < 0.0).map(|shell| &shell.bounds).collect();
    for (shell, is_convex) in shells.iter().zip(&mut is_convex).filter(|(_, is_convex)| **is_convex) {
        // Parts that meet in a corner, and a flat shell, have no hollow edge either.
        let points: Vec<Vec3> = shell.facets.iter().flat_map(|&facet| faceted.corners(facet as usize)).collect();
        let fills = |hull: &Shell| hull.volume - shell.volume <= precision.grain * shell.area;
        *is_convex = !cavities.iter().any(|cavity| shell.bounds.covers(cavity))
            && matches!(Hull::of(&points, precision), Hull::Solid(hull) if hull.boundary.shells().iter().all(fills));
    }
    shell_of.into_iter().map(|shell| is_convex[shell as usize].then_some(shell)).collect()
}

/// Joins the facets of a face into convex rings.
pub(crate) fn convex_rings(faceted: &Faceted, facets: std::ops::Range<usize>, normal: Vec3) -> Vec<Vec<u32>> {
    let point = |vertex: u32| faceted.points[vertex as usize];
    let facing = |facet: usize| {
        let vertices = faceted.facets[facet];
        if area_vector(&vertices.map(point)).dot(normal) < 0.0 { reversed(vertices) } else { vertices }
    };
    let mut by_side: FxHashMap<[u32; 2], usize> = FxHashMap::default();
    by_side.extend(facets.clone().flat_map(|facet| sides(&facing(facet)).map(|side| (side, facet))));
    let bends_left = |corner: [u32; 3]| {
        let [a, b, c] = corner.map(point);
        // A turn right round has no side.
        area_vector(&[a, b, c]).dot(normal) >= 1e-6 * (a - b).dot(c - b).max(0.0)
    };
    let (mut is_taken, mut rings) = (vec![false; facets.len()], Vec::new());
    for seed in facets.clone() {
        if std::mem::replace(&mut is_taken[seed - facets.start], true) {
            continue;
        }
        // The ring is `done`, then `ahead` from its end.
        let [first, second, third] = facing(seed);
        let (mut done, mut ahead) = (vec![first], vec![first, third, second]);
        while let (Some(&from), Some(&to)) = (done.last(), ahead.last()) {
            host::poll();
            let before = if done.len() > 1 { done[done.len() - 2] } else { ahead[1] };
            let after = if ahead.len() > 1 { ahead[ahead.len() - 2] } else { done[1] };
            let beyond = by_side.get(&[to, from]).filter(|&facet| !is_taken[facet - facets.start]);
            let tip =
                beyond.map(|&facet| (facet, faceted.facets[facet].iter().fold(from ^ to, |tip, vertex| tip ^ vertex)));
            match tip.filter(|&(_, tip)| bends_left([before, from, tip]) && bends_left([tip, to, after])) {
                Some((facet, tip)) => {
                    is_taken[facet - facets.start] = true;
                    ahead.push(tip);
                }
                None => done.extend(ahead.pop()),
            }
        }
        done.pop();
        rings.push(done);
    }
    rings
}
