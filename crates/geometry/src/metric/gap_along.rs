//! How far one body can move along a direction before it runs into another.
//!
//! Two facets meet if their shadows along that direction overlap. Such a contact counts only if each body
//! has its inside there, and does not merely pass by with its edge or leave.

use crate::primitive::{Frame, Plane, Polygon, area_vector, closest_between, is_needle, relative, ring_sides, sides};
use crate::topology::{Pair, working_tolerance};
use crate::{Aabb, Body, Error, Facet, Result, Role, Triangle, Vec3};

/// A facet that the direction meets at a smaller sine than this lies along it.
const EDGE_ON: f64 = 1e-7;

/// How far `a` can move along `direction` before it runs into `b`: 0 if they clash already, and `None` if
/// it never does. Sliding along a face does not count, nor does leaving one.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, metric};
///
/// let cube = construct::cuboid(Vec3::ZERO, Vec3::new(1.0, 1.0, 1.0))?;
/// let beam = construct::cuboid(Vec3::new(0.0, 0.0, 3.0), Vec3::new(1.0, 1.0, 4.0))?;
/// assert_eq!(metric::gap_along(&cube.body(), &beam.body(), Vec3::Z, 1e-4)?, Some(2.0));
/// assert_eq!(metric::gap_along(&cube.body(), &beam.body(), Vec3::X, 1e-4)?, None);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn gap_along(a: &Body<'_>, b: &Body<'_>, direction: Vec3, tolerance: f64) -> Result<Option<f64>> {
    let heading = (direction / direction.abs().max_element()).try_normalize();
    let heading = heading.ok_or_else(|| Error::invalid("the direction must be finite and not zero"))?;
    let (rounding, tolerance) = (working_tolerance(a, b, 0.0)?, working_tolerance(a, b, tolerance)?);
    if a.is_empty() || b.is_empty() {
        return Ok(None);
    }
    if Pair::new(a, b, tolerance)?.clashes() {
        return Ok(Some(0.0));
    }
    // The body with fewer facets is the one that is moved.
    let (mover, target, heading) =
        if a.boundary().len() <= b.boundary().len() { (a, b, heading) } else { (b, a, -heading) };
    let way = Way { mover, target, heading, tolerance, rounding };
    let mut least = None;
    for facet in mover.boundary().map(|slot| mover.facet(slot)).filter(|facet| way.leads(facet, heading)) {
        let reach = least.unwrap_or(a.bounds().union(b.bounds()).size().length());
        let start = Aabb::of_triangle(&facet.corners).padded(2.0 * tolerance);
        target.tree().along_sweep(&start, heading, reach as f32 * 1.001, |slot| {
            let other = target.facet(slot);
            if way.leads(&other, -heading) {
                least = way.contact(&facet, &other, least.unwrap_or(f64::INFINITY)).or(least);
            }
        });
    }
    Ok(least.map(|gap| if gap <= rounding { 0.0 } else { gap }))
}

