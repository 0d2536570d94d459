//! Bodies that pass right through each other, though both are too thin for any point to lie deeper
//! than the tolerance.
//!
//! They do so where a point lies well inside both, measured by their own thickness there, and they
//! come out on both sides of each other. A graze fails the first test, and a butt joint the second.

use crate::primitive::{Frame, Plane, Polygon, area_vector, relative, sides};
use crate::{Aabb, Body, Facet, Role, Vec3};

/// In tolerances. Anything thicker has points deep enough for the ordinary test.
const THIN: f64 = 6.0;
/// In tolerances: how far a body must come out, and how far around the crossing to look for that.
const COMES_OUT: f64 = 0.6;
const NEIGHBOURHOOD: f64 = 30.0;
/// The least sine at which an edge counts as crossing a facet.
const STEEP: f64 = 0.03;

pub(super) fn one_passes_through(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> bool {
    a.tree().any_pair_within(&b.tree(), 0.0, |a_slot, b_slot| {
        let (a_facet, b_facet) = (a.facet(a_slot), b.facet(b_slot));
        (a_facet.role == Role::Skin || b_facet.role == Role::Skin)
            && Aabb::of_triangle(&a_facet.corners).meets(&Aabb::of_triangle(&b_facet.corners))
            && (passes_through(a, &a_facet, b, &b_facet, tolerance)
                || passes_through(b, &b_facet, a, &a_facet, tolerance))
    })
}

fn passes_through(rod: &Body<'_>, rod_facet: &Facet, board: &Body<'_>, board_facet: &Facet, tolerance: f64) -> bool {
    let origin = board_facet.corners[0];
    let (rod_corners, board_corners) = (relative(&rod_facet.corners, origin), relative(&board_facet.corners, origin));
    let heights = rod_corners.map(|corner| corner.dot(area_vector(&board_corners)));
    if board_facet.role == Role::Wire
        || heights.iter().all(|&height| height >= 0.0)
        || heights.iter().all(|&height| height <= 0.0)
    {
        return false;
    }
    let board_frame = Frame::of(&board_corners);
    let mut crossing = Polygon::section(&rod_corners, heights, 0.0);
    if !crossing.clip_all(&board_frame.fence(board.bounds().resolution())) {
        return false;
    }
    let (entry, board_normal, rod_normal) =
        (origin + crossing.center(), board_frame.normal, Frame::of(&rod_corners).normal);
    let Some(board_width) = thickness(board, board_facet, entry, board_normal, tolerance) else { return false };
    let Some(rod_width) = thickness(rod, rod_facet, entry, rod_normal, tolerance) else { return false };
    let start = entry - rod_normal * (rod_width / 2.0);
    let to_middle = (entry - start).dot(board_normal) - board_width / 2.0;
    sides(&rod_corners)
        .iter()
        .map(|&[from, to]| (to - from).normalize_or_zero())
        .filter(|along| along.dot(board_normal).abs() > STEEP)
        .any(|along| {
            let middle = start + along * (to_middle / along.dot(board_normal));
            is_central(rod, rod_facet, middle, rod_width, tolerance)
                && is_central(board, board_facet, middle, board_width, tolerance)
                && comes_out_both_sides(rod, middle, board_normal, board_width, tolerance)
                && (rod_facet.role == Role::Wire
                    || comes_out_both_sides(board, middle, rod_normal, rod_width, tolerance))
        })
}

/// How far it is from a point of a facet to the far side of the body, unless the body is thick there.
fn thickness(body: &Body<'_>, facet: &Facet, point: Vec3, normal: Vec3, tolerance: f64) -> Option<f64> {
    if facet.role != Role::Skin {
        return Some(0.0);
    }
    let probe = -normal * (THIN * tolerance);
    let mut least: Option<f64> = None;
    body.each_facet_in(&Aabb::spanning(point, point + probe), |far| {
        let corners = relative(&far.corners, point);
        let far_normal = area_vector(&corners);
        let share = corners[0].dot(far_normal) / probe.dot(far_normal);
        if far.role == Role::Skin
            && far_normal.dot(probe) > 0.0
            && share > 0.0
            && share <= 1.0
            && Polygon::of(&[probe * share; 3]).clip_all(&Frame::of(&corners).fence(body.bounds().resolution()))
        {
            least = Some(least.map_or(share, |least| least.min(share)));
        }
    });
    least.map(|share| share * THIN * tolerance)
}

fn is_central(body: &Body<'_>, facet: &Facet, point: Vec3, width: f64, tolerance: f64) -> bool {
    if facet.role == Role::Skin {
        width > 16.0 * body.bounds().resolution()
            && body.nearest_on_boundary(point, width / 8.0).is_none()
            && body.encloses(point)
    } else {
        body.nearest_on_boundary(point, tolerance / 8.0).is_some() && body.is_clear_of_rim(point, tolerance / 2.0)
    }
}

/// Whether the body, near `middle`, gets clear of a slab of the given width on both sides.
fn comes_out_both_sides(body: &Body<'_>, middle: Vec3, normal: Vec3, width: f64, tolerance: f64) -> bool {
    let around = Aabb::at(Vec3::ZERO).padded(NEIGHBOURHOOD * tolerance);
    [normal, -normal].into_iter().all(|normal| {
        let beyond = Plane { normal, offset: -(width / 2.0 + COMES_OUT * tolerance) };
        body.any_facet_in(&around.shifted(middle), |facet| {
            let mut part = Polygon::of(&relative(&facet.corners, middle));
            part.clip_all(&[beyond]) && part.clip_all(&Plane::around(&around))
        })
    })
}
