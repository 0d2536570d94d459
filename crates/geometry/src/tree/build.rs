//! Builds nodes top down. Cuts fall near the median but on multiples of a full subtree, so nearly
//! every node is full and the depth is logarithmic for any input.

use super::{Boxes, Child, LEAF_FACETS, LocalBox, Node, Tree, Twin, WIDTH, twins_for};
use crate::{Aabb, Triangle, Vec3, host};
use arrayvec::ArrayVec;
use std::ops::Range;
use wide::f32x4;

#[derive(Clone, Copy)]
struct Item {
    /// Never negative, so that the bits sort like the numbers.
    center: [f32; 3],
    index: u32,
}

struct Builder<'a> {
    boxes: Vec<[f32x4; 2]>,
    items: Vec<Item>,
    nodes: &'a mut Vec<Node>,
    first_slot: usize,
}

/// Appends a tree over `boxes` to `nodes`, its root first, and returns the index of the box in each
/// slot. The boxes come in runs of the given lengths, which keep their slots.
pub(crate) fn build_nodes(
    boxes: impl Iterator<Item = Aabb>,
    runs: &[usize],
    origin: Vec3,
    first_slot: usize,
    nodes: &mut Vec<Node>,
) -> Vec<u32> {
    let lanes = |[x, y, z]: [f32; 3]| f32x4::from_array([x, y, z, 0.0]);
    let local_boxes = boxes.map(|bounds| LocalBox::new(&bounds, origin));
    let (mut boxes, mut whole) = (Vec::with_capacity(runs.iter().sum()), NOTHING);
    local_boxes.for_each(|local| {
        let bounds = [lanes(local.min), lanes(local.max)];
        whole = join(whole, bounds);
        boxes.push(bounds);
    });
    let item =
        |(&[min, max], index): (&[f32x4; 2], u32)| Item { center: axes((min - whole[0]) + (max - whole[0])), index };
    let items = boxes.iter().zip(0..).map(item).collect();
    let mut builder = Builder { boxes, items, nodes, first_slot };
    let ranges = runs.iter().scan(0, |start, &length| Some(std::mem::replace(start, *start + length)..*start));
    let ranges: ArrayVec<_, WIDTH> = ranges.filter(|range| !range.is_empty()).collect();
    match ranges.as_slice() {
        [] => {}
        [only] => _ = builder.subtree(only.clone()),
        _ => _ = builder.node(ranges),
    }
    builder.items.iter().map(|item| item.index).collect()
}

/// Gives the nodes of one tree the boxes of facets that have moved, and numbers them from a new root.
pub(crate) fn refit(
    nodes: &mut [Node],
    [old_root, new_root]: [usize; 2],
    origin: Vec3,
    corners: impl Fn(u32) -> Triangle,
) {
    let mut wholes = vec![NOTHING; nodes.len()];
    // Children come after their parents.
    for (index, node) in nodes.iter_mut().enumerate().rev() {
        host::poll();
        for (lane, child) in node.children.into_iter().enumerate().filter(|(_, child)| *child != Child::NONE) {
            let bounds = if child.is_leaf() {
                let points = child.slots().flat_map(&corners).map(|corner| (corner - origin).as_vec3().extend(0.0));
                points.fold(NOTHING, |all, point| join(all, [f32x4::from_array(point.to_array()); 2]))
            } else {
                let inner = (child.0 as usize).wrapping_sub(old_root);
                node.children[lane] = Child(inner.wrapping_add(new_root) as u32);
                *wholes.get(inner).unwrap_or_else(|| host::damaged("a tree node points outside its tree"))
            };
            node.boxes.set(lane, LocalBox { min: axes(bounds[0]), max: axes(bounds[1]) });
            wholes[index] = join(wholes[index], bounds);
        }
    }
}

fn axes(lanes: f32x4) -> [f32; 3] {
    let [x, y, z, _] = lanes.to_array();
    [x, y, z]
}

const NOTHING: [f32x4; 2] = [f32x4::from_array([f32::INFINITY; 4]), f32x4::from_array([f32::NEG_INFINITY; 4])];

fn join([min, max]: [f32x4; 2], [other_min, other_max]: [f32x4; 2]) -> [f32x4; 2] {
    [min.fast_min(other_min), max.fast_max(other_max)]
}

