//! Searches of one tree.

use super::slanted::SlantedBox;
use super::{Boxes, Child, LocalBox, Node, Tree, Twin, WIDTH, take_least};
use crate::primitive::{Casing, pace_of};
use crate::{Aabb, Vec3, host};
use std::ops::Range;
use wide::f32x8;

impl Tree<'_> {
    /// Offers every slot whose leaf meets `query`, until `found` returns true.
    #[inline]
    pub fn any_in_box(&self, query: &Aabb, mut found: impl FnMut(u32) -> bool) -> bool {
        self.any_leaf_in(query, None, |mut slots| slots.any(&mut found))
    }

    /// Offers the slots of every leaf that meets `query`, less those whose twins miss the casing.
    #[inline]
    pub fn any_leaf_in(
        &self,
        query: &Aabb,
        casing: Option<&Casing>,
        mut found: impl FnMut(Range<u32>) -> bool,
    ) -> bool {
        if self.is_empty() || !query.meets(self.bounds) {
            return false;
        }
        let local = LocalBox::new(&query.intersection(self.bounds), self.origin());
        let slanted = casing.filter(|_| !self.twins.is_empty()).map(|casing| SlantedBox::of(casing, self));
        let meeting = |node: &Node, twin: Option<&Twin>| {
            let lanes = node.boxes.meeting(&local);
            twin.map_or(lanes, |twin| match &slanted {
                None => lanes & twin.boxes.meeting(&twin.around(&local)),
                Some(slanted) => {
                    lanes & twin.seen(slanted).least_squared(&twin.boxes).simd_le(f32x8::ZERO).to_bitmask()
                }
            })
        };
        self.visit(Child(self.root), 0, &meeting, &mut found)
    }

    /// Offers every slot whose leaf the ray passes within `margin`, in its first `steps` lengths of
    /// `direction`.
    pub fn along_ray(&self, from: Vec3, direction: Vec3, steps: f32, margin: f64, visit: impl FnMut(u32)) {
        self.along_sweep(&Aabb::at(from).padded(margin), direction, steps, visit);
    }

    /// Offers every slot whose leaf a moving box meets, in its first `steps` lengths of `direction`.
    pub fn along_sweep(&self, start: &Aabb, direction: Vec3, steps: f32, mut visit: impl FnMut(u32)) {
        self.any_along_sweep(start, direction, steps, |slot| {
            visit(slot);
            false
        });
    }

    /// The same, until `found` returns true.
    #[inline]
    pub fn any_along_sweep(
        &self,
        start: &Aabb,
        direction: Vec3,
        steps: f32,
        mut found: impl FnMut(u32) -> bool,
    ) -> bool {
        let start = LocalBox::new(&start.padded(self.slack(start)), self.origin());
        let upright_pace = pace(direction);
        let crossed = |node: &Node, twin: Option<&Twin>| {
            let lanes = node.boxes.crossed(&start, upright_pace, steps);
            twin.map_or(lanes, |twin| {
                lanes & twin.boxes.crossed(&twin.around(&start), pace(twin.turned(direction)), steps)
            })
        };
        !self.is_empty() && self.visit(Child(self.root), 0, &crossed, &mut |mut slots| slots.any(&mut found))
    }

    fn visit(
        &self,
        at: Child,
        depth: u32,
        wanted: &impl Fn(&Node, Option<&Twin>) -> u32,
        found: &mut impl FnMut(Range<u32>) -> bool,
    ) -> bool {
        host::poll();
        let node = self.node(at, depth);
        let mut lanes = wanted(node, self.twin(at));
        while lanes != 0 {
            let child = node.children[lanes.trailing_zeros() as usize % WIDTH];
            lanes &= lanes - 1;
            if if child.is_leaf() {
                found(child.slots())
            } else {
                child != Child::NONE && self.visit(child, depth + 1, wanted, found)
            } {
                return true;
            }
        }
        false
    }

    /// Offers slots, nearest leaf first, while their leaves are within reach of `point`. The reach
    /// starts at `reach`, and `measure` may shorten it.
    pub fn nearest(&self, point: Vec3, mut reach: f64, mut measure: impl FnMut(u32, &mut f64)) {
        let (probe, slack) = (LocalBox::new(&Aabb::at(point), self.origin()), self.slack(&Aabb::at(point)));
        let limit = |reach: f64| (reach + slack).powi(2) as f32;
        let distances = |node: &Node, twin: Option<&Twin>| {
            let upright = node.boxes.least_squared(&probe);
            twin.map_or(upright, |twin| twin.boxes.least_squared(&twin.around(&probe)).fast_max(upright))
        };
        self.least_first(&distances, limit(reach), &mut |slot| {
            measure(slot, &mut reach);
            limit(reach)
        });
    }

    /// Offers the slots that may reach farthest along a unit `direction`. `measure` returns the greatest
    /// height so far, over the tree's origin.
    pub fn highest(&self, direction: Vec3, mut measure: impl FnMut(u32) -> f64) {
        let (steps, slack) = (direction.as_vec3().to_array(), self.slack(self.bounds));
        let depths = |node: &Node, twin: Option<&Twin>| {
            let upright = node.boxes.depths(steps);
            twin.map_or(upright, |twin| {
                twin.boxes.depths(twin.turned(direction).as_vec3().to_array()).fast_max(upright)
            })
        };
        self.least_first(&depths, f32::MAX, &mut |slot| (slack - measure(slot)) as f32);
    }

    /// Offers slots in the order of their leaves' keys, while those are under the limit that `measure` returns.
    #[inline]
    fn least_first(
        &self,
        keys: &impl Fn(&Node, Option<&Twin>) -> f32x8,
        limit: f32,
        measure: &mut impl FnMut(u32) -> f32,
    ) {
        if !self.is_empty() {
            self.visit_least(Child(self.root), 0, keys, limit, measure);
        }
    }

    fn visit_least(
        &self,
        at: Child,
        depth: u32,
        keys_of: &impl Fn(&Node, Option<&Twin>) -> f32x8,
        mut limit: f32,
        measure: &mut impl FnMut(u32) -> f32,
    ) -> f32 {
        host::poll();
        let node = self.node(at, depth);
        let keys = keys_of(node, self.twin(at));
        let mut lanes = keys.simd_lt(f32x8::splat(limit)).to_bitmask();
        while lanes != 0 {
            let child = node.children[take_least(keys.as_array(), &mut lanes)];
            if child.is_leaf() {
                child.slots().for_each(|slot| limit = measure(slot));
            } else if child != Child::NONE {
                limit = self.visit_least(child, depth + 1, keys_of, limit, measure);
            }
            lanes &= keys.simd_lt(f32x8::splat(limit)).to_bitmask();
        }
        limit
    }
}

