//! Tells what lies outside a body. Questions come close after each other, so most need no ray.

use crate::primitive::{area_vector, triangle_meets_box};
use crate::{Aabb, Body, Facet, Role, Vec3};

/// Where the way between two points passes more, a ray is quicker.
const MOST_FACETS: usize = 24;

pub(super) struct Outside<'a> {
    body: &'a Body<'a>,
    /// The last few boxes that lay outside.
    boxes: [Aabb; 4],
    count: usize,
    /// The last point that did.
    point: Option<Vec3>,
}

impl<'a> Outside<'a> {
    pub fn of(body: &'a Body<'a>) -> Self {
        Self { body, boxes: [Aabb::EMPTY; 4], count: 0, point: None }
    }

    pub fn holds_box(&mut self, region: &Aabb) -> bool {
        if self.boxes.iter().any(|known| known.covers(region)) {
            return true;
        }
        let is_outside = !self.body.any_facet_in(region, |facet| triangle_meets_box(&facet.corners, region))
            && (self.boxes.iter().any(|known| known.meets(region)) || self.holds_point(region.center()));
        if is_outside {
            self.boxes[self.count % self.boxes.len()] = *region;
            self.count += 1;
        }
        is_outside
    }

    /// On the boundary, either answer may come.
    pub fn holds_point(&mut self, point: Vec3) -> bool {
        if !self.body.bounds().contains(point) {
            return true;
        }
        let is_outside = self.point.is_some_and(|known| self.is_clear(known, point)) || !self.body.encloses(point);
        if is_outside {
            self.point = Some(point);
        }
        is_outside
    }

    /// Whether the way between two points is sure to keep off the skin.
    fn is_clear(&self, from: Vec3, to: Vec3) -> bool {
        let margin = 4.0 * self.body.bounds().crack_width();
        let is_in_the_way = |&Facet { role, corners, .. }: &Facet| {
            let normal = area_vector(&corners);
            let (start, end) = ((from - corners[0]).dot(normal), (to - corners[0]).dot(normal));
            let slab = margin * normal.abs().element_sum();
            if role != Role::Skin || start.min(end) > slab || start.max(end) < -slab {
                return false;
            }
            // Only the part of the way that lies in the slab around its plane can meet it.
            let at = |height: f64| from.lerp(to, ((height - start) / (end - start)).clamp(0.0, 1.0));
            start == end || Aabb::spanning(at(slab), at(-slab)).padded(margin).meets(&Aabb::of_triangle(&corners))
        };
        let mut seen = 0;
        !self.body.any_facet_in(&Aabb::spanning(from, to).padded(margin), |facet| {
            seen += 1;
            seen > MOST_FACETS || is_in_the_way(facet)
        })
    }
}
