//! Where the ends of unpaired edges lie on each other, or on other edges.
//!
//! All is kept in sorted lists. Hash tables would leave the processor's cache on a large mesh.

use crate::primitive::closest_on_segment;
use crate::tree::OwnedTree;
use crate::{Aabb, Vec3, host};

/// The ends of unpaired edges.
pub(crate) struct LooseEnds<'a> {
    /// In order, each once.
    vertices: Vec<u32>,
    points: &'a [Vec3],
    tree: OwnedTree,
}

/// For each loose end, the earlier one that it is joined to, or else itself.
pub(crate) struct Welds<'a> {
    ends: &'a LooseEnds<'a>,
    targets: Vec<u32>,
}

/// The loose ends that lie on edges.
#[derive(Default)]
pub(crate) struct Junctions {
    /// In order, each with where its stops end.
    edges: Vec<([u32; 2], usize)>,
    stops: Vec<u32>,
}

impl<'a> LooseEnds<'a> {
    pub fn of(unpaired: impl Iterator<Item = [u32; 2]>, points: &'a [Vec3]) -> Self {
        let mut vertices: Vec<u32> = unpaired.flatten().collect();
        host::sort_by_key(&mut vertices, |&vertex| vertex);
        vertices.dedup();
        let boxes = || vertices.iter().map(|&vertex| Aabb::at(points[vertex as usize]));
        let tree = OwnedTree::new(boxes(), boxes().fold(Aabb::EMPTY, |all, one| all.union(&one)));
        Self { vertices, points, tree }
    }

    #[inline]
    fn position_of(&self, vertex: u32) -> Option<usize> {
        let (above_first, below_last) = (
            vertex.checked_sub(*self.vertices.first()?)? as usize,
            self.vertices.last()?.checked_sub(vertex)? as usize,
        );
        // They are distinct, so where most vertices are loose this leaves little to search.
        let last = self.vertices.len() - 1;
        let least = last.saturating_sub(below_last);
        self.vertices[least..=last.min(above_first)].binary_search(&vertex).ok().map(|position| least + position)
    }

    /// Joins each end to an earlier one within `crack`, where there is one.
    pub fn welds(&self, crack: f64) -> Welds<'_> {
        let mut targets = self.vertices.clone();
        for (position, &end) in self.vertices.iter().enumerate() {
            if targets[position] != end {
                continue;
            }
            let point = self.points[end as usize];
            self.tree.any_in_box(&Aabb::at(point).padded(crack), |index| {
                let (other, target) = (self.vertices[index as usize], &mut targets[index as usize]);
                if other > end && *target == other && self.points[other as usize].distance(point) <= crack {
                    *target = end;
                }
                false
            });
        }
        Welds { ends: self, targets }
    }

    /// For each of the sorted edges that runs between two ends, the other ends that lie on it.
    pub fn junctions(&self, edges: impl Iterator<Item = [u32; 2]>, crack: f64) -> Junctions {
        let mut junctions = Junctions::default();
        let is_suspect = |edge: &[u32; 2]| edge.iter().all(|&vertex| self.position_of(vertex).is_some());
        for edge in edges.take_while(|_| !self.vertices.is_empty()).filter(is_suspect) {
            let [from, to] = edge.map(|vertex| self.points[vertex as usize]);
            let progress = |vertex: u32| (self.points[vertex as usize] - from).dot(to - from);
            let first = junctions.stops.len();
            self.tree.view().along_ray(from, to - from, 1.0, crack, |slot| {
                let vertex = self.vertices[self.tree.order[slot as usize] as usize];
                let point = self.points[vertex as usize];
                let between = progress(vertex) > 0.0 && progress(vertex) < progress(edge[1]);
                if between && closest_on_segment([from, to], point).distance(point) <= crack {
                    junctions.stops.push(vertex);
                }
            });
            if junctions.stops.len() > first {
                host::sort_by_key(&mut junctions.stops[first..], |&vertex| (progress(vertex).to_bits(), vertex));
                junctions.edges.push((edge, junctions.stops.len()));
            }
        }
        junctions
    }
}

impl Welds<'_> {
    pub fn is_empty(&self) -> bool {
        self.targets == self.ends.vertices
    }

    #[inline]
    pub fn target_of(&self, vertex: u32) -> u32 {
        self.ends.position_of(vertex).map_or(vertex, |position| self.targets[position])
    }
}

impl Junctions {
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// From the edge's lower vertex to its higher.
    pub fn stops_on(&self, edge: [u32; 2]) -> &[u32] {
        let Ok(position) = self.edges.binary_search_by_key(&edge, |&(edge, _)| edge) else { return &[] };
        let first = position.checked_sub(1).map_or(0, |before| self.edges[before].1);
        &self.stops[first..self.edges[position].1]
    }
}
