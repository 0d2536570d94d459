//! The outlines of what a Boolean keeps of each face.
//!
//! A part of one operand's boundary is kept or not by how often the other winds round it. That number
//! changes where an edge passes through a facet, and those points are the ends of the new edges.

use super::Operation;
use super::exact::{Grid, Operand, Point, Screen};
use super::faceted::Faceted;
use super::near::Near;
use super::outlines::Outlines;
use crate::mesh::too_many_facets;
use crate::primitive::sides;
use crate::{Aabb, MAX_FACETS, Result, Vec3, host};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

const OPERANDS: [Operand; 2] = [Operand::First, Operand::Second];

/// Where an edge, walked from its lower vertex number, passes through a facet.
#[derive(Clone, Copy)]
struct Passage {
    facet: u32,
    share: f64,
    vertex: u32,
    /// 1 into the other operand, -1 out of it.
    inward: i32,
}

/// Vertices are numbered through both operands, and then through the passages.
pub(super) struct Cut<'a> {
    operands: [&'a Faceted; 2],
    /// The number in the outlines of each facet's face.
    faces: &'a [Vec<u32>; 2],
    near: &'a Near,
    exact: Vec<Point>,
    passages: FxHashMap<[u32; 2], SmallVec<[Passage; 2]>>,
    is_crossed: [Vec<bool>; 2],
    outlines: &'a mut Outlines,
}

