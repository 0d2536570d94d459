//! The rings of free edges of open shells.

use crate::boolean::closed_walks;
use crate::build::{Edges, Patches, Sets};
use crate::primitive::{Frame, area_vector};
use crate::triangulate::flattening;
use crate::{Aabb, Mesh, Vec3, host};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// As a share of its size: how far a ring may stray from a plane and still lie in it.
const FLATNESS: f64 = 1e-3;

pub(super) struct Opening {
    /// In the sense that its cover must have.
    pub corners: Vec<Vec3>,
    /// For the edge from each corner, a point of the facet that ends there.
    pub behind: Vec<Vec3>,
    /// Its normal, as long as its area.
    pub span: Vec3,
    /// The same for the openings of one connected surface.
    pub sheet: u32,
    bounds: Aabb,
}

impl Opening {
    fn margin(&self) -> f64 {
        FLATNESS * self.bounds.size().max_element()
    }

    pub fn reach(&self) -> Aabb {
        self.bounds.padded(self.margin())
    }

    fn has_in_plane(&self, points: &[Vec3]) -> bool {
        let normal = self.span.normalize_or(Vec3::Z);
        points.iter().all(|&point| (point - self.corners[0]).dot(normal).abs() <= self.margin())
    }

    pub fn is_flat(&self) -> bool {
        self.has_in_plane(&self.corners)
    }

    pub fn surrounds(&self, inner: &Self) -> bool {
        let flatten = flattening(self.span);
        let holds = |point: Vec3| {
            host::poll();
            let place = |at: usize| flatten(self.corners[at % self.corners.len()] - point);
            let crosses = |at: &usize| {
                let (from, to) = (place(*at), place(at + 1));
                (from.y > 0.0) != (to.y > 0.0) && (from.perp_dot(to) > 0.0) == (to.y > 0.0)
            };
            (0..self.corners.len()).filter(crosses).count() % 2 == 1
        };
        inner.span.length() < self.span.length()
            && self.reach().covers(&inner.bounds)
            && self.has_in_plane(&inner.corners)
            && inner.corners.iter().step_by(inner.corners.len().div_ceil(16)).all(|&corner| holds(corner))
    }
}

/// The openings of the surfaces among these facets that are not flat, surface by surface.
pub(super) fn find(mesh: &Mesh, open: &[u32], edges: &Edges, crack: f64) -> Vec<Opening> {
    let (patches, mut sheets) = (Patches::new(edges, open.len()), Sets::new(open.len()));
    for uses in edges.groups() {
        for used in uses {
            sheets.join(uses[0].facet, used.facet);
        }
    }
    let corners = |position: u32| mesh.corners(open[position as usize]);
    let mut is_flat = vec![false; open.len()];
    for sheet in sheets.groups(0..open.len() as u32, |position| position) {
        let facets = sheet.iter().map(|&position| corners(position));
        let largest = facets.clone().max_by_key(|facet| area_vector(facet).length().to_bits());
        is_flat[sheets.find(sheet[0]) as usize] = largest.map(|facet| Frame::of(&facet)).is_some_and(|frame| {
            facets.flatten().all(|corner| (corner - frame.corners[0]).dot(frame.normal).abs() <= 100.0 * crack)
        });
    }
    let (mut free, mut facet_at) = (Vec::new(), FxHashMap::default());
    for uses in edges.groups().filter(|uses| uses.len() % 2 == 1 && !is_flat[sheets.find(uses[0].facet) as usize]) {
        let ([from, to], facet) = (uses[0].edge, uses[0].facet);
        free.push(if uses[0].forward != patches.against[facet as usize] { [to, from] } else { [from, to] });
        facet_at.insert([from, to], facet);
    }
    let opening = |ring: Vec<u32>| {
        let sides = ring.iter().zip(ring.iter().cycle().skip(1));
        let facets: Vec<u32> = sides.map(|(&from, &to)| facet_at[&[from.min(to), from.max(to)]]).collect();
        let behind = facets.iter().map(|&facet| crate::primitive::midpoint(&corners(facet))).collect();
        let corners: Vec<Vec3> = ring.into_iter().map(|vertex| mesh.vertices.points[vertex as usize]).collect();
        let span = crate::primitive::ring_span(&corners);
        Opening { bounds: Aabb::of(&corners), corners, behind, span, sheet: sheets.find(facets[0]) }
    };
    let mut openings: Vec<Opening> = closed_walks(walked_alike(free)).into_iter().map(opening).collect();
    openings.sort_by_key(|opening| opening.sheet);
    openings
}

/// Turns edges so that they follow each other in closed walks, where facets that face any way left them otherwise.
fn walked_alike(edges: Vec<[u32; 2]>) -> Vec<[u32; 2]> {
    let mut unwalked: BTreeSet<(u32, bool, u32)> =
        edges.iter().flat_map(|&[from, to]| [(from, false, to), (to, true, from)]).collect();
    let mut walked = Vec::new();
    for [mut here, _] in edges {
        while let Some(&(_, is_against, next)) = unwalked.range((here, false, 0)..=(here, true, u32::MAX)).next() {
            host::poll();
            unwalked.remove(&(here, is_against, next));
            unwalked.remove(&(next, !is_against, here));
            walked.push([here, next]);
            here = next;
        }
    }
    walked
}
