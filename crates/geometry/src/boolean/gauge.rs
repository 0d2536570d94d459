//! Tells where an operand is thinner than the tolerance, so that a Boolean does not take it for a skin of its own making.

use super::faceted::Faceted;
use crate::primitive::{Frame, Polygon, is_needle, midpoint, relative};
use crate::tree::OwnedTree;
use crate::{Aabb, Triangle, Vec3};
use std::cell::OnceCell;
use std::ops::Range;

pub(super) struct Gauge<'a> {
    operand: &'a Faceted,
    /// Most Booleans never ask.
    tree: OnceCell<OwnedTree>,
}

impl<'a> Gauge<'a> {
    pub fn of(operand: &'a Faceted) -> Self {
        Self { operand, tree: OnceCell::new() }
    }

    /// Whether a face has the far side of its solid within `reach` behind it.
    pub fn is_thin_behind(&self, facets: Range<usize>, reach: f64) -> bool {
        let triangles = facets.map(|facet| self.operand.corners(facet));
        // Beside a sharp edge every solid is thin, so narrow facets speak only where there are no others.
        let has_wide_ones = triangles.clone().any(|facet| !is_needle(&facet, 4.0 * reach));
        triangles.filter(|facet| !has_wide_ones || !is_needle(facet, 4.0 * reach)).any(|facet| {
            let inward = -Frame::of(&facet).normal;
            self.leaves(midpoint(&facet) + inward * (reach / 1024.0), inward, reach)
        })
    }

    /// Whether the operand has both a front and a back within `reach` of the middle of a facet, square to it.
    pub fn is_thin_at(&self, facet: &Triangle, reach: f64) -> bool {
        let normal = Frame::of(facet).normal;
        [normal, -normal].into_iter().all(|way| self.leaves(midpoint(facet) - way * reach, way, 2.0 * reach))
    }

    /// Whether a segment passes through a facet from behind.
    fn leaves(&self, from: Vec3, heading: Vec3, length: f64) -> bool {
        let (operand, way) = (self.operand, heading * length);
        let boxes = || operand.triangles().map(|facet| Aabb::of_triangle(&facet));
        let tree = self.tree.get_or_init(|| OwnedTree::new(boxes(), operand.bounds));
        let rounding = 4.0 * operand.bounds.resolution();
        tree.any_in_box(&Aabb::spanning(from, from + way).padded(rounding), |facet| {
            let frame = Frame::of(&relative(&operand.corners(facet as usize), from));
            let (start, end) = (frame.plane().height(Vec3::ZERO), frame.plane().height(way));
            start < 0.0 && end > 0.0 && {
                let crossing = way * (start / (start - end));
                Polygon::of(&[crossing; 3]).clip_all(&frame.fence(rounding))
            }
        })
    }
}
