//! A second set of boxes for trees over long slanted facets, whose upright boxes all overlap.
//!
//! Each node gets a twin, which holds boxes of the same children along axes of its own. Searches ask both.

use super::{Boxes, Child, LocalBox, Node, Tree, WIDTH};
use crate::primitive::{Casing, Frame, relative, sides};
use crate::{Triangle, Vec3, host};
use bytemuck::{Pod, Zeroable};
use glam::{Mat3A, Vec3A};
use std::ops::Range;
use wide::f32x8;

/// Twins are tried where a line through some node meets this many of its leaves, on average.
const CROWDED: f32 = 16.0;
/// They are kept if their leaves have at most this share of the surface of the upright ones.
const WORTHWHILE: f32 = 0.3;
/// Two axes are taken for parallel under this sine.
const LEAST_SINE: f32 = 0.02;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Twin {
    pub(super) boxes: Boxes,
    along: [f32; 3],
    across: [f32; 3],
    /// Makes it as long as a node.
    spare: [u32; 2],
}

/// A box with any axes, in the frame of a tree.
#[derive(Clone, Copy)]
pub(super) struct SlantedBox {
    /// Its columns are the axes.
    axes: Mat3A,
    center: Vec3A,
    half: Vec3A,
}

impl SlantedBox {
    #[inline]
    pub fn upright(bounds: &LocalBox) -> Self {
        let (min, max) = (Vec3A::from(bounds.min), Vec3A::from(bounds.max));
        Self { axes: Mat3A::IDENTITY, center: (min + max) * 0.5, half: (max - min) * 0.5 }
    }

    pub fn of(casing: &Casing, tree: &Tree<'_>) -> Self {
        let axes = casing.turn.transpose();
        let (center, half) =
            (casing.origin - tree.origin() + axes * casing.extent.center(), casing.extent.size() / 2.0);
        let slack = 2.0 * tree.slack(&crate::Aabb::at(center + tree.origin()).padded(half.length()));
        Self { axes: axes.as_mat3().into(), center: center.as_vec3a(), half: (half + slack).as_vec3a() }
    }

    pub fn shifted(self, shift: [f32; 3]) -> Self {
        Self { center: self.center + Vec3A::from(shift), ..self }
    }

    pub fn padded(self, margin: f32) -> Self {
        Self { half: self.half + margin, ..self }
    }

    #[inline]
    fn bounds(&self) -> LocalBox {
        let half = self.axes.abs() * self.half;
        LocalBox { min: (self.center - half).to_array(), max: (self.center + half).to_array() }
    }

    /// For each of the boxes, no more than its squared distance.
    pub fn least_squared(&self, boxes: &Boxes) -> f32x8 {
        let [min, max] = [boxes.min, boxes.max].map(|sides| sides.map(f32x8::from));
        let offsets = [0, 1, 2].map(|axis| (min[axis] + max[axis]) * 0.5 - self.center[axis]);
        let halves = [0, 1, 2].map(|axis| (max[axis] - min[axis]) * 0.5);
        let squared_gap = |way: Vec3A, own_reach: f32| {
            let along = |[x, y, z]: [f32x8; 3], way: Vec3A| x * way.x + y * way.y + z * way.z;
            let gap = (along(offsets, way).abs() - along(halves, way.abs()) - own_reach).fast_max(f32x8::ZERO);
            gap * gap
        };
        let on_own_axes = squared_gap(self.axes.x_axis, self.half.x)
            + squared_gap(self.axes.y_axis, self.half.y)
            + squared_gap(self.axes.z_axis, self.half.z);
        let least = on_own_axes.fast_max(boxes.least_squared(&self.bounds()));
        // Bars that pass each other are parted across both.
        let across_both = Vec3A::X.cross(self.axes.x_axis);
        if across_both.length_squared() < LEAST_SINE * LEAST_SINE {
            return least;
        }
        let way = across_both.normalize();
        squared_gap(way, (self.axes.transpose() * way).abs().dot(self.half)).fast_max(least)
    }
}

impl Twin {
    /// Its columns are the axes.
    #[inline]
    fn axes(&self) -> Mat3A {
        let (along, across) = (Vec3A::from(self.along), Vec3A::from(self.across));
        Mat3A::from_cols(along, across, along.cross(across))
    }

    /// A direction, as this twin's boxes see it.
    #[inline]
    pub(super) fn turned(&self, direction: Vec3) -> Vec3 {
        self.axes().as_dmat3().transpose() * direction
    }

