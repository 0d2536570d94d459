//! Removes from outlines all that is finer than the grain, and every corner that is none.

use super::outlines::{Edge, Outlines, Wear};
use crate::primitive::closest_on_segment;
use crate::tree::OwnedTree;
use crate::{Aabb, Error, MAX_FACETS, Result, Vec3, host};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A new corner bends its edges by up to the grain, which can make them cross others.
const MAX_ROUNDS: usize = 4;
/// The edges of a face with no more than this are compared each with each.
const FEW_EDGES: usize = 24;

impl Outlines {
    pub(crate) fn tidy(&mut self, grain: f64) -> Result<()> {
        self.cancel();
        let mut crossings = 0;
        for round in 1..=MAX_ROUNDS {
            self.join(self.points.len() - crossings, grain);
            crossings = if round < MAX_ROUNDS { self.add_crossings()? } else { 0 };
            if crossings == 0 && !self.straighten_all(grain) {
                break;
            }
        }
        Ok(())
    }

    /// Returns whether that moved an outline by more than the grain, so that it may now cross itself.
    fn straighten_all(&mut self, grain: f64) -> bool {
        let mut has_moved = false;
        while let Some(stray) = self.straighten(grain) {
            has_moved |= stray > grain;
        }
        has_moved
    }

    /// Welds the corners of worn faces and the points from `first_new` on, and splits edges where they lie.
    fn join(&mut self, first_new: usize, grain: f64) {
        let mut is_worn = vec![false; self.points.len()];
        is_worn[first_new..].fill(true);
        for edge in self.edges.iter().filter(|edge| self.faces[edge.face as usize].1 > Wear::None) {
            (is_worn[edge.ends[0] as usize], is_worn[edge.ends[1] as usize]) = (true, true);
        }
        let worn: Vec<u32> = (0..self.points.len() as u32).filter(|&vertex| is_worn[vertex as usize]).collect();
        let boxes = || worn.iter().map(|&vertex| Aabb::at(self.points[vertex as usize]));
        let tree = OwnedTree::new(boxes(), boxes().fold(Aabb::EMPTY, |all, one| all.union(&one)));

        let mut welded: Vec<u32> = (0..self.points.len() as u32).collect();
        let mut has_welds = false;
        for &vertex in &worn {
            let point = self.points[vertex as usize];
            if welded[vertex as usize] == vertex {
                tree.any_in_box(&Aabb::at(point).padded(grain), |index| {
                    let other = worn[index as usize] as usize;
                    let is_free = other > vertex as usize && welded[other] as usize == other;
                    if is_free && self.points[other].distance_squared(point) <= grain * grain {
                        (welded[other], is_worn[other], has_welds) = (vertex, false, true);
                    }
                    false
                });
            }
        }
        if has_welds {
            self.rewrite(|outlines, edge| {
                outlines.add(edge.face, edge.ends.map(|end| welded[end as usize]), edge.weight)
            });
        }

        let mut stops: FxHashMap<[u32; 2], SmallVec<[u32; 2]>> = FxHashMap::default();
        let mut has_stops = false;
        for edge in self.edges.iter().filter(|edge| edge.ends.iter().all(|&end| is_worn[end as usize])) {
            let found = stops.entry(edge.ends).or_insert_with(|| {
                let [from, to] = self.segment(edge.ends);
                let progress = |vertex: u32| (self.points[vertex as usize] - from).dot(to - from);
                let mut found = SmallVec::new();
                tree.view().along_ray(from, to - from, 1.0, grain, |slot| {
                    let vertex = worn[tree.order[slot as usize] as usize];
                    let is_between = progress(vertex) > 0.0 && progress(vertex) < progress(edge.ends[1]);
                    if is_between
                        && is_worn[vertex as usize]
                        && off_segment([from, to], self.points[vertex as usize]) <= grain
                    {
                        found.push(vertex);
                    }
                });
                host::sort_by_key(&mut found, |&vertex| (progress(vertex).to_bits(), vertex));
                found
            });
            has_stops |= !found.is_empty();
        }
        if has_stops {
            self.rewrite(|outlines, edge| {
                let mut from = edge.ends[0];
                for &to in stops.get(&edge.ends).into_iter().flatten().chain(&edge.ends[1..]) {
                    outlines.add(edge.face, [from, to], edge.weight);
                    from = to;
                }
            });
        }
    }

