//! Which facets share which edge, once cracks and T-junctions are seen through. No vertex moves.

use super::cracks::{Junctions, LooseEnds};
use crate::primitive::sides;
use crate::{Vec3, host};
use std::ops::{Range, RangeInclusive};

/// One facet's use of one edge.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Use {
    /// The lower vertex number first.
    pub edge: [u32; 2],
    /// The facet's position in the list that the table was made from.
    pub facet: u32,
    /// Whether the facet walks the edge from its first vertex to its second.
    pub forward: bool,
}

impl Use {
    fn new([from, to]: [u32; 2], facet: u32) -> Option<Self> {
        (from != to).then_some(Self { edge: [from.min(to), from.max(to)], facet, forward: from < to })
    }

    /// Whether an edge is walked as often each way, once some facets are turned over.
    pub fn cancel(uses: &[Self], is_turned: impl Fn(u32) -> bool) -> bool {
        2 * uses.iter().filter(|used| used.forward == is_turned(used.facet)).count() == uses.len()
    }

    #[inline]
    fn order(&self) -> (u64, u32) {
        (u64::from(self.edge[0]) << 32 | u64::from(self.edge[1]), self.facet)
    }
}

/// Uses, sorted by edge.
pub(crate) struct Edges {
    pub uses: Vec<Use>,
}

impl Edges {
    /// Edges are shared only where their vertices are the same.
    pub fn exact(facets: impl Iterator<Item = [u32; 3]> + Clone) -> Self {
        let uses = facets.zip(0..).flat_map(|(vertices, facet)| sides(&vertices).map(|side| Use::new(side, facet)));
        Self::sorted(uses.flatten())
    }

    /// Edges that lack a partner find one within `crack`.
    pub fn sealed(facets: impl Iterator<Item = [u32; 3]> + Clone, points: &[Vec3], crack: f64) -> Self {
        let mut edges = Self::exact(facets.clone());
        if edges.unpaired().next().is_none() {
            return edges;
        }
        let mut ends = LooseEnds::of(edges.unpaired(), points);
        let welds = ends.welds(crack);
        if !welds.is_empty() {
            drop(edges);
            let weld = |vertex: u32| welds.target_of(vertex);
            let welded: Vec<[u32; 3]> = facets.map(|vertices| vertices.map(weld)).inspect(|_| host::poll()).collect();
            drop(welds);
            drop(ends);
            edges = Self::exact(welded.iter().copied());
            ends = LooseEnds::of(edges.unpaired(), points);
        }
        let junctions = edges.junctions(&ends, crack);
        drop(ends);
        if junctions.is_empty() {
            return edges;
        }
        let mut uses = Vec::with_capacity(edges.uses.len());
        for used in edges.uses {
            host::poll();
            let mut from = used.edge[0];
            for &to in junctions.stops_on(used.edge).iter().chain(&used.edge[1..]) {
                uses.extend(Use::new(if used.forward { [from, to] } else { [to, from] }, used.facet));
                from = to;
            }
        }
        Self::sorted(uses.iter().copied())
    }

    /// The uses of each edge.
    pub fn groups(&self) -> impl Iterator<Item = &[Use]> {
        self.uses.chunk_by(|a, b| a.edge == b.edge).inspect(|_| host::poll())
    }

    /// The edges that an odd number of facets use.
    pub fn unpaired(&self) -> impl Iterator<Item = [u32; 2]> {
        self.groups().filter(|uses| uses.len() % 2 == 1).map(|uses| uses[0].edge)
    }

    /// Each edge as often as it is walked one way more than the other.
    pub fn unbalanced(&self) -> impl Iterator<Item = [u32; 2]> {
        self.groups().flat_map(|uses| {
            let surplus = uses.iter().map(|used| if used.forward { 1 } else { -1 }).sum::<i32>();
            let [from, to] = uses[0].edge;
            std::iter::repeat_n(if surplus > 0 { [from, to] } else { [to, from] }, surplus.unsigned_abs() as usize)
        })
    }

    /// Cuts the list of `count` facets wherever all edges before the cut are paired.
    pub fn closed_runs(&self, count: usize) -> Vec<Range<usize>> {
        let mut reach = vec![0; count];
        for pair in self.groups().flat_map(|uses| uses.chunks(2)) {
            let partner = pair.get(1).map_or(count - 1, |used| used.facet as usize);
            reach[pair[0].facet as usize] = reach[pair[0].facet as usize].max(partner);
        }
        let (mut runs, mut start, mut farthest) = (Vec::new(), 0, 0);
        for (position, reach) in reach.into_iter().enumerate() {
            farthest = farthest.max(reach);
            if farthest <= position && (position > start || position + 1 == count) {
                runs.push(std::mem::replace(&mut start, position + 1)..position + 1);
            }
        }
        runs
    }

    /// Whether every edge is walked as often each way, but not within each run. The runs then close by chance.
    pub fn faces_one_way_only_together(&self, runs: &[Range<usize>]) -> bool {
        let cancel = |uses: &[Use]| Use::cancel(uses, |_| false);
        let run_of = |used: &Use| runs.partition_point(|run| run.end <= used.facet as usize);
        self.groups().all(cancel)
            && !self.groups().flat_map(|uses| uses.chunk_by(|a, b| run_of(a) == run_of(b))).all(cancel)
    }

    /// The ends of unpaired edges that lie on edges between two such ends. Paired edges count too: where four faces
    /// meet, two unsplit ones may be no true pair.
    pub fn junctions(&self, ends: &LooseEnds<'_>, crack: f64) -> Junctions {
        ends.junctions(self.groups().map(|uses| uses[0].edge), crack)
    }

    fn sorted(given: impl Iterator<Item = Use> + Clone) -> Self {
        let (count, least, most) = given.clone().fold((0, u32::MAX, 0), |(count, least, most), used| {
            (count + 1, least.min(used.edge[0]), most.max(used.edge[0]))
        });
        let mut uses;
        if count > 100 && (most - least) as usize <= count {
            uses = vec![Use::default(); count];
            sort_by_counting(given, least..=most, &mut uses);
        } else {
            uses = given.collect();
            host::sort_by_key(&mut uses, Use::order);
        }
        // A facet that has collapsed to a line walks one edge there and back, and so joins nothing.
        let first_twin = uses.windows(2).position(|pair| pair[0].order() == pair[1].order()).unwrap_or(count);
        let mut kept = first_twin;
        for index in first_twin..count {
            if kept > 0 && uses[kept - 1].order() == uses[index].order() {
                kept -= 1;
            } else {
                uses[kept] = uses[index];
                kept += 1;
            }
        }
        uses.truncate(kept);
        Self { uses }
    }
}

/// Deals the uses out by their first vertex, and sorts the few that each vertex gets.
fn sort_by_counting(uses: impl Iterator<Item = Use> + Clone, first_vertices: RangeInclusive<u32>, sorted: &mut [Use]) {
    let bucket = |used: &Use| (used.edge[0] - first_vertices.start()) as usize;
    let mut starts = vec![0_u32; (first_vertices.end() - first_vertices.start()) as usize + 2];
    uses.clone().for_each(|used| starts[bucket(&used) + 1] += 1);
    (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
    host::poll();
    uses.for_each(|used| {
        let next = &mut starts[bucket(&used)];
        sorted[*next as usize] = used;
        *next += 1;
    });
    let mut start = 0;
    for end in starts {
        let of_vertex = &mut sorted[start as usize..end as usize];
        host::sort_by_key(of_vertex, |used| u64::from(used.edge[1]) << 32 | u64::from(used.facet));
        start = end;
    }
}