/// How squarely a direction meets a facet. A line or a point has 0.
fn sine(facet: &Triangle, heading: Vec3) -> f64 {
    area_vector(facet).normalize_or_zero().dot(heading).abs()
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
    /// Whether a facet can be the first to meet anything. The normal of a needle is noise, and its neighbours speak for it.
    fn leads(&self, facet: &Facet, heading: Vec3) -> bool {
        facet.role != Role::Skin
            || area_vector(&facet.corners).normalize_or_zero().dot(heading) > EDGE_ON
                && !is_needle(&facet.corners, self.rounding)
    }

    /// The width of a facet's shadow.
    fn breadth(&self, facet: &Triangle) -> f64 {
        let longest = sides(facet).map(|[from, to]| (to - from).cross(self.heading).length());
        area_vector(facet).dot(self.heading).abs() / Vec3::from(longest).max_element().max(f64::MIN_POSITIVE)
    }

    /// The gap between two facets, if it is under `limit` and they do run into each other.
    fn contact(&self, own: &Facet, other: &Facet, limit: f64) -> Option<f64> {
        let origin = own.corners[0];
        let (near, far) = (relative(&own.corners, origin), relative(&other.corners, origin));
        let [near_has_area, far_has_area] =
            [&near, &far].map(|facet| sine(facet, self.heading) > EDGE_ON && !is_needle(facet, self.rounding));
        let contact: Contact = if !near_has_area && !far_has_area {
            self.between_edges(&near, &far)
        } else if !far_has_area || near_has_area && self.breadth(&near) >= self.breadth(&far) {
            self.over(&near, &far).collect()
        } else {
            self.over(&far, &near).map(|[on_far, on_near]| [on_near, on_far]).collect()
        };
        let least = contact.iter().map(|pair| self.gap(pair)).reduce(f64::min).filter(|&least| least < limit)?;
        let contact: Contact = contact.into_iter().map(|pair| pair.map(|point| point + origin)).collect();
        let runs_in = match [own, other].map(|facet| facet.role == Role::Skin) {
            [false, false] => self.thin_ones_meet(&contact, near_has_area && far_has_area),
            _ => self.enters_ahead([own, other], &contact) || self.sinks_deeper([own, other], &contact),
        };
        runs_in.then_some(least.max(0.0))
    }

    fn gap(&self, [from, to]: &[Vec3; 2]) -> f64 {
        (to - from).dot(self.heading)
    }

    /// Sheets and lines have no inside to tell by. Those that touch only now are leaving each other.
    fn thin_ones_meet(&self, contact: &Contact, both_have_area: bool) -> bool {
        // Two sheets that pass each other edge to edge share a shadow without width.
        let shadow = |pair: &[Vec3; 2]| (pair[0] - contact[0][0]).reject_from_normalized(self.heading);
        let is_edge = Polygon { corners: contact.iter().map(shadow).collect() }.is_narrower_than(8.0 * self.rounding);
        !(both_have_area && is_edge) && contact.iter().any(|pair| self.gap(pair) > self.tolerance)
    }

    /// Whether the part of a contact that is yet to come has both bodies behind it.
    fn enters_ahead(&self, [own, other]: [&Facet; 2], contact: &Contact) -> bool {
        self.middle_between(contact, -self.rounding, f64::INFINITY).is_some_and(|[from, to]| {
            self.is_backed(self.mover, own, from, -self.heading) && self.is_backed(self.target, other, to, self.heading)
        })
    }

    /// Whether one has sunk into the other by less than a clash, and has more of it ahead.
    fn sinks_deeper(&self, facets @ [own, other]: [&Facet; 2], contact: &Contact) -> bool {
        let solid_sides = facets.into_iter().filter(|facet| facet.role == Role::Skin);
        let sine = solid_sides.map(|facet| sine(&facet.corners, self.heading)).fold(1.0, f64::min);
        self.middle_between(contact, -2.0 * self.tolerance / sine, 0.0).is_some_and(|[from, to]| {
            let goes_on_from = |point: Vec3| {
                self.is_backed(self.mover, own, point, -self.heading)
                    && self.is_backed(self.target, other, point, self.heading)
            };
            self.target.encloses(from) && goes_on_from(from) || self.mover.encloses(to) && goes_on_from(to)
        })
    }

    /// The middle of the part of a contact whose gaps lie in this range.
    fn middle_between(&self, contact: &Contact, low: f64, high: f64) -> Option<[Vec3; 2]> {
        let mut corners = Contact::new();
        for [start, end] in ring_sides(contact) {
            let (before, after) = (self.gap(&start), self.gap(&end));
            if (low..=high).contains(&before) {
                corners.push(start);
            }
            for level in [low, high].into_iter().filter(|&level| (before < level) != (after < level)) {
                corners.push([0, 1].map(|side| start[side].lerp(end[side], (level - before) / (after - before))));
            }
        }
        let first = *corners.first()?;
        let offset = |side: usize| corners.iter().map(|pair| pair[side] - first[side]).sum::<Vec3>();
        Some([0, 1].map(|side| first[side] + offset(side) / corners.len() as f64))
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
        let sine = sine(&facet.corners, inward);
        [2.0, 8.0, 64.0].into_iter().any(|steps| {
            let probe = point + inward * (steps * depth / sine);
            body.nearest_on_boundary(probe, depth).is_none() && body.encloses(probe)
        })
    }
}