    /// A box, likewise.
    #[inline]
    pub(super) fn seen(&self, other: &SlantedBox) -> SlantedBox {
        let turn = self.axes().transpose();
        SlantedBox { axes: turn * other.axes, center: turn * other.center, half: other.half }
    }

    /// A box along this twin's axes, around an upright one.
    #[inline]
    pub(super) fn around(&self, other: &LocalBox) -> LocalBox {
        self.seen(&SlantedBox::upright(other)).bounds()
    }

    pub(super) fn child_box(&self, lane: usize) -> SlantedBox {
        let (axes, own) = (self.axes(), SlantedBox::upright(&self.boxes.get(lane)));
        SlantedBox { axes, center: axes * own.center, half: own.half }
    }
}

/// A twin for each node of a tree that has none, or else none at all, where they would not pay.
pub(crate) fn twins_for(tree: &Tree<'_>, corners: impl Fn(u32) -> Triangle) -> Vec<Twin> {
    let Some(upright_surface) = surface_of_leaves_if_crowded(tree.nodes) else { return Vec::new() };
    let local = |slot: u32| relative(&corners(slot), tree.origin());
    let padding = Vec3A::splat(2.0 * tree.slack(tree.bounds) as f32);
    let (mut twins, mut surface) = (vec![Twin::zeroed(); tree.nodes.len()], 0.0);
    let mut subtrees = vec![Subtree::default(); tree.nodes.len()];
    // Children come after their parents.
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        let children = node.children.map(|child| match child {
            Child::NONE => Subtree::default(),
            leaf if leaf.is_leaf() => Subtree::of_leaf(leaf.slots(), local),
            Child(inner) => subtrees.get(inner as usize).cloned().unwrap_or_default(),
        });
        subtrees[index] = children.iter().cloned().fold(Subtree::default(), Subtree::join);
        let (twin, frame) = (&mut twins[index], Frame::of(&local(subtrees[index].longest.1)));
        (twin.along, twin.across) = (frame.along.as_vec3().to_array(), frame.across.as_vec3().to_array());
        let turn = twin.axes().transpose();
        for (lane, child) in children.into_iter().enumerate() {
            let (mut min, mut max) = (Vec3A::INFINITY, Vec3A::NEG_INFINITY);
            for slot in child.slots {
                host::poll();
                let [a, b, c] = local(slot).map(|corner| turn * corner.as_vec3a());
                (min, max) = (min.min(a).min(b.min(c)), max.max(a).max(b.max(c)));
            }
            twin.boxes.set(lane, LocalBox { min: (min - padding).to_array(), max: (max + padding).to_array() });
            if node.children[lane].is_leaf() {
                surface += twin.boxes.get(lane).surface();
            }
        }
    }
    if surface <= WORTHWHILE * upright_surface { twins } else { Vec::new() }
}

/// The chance that a line meets a box goes with the box's surface.
fn surface_of_leaves_if_crowded(nodes: &[Node]) -> Option<f32> {
    if ((nodes.len() * WIDTH) as f32) < CROWDED {
        return None;
    }
    let (mut below, mut is_crowded) = (vec![0.0; nodes.len()], false);
    for (index, node) in nodes.iter().enumerate().rev() {
        let mut whole = LocalBox::EMPTY;
        for (lane, child) in node.children.into_iter().enumerate().filter(|(_, child)| *child != Child::NONE) {
            let bounds = node.boxes.get(lane);
            whole = whole.union(&bounds);
            below[index] +=
                if child.is_leaf() { bounds.surface() } else { below.get(child.0 as usize).copied().unwrap_or(0.0) };
        }
        is_crowded |= below[index] > CROWDED * whole.surface();
    }
    is_crowded.then(|| below[0])
}

/// The facets under a child, which follow each other.
#[derive(Clone, Default)]
struct Subtree {
    slots: Range<u32>,
    /// The squared length of the longest side, in bits that sort alike, and its facet's slot.
    longest: (u64, u32),
}

impl Subtree {
    fn of_leaf(slots: Range<u32>, corners: impl Fn(u32) -> Triangle) -> Self {
        let length =
            |slot: u32| sides(&corners(slot)).map(|[from, to]| from.distance_squared(to).to_bits()).into_iter().max();
        let longest = slots.clone().filter_map(|slot| Some((length(slot)?, slot))).max().unwrap_or_default();
        Self { slots, longest }
    }

    fn join(self, next: Self) -> Self {
        match (self.slots.is_empty(), next.slots.is_empty()) {
            (true, _) => next,
            (_, true) => self,
            _ => Self { slots: self.slots.start..next.slots.end, longest: self.longest.max(next.longest) },
        }
    }
}
