//! Searches of two trees at once, the most promising pair of leaves first.

use super::slanted::SlantedBox;
use super::{Boxes, Child, LocalBox, Tree, WIDTH, take_least};
use crate::host;
use std::ops::Range;
use wide::f32x8;

#[derive(Clone, Copy)]
pub(crate) enum Side {
    First,
    Second,
}

pub(crate) trait PairSearch {
    /// Whether its keys are squared distances, which twins can raise.
    const IS_BY_NEARNESS: bool = true;

    /// Ranks the children of a node of one side against a box of the other, given in the node's frame.
    #[inline(always)]
    fn keys(&self, boxes: &Boxes, other: &LocalBox, _side: Side) -> f32x8 {
        boxes.least_squared(other)
    }

    /// Pairs whose key is not below this are skipped.
    fn limit(&self) -> f32;

    /// Returns true to end the search.
    fn leaves(&mut self, first: Range<u32>, second: Range<u32>) -> bool;
}

#[derive(Clone, Copy)]
struct Branch {
    child: Child,
    bounds: LocalBox,
    depth: u32,
    /// Its parent times the width, plus its lane. A root has none.
    place: u32,
}

impl Branch {
    /// The larger branch is opened first, and a leaf never.
    #[inline]
    fn priority(&self) -> f32 {
        let LocalBox { min, max } = self.bounds;
        if self.child.is_leaf() { -1.0 } else { ((max[0] - min[0]) + (max[1] - min[1]) + (max[2] - min[2])).max(0.0) }
    }
}

struct Walk<'a, S> {
    trees: [Tree<'a>; 2],
    /// What takes a box from the other frame into each tree's own.
    shifts: [[f32; 3]; 2],
    has_twins: bool,
    search: &'a mut S,
}

impl Tree<'_> {
    /// Returns whether the search ended itself.
    pub fn search_pairs(&self, other: &Tree<'_>, search: &mut impl PairSearch) -> bool {
        if self.is_empty() || other.is_empty() {
            return false;
        }
        let root = |tree: &Tree<'_>| Branch {
            child: Child(tree.root),
            bounds: LocalBox::new(tree.bounds, tree.origin()),
            depth: 0,
            place: u32::MAX,
        };
        let shift = (other.origin() - self.origin()).as_vec3();
        let has_twins = !self.twins.is_empty() || !other.twins.is_empty();
        Walk { trees: [*self, *other], shifts: [shift.to_array(), (-shift).to_array()], has_twins, search }
            .descend(&root(self), &root(other))
    }

    /// Offers every pair of slots whose leaves are within `reach`, until `found` returns true.
    pub fn any_pair_within(&self, other: &Tree<'_>, reach: f64, mut found: impl FnMut(u32, u32) -> bool) -> bool {
        self.any_leaves_within(other, reach, |mut first, second| first.any(|a| second.clone().any(|b| found(a, b))))
    }

    /// The same, by pairs of leaves.
    pub fn any_leaves_within(
        &self,
        other: &Tree<'_>,
        reach: f64,
        found: impl FnMut(Range<u32>, Range<u32>) -> bool,
    ) -> bool {
        struct Within<F>(f32, F);
        impl<F: FnMut(Range<u32>, Range<u32>) -> bool> PairSearch for Within<F> {
            fn limit(&self) -> f32 {
                self.0
            }

            fn leaves(&mut self, first: Range<u32>, second: Range<u32>) -> bool {
                self.1(first, second)
            }
        }
        self.search_pairs(other, &mut Within((reach + self.slack(other.bounds)).powi(2) as f32, found))
    }
}

impl<S: PairSearch> Walk<'_, S> {
    #[inline(never)]
    fn slanted_keys(&self, side: Side, opened: &Branch, other: &Branch) -> f32x8 {
        let (tree, other_tree) = (&self.trees[side as usize], &self.trees[1 - side as usize]);
        let other = other_tree
            .twin(Child(other.place / WIDTH as u32))
            .map_or_else(|| SlantedBox::upright(&other.bounds), |parent| parent.child_box(other.place as usize % WIDTH))
            .shifted(self.shifts[side as usize])
            .padded(2.0 * tree.slack(other_tree.bounds) as f32);
        match tree.twin(opened.child) {
            Some(twin) => twin.seen(&other).least_squared(&twin.boxes),
            None => other.least_squared(&tree.node(opened.child, opened.depth).boxes),
        }
    }

    fn descend(&mut self, first: &Branch, second: &Branch) -> bool {
        host::poll();
        let (side, opened, other) = if first.priority() >= second.priority() {
            (Side::First, first, second)
        } else {
            (Side::Second, second, first)
        };
        let node = self.trees[side as usize].node(opened.child, opened.depth);
        let shift = |corner: [f32; 3]| std::array::from_fn(|axis| corner[axis] + self.shifts[side as usize][axis]);
        let mut keys = self.search.keys(
            &node.boxes,
            &LocalBox { min: shift(other.bounds.min), max: shift(other.bounds.max) },
            side,
        );
        if S::IS_BY_NEARNESS && self.has_twins {
            keys = self.slanted_keys(side, opened, other).fast_max(keys);
        }
        let mut lanes = keys.simd_lt(f32x8::splat(self.search.limit())).to_bitmask();
        while lanes != 0 {
            let lane = take_least(keys.as_array(), &mut lanes);
            let branch = Branch {
                child: node.children[lane],
                bounds: node.boxes.get(lane),
                depth: opened.depth + 1,
                place: opened.child.0 * WIDTH as u32 + lane as u32,
            };
            if branch.child == Child::NONE {
                continue;
            }
            let (first, second) = match side {
                Side::First => (&branch, second),
                Side::Second => (first, &branch),
            };
            let both_leaves = first.child.is_leaf() && second.child.is_leaf();
            if if both_leaves {
                self.search.leaves(first.child.slots(), second.child.slots())
            } else {
                self.descend(first, second)
            } {
                return true;
            }
            lanes &= keys.simd_lt(f32x8::splat(self.search.limit())).to_bitmask();
        }
        false
    }
}
