//! The parts of sheets, lines and points that lie in a solid, or outside it. Its boundary is in it.

use super::Precision;
use super::faceted::Faceted;
use super::outlines::{Outlines, Wear};
use crate::build::{Cuts, Pieces};
use crate::mesh::{VertexPool, too_many_facets};
use crate::primitive::{Frame, Polygon, area_vector, closest_on_triangle, relative, reversed};
use crate::{Aabb, Body, Dimension, MAX_FACETS, Mesh, Result, Role, Triangle, Vec3, host, mend};

/// A solid result is closed, so a solid that is one mesh leaves its open faces behind. Surfaces and lines
/// that are members of their own are kept.
pub fn keeps_thin_parts(body: &Body<'_>) -> bool {
    has_given_thin_parts(body) && (!body.is_solid() || body.members().len() > 1)
}

/// The sheets and lines of a closed mesh are only what rounding left where its parts meet.
pub(crate) fn has_given_thin_parts(body: &Body<'_>) -> bool {
    let has_lines_or_points = || body.members().any(|(dimension, _)| dimension != Dimension::Triangles);
    body.has_thin_parts() && (!body.is_closed() || has_lines_or_points())
}

/// The slots of its sheets, unless it is closed.
pub(crate) fn open_sheets(body: &Body<'_>) -> std::ops::Range<u32> {
    if body.is_closed() { 0..0 } else { body.slots(Role::Sheet) }
}

pub(super) struct Sieve<'a> {
    pub solid: &'a Body<'a>,
    pub keeps_inside: bool,
    pub precision: Precision,
}

impl Sieve<'_> {
    /// Adds what is kept of the body's thin parts.
    pub fn pass(&self, body: &Body<'_>, mesh: &mut Mesh) -> Result<()> {
        let mut sheets = Vec::new();
        for facet in body.triangles(open_sheets(body)) {
            self.pass_sheet(&facet, &mut sheets)?;
        }
        mesh.push_member(Dimension::Triangles, merged_sheets(&sheets, self.precision.grain)?)?;
        for (from, to) in wires_in_order(body) {
            if from != to {
                self.pass_segment(from, to, mesh)?;
            } else if self.holds(from) == self.keeps_inside {
                mesh.push_point(from)?;
            }
        }
        Ok(())
    }

    fn holds(&self, point: Vec3) -> bool {
        let on_skin = |facet: &crate::Facet| {
            facet.role == Role::Skin
                && closest_on_triangle(&relative(&facet.corners, point), Vec3::ZERO).length() <= self.precision.snap
        };
        self.solid.any_facet_in(&Aabb::at(point).padded(self.precision.snap), on_skin) || self.solid.encloses(point)
    }

    fn pass_sheet(&self, facet: &Triangle, kept: &mut Vec<Triangle>) -> Result<()> {
        let snap = self.precision.snap;
        let (mut cuts, mut lying) = (Cuts::new(facet, snap), Vec::new());
        self.solid.each_facet_in(&Aabb::of_triangle(facet).padded(snap), |other| {
            if other.role == Role::Skin && cuts.add(&other.corners) {
                lying.push(relative(&other.corners, facet[0]));
            }
        });
        let is_kept = |piece: &Polygon| {
            host::poll();
            let center = piece.center();
            // A facet that is narrower than the snapping distance has no room for cuts, and is judged like a point.
            let is_inside = match cuts.is_uncut() && piece.is_narrower_than(4.0 * snap) {
                true => self.holds(center + facet[0]),
                false => {
                    lying.iter().any(|other| closest_on_triangle(other, center).distance(center) <= snap)
                        || self.solid.encloses(center + facet[0])
                }
            };
            is_inside == self.keeps_inside
        };
        let mut pieces = Pieces::default();
        if !cuts.cut(&mut pieces, |_| true) {
            return Err(too_many_facets());
        }
        let restore =
            |point| cuts.corners.iter().position(|&corner| corner == point).map_or(point + facet[0], |at| facet[at]);
        for piece in pieces.done.iter().filter(|piece| is_kept(piece)) {
            kept.extend(piece.fan().map(|corners| corners.map(restore)));
        }
        if kept.len() > 2 * MAX_FACETS { Err(too_many_facets()) } else { Ok(()) }
    }

    fn pass_segment(&self, from: Vec3, to: Vec3, mesh: &mut Mesh) -> Result<()> {
        let (Precision { snap, grain }, way) = (self.precision, to - from);
        let mut shares = Vec::new();
        self.solid.tree().along_ray(from, way, 1.0, 2.0 * snap, |slot| {
            let frame = Frame::of(&relative(&self.solid.corners(slot), from));
            let (plane, mut over) = (frame.plane(), Polygon::of(&[Vec3::ZERO, way, way]));
            if !over.clip_all(&frame.fence(grain)) {
                return;
            }
            let heights = [over.corners[0], over.corners[over.corners.len() - 1]].map(|end| plane.height(end));
            if heights.iter().all(|height| height.abs() <= snap) && over.bounds().size().length() > 4.0 * snap {
                over.clip_all(&frame.walls().map(|wall| wall.raised(grain / 1024.0)));
                shares.extend(over.corners.iter().map(|end| end.dot(way) / way.length_squared()));
            } else if heights[0].min(heights[1]) <= grain && heights[0].max(heights[1]) >= -grain {
                shares.push(plane.offset / plane.normal.dot(way));
            }
        });
        let least = snap / way.length();
        shares.retain(|share| (least..1.0 - least).contains(share));
        host::sort_by_key(&mut shares, |share| share.to_bits());
        shares.dedup_by(|share, kept| *share - *kept < least);
        let stops: Vec<Vec3> =
            [from].into_iter().chain(shares.iter().map(|share| from + way * *share)).chain([to]).collect();
        let mut start = None;
        for ends in stops.windows(2) {
            // A stretch that ends on the boundary is short or grazing, so more than its middle must be near.
            let is_inside = self.solid.encloses(ends[0].midpoint(ends[1]))
                || [0.01, 0.5, 0.99].iter().all(|&share| self.holds(ends[0].lerp(ends[1], share)));
            if is_inside == self.keeps_inside {
                start.get_or_insert(ends[0]);
            } else if let Some(start) = start.take() {
                mesh.push_segment(start, ends[0])?;
            }
        }
        start.map_or(Ok(()), |start| mesh.push_segment(start, to))
    }
}

/// The segments and points of a body. Vertices are numbered as they were given, so a line keeps its order.
pub(crate) fn wires_in_order(body: &Body<'_>) -> Vec<(Vec3, Vec3)> {
    let mut slots: Vec<u32> = body.slots(Role::Wire).collect();
    host::sort_by_key(&mut slots, |&slot| body.vertex_numbers(slot));
    slots.into_iter().map(|slot| body.corners(slot)).map(|[from, to, _]| (from, to)).collect()
}

/// The same surface in as few facets as its shape needs. The triangles may face any way, but not overlap.
fn merged_sheets(triangles: &[Triangle], grain: f64) -> Result<Vec<Triangle>> {
    let (pool, facets) = VertexPool::of(&mend::mend(triangles, grain));
    let mut sheets = Faceted::new(pool.points, &facets, grain);
    for face in &sheets.faces {
        host::poll();
        for facet in face.facets.clone() {
            if area_vector(&sheets.facets[facet].map(|vertex| sheets.points[vertex as usize])).dot(face.flat.normal)
                < 0.0
            {
                sheets.facets[facet] = reversed(sheets.facets[facet]);
            }
        }
    }
    Ok(Outlines::of(sheets, Wear::Cut).finish(grain)?.triangles().collect())
}
