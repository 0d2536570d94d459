//! Sorts the facets of a boundary into connected flat parts.
//!
//! Files round their coordinates, so flat means flat to the default tolerance. The angle keeps the sides of thin round
//! bars apart, which that alone would merge.

use crate::build::{Edges, Neighbours};
use crate::primitive::{Frame, area_vector, reversed};
use crate::topology::DEFAULT_TOLERANCE;
use crate::{Aabb, Body, Role, Triangle, Vec3, host};
use std::f64::consts::PI;
use std::ops::Range;

/// In radians: half a degree.
const GREATEST_BEND: f64 = PI / 360.0;
/// How far rounding may have moved a corner, as a share of the flatness. That turns a narrow facet by any angle.
const NOISE: f64 = 0.1;

pub(super) struct Flat {
    /// Its place in `Flats::slots`.
    range: Range<usize>,
    /// Outward on a solid. On a sheet, as its largest facet was given.
    pub normal: Vec3,
    pub area: f64,
    pub role: Role,
}

pub(super) struct Flats<'a> {
    body: Body<'a>,
    /// Face by face.
    slots: Vec<u32>,
    /// The largest first.
    pub faces: Vec<Flat>,
    /// Between the slots of the skin and the sheets.
    pub edges: Edges,
}

/// How far the corners of a flat face may lie from its plane, in a body of this extent.
pub(super) fn flatness(bounds: &Aabb) -> f64 {
    DEFAULT_TOLERANCE.min(1e-3 * bounds.size().max_element()).max(4.0 * bounds.crack_width())
}

impl<'a> Flats<'a> {
    /// Each face grows from its largest facet, whose plane is the best known.
    pub fn of(body: &Body<'a>) -> Self {
        let count = body.slots(Role::Sheet).end;
        let crack = if count == 0 { 0.0 } else { body.bounds().crack_width() };
        let edges = Edges::sealed((0..count).map(|slot| body.vertex_numbers(slot)), body.vertices(), crack);
        let (neighbours, flatness) = (Neighbours::new(&edges, count as usize), flatness(body.bounds()));
        let areas: Vec<f64> = body.triangles(0..count).map(|facet| area_vector(&facet).length() / 2.0).collect();
        let mut largest_first: Vec<u32> = (0..count).collect();
        host::sort_by_key(&mut largest_first, |&slot| (!areas[slot as usize].to_bits(), slot));
        let (mut is_taken, mut slots, mut faces) = (vec![false; count as usize], Vec::new(), Vec::new());
        for seed in largest_first {
            if std::mem::replace(&mut is_taken[seed as usize], true) {
                continue;
            }
            let (frame, role, start) = (Frame::of(&body.corners(seed)), body.role(seed), slots.len());
            let (mut next, mut area) = (start, 0.0);
            slots.push(seed);
            while let Some(&slot) = slots.get(next) {
                host::poll();
                (next, area) = (next + 1, area + areas[slot as usize]);
                for &other in neighbours.of(slot) {
                    let is_free = !is_taken[other as usize] && body.role(other) == role;
                    if is_free && continues(&frame, &body.corners(other), role, flatness) {
                        is_taken[other as usize] = true;
                        slots.push(other);
                    }
                }
            }
            faces.push(Flat {
                range: start..slots.len(),
                normal: area_vector(&frame.corners).normalize_or(frame.normal),
                area,
                role,
            });
        }
        host::sort_by_key(&mut faces, |face| (!face.area.to_bits(), face.range.start));
        Self { body: *body, slots, faces, edges }
    }

    pub fn slots_of(&self, face: &Flat) -> &[u32] {
        &self.slots[face.range.clone()]
    }

    /// The facets of a face. Those of a sheet are turned to the side of `toward`.
    pub fn triangles(&self, face: &Flat, toward: Vec3) -> impl Iterator<Item = Triangle> {
        let is_sheet = face.role == Role::Sheet;
        let facets = self.slots_of(face).iter().map(|&slot| self.body.corners(slot));
        facets.map(move |facet| if is_sheet && area_vector(&facet).dot(toward) < 0.0 { reversed(facet) } else { facet })
    }
}

/// Whether a facet lies in the plane of a face, and faces its way.
fn continues(face: &Frame, facet: &Triangle, role: Role, flatness: f64) -> bool {
    if facet.iter().any(|&corner| (corner - face.corners[0]).dot(face.normal).abs() > flatness) {
        return false;
    }
    let own = Frame::of(facet);
    let width = (own.corners[2] - own.corners[0]).dot(own.across).abs();
    let bend = own.normal.cross(face.normal).length().atan2(own.normal.dot(face.normal));
    let bend = if role == Role::Sheet { bend.min(PI - bend) } else { bend };
    (bend - GREATEST_BEND) * width <= NOISE * flatness
}
