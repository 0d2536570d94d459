//! Whether sheets, lines and points meet away from their rims and ends.

use crate::primitive::{Frame, Polygon, closest_between, closest_on_triangle, relative};
use crate::{Body, Facet, Role, Triangle};

pub(super) fn interiors_meet(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> bool {
    a.tree().any_pair_within(&b.tree(), tolerance, |a_slot, b_slot| {
        let (a_facet, b_facet) = (a.facet(a_slot), b.facet(b_slot));
        let forth = || meets_clear_of_rims(a, &a_facet, b, &b_facet, tolerance);
        let back = || meets_clear_of_rims(b, &b_facet, a, &a_facet, tolerance);
        match (a_facet.role, b_facet.role) {
            (Role::Wire, Role::Sheet) => forth(),
            (Role::Sheet, Role::Wire) => back(),
            (Role::Sheet, Role::Sheet) | (Role::Wire, Role::Wire) => forth() && back(),
            _ => false,
        }
    })
}

fn meets_clear_of_rims(a: &Body<'_>, a_facet: &Facet, b: &Body<'_>, b_facet: &Facet, tolerance: f64) -> bool {
    let origin = b_facet.corners[0];
    let (own, other) = (relative(&a_facet.corners, origin), relative(&b_facet.corners, origin));
    let contact = if b_facet.role == Role::Sheet {
        contact_with_sheet(&own, &other, tolerance)
    } else {
        contact_with_wire(&own, &other, tolerance)
    };
    contact.landmarks().any(|point| {
        a.is_clear_of_rim(origin + point, a_facet.role, tolerance / 2.0)
            && b.is_clear_of_rim(origin + closest_on_triangle(&other, point), b_facet.role, tolerance / 2.0)
    })
}

/// Corners within the tolerance count as lying on the sheet. So a facet that comes in at a shallow
/// angle meets it at that corner or edge alone, and not over the strip that is merely close.
fn contact_with_sheet(own: &Triangle, sheet: &Triangle, tolerance: f64) -> Polygon {
    let frame = Frame::of(sheet);
    let mut contact = Polygon::section(own, own.map(|corner| frame.plane().height(corner)), tolerance);
    contact.clip_all(&frame.fence(tolerance / 2.0));
    contact
}

/// Ends within the tolerance count as lying on the other wire, for the same reason.
fn contact_with_wire(own: &Triangle, wire: &Triangle, tolerance: f64) -> Polygon {
    let own_ends = own[..2].iter().map(|&end| [end, closest_on_triangle(wire, end)]);
    let other_ends = wire[..2].iter().map(|&end| [closest_on_triangle(own, end), end]);
    let is_close = |[p, q]: &[crate::Vec3; 2]| p.distance(*q) <= tolerance;
    let mut contact = Polygon::default();
    own_ends.chain(other_ends).filter(is_close).for_each(|[point, _]| contact.push(point));
    if contact.is_empty() {
        contact.corners.extend(Some(closest_between(own, wire, 0.0)).filter(is_close).map(|[point, _]| point));
    }
    contact
}
