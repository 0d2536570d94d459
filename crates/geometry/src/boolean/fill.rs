//! Fills outlines with facets that have just those outlines.

use super::cover::cover;
use super::faceted::{Face, Faceted, Flat};
use super::outlines::{Edge, Outlines, Wear};
use crate::mesh::too_many_facets;
use crate::primitive::{area_vector, reversed};
use crate::triangulate::{flattening, simple_facets, winding_facets};
use crate::{Aabb, MAX_FACETS, Result, host};

impl Outlines {
    /// Each part of a face as often as its outline winds round it, facing the way that it winds.
    pub(crate) fn finish(mut self, grain: f64) -> Result<Faceted> {
        self.tidy(grain)?;
        self.filled(grain, |winding| winding)
    }

    /// The parts that an outline winds round counter-clockwise, once and without their inner edges.
    pub(crate) fn finish_covered(mut self, grain: f64) -> Result<Faceted> {
        self.tidy(grain)?;
        Self::of(self.filled(grain, |winding| winding.clamp(0, 1))?, Wear::None).finish(grain)
    }

    /// The facets of the first face, with some more vertices inside it.
    pub(super) fn wound(&mut self, inner: &[u32], grain: f64) -> Result<Vec<([u32; 3], i32)>> {
        self.cancel();
        let mut wound = Vec::new();
        if !self.edges.is_empty() {
            self.facets_of(&self.edges, inner, grain, &mut wound)?;
        }
        Ok(wound)
    }

    /// `copies` tells from the winding number how often a part is filled, and which way it faces.
    pub(super) fn filled(self, grain: f64, copies: fn(i32) -> i32) -> Result<Faceted> {
        let mut result = Faceted::EMPTY;
        let mut wound = Vec::new();
        for edges in self.by_face() {
            host::poll();
            let flat = self.faces[edges[0].face as usize].0;
            wound.clear();
            self.facets_of(edges, &[], grain, &mut wound)?;
            for sign in [1, -1] {
                let (start, mut area) = (result.facets.len(), 0.0);
                for &(facet, winding) in wound.iter().filter(|(_, winding)| copies(*winding) * sign > 0) {
                    area += area_vector(&facet.map(|vertex| self.points[vertex as usize])).length() / 2.0;
                    let facet = if sign > 0 { facet } else { reversed(facet) };
                    result.facets.extend(std::iter::repeat_n(facet, copies(winding).unsigned_abs() as usize));
                }
                if result.facets.len() > start {
                    let flat = Flat { normal: flat.normal * f64::from(sign), ..flat };
                    result.faces.push(Face { facets: start..result.facets.len(), flat, area });
                }
            }
            if result.facets.len() > MAX_FACETS {
                return Err(too_many_facets());
            }
        }
        (result.points, result.bounds) = (self.points, Aabb::EMPTY);
        result.retain(|_| true);
        Ok(result)
    }

    /// Counter-clockwise facets, each with the number of times that the outline winds round it. Without a
    /// grain they are those of a Delaunay triangulation.
    fn facets_of(&self, edges: &[Edge], inner: &[u32], grain: f64, wound: &mut Vec<([u32; 3], i32)>) -> Result<()> {
        let flatten = flattening(self.faces[edges[0].face as usize].0.normal);
        let place = |vertex: u32| flatten(self.points[vertex as usize]);
        if let Some(mut ring) = single_ring(edges).filter(|_| grain > 0.0) {
            let origin = place(ring[0]);
            let area: f64 =
                ring.windows(2).map(|pair| (place(pair[0]) - origin).perp_dot(place(pair[1]) - origin)).sum();
            let winding = if area < 0.0 { -1 } else { 1 };
            if winding < 0 {
                ring.reverse();
            }
            if simple_facets(&ring, place, grain, |facet| wound.push((facet, winding))) {
                return Ok(());
            }
        }
        let weighted: Vec<([u32; 2], i32)> = edges.iter().map(|edge| (edge.ends, edge.weight)).collect();
        if winding_facets(&weighted, inner, place, wound)? {
            return Ok(());
        }
        // Rounding made edges cross or corners coincide. Needles make up the difference.
        let mut missing = Self::in_plane(Flat::GROUND, Wear::None);
        for edge in edges {
            missing.add(0, edge.ends, edge.weight);
        }
        for (facet, winding) in wound.iter() {
            missing.add_facet(0, facet, -winding);
        }
        missing.cancel();
        let walks = missing
            .edges
            .iter()
            .flat_map(|edge| std::iter::repeat_n(edge.walked(), edge.weight.unsigned_abs() as usize));
        wound.extend(cover(walks.collect(), &self.points).into_iter().map(|facet| {
            let [a, b, c] = facet.map(place);
            if (b - a).perp_dot(c - a) < 0.0 { (reversed(facet), -1) } else { (facet, 1) }
        }));
        Ok(())
    }
}

/// The vertices in order, if the edges are one short ring that is walked once.
fn single_ring(edges: &[Edge]) -> Option<smallvec::SmallVec<[u32; 16]>> {
    if edges.len() > crate::triangulate::FEW_CORNERS || edges.iter().any(|edge| edge.weight.abs() != 1) {
        return None;
    }
    let [start, mut here] = edges[0].walked();
    let mut ring = smallvec::smallvec![start];
    while here != start {
        let mut onward = edges.iter().map(Edge::walked).filter(|[from, _]| *from == here);
        ring.push(here);
        here = onward.next().filter(|_| onward.next().is_none())?[1];
    }
    (ring.len() == edges.len()).then_some(ring)
}
