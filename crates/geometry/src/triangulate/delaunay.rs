//! Constrained Delaunay triangulations, and what their edges wind round.

use crate::{Error, Result, host};
use glam::DVec2;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, HierarchyHintGenerator, Point2, Triangulation};

struct Corner {
    flat: Point2<f64>,
    number: u32,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.flat
    }
}

pub(super) struct Delaunay {
    cdt: ConstrainedDelaunayTriangulation<Corner, (), (), (), HierarchyHintGenerator<f64>>,
    handles: Vec<FixedVertexHandle>,
    /// How often each edge is walked, less how often it is walked back.
    weights: rustc_hash::FxHashMap<FixedDirectedEdgeHandle, i32>,
}

impl Delaunay {
    /// Of points at one place, one stands for all.
    pub fn new(count: usize, place: impl Fn(usize) -> DVec2) -> Result<Self> {
        // Points inserted in ring order take quadratic time.
        let mut order: Vec<usize> = (0..count).collect();
        host::sort_by_key(&mut order, |&index| std::cmp::Reverse((index.trailing_zeros(), index)));
        let handles = vec![FixedVertexHandle::from_index(0); count];
        let mut made = Self { cdt: Default::default(), handles, weights: Default::default() };
        for index in order {
            host::poll();
            let flat = place(index);
            let corner = Corner { flat: spade::mitigate_underflow(Point2::new(flat.x, flat.y)), number: index as u32 };
            made.handles[index] = made
                .cdt
                .insert(corner)
                .map_err(|error| Error::invalid(format!("polygon corner is unusable: {error}")))?;
        }
        Ok(made)
    }

    /// Adds an edge, and returns in how many pieces. `None` if it would cross another.
    pub fn walk(&mut self, [from, to]: [usize; 2], weight: i32) -> Option<usize> {
        host::poll();
        if self.handles[from] == self.handles[to] {
            return Some(0);
        }
        let added = self.cdt.try_add_constraint(self.handles[from], self.handles[to]);
        for &edge in &added {
            *self.weights.entry(edge).or_default() += weight;
            *self.weights.entry(edge.rev()).or_default() -= weight;
        }
        Some(added.len()).filter(|&pieces| pieces > 0)
    }

    /// Takes out the first edge that lies between two points, and returns its ends and its weight.
    fn take_obstacle(&mut self, [from, to]: [usize; 2]) -> Option<([usize; 2], i32)> {
        let edge = self.cdt.get_conflicting_edges_between_vertices(self.handles[from], self.handles[to]).next()?;
        let (ends, edge) = (edge.vertices().map(|end| end.data().number as usize), edge.fix());
        self.cdt.remove_constraint_edge(edge.as_undirected());
        self.weights.remove(&edge.rev());
        Some((ends, self.weights.remove(&edge)?))
    }

    /// Each counter-clockwise facet that the edges wind round, and how often.
    pub fn wound(&self) -> Vec<([u32; 3], i32)> {
        let mut seen = vec![false; self.cdt.num_all_faces()];
        let mut pending: Vec<_> = self.cdt.convex_hull().map(|edge| (edge, 0)).collect();
        let mut facets = Vec::new();
        while let Some((edge, before)) = pending.pop() {
            host::poll();
            let Some(face) = edge.rev().face().as_inner() else { continue };
            if std::mem::replace(&mut seen[face.fix().index()], true) {
                continue;
            }
            let winding = before - self.weights.get(&edge.fix()).unwrap_or(&0);
            if winding != 0 {
                facets.push((face.vertices().map(|vertex| vertex.data().number), winding));
            }
            pending.extend(face.adjacent_edges().map(|next| (next, winding)));
        }
        facets
    }
}

/// Adds the facets that weighted edges wind round, and how often. Returns whether their outline is just those
/// edges. Where two edges cross by rounding, one goes round the other's end instead.
pub(crate) fn winding_facets(
    edges: &[([u32; 2], i32)],
    inner: &[u32],
    place: impl Fn(u32) -> DVec2,
    wound: &mut Vec<([u32; 3], i32)>,
) -> Result<bool> {
    let mut vertices: Vec<u32> = edges.iter().flat_map(|(ends, _)| *ends).chain(inner.iter().copied()).collect();
    host::sort_by_key(&mut vertices, |&vertex| vertex);
    vertices.dedup();
    let place = |index: usize| place(vertices[index]);
    let mut delaunay = Delaunay::new(vertices.len(), place)?;
    let mut is_exact = delaunay.cdt.num_vertices() == vertices.len();
    let index = |vertex: u32| vertices.partition_point(|&known| known < vertex);
    let mut pending: Vec<([usize; 2], i32)> = edges.iter().map(|&(ends, weight)| (ends.map(index), weight)).collect();
    let mut detours_left = 64 + 4 * edges.len();
    while let Some(edge @ (ends, weight)) = pending.pop() {
        let pieces = delaunay.walk(ends, weight);
        is_exact &= pieces == Some(1);
        if pieces.is_some() {
            continue;
        }
        detours_left -= 1;
        let Some(obstacle) = delaunay.take_obstacle(ends).filter(|_| detours_left > 0) else {
            return Err(Error::limit("the edges of a face cross each other too often to be filled"));
        };
        let detours = [(edge, obstacle), (obstacle, edge)]
            .into_iter()
            .flat_map(|(bent, kept)| kept.0.map(|stop| (bent, kept, stop)));
        let stray = |[from, to]: [DVec2; 2], stop: DVec2| {
            crate::primitive::closest_on_segment([from.extend(0.0), to.extend(0.0)], stop.extend(0.0))
                .truncate()
                .distance(stop)
        };
        let least = detours.min_by_key(|&((ends, _), _, stop)| stray(ends.map(place), place(stop)).to_bits());
        pending.extend(
            least
                .into_iter()
                .flat_map(|(([from, to], weight), kept, stop)| [([from, stop], weight), ([stop, to], weight), kept]),
        );
    }
    wound.extend(
        delaunay.wound().into_iter().map(|(facet, winding)| (facet.map(|index| vertices[index as usize]), winding)),
    );
    Ok(is_exact)
}