    /// Adds a point wherever two edges of an overlaid face cross, and returns how many.
    fn add_crossings(&mut self) -> Result<usize> {
        let mut found = Vec::new();
        for edges in self.by_face().filter(|edges| self.faces[edges[0].face as usize].1 == Wear::Overlaid) {
            let normal = self.faces[edges[0].face as usize].0.normal;
            let boxes = || edges.iter().map(|edge| Aabb::of(&self.segment(edge.ends)));
            let bounds = boxes().fold(Aabb::EMPTY, |all, one| all.union(&one));
            let tree = (edges.len() > FEW_EDGES).then(|| OwnedTree::new(boxes(), bounds));
            for (index, edge) in edges.iter().enumerate() {
                let mut compare = |other: usize| {
                    found.extend((other < index).then(|| self.crossing(edge, &edges[other], normal)).flatten());
                };
                match &tree {
                    None => (0..index).for_each(compare),
                    Some(tree) => {
                        let [from, to] = self.segment(edge.ends);
                        let visit = |slot: u32| compare(tree.order[slot as usize] as usize);
                        tree.view().along_ray(from, to - from, 1.0, bounds.crack_width(), visit);
                    }
                }
                if found.len() > MAX_FACETS {
                    return Err(Error::limit(format!("the edges in one plane cross more than {MAX_FACETS} times")));
                }
            }
        }
        self.points.extend(&found);
        Ok(found.len())
    }

    fn crossing(&self, first: &Edge, second: &Edge, normal: Vec3) -> Option<Vec3> {
        if first.ends.iter().any(|end| second.ends.contains(end)) {
            return None;
        }
        let meet = |[from, to]: [Vec3; 2], [start, end]: [Vec3; 2]| {
            let [before, after] = [from, to].map(|point| (end - start).cross(point - start).dot(normal));
            (before * after < 0.0).then(|| from + (to - from) * (before / (before - after)))
        };
        let (first, second) = (self.segment(first.ends), self.segment(second.ends));
        let (on_first, on_second) = (meet(first, second)?, meet(second, first)?);
        // A coordinate that one edge does not change is known exactly.
        let middle = Vec3::select(first[0].cmpeq(first[1]), on_first, on_first.midpoint(on_second));
        Some(Vec3::select(second[0].cmpeq(second[1]), on_second, middle))
    }

    /// Drops the vertices that only lie on the way between two others, and tells how far off it they were.
    /// Between two faces any such vertex can go: the corner that it makes lies in both, as a fin or a ragged seam.
    fn straighten(&mut self, grain: f64) -> Option<f64> {
        const NONE: u32 = u32::MAX;
        const MANY: [u32; 2] = [NONE - 1; 2];
        let mut beside = vec![[NONE; 2]; self.points.len()];
        let mut uses = vec![0_u32; self.points.len()];
        for edge in &self.edges {
            for [vertex, other] in [edge.ends, [edge.ends[1], edge.ends[0]]] {
                uses[vertex as usize] += 1;
                let known = &mut beside[vertex as usize];
                if !known.contains(&other) {
                    match known.iter().position(|&neighbour| neighbour == NONE) {
                        Some(free) => known[free] = other,
                        None => *known = MANY,
                    }
                }
            }
        }
        // How far the edges at a vertex already stray from the vertices that were dropped from them.
        let mut strayed = vec![0.0; self.points.len()];
        let (mut left_beside, mut is_dropped) = (beside.clone(), vec![false; self.points.len()]);
        for vertex in 0..self.points.len() {
            let [before, after] = left_beside[vertex];
            if before == after || after == NONE {
                continue;
            }
            host::poll();
            let stray = strayed[vertex] + off_segment(self.segment([before, after]), self.points[vertex]);
            if stray <= grain || uses[vertex] > 2 {
                (is_dropped[vertex], strayed[vertex]) = (true, stray);
                for [end, other] in [[before, after], [after, before]] {
                    strayed[end as usize] = stray.max(strayed[end as usize]);
                    left_beside[end as usize] =
                        left_beside[end as usize].map(|at| if at as usize == vertex { other } else { at });
                }
            }
        }
        let most = (0..self.points.len())
            .filter(|&vertex| is_dropped[vertex])
            .map(|vertex| strayed[vertex])
            .reduce(f64::max)?;
        self.rewrite(|outlines, edge| {
            let [start, mut to] = edge.walked();
            if !is_dropped[start as usize] {
                let mut from = start;
                while is_dropped[to as usize] {
                    if strayed[to as usize] > grain {
                        outlines.faces[edge.face as usize].1 = Wear::Overlaid;
                    }
                    let [one, other] = beside[to as usize];
                    (from, to) = (to, one ^ other ^ from);
                }
                outlines.add(edge.face, [start, to], edge.weight.abs());
            }
        });
        Some(most)
    }
}

#[inline]
fn off_segment([from, to]: [Vec3; 2], point: Vec3) -> f64 {
    closest_on_segment([from - point, to - point], Vec3::ZERO).length()
}
