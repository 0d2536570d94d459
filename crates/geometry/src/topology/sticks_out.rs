//! Whether one body has a point farther than the tolerance from the other.

use super::any_uncovered;
use crate::primitive::{Frame, Polygon, Sleeve, midpoint, relative};
use crate::{Body, Facet, Role, Triangle, Vec3};

pub(super) fn sticks_out(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> bool {
    if !b.bounds().padded(tolerance).covers(a.bounds())
        || a.triangles(a.boundary()).any(|facet| facet_sticks_out(&facet, b, tolerance))
    {
        return true;
    }
    // All of a's boundary lies in b. Its inside may still hold a cavity of b, or be one.
    let is_witness =
        |point: Vec3| a.encloses(point) && !b.encloses(point) && b.nearest_on_boundary(point, tolerance).is_none();
    let beside =
        |facet: &Triangle, side: f64| is_witness(midpoint(facet) + Frame::of(facet).normal * (1.5 * side * tolerance));
    let beside_facet_of_b =
        |facet: &Facet| beside(&facet.corners, 1.0) || facet.role != Role::Skin && beside(&facet.corners, -1.0);
    a.is_solid() && b.any_facet_in(&a.bounds().padded(2.0 * tolerance), beside_facet_of_b)
}

pub(crate) fn facet_sticks_out(facet: &Triangle, body: &Body<'_>, tolerance: f64) -> bool {
    any_clear_of_boundary(facet, body, tolerance, |point| !body.encloses(point))
}

/// Whether a facet has a point farther than `reach` from a body's boundary, inside it or outside.
pub(crate) fn leaves_boundary(facet: &Triangle, body: &Body<'_>, reach: f64) -> bool {
    any_clear_of_boundary(facet, body, reach, |_| true)
}

fn any_clear_of_boundary(facet: &Triangle, body: &Body<'_>, reach: f64, found: impl FnMut(Vec3) -> bool) -> bool {
    any_uncovered(
        Polygon::of(&relative(facet, facet[0])),
        facet[0],
        body,
        |bounds| bounds.padded(reach),
        Some(Sleeve::REACH * reach),
        |facet, add| add(Sleeve::around(&facet.corners, reach)),
        found,
    )
}
