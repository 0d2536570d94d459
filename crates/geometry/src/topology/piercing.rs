//! Bodies that pass right through each other, though both are too thin for any point to lie deeper
//! than the tolerance.
//!
//! A line is laid through the middle of one, the rod, along one of its edges. The rod passes through if
//! that line leads through the middle of the other, the board, and the rod follows it well out on both
//! sides. A graze fails the first test, and a butt joint the second. Between solids the tolerance only says how far out,
//! so a larger one finds nothing new.

use super::leaves_boundary;
use crate::primitive::{Frame, Plane, Polygon, area_vector, pace_of, relative, sides};
use crate::tree::LEAF_FACETS;
use crate::{Aabb, Body, Facet, Role, Triangle, Vec3};
use arrayvec::ArrayVec;

/// In tolerances: how far a body must come out, and how far around the crossing to look for that.
const COMES_OUT: f64 = 0.6;
const NEIGHBOURHOOD: f64 = 30.0;
/// The least sine at which an edge counts as crossing a facet.
const STEEP: f64 = 1e-3;
/// A point is in the middle if the far side is at most this many times as far as the near one.
const LOPSIDED: f64 = 4.0;

pub(super) fn one_passes_through(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> bool {
    [(a, b), (b, a)].into_iter().filter(|(rod, _)| super::is_thin(rod, tolerance)).any(|(rod, board)| {
        let crossing = Crossing { rod, board, tolerance };
        let rounding = 4.0 * board.bounds().resolution();
        any_meeting_facets(rod, board, 4.0 * rounding, |rod_facet, board_facet| {
            (rod_facet.role == Role::Skin || board_facet.role == Role::Skin)
                && board_facet.role != Role::Wire
                && crossing.passes_at(rod_facet, board_facet, rounding)
        })
    })
}

/// Offers the pairs of facets that neither their boxes nor their planes part by more than `margin`.
fn any_meeting_facets(a: &Body<'_>, b: &Body<'_>, margin: f64, mut found: impl FnMut(&Facet, &Facet) -> bool) -> bool {
    let is_aside = |own: &Triangle, other: &Triangle| {
        let normal = area_vector(own);
        let heights = |corners: &Triangle| Vec3::from(relative(corners, own[0]).map(|corner| corner.dot(normal)));
        // A needle's normal is noise, so its own corners have heights too.
        let (own, other) = (heights(own), heights(other));
        (other.min_element() - own.max_element()).max(own.min_element() - other.max_element())
            > 4.0 * margin * normal.abs().element_sum()
    };
    a.tree().any_leaves_within(&b.tree(), 0.0, |a_slots, b_slots| {
        let others = b_slots.take(LEAF_FACETS).map(|slot| b.facet(slot));
        let others: ArrayVec<_, LEAF_FACETS> = others.map(|other| (Aabb::of_triangle(&other.corners), other)).collect();
        a_slots.map(|slot| a.facet(slot)).any(|own| {
            let reach = Aabb::of_triangle(&own.corners).padded(margin);
            others.iter().any(|(bounds, other)| {
                bounds.meets(&reach)
                    && !is_aside(&other.corners, &own.corners)
                    && !is_aside(&own.corners, &other.corners)
                    && found(&own, other)
            })
        })
    })
}

struct Crossing<'a> {
    rod: &'a Body<'a>,
    board: &'a Body<'a>,
    tolerance: f64,
}

