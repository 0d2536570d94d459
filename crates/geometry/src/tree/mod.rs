//! An eight-wide tree of boxes over facets, whose children are tested together in vector registers.
//!
//! Boxes are single precision, relative to the center of the whole, so they stay tight far from the
//! origin. Rounding is monotonic, so overlap tests miss nothing; distance tests add [`Tree::slack`].

mod build;
mod pairs;
mod search;
mod slanted;

pub(crate) use build::{OwnedTree, build_nodes, refit};
pub(crate) use pairs::{PairSearch, Side};
pub(crate) use slanted::{Twin, twins_for};

use crate::{Aabb, Vec3, host};
use bytemuck::{Pod, Zeroable};
use glam::Vec3A;
use std::ops::Range;
use wide::f32x8;

pub(crate) const WIDTH: usize = 8;
pub(crate) const LEAF_FACETS: usize = 4;
/// Twice what a tree of the most facets needs. Only damaged bytes go deeper.
const MAX_DEPTH: u32 = 20;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Node {
    pub boxes: Boxes,
    pub children: [Child; WIDTH],
}

/// The box of each child of a node.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Boxes {
    min: [[f32; WIDTH]; 3],
    max: [[f32; WIDTH]; 3],
}

/// The low 28 bits are a node, or the first slot of a leaf; the high 4 are the leaf's length.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Child(u32);

impl Child {
    /// Node 0 is a root, and so nobody's child.
    const NONE: Self = Self(0);

    fn leaf(slots: Range<usize>) -> Self {
        Self((slots.len() << 28 | slots.start) as u32)
    }

    #[inline]
    fn is_leaf(self) -> bool {
        self.0 >> 28 != 0
    }

    #[inline]
    fn slots(self) -> Range<u32> {
        let first = self.0 & 0x0fff_ffff;
        first..first + (self.0 >> 28)
    }
}

/// A box in the frame of a tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalBox {
    pub min: [f32; 3],
    pub max: [f32; 3],
}

impl LocalBox {
    const EMPTY: Self = Self { min: [f32::INFINITY; 3], max: [f32::NEG_INFINITY; 3] };

    #[inline]
    fn new(bounds: &Aabb, origin: Vec3) -> Self {
        Self { min: (bounds.min - origin).as_vec3().to_array(), max: (bounds.max - origin).as_vec3().to_array() }
    }

    #[inline]
    fn union(&self, other: &Self) -> Self {
        let (min, max) = (Vec3A::from(self.min).min(other.min.into()), Vec3A::from(self.max).max(other.max.into()));
        Self { min: min.into(), max: max.into() }
    }

    /// Half of it.
    #[inline]
    fn surface(&self) -> f32 {
        let [x, y, z] = [0, 1, 2].map(|axis| self.max[axis] - self.min[axis]);
        x * y + y * z + z * x
    }
}

impl Boxes {
    const EMPTY: Self = Self { min: [[f32::INFINITY; WIDTH]; 3], max: [[f32::NEG_INFINITY; WIDTH]; 3] };

    #[inline]
    fn get(&self, lane: usize) -> LocalBox {
        LocalBox { min: self.min.map(|lanes| lanes[lane]), max: self.max.map(|lanes| lanes[lane]) }
    }

    #[inline]
    fn set(&mut self, lane: usize, bounds: LocalBox) {
        for axis in 0..3 {
            (self.min[axis][lane], self.max[axis][lane]) = (bounds.min[axis], bounds.max[axis]);
        }
    }

    /// For each child, how far it lies from `other` along `axis`; negative where they overlap.
    #[inline(always)]
    fn gaps(&self, other: &LocalBox, axis: usize) -> f32x8 {
        (f32x8::from(self.min[axis]) - f32x8::splat(other.max[axis]))
            .fast_max(f32x8::splat(other.min[axis]) - f32x8::from(self.max[axis]))
    }

    /// One bit for each child that meets `other`.
    #[inline(always)]
    fn meeting(&self, other: &LocalBox) -> u32 {
        self.gaps(other, 0)
            .fast_max(self.gaps(other, 1))
            .fast_max(self.gaps(other, 2))
            .simd_le(f32x8::ZERO)
            .to_bitmask()
    }

    #[inline(always)]
    pub fn least_squared(&self, other: &LocalBox) -> f32x8 {
        let [x, y, z] = [0, 1, 2].map(|axis| self.gaps(other, axis).fast_max(f32x8::ZERO));
        x * x + y * y + z * z
    }

    #[inline(always)]
    pub fn greatest_squared(&self, other: &LocalBox) -> f32x8 {
        let [x, y, z] = [0, 1, 2].map(|axis| {
            (f32x8::from(self.max[axis]) - f32x8::splat(other.min[axis]))
                .fast_max(f32x8::splat(other.max[axis]) - f32x8::from(self.min[axis]))
        });
        x * x + y * y + z * z
    }
}

/// A view of nodes from one root. Searches report slots, the positions of facets in leaf order.
#[derive(Clone, Copy)]
pub(crate) struct Tree<'a> {
    pub nodes: &'a [Node],
    /// One for each node, or none.
    pub twins: &'a [Twin],
    pub root: u32,
    pub bounds: &'a Aabb,
}

impl<'a> Tree<'a> {
    #[inline]
    fn is_empty(&self) -> bool {
        self.root as usize >= self.nodes.len()
    }

    #[inline]
    pub fn origin(&self) -> Vec3 {
        self.bounds.center()
    }

    /// More than single precision can get wrong in a distance from this tree to `other`.
    #[inline]
    pub fn slack(&self, other: &Aabb) -> f64 {
        self.bounds.union(other).size().max_element() * 2e-6 + 1e-18
    }

    #[inline]
    fn twin(&self, child: Child) -> Option<&'a Twin> {
        self.twins.get(child.0 as usize)
    }

    #[inline]
    fn node(&self, child: Child, depth: u32) -> &'a Node {
        match self.nodes.get(child.0 as usize) {
            Some(node) if depth < MAX_DEPTH => node,
            _ => host::damaged("a tree node points outside its tree"),
        }
    }
}

/// Removes and returns the lane with the least key among `lanes`.
#[inline(always)]
fn take_least(keys: &[f32; WIDTH], lanes: &mut u32) -> usize {
    let mut least = lanes.trailing_zeros() as usize % WIDTH;
    let mut rest = *lanes & (*lanes - 1);
    while rest != 0 {
        let lane = rest.trailing_zeros() as usize % WIDTH;
        if keys[lane] < keys[least] {
            least = lane;
        }
        rest &= rest - 1;
    }
    *lanes &= !(1 << least);
    least
}