/// Moves the `middle` items that are lowest on the axis to the front.
fn part_at<const AXIS: usize>(items: &mut [Item], middle: usize) {
    items.select_nth_unstable_by_key(middle, |item| {
        u64::from(item.center[AXIS].to_bits()) << 32 | u64::from(item.index)
    });
}

impl Builder<'_> {
    fn subtree(&mut self, range: Range<usize>) -> (Child, [f32x4; 2]) {
        host::poll();
        // The two halves of a rectangle have one box, so a node with room to spare keeps pairs.
        let mut share = if range.len() <= 2 * WIDTH { 2 } else { LEAF_FACETS };
        while share * WIDTH < range.len() {
            share *= WIDTH;
        }
        let mut ranges = ArrayVec::new();
        self.divide(range, share, &mut ranges);
        self.node(ranges)
    }

    fn divide(&mut self, range: Range<usize>, share: usize, ranges: &mut ArrayVec<Range<usize>, WIDTH>) {
        if range.len() <= share {
            return ranges.push(range);
        }
        let items = &mut self.items[range.clone()];
        let [min, max] = items.iter().fold(NOTHING, |spread, &Item { center: [x, y, z], .. }| {
            join(spread, [f32x4::from_array([x, y, z, 0.0]); 2])
        });
        let middle = range.len().div_ceil(share) / 2 * share;
        match glam::Vec3::from(axes(max - min)).max_position() {
            0 => part_at::<0>(items, middle),
            1 => part_at::<1>(items, middle),
            _ => part_at::<2>(items, middle),
        }
        self.divide(range.start..range.start + middle, share, ranges);
        self.divide(range.start + middle..range.end, share, ranges);
    }

    fn node(&mut self, ranges: ArrayVec<Range<usize>, WIDTH>) -> (Child, [f32x4; 2]) {
        let index = self.nodes.len();
        let mut node = Node { boxes: Boxes::EMPTY, children: [Child::NONE; WIDTH] };
        self.nodes.push(node);
        let mut whole = NOTHING;
        for (lane, range) in ranges.into_iter().enumerate() {
            let (child, bounds) = if range.len() <= LEAF_FACETS {
                let bounds = self.items[range.clone()]
                    .iter()
                    .fold(NOTHING, |bounds, item| join(bounds, self.boxes[item.index as usize]));
                (Child::leaf(self.first_slot + range.start..self.first_slot + range.end), bounds)
            } else {
                self.subtree(range)
            };
            node.children[lane] = child;
            node.boxes.set(lane, LocalBox { min: axes(bounds[0]), max: axes(bounds[1]) });
            whole = join(whole, bounds);
        }
        self.nodes[index] = node;
        (Child(index as u32), whole)
    }
}

/// A tree over any boxes, for use while a body is being built.
pub(crate) struct OwnedTree {
    nodes: Vec<Node>,
    twins: Vec<Twin>,
    bounds: Aabb,
    /// The index of the box in each slot.
    pub order: Vec<u32>,
}

impl OwnedTree {
    /// `bounds` must cover all boxes.
    pub fn new(boxes: impl ExactSizeIterator<Item = Aabb>, bounds: Aabb) -> Self {
        let (mut nodes, count) = (Vec::new(), boxes.len());
        let order = build_nodes(boxes, &[count], bounds.center(), 0, &mut nodes);
        Self { nodes, twins: Vec::new(), bounds, order }
    }

    /// With twins, where the triangles call for them.
    pub fn of_triangles(triangles: &[Triangle], bounds: Aabb) -> Self {
        let tree = Self::new(triangles.iter().map(Aabb::of_triangle), bounds);
        Self { twins: twins_for(&tree.view(), |slot| triangles[tree.order[slot as usize] as usize]), ..tree }
    }

    pub fn view(&self) -> Tree<'_> {
        Tree { nodes: &self.nodes, twins: &self.twins, root: 0, bounds: &self.bounds }
    }

    /// Offers the index of every box that may meet `query`, until `found` returns true.
    pub fn any_in_box(&self, query: &Aabb, mut found: impl FnMut(u32) -> bool) -> bool {
        self.view().any_in_box(query, |slot| found(self.order[slot as usize]))
    }
}
