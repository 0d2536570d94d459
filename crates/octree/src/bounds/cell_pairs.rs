//! Distances between stored octrees, by a depth-first search over pairs of cells.
//!
//! An inner cell stands for the box of the filled cells in it, not for its whole cube. Facing plates are
//! then as far apart at every level as at the last, so that ties need not be opened. For slanted plates
//! the gap between the convex hulls does the same.

use super::Range;
use crate::{Cell, Node, Octree, State};
use pgbody_geometry::{Aabb, Vec3, host, metric};

pub fn octree_distance(p: &Octree<'_>, q: &Octree<'_>) -> Option<Range> {
    let hull_gap = |[p, q]: &[Boxed<'_>; 2], [p_root, q_root]: [Part; 2]| {
        let extremes =
            |toward_q: Vec3| [p.highest_corner(p_root, toward_q, None), q.highest_corner(q_root, -toward_q, None)];
        metric::hull_gap(q_root.bounds.center() - p_root.bounds.center(), extremes).map_or(0.0, |gap| gap.width)
    };
    search(p, q, |a, b| a.distance_squared(b).sqrt(), hull_gap).map(|(low, high)| (low.max(0.0), high))
}

pub fn octree_maxdist(p: &Octree<'_>, q: &Octree<'_>) -> Option<Range> {
    let negated = |a: &Aabb, b: &Aabb| -(a.max - b.min).max(b.max - a.min).length();
    search(p, q, negated, |_, _| f64::NEG_INFINITY).map(|(low, high)| ((-high).max(0.0), -low))
}

/// A filled leaf, or an inner cell with some.
#[derive(Clone, Copy)]
struct Part {
    node: Node,
    cell: Cell,
    bounds: Aabb,
}

impl Part {
    /// How far the body may be from any given point of this leaf.
    fn doubt(&self) -> f64 {
        if matches!(self.node, Node::Leaf(leaf) if leaf.state == State::Inside) {
            0.0
        } else {
            self.bounds.size().length()
        }
    }
}

struct Boxed<'a> {
    tree: &'a Octree<'a>,
    /// For each inner node, the corners of the box of its filled cells, counted in finest cells.
    boxes: Vec<[[u32; 3]; 2]>,
}

impl<'a> Boxed<'a> {
    fn new(tree: &'a Octree<'a>) -> Self {
        host::expect_memory::<[[u32; 3]; 2]>(tree.inner_count());
        let mut boxed = Self { tree, boxes: vec![Self::NOTHING; tree.inner_count()] };
        boxed.measure(tree.root(), Cell::ROOT);
        boxed
    }

    const NOTHING: [[u32; 3]; 2] = [[u32::MAX; 3], [0; 3]];

    fn corners(&self, node: Node, cell: Cell) -> [[u32; 3]; 2] {
        let (first, count) = cell.extent(self.tree.grid.depth);
        match node {
            Node::Inner(number) => self.boxes[number as usize],
            Node::Leaf(leaf) if leaf.is_filled() => [first, first.map(|index| index + count)],
            Node::Leaf(_) => Self::NOTHING,
        }
    }

    fn measure(&mut self, node: Node, cell: Cell) {
        let Node::Inner(number) = node else { return };
        let [mut min, mut max] = Self::NOTHING;
        for (index, child) in self.tree.children(node, cell.level).into_iter().enumerate() {
            self.measure(child, cell.child(index));
            let [low, high] = self.corners(child, cell.child(index));
            (min, max) =
                ([0, 1, 2].map(|axis| min[axis].min(low[axis])), [0, 1, 2].map(|axis| max[axis].max(high[axis])));
        }
        self.boxes[number as usize] = [min, max];
    }

    fn part(&self, node: Node, cell: Cell) -> Option<Part> {
        let corners = self.corners(node, cell);
        let [min, max] = corners.map(|corner| self.tree.grid.point(Vec3::from(corner.map(f64::from))));
        (corners != Self::NOTHING).then_some(Part { node, cell, bounds: Aabb { min, max } })
    }

    /// The filled parts of a part, each with its key, least first. Infinite keys pad the list.
    fn children_by(&self, parent: Part, key: impl Fn(&Aabb) -> f64) -> [(f64, Part); 8] {
        let mut children = [(f64::INFINITY, parent); 8];
        for (index, child) in self.tree.children(parent.node, parent.cell.level).into_iter().enumerate() {
            if let Some(part) = self.part(child, parent.cell.child(index)) {
                children[index] = (key(&part.bounds), part);
            }
        }
        children.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        children
    }

    /// The corner of a filled cell that lies farthest in a direction, unless `known` lies farther.
    fn highest_corner(&self, part: Part, direction: Vec3, mut known: Option<Vec3>) -> Vec3 {
        let corner = |bounds: &Aabb| Vec3::select(direction.cmpgt(Vec3::ZERO), bounds.max, bounds.min);
        let depth = |point: Vec3| (self.tree.grid.origin - point).dot(direction);
        if let Node::Inner(_) = part.node {
            for (least, child) in self.children_by(part, |bounds| depth(corner(bounds))) {
                if least < known.map_or(f64::INFINITY, depth) {
                    known = Some(self.highest_corner(child, direction, known));
                }
            }
            return known.unwrap_or(part.bounds.min);
        }
        corner(&part.bounds)
    }
}

/// Bounds the least value of a measure between points, given its least value between two boxes.
struct Search<'a, F> {
    trees: [Boxed<'a>; 2],
    least_between: F,
    /// No pair has less.
    floor: f64,
    /// Pairs that cannot beat `high` by more than this stay closed.
    width: f64,
    low: f64,
    high: f64,
}

fn search(
    p: &Octree<'_>,
    q: &Octree<'_>,
    least_between: impl Fn(&Aabb, &Aabb) -> f64,
    floor: impl Fn(&[Boxed<'_>; 2], [Part; 2]) -> f64,
) -> Option<Range> {
    let trees = [Boxed::new(p), Boxed::new(q)];
    let roots = [trees[0].part(p.root(), Cell::ROOT)?, trees[1].part(q.root(), Cell::ROOT)?];
    let width = 1.25 * 3_f64.sqrt() * (p.grid.step() + q.grid.step());
    let floor = floor(&trees, roots);
    let mut search = Search { trees, floor, least_between, width, low: f64::INFINITY, high: f64::INFINITY };
    search.visit(roots, (search.least_between)(&roots[0].bounds, &roots[1].bounds));
    let rounding: f64 = [p, q].iter().map(|tree| 2.0 * tree.grid.snap_distance() * tree.grid.step()).sum();
    Some((search.low - rounding, search.high + rounding))
}

impl<F: Fn(&Aabb, &Aabb) -> f64> Search<'_, F> {
    fn visit(&mut self, parts: [Part; 2], least: f64) {
        host::poll();
        let openable = (0..2).filter(|&side| matches!(parts[side].node, Node::Inner(_)));
        let Some(side) = openable.max_by_key(|&side| parts[side].bounds.size().element_sum().to_bits()) else {
            (self.low, self.high) = (self.low.min(least), self.high.min(least + parts[0].doubt() + parts[1].doubt()));
            return;
        };
        let key = |bounds: &Aabb| (self.least_between)(bounds, &parts[1 - side].bounds);
        for (least, child) in self.trees[side].children_by(parts[side], key) {
            let least = least.max(self.floor);
            if least >= self.high - self.width {
                self.low = self.low.min(least);
                return;
            }
            let mut next = parts;
            next[side] = child;
            self.visit(next, least);
        }
    }
}