impl Crossing<'_> {
    fn passes_at(&self, rod_facet: &Facet, board_facet: &Facet, rounding: f64) -> bool {
        let origin = board_facet.corners[0];
        let (rod_corners, board_corners) =
            (relative(&rod_facet.corners, origin), relative(&board_facet.corners, origin));
        let board_normal = area_vector(&board_corners).normalize_or_zero();
        let mut section = Polygon::section(&rod_corners, rod_corners.map(|corner| corner.dot(board_normal)), rounding);
        if !matches!(section.corners.len(), 1 | 2) || !section.clip_all(&Frame::of(&board_corners).fence(rounding)) {
            return false;
        }
        let (entry, rod_normal) = (origin + section.center(), Frame::of(&rod_corners).normal);
        let Some(rod_width) = self.width_of_rod(rod_facet.role, entry, -rod_normal) else { return false };
        let headings = sides(&rod_corners).map(|[from, to]| (to - from).normalize_or_zero());
        headings.into_iter().filter(|heading| heading.dot(board_normal).abs() > STEEP).any(|heading| {
            let inward = heading * -heading.dot(board_normal).signum();
            let on_axis = entry - rod_normal * (rod_width / 2.0);
            let start = on_axis + inward * ((entry - on_axis).dot(board_normal) / inward.dot(board_normal));
            let length = match board_facet.role {
                Role::Skin => self.board.way_out(start, inward, self.end_of_rod(start, inward)),
                _ => Some(0.0),
            };
            length.is_some_and(|length| {
                let middle = start + inward * (length / 2.0);
                self.depth_if_central(self.rod, rod_facet.role, middle).is_some()
                    && self.depth_if_central(self.board, board_facet.role, middle).is_some_and(|depth| {
                        // What is far thinner than the rod may be only the tip of a wedge.
                        rod_facet.role == Role::Wire
                            || rod_width > 0.0 && depth > rod_width / 16.0
                            || self.board_surrounds(middle, rod_normal, rod_width)
                    })
                    && [-inward, inward]
                        .into_iter()
                        .all(|way| self.comes_out(rod_facet.role, middle, way, length / 2.0))
            })
        })
    }

    fn width_of_rod(&self, role: Role, entry: Vec3, inward: Vec3) -> Option<f64> {
        if role != Role::Skin {
            return Some(0.0);
        }
        // Most are thin where they are crossed, and a short ray passes few facets.
        let within = |reach: f64| self.rod.way_out(entry, inward, reach);
        within(super::THIN * self.tolerance).or_else(|| within(f64::MAX))
    }

    /// The rod gets no farther along a line than this. Most rods only dip into their board, and end there.
    fn end_of_rod(&self, start: Vec3, heading: Vec3) -> f64 {
        let bounds = self.rod.bounds().padded(self.tolerance / 4.0 + self.rod.bounds().crack_width());
        let pace = pace_of(heading);
        1.01 * ((bounds.min - start) * pace).max((bounds.max - start) * pace).min_element().max(0.0)
    }

    fn depth_if_central(&self, body: &Body<'_>, role: Role, point: Vec3) -> Option<f64> {
        if role != Role::Skin {
            return (self.holds(body, role, point) && body.is_clear_of_rim(point, role, self.tolerance / 2.0))
                .then_some(0.0);
        }
        let rise = point - body.nearest_on_boundary(point, super::THIN * self.tolerance)?.1;
        let is_central =
            || body.encloses(point) && body.way_out(point, rise.normalize(), LOPSIDED * rise.length()).is_some();
        (rise.length() > 16.0 * body.bounds().resolution() && is_central()).then(|| rise.length())
    }

    fn holds(&self, body: &Body<'_>, role: Role, point: Vec3) -> bool {
        role == Role::Skin && body.encloses(point) || body.nearest_on_boundary(point, self.tolerance / 8.0).is_some()
    }

    /// Whether the rod follows the line until that is clear of the board, which it leaves `exit` from the middle.
    fn comes_out(&self, role: Role, middle: Vec3, heading: Vec3, exit: f64) -> bool {
        let (from, clearance) = (middle + heading * exit, COMES_OUT * self.tolerance);
        if role == Role::Skin {
            let end = self.rod.way_out(middle, heading, f64::MAX).filter(|&end| end > exit);
            return end
                .map(|end| middle + heading * end)
                .is_some_and(|to| leaves_boundary(&[from, to, to], self.board, clearance));
        }
        std::iter::successors(Some(1.1 * clearance), |step| Some(1.4 * step))
            .map(|step| from + heading * step)
            .take_while(|&point| self.holds(self.rod, role, point))
            .any(|point| self.board.nearest_on_boundary(point, clearance).is_none())
    }

    /// Whether the board, near `middle`, gets clear of both sides of the rod.
    fn board_surrounds(&self, middle: Vec3, normal: Vec3, width: f64) -> bool {
        let scale = if width > 0.0 { width / super::THIN } else { self.tolerance };
        let around = Aabb::at(Vec3::ZERO).padded(NEIGHBOURHOOD * scale / STEEP.sqrt());
        [normal, -normal].into_iter().all(|normal| {
            let beyond = Plane { normal, offset: -(width / 2.0 + COMES_OUT * self.tolerance) };
            self.board.any_facet_in(&around.shifted(middle), |facet| {
                let mut part = Polygon::of(&relative(&facet.corners, middle));
                part.clip_all(&[beyond]) && part.clip_all(&Plane::around(&around))
            })
        })
    }
}