#[inline]
fn pace(direction: Vec3) -> [f32; 3] {
    pace_of(direction).as_vec3().to_array()
}

impl Boxes {
    /// One bit for each box that a moving one meets.
    #[inline(always)]
    fn crossed(&self, start: &LocalBox, pace: [f32; 3], steps: f32) -> u32 {
        let (mut enter, mut leave) = (f32x8::ZERO, f32x8::splat(steps));
        for (axis, pace) in pace.into_iter().enumerate() {
            let low = (f32x8::from(self.min[axis]) - f32x8::splat(start.max[axis])) * f32x8::splat(pace);
            let high = (f32x8::from(self.max[axis]) - f32x8::splat(start.min[axis])) * f32x8::splat(pace);
            let (near, far) = if pace > 0.0 { (low, high) } else { (high, low) };
            (enter, leave) = (enter.fast_max(near), leave.fast_min(far));
        }
        enter.simd_le(leave).to_bitmask()
    }

    /// The negated height that each box reaches along a direction.
    #[inline(always)]
    fn depths(&self, direction: [f32; 3]) -> f32x8 {
        let along = |axis: usize| {
            f32x8::from(if direction[axis] > 0.0 { self.max[axis] } else { self.min[axis] })
                * f32x8::splat(-direction[axis])
        };
        along(0) + along(1) + along(2)
    }
}