impl<'a> Cut<'a> {
    pub fn new(
        operands: [&'a Faceted; 2],
        faces: &'a [Vec<u32>; 2],
        near: &'a Near,
        outlines: &'a mut Outlines,
    ) -> Self {
        let grid = Grid::over(&operands[0].bounds.union(&operands[1].bounds));
        outlines.points = [&operands[0].points[..], &operands[1].points].concat();
        let exact = outlines.points.iter().map(|&point| grid.point(point)).collect();
        let is_crossed = operands.map(|operand| vec![false; operand.facets.len()]);
        Self { operands, faces, near, exact, passages: FxHashMap::default(), is_crossed, outlines }
    }

    pub fn keep(mut self, operation: Operation) -> Result<()> {
        let weights = operation.weights();
        for &pair in &self.near.pairs {
            host::poll();
            if let Some(line) = self.meet(pair.map(|facet| facet as usize)) {
                self.outlines.add(self.faces[0][pair[0] as usize], line, weights[0].inside - weights[0].outside);
                self.outlines.add(self.faces[1][pair[1] as usize], line, weights[1].outside - weights[1].inside);
            }
            if self.passages.len() > MAX_FACETS || self.outlines.points.len() > self.exact.len() + MAX_FACETS {
                return Err(too_many_facets());
            }
        }
        for passages in self.passages.values_mut() {
            host::sort_by_key(passages, |passage| (passage.share.to_bits(), passage.vertex));
        }
        for (side, weights) in weights.into_iter().enumerate() {
            let windings = self.windings(side);
            let weight = |winding: i32| weights.outside + (weights.inside - weights.outside) * winding;
            for facet in 0..self.operands[side].facets.len() {
                host::poll();
                let face = self.faces[side][facet];
                for [from, to] in sides(&self.vertices(side, facet)) {
                    let (ends, sign) = if from < to { ([from, to], 1) } else { ([to, from], -1) };
                    let (mut from, mut winding) = (ends[0], windings[(ends[0] - self.first_vertex(side)) as usize]);
                    let passages = self.is_crossed[side][facet].then(|| self.passages.get(&ends)).flatten();
                    for passage in passages.into_iter().flatten() {
                        self.outlines.add(face, [from, passage.vertex], sign * weight(winding));
                        (from, winding) = (passage.vertex, winding + passage.inward);
                    }
                    self.outlines.add(face, [from, ends[1]], sign * weight(winding));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn first_vertex(&self, side: usize) -> u32 {
        (side * self.operands[0].points.len()) as u32
    }

    #[inline]
    fn vertices(&self, side: usize, facet: usize) -> [u32; 3] {
        self.operands[side].facets[facet].map(|vertex| vertex + self.first_vertex(side))
    }

    #[inline]
    fn screen(&self, side: usize, facet: usize) -> Screen {
        Screen::new(self.vertices(side, facet).map(|vertex| self.exact[vertex as usize]), OPERANDS[1 - side])
    }

    /// The line that two facets share, directed so that the first has the second's inside on its left.
    fn meet(&mut self, facets: [usize; 2]) -> Option<[u32; 2]> {
        let screens = [self.screen(0, facets[0]), self.screen(1, facets[1])];
        let heights = |side: usize| {
            let heights = screens[side].corners.map(|corner| screens[1 - side].side(corner));
            (heights.iter().sum::<i32>().abs() < 3).then_some(heights)
        };
        let heights = [heights(0)?, heights(1)?];
        let mut line = [None; 2];
        for side in 0..2 {
            let (corners, vertices) = (&screens[side].corners, self.vertices(side, facets[side]));
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                if heights[side][from] != heights[side][to] && screens[1 - side].is_pierced(corners[from], corners[to])
                {
                    let enters = heights[side][from] > 0;
                    let edge = [vertices[from], vertices[to]];
                    let vertex = self.passage(edge, enters, (1 - side, facets[1 - side]), &screens[1 - side]);
                    line[usize::from(enters == (side == 0))] = Some(vertex);
                    self.is_crossed[side][facets[side]] = true;
                }
            }
        }
        Some([line[0]?, line[1]?])
    }

    /// The vertex where an edge passes through a facet, which is made when it is first met.
    fn passage(&mut self, [from, to]: [u32; 2], enters: bool, (side, facet): (usize, usize), screen: &Screen) -> u32 {
        let ends = [from.min(to), from.max(to)];
        let passages = self.passages.entry(ends).or_default();
        if let Some(known) = passages.iter().rev().find(|passage| passage.facet == facet as u32) {
            return known.vertex;
        }
        let [before, after] = screen.distances(ends.map(|end| self.exact[end as usize]));
        let [start, end] = self.outlines.segment(ends);
        let share = before / (before + after);
        let point =
            if share < 0.5 { start + (end - start) * share } else { end + (start - end) * (after / (before + after)) };
        // Keeps a face that lies square to an axis exactly so.
        let bounds = Aabb::of_triangle(&self.operands[side].corners(facet));
        let vertex = self.outlines.points.len() as u32;
        self.outlines.points.push(point.clamp(bounds.min, bounds.max));
        passages.push(Passage {
            facet: facet as u32,
            share,
            vertex,
            inward: if enters == (from < to) { 1 } else { -1 },
        });
        vertex
    }

    /// How often the other operand winds round each vertex. One ray serves all that hang together.
    fn windings(&self, side: usize) -> Vec<i32> {
        let (operand, first) = (self.operands[side], self.first_vertex(side));
        let mut steps = Steps::new(operand.points.len());
        for (facet, vertices) in operand.facets.iter().enumerate() {
            host::poll();
            for &[from, to] in &sides(vertices)[..2] {
                let ends = [from.min(to), from.max(to)];
                let passages = self.is_crossed[side][facet].then(|| self.passages.get(&ends.map(|end| end + first)));
                steps.join(ends, passages.flatten().into_iter().flatten().map(|passage| passage.inward).sum());
            }
        }
        let placed: Vec<(u32, i32)> = (0..operand.points.len() as u32).map(|vertex| steps.find(vertex)).collect();
        let mut at_root: Vec<Option<i32>> = vec![None; placed.len()];
        for (&point, &(root, step)) in operand.points.iter().zip(&placed) {
            if !self.near.common.contains(point) {
                at_root[root as usize] = Some(-step);
            }
        }
        let winding = |&(root, step): &(u32, i32)| {
            step + *at_root[root as usize].get_or_insert_with(|| self.cast(1 - side, root + first))
        };
        placed.iter().map(winding).collect()
    }

    /// How often an operand winds round a vertex of the other.
    fn cast(&self, side: usize, vertex: u32) -> i32 {
        let (up, from) = (self.near.up, self.exact[vertex as usize]);
        let (mut ray, mut to) = (Aabb::at(self.outlines.points[vertex as usize]).padded(self.near.margin), from);
        (ray.max, to[up]) = (ray.max + Vec3::AXES[up] * f64::MAX, Grid::BEYOND);
        let mut winding = 0;
        self.near.reachable[side].each_in(&ray, |facet| {
            let screen = self.screen(side, facet);
            if screen.side(from) != screen.side(to) && screen.is_pierced(from, to) {
                winding += screen.side(to);
            }
        });
        winding
    }
}

/// Sets of vertices, each with a parent and by how much its winding number exceeds the parent's.
struct Steps(Vec<(u32, i32)>);

impl Steps {
    fn new(count: usize) -> Self {
        Self((0..count as u32).map(|vertex| (vertex, 0)).collect())
    }

    fn find(&mut self, mut vertex: u32) -> (u32, i32) {
        let mut total = 0;
        while self.0[vertex as usize].0 != vertex {
            let (parent, step) = self.0[vertex as usize];
            let (grandparent, farther) = self.0[parent as usize];
            self.0[vertex as usize] = (grandparent, step + farther);
            (vertex, total) = (grandparent, total + step + farther);
        }
        (vertex, total)
    }

    /// The winding number rises by `step` from the first vertex to the second.
    fn join(&mut self, [from, to]: [u32; 2], step: i32) {
        let ((from_root, from_step), (to_root, to_step)) = (self.find(from), self.find(to));
        let between = from_step + step - to_step;
        if from_root < to_root {
            self.0[to_root as usize] = (from_root, between);
        } else if to_root < from_root {
            self.0[from_root as usize] = (to_root, -between);
        }
    }
}
