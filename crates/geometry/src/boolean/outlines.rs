//! A boundary as the outlines of its flat faces.
//!
//! Edges carry a weight, and opposite ones cancel. That merges the facets of a face, and removes two faces
//! that lie against each other. Whatever is done to an edge is done in every face that has it, so a closed
//! boundary stays closed.

use super::faceted::{Faceted, Flat};
use crate::primitive::sides;
use crate::{Vec3, host};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub face: u32,
    /// The lower vertex number first.
    pub ends: [u32; 2],
    /// How often the outline goes from the first end to the second, less how often it goes back.
    pub weight: i32,
}

impl Edge {
    /// Its ends in the order in which they are walked.
    #[inline]
    pub fn walked(&self) -> [u32; 2] {
        if self.weight > 0 { self.ends } else { [self.ends[1], self.ends[0]] }
    }
}

/// What may be wrong with the outline of a face.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Wear {
    None,
    /// Its corners may lie on other corners and edges.
    Cut,
    /// Its edges may also cross each other.
    Overlaid,
}

pub(crate) struct Outlines {
    /// Of two points that are welded, the earlier one stays.
    pub points: Vec<Vec3>,
    pub faces: Vec<(Flat, Wear)>,
    pub edges: Vec<Edge>,
}

impl Outlines {
    /// One face, without edges so far.
    pub fn in_plane(flat: Flat, wear: Wear) -> Self {
        Self { points: Vec::new(), faces: vec![(flat, wear)], edges: Vec::new() }
    }

    pub fn of(faceted: Faceted, wear: Wear) -> Self {
        let faces = faceted.faces.iter().map(|face| (face.flat, wear)).collect();
        let numbers = faceted.face_numbers();
        let mut outlines = Self { points: faceted.points, faces, edges: Vec::with_capacity(3 * numbers.len()) };
        for (facet, face) in faceted.facets.iter().zip(numbers) {
            outlines.add_facet(face, facet, 1);
        }
        outlines
    }

    #[inline]
    pub fn add(&mut self, face: u32, [from, to]: [u32; 2], weight: i32) {
        if from != to && weight != 0 {
            let (ends, weight) = if from < to { ([from, to], weight) } else { ([to, from], -weight) };
            self.edges.push(Edge { face, ends, weight });
        }
    }

    #[inline]
    pub fn add_facet(&mut self, face: u32, facet: &[u32; 3], weight: i32) {
        host::poll();
        for side in sides(facet) {
            self.add(face, side, weight);
        }
    }

    /// Sorts the edges by face, and adds up the weights of each.
    pub fn cancel(&mut self) {
        if !self.edges.is_sorted_by_key(|edge| edge.face) {
            self.sort_by_face();
        }
        for of_face in self.edges.chunk_by_mut(|a, b| a.face == b.face) {
            host::sort_by_key(of_face, |edge| u64::from(edge.ends[0]) << 32 | u64::from(edge.ends[1]));
        }
        self.edges.dedup_by(|edge, kept| {
            let is_same = (edge.face, edge.ends) == (kept.face, kept.ends);
            kept.weight += if is_same { edge.weight } else { 0 };
            is_same
        });
        self.edges.retain(|edge| edge.weight != 0);
    }

    fn sort_by_face(&mut self) {
        let mut starts = vec![0; self.faces.len() + 1];
        for edge in &self.edges {
            starts[edge.face as usize + 1] += 1;
        }
        for face in 0..self.faces.len() {
            starts[face + 1] += starts[face];
        }
        host::expect_memory::<Edge>(self.edges.len());
        for edge in self.edges.clone() {
            self.edges[starts[edge.face as usize]] = edge;
            starts[edge.face as usize] += 1;
        }
    }

    /// The edges of each face, after `cancel`.
    pub fn by_face(&self) -> impl Iterator<Item = &[Edge]> {
        self.edges.chunk_by(|a, b| a.face == b.face)
    }

    /// Puts in place of each edge whatever `replace` adds.
    pub fn rewrite(&mut self, mut replace: impl FnMut(&mut Self, Edge)) {
        let capacity = self.edges.len();
        for edge in std::mem::replace(&mut self.edges, Vec::with_capacity(capacity)) {
            host::poll();
            replace(self, edge);
        }
        self.cancel();
    }

    #[inline]
    pub fn segment(&self, ends: [u32; 2]) -> [Vec3; 2] {
        ends.map(|vertex| self.points[vertex as usize])
    }
}
