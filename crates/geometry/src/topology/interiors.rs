//! Whether the interiors of two bodies meet by more than the tolerance.

use super::outside::Outside;
use super::{any_uncovered, is_thin, piercing, thin_contact, working_tolerance};
use crate::likeness::overlap;
use crate::measure::{common_volume, volume};
use crate::metric::is_within;
use crate::primitive::{Frame, Plane, Polygon, Sleeve, area_vector, midpoint, relative};
use crate::{Aabb, Body, Facet, Role, Triangle, Vec3};

/// Bodies with no more vertices than this try each other's normals as parting directions.
const FEW_VERTICES: usize = 32;
/// Larger ones try the normals of this many facets that lie near the other body.
const PARTING_TRIES: usize = 32;

pub(super) fn interiors_meet(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> bool {
    if !a.bounds().padded(tolerance).meets(b.bounds()) {
        return false;
    }
    let may_sink = (a.is_solid() || b.is_solid()) && !are_parted(a, b, tolerance);
    let thin_parts_meet = || {
        may_sink && thin_ones_cross(a, b, tolerance) && pierce_or_coincide(a, b, tolerance)
            || a.has_thin_parts() && b.has_thin_parts() && thin_contact::interiors_meet(a, b, tolerance)
    };
    may_sink && either_sinks(a, b, tolerance) || thin_parts_meet() && is_within(a, b, tolerance)
}

fn pierce_or_coincide(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> bool {
    // Between copies, the search for a piercing tries every pair of facets in vain.
    let may_be_copies = overlap(a.bounds(), b.bounds()) > 0.9;
    may_be_copies && mostly_coincide(a, b)
        || piercing::one_passes_through(a, b, tolerance)
        || !may_be_copies && mostly_coincide(a, b)
}

/// Whether two solids share more than half of each. That holds for copies, however thin, and takes no tolerance.
fn mostly_coincide(a: &Body<'_>, b: &Body<'_>) -> bool {
    // Exactly half is common in models, so the line is drawn a little past it.
    const SHARE: f64 = 0.501;
    let (a_volume, b_volume) = (volume(a), volume(b));
    let least = SHARE * a_volume.max(b_volume);
    a_volume.min(b_volume) > least
        && a.bounds().intersection(b.bounds()).size().element_product() > least
        && common_volume(a, b) > least
}

/// Solids that pierce or coincide share a point in the middle of both. Those that lie against each other do not.
fn thin_ones_cross(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> bool {
    let depth = working_tolerance(a, b, a.thickness().min(b.thickness()) / 64.0).unwrap_or_default();
    (is_thin(a, tolerance) || is_thin(b, tolerance))
        && (a.has_thin_parts() || b.has_thin_parts() || either_sinks(a, b, depth))
}

/// Whether a point of one body lies inside the solid part of the other by more than rounding.
pub(crate) fn solids_interpenetrate(a: &Body<'_>, b: &Body<'_>) -> bool {
    one_sinks_in(a, b, working_tolerance(a, b, 0.0).unwrap_or_default())
}

/// The same, by more than the tolerance.
pub(super) fn one_sinks_in(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> bool {
    a.bounds().meets(b.bounds()) && !are_parted(a, b, tolerance) && either_sinks(a, b, tolerance)
}

fn either_sinks(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> bool {
    // A door in its opening, or a room in the corner of a wall.
    let fits_in_a_void = |guest: &Body<'_>, host: &Body<'_>| {
        let margin = tolerance / Sleeve::REACH;
        guest.bounds().size().min_element() > 2.0 * margin
            && Outside::of(host).holds_box(&guest.bounds().padded(-margin))
    };
    // The one with the smaller facets is the likelier to sink, and the cheaper to try.
    let coarseness = |body: &Body<'_>| body.bounds().size().length_squared() / body.boundary().len() as f64;
    let (a, b) = if coarseness(a) <= coarseness(b) { (a, b) } else { (b, a) };
    !fits_in_a_void(a, b)
        && !fits_in_a_void(b, a)
        && boundary_sinks(a, b, tolerance)
            .or_else(|| boundary_sinks(b, a, tolerance))
            .unwrap_or_else(|| core_is_shared(a, b, tolerance) || core_is_shared(b, a, tolerance))
}

/// A box within the tolerance of all of `bounds`, drawn back from where the facet faces.
fn drawn_back(bounds: Aabb, facet: &Triangle, tolerance: f64) -> Aabb {
    let margin = tolerance / Sleeve::REACH;
    let (inner, is_flat) = (bounds.padded(-margin), bounds.size().cmple(Vec3::splat(2.0 * margin)));
    let behind = Vec3::select(area_vector(facet).cmpgt(Vec3::ZERO), inner.max, inner.min);
    Aabb { min: Vec3::select(is_flat, behind, inner.min), max: Vec3::select(is_flat, behind, inner.max) }
}

/// Whether a plane lies between the bodies, give or take a little. Most contacts end here.
fn are_parted(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> bool {
    // Little beside their thickness too, or thin bodies that cross would count as parted.
    let is_slight = |(a_low, a_high): (f64, f64), (b_low, b_high): (f64, f64)| {
        (a_high - b_low).min(b_high - a_low) <= tolerance.min((a_high - a_low).min(b_high - b_low) / 4.0)
    };
    let range = |body: &Body<'_>, axis: usize| (body.bounds().min[axis], body.bounds().max[axis]);
    if (0..3).any(|axis| is_slight(range(a, axis), range(b, axis))) {
        return true;
    }
    let span = |body: &Body<'_>, normal: Vec3| {
        let heights = body.vertices().iter().map(|&vertex| (vertex - a.bounds().min).dot(normal));
        heights.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), height| (low.min(height), high.max(height)))
    };
    let is_slanted = |normal: &Vec3| normal.abs().max_element() < 1.0 - 1e-15;
    a.vertices().len().max(b.vertices().len()) <= FEW_VERTICES
        && [a, b]
            .into_iter()
            .flat_map(|body| body.triangles(body.slots(Role::Skin)))
            .filter_map(|facet| area_vector(&facet).try_normalize().filter(is_slanted))
            .any(|normal| is_slight(span(a, normal), span(b, normal)))
}

/// True if a point of the guest's boundary lies deeper than the tolerance in the host. False if it turns out on the way
/// that no point of either body does so in the other.
fn boundary_sinks(guest: &Body<'_>, host: &Body<'_>, tolerance: f64) -> Option<bool> {
    if !host.is_solid() {
        return None;
    }
    let core = host.bounds().padded(-tolerance);
    let sleeve = |facet: &Facet, add: &mut dyn FnMut(Sleeve)| {
        if facet.role == Role::Skin {
            add(Sleeve::around(&facet.corners, tolerance));
        }
    };
    let (mut outside, mut planes_tried, mut answer) = (Outside::of(host), 0, None);
    guest.any_facet_in(&core, |&Facet { corners, .. }| {
        if outside.holds_box(&drawn_back(Aabb::of_triangle(&corners).intersection(&core), &corners, tolerance)) {
            return false;
        }
        let mut piece = Polygon::of(&relative(&corners, corners[0]));
        if !piece.clip_all(&Plane::around(&core.shifted(-corners[0]))) {
            return false;
        }
        let (region, reach) = (|bounds: Aabb| bounds.padded(tolerance), Some(Sleeve::REACH * tolerance));
        if any_uncovered(piece, corners[0], host, region, reach, sleeve, |point| !outside.holds_point(point)) {
            answer = Some(true);
        } else if planes_tried < PARTING_TRIES {
            planes_tried += 1;
            answer = only_dips_in(guest, &corners, host, tolerance).then_some(false);
        }
        answer.is_some()
    });
    answer
}

/// Whether the guest ends at about one of its facets, and the host begins there, as at a butt joint of ducts.
fn only_dips_in(guest: &Body<'_>, facet: &Triangle, host: &Body<'_>, tolerance: f64) -> bool {
    let Some(normal) = area_vector(facet).try_normalize() else { return false };
    crate::host::poll();
    let height = |&vertex: &Vec3| (vertex - facet[0]).dot(normal);
    let mut lowest = 0.0_f64;
    (host.bounds().center() - guest.bounds().center()).dot(normal) > 0.0
        && host.vertices().iter().all(|vertex| {
            lowest = lowest.min(height(vertex));
            -lowest < tolerance
        })
        && guest.vertices().iter().all(|vertex| height(vertex) - lowest < tolerance)
}

/// Where solids coincide, no boundary sinks into the other.
fn core_is_shared(guest: &Body<'_>, host: &Body<'_>, tolerance: f64) -> bool {
    // No shallower than a boundary is sure to be seen at, or this could find what a smaller tolerance missed.
    holds_core(guest, host, Sleeve::REACH * tolerance)
}

/// Whether the guest holds a point that lies just deeper than `depth` under the middle of one of the host's facets.
pub(crate) fn holds_core(guest: &Body<'_>, host: &Body<'_>, depth: f64) -> bool {
    let (mut outside, reach) = (Outside::of(guest), guest.bounds().padded(1.1 * depth));
    guest.is_solid()
        && host.any_facet_in(&reach, |facet| {
            let mut is_shared = |point: Vec3| {
                !outside.holds_point(point) && host.encloses(point) && host.nearest_on_boundary(point, depth).is_none()
            };
            let center = midpoint(&facet.corners);
            facet.role == Role::Skin
                && reach.contains(center)
                && is_shared(center - Frame::of(&facet.corners).normal * (1.02 * depth))
        })
}
