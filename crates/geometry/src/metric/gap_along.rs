//! How far one body can move along a direction before it runs into another.
//!
//! Two facets meet if their shadows along that direction overlap. Such a contact counts only if each body
//! has its inside there, and does not merely pass by with its edge.

use crate::primitive::{Frame, Plane, Polygon, area_vector, closest_between, relative, sides};
use crate::topology::{Pair, working_tolerance};
use crate::{Aabb, Body, Error, Facet, Result, Role, Triangle, Vec3};

/// A facet that the direction meets at a smaller sine than this lies along it.
const EDGE_ON: f64 = 1e-7;

/// How far `a` can move along `direction` before it runs into `b`: 0 if they clash already, and `None` if
/// it never does. Sliding along a face does not count.
pub fn gap_along(a: &Body<'_>, b: &Body<'_>, direction: Vec3, tolerance: f64) -> Result<Option<f64>> {
    let heading = (direction / direction.abs().max_element()).try_normalize();
    let heading = heading.ok_or_else(|| Error::invalid("the direction must be finite and not zero"))?;
    let (rounding, tolerance) = (working_tolerance(a, b, 0.0)?, working_tolerance(a, b, tolerance)?);
    if a.is_empty() || b.is_empty() {
        return Ok(None);
    }
    if (a.is_solid() || b.is_solid()) && Pair::new(a, b, tolerance)?.clashes() {
        return Ok(Some(0.0));
    }
    // The body with fewer facets is the one that is moved.
    let (mover, target, heading) =
        if a.boundary().len() <= b.boundary().len() { (a, b, heading) } else { (b, a, -heading) };
    let way = Way { mover, target, heading, tolerance, rounding };
    let mut least = None;
    for facet in mover.boundary().map(|slot| mover.facet(slot)).filter(|facet| leads(facet, heading)) {
        let reach = least.unwrap_or(a.bounds().union(b.bounds()).size().length());
        let start = Aabb::of_triangle(&facet.corners).padded(2.0 * tolerance);
        target.tree().along_sweep(&start, heading, reach as f32 * 1.001, |slot| {
            let other = target.facet(slot);
            if leads(&other, -heading) {
                least = way.contact(&facet, &other, least.unwrap_or(f64::INFINITY)).or(least);
            }
        });
    }
    Ok(least.map(|gap| if gap <= rounding { 0.0 } else { gap }))
}

/// Whether a facet can be the first to meet anything.
fn leads(facet: &Facet, heading: Vec3) -> bool {
    facet.role != Role::Skin || area_vector(&facet.corners).normalize_or_zero().dot(heading) > EDGE_ON
}

struct Way<'a> {
    mover: &'a Body<'a>,
    target: &'a Body<'a>,
    heading: Vec3,
    tolerance: f64,
    rounding: f64,
}

/// Pairs of points, the second straight ahead of the first.
type Contact = smallvec::SmallVec<[[Vec3; 2]; 8]>;

impl Way<'_> {
    /// The gap between two facets, if it is under `limit` and they do run into each other.
    fn contact(&self, own: &Facet, other: &Facet, limit: f64) -> Option<f64> {
        let origin = own.corners[0];
        let (near, far) = (relative(&own.corners, origin), relative(&other.corners, origin));
        let shadow = |facet: &Triangle| area_vector(facet).normalize_or_zero().dot(self.heading).abs();
        let contact: Contact = if shadow(&near).max(shadow(&far)) <= EDGE_ON {
            self.between_edges(&near, &far)
        } else if shadow(&near) >= shadow(&far) {
            self.over(&near, &far).collect()
        } else {
            self.over(&far, &near).map(|[on_far, on_near]| [on_near, on_far]).collect()
        };
        let gaps = || contact.iter().map(|[from, to]| (to - from).dot(self.heading));
        let (least, most) = (gaps().reduce(f64::min)?, gaps().reduce(f64::max)?);
        if least >= limit || most < -self.tolerance {
            return None;
        }
        let middle = |side: usize| origin + contact.iter().map(|pair| pair[side]).sum::<Vec3>() / contact.len() as f64;
        let has_area = |facet: &Triangle| shadow(facet) > EDGE_ON;
        // Two sheets that pass each other edge to edge share a shadow without width.
        let width =
            Polygon { corners: contact.iter().map(|pair| pair[0].reject_from_normalized(self.heading)).collect() };
        let only_edges_pass = own.role == Role::Sheet
            && other.role == Role::Sheet
            && has_area(&near)
            && has_area(&far)
            && width.is_narrower_than(8.0 * self.rounding);
        (!only_edges_pass
            && self.is_backed(self.mover, own, middle(0), -self.heading)
            && self.is_backed(self.target, other, middle(1), self.heading))
        .then_some(least.max(0.0))
    }

    /// The corners of the part of `other` that lies in line with `screen`, each after its point on `screen`.
    fn over(&self, screen: &Triangle, other: &Triangle) -> impl Iterator<Item = [Vec3; 2]> {
        let (plane, heading) = (Frame::of(screen).plane(), self.heading);
        let outward = plane.normal.dot(heading).signum();
        let wall = |[from, to]: [Vec3; 2]| {
            Plane::through(from, (to - from).cross(heading).normalize_or_zero() * outward).raised(self.rounding)
        };
        let mut part = Polygon::of(other);
        part.clip_all(&sides(screen).map(wall));
        part.corners
            .into_iter()
            .map(move |corner| [corner - heading * (plane.height(corner) / plane.normal.dot(heading)), corner])
    }

    /// Where the shadows of two lines or edge-on sheets cross.
    fn between_edges(&self, near: &Triangle, far: &Triangle) -> Contact {
        let mut contact = Contact::new();
        for (own, other) in sides(near).into_iter().flat_map(|own| sides(far).map(|other| (own, other))) {
            let shadow = |[from, to]: [Vec3; 2]| [from, to, to].map(|end| end.reject_from_normalized(self.heading));
            let lifted = |[from, to]: [Vec3; 2], point: Vec3| {
                let [start, end, _] = shadow([from, to]);
                from.lerp(to, (point - start).dot(end - start) / start.distance_squared(end).max(f64::MIN_POSITIVE))
            };
            let [p, q] = closest_between(&shadow(own), &shadow(other), 0.0);
            if p.distance(q) <= self.rounding {
                contact.push([lifted(own, p), lifted(other, q)]);
            }
        }
        contact
    }

    /// Whether a line that enters a solid's facet at `point` gets clear of its boundary inside.
    fn is_backed(&self, body: &Body<'_>, facet: &Facet, point: Vec3, inward: Vec3) -> bool {
        if facet.role != Role::Skin {
            return true;
        }
        let depth = (self.tolerance / 2.0).min(body.thickness() / 8.0).max(self.rounding);
        let sine = area_vector(&facet.corners).normalize_or_zero().dot(inward).abs();
        [2.0, 8.0, 64.0].into_iter().any(|steps| {
            let probe = point + inward * (steps * depth / sine);
            body.nearest_on_boundary(probe, depth).is_none() && body.encloses(probe)
        })
    }
}
