use super::hulls;
use crate::primitive::{closest_between, relative};
use crate::tree::{LEAF_FACETS, PairSearch};
use crate::{Aabb, Body, Result, Triangle, Vec3, distance_limit};
use arrayvec::ArrayVec;
use std::ops::Range;

/// Two bodies of at least this many facets each try the gap between their hulls first.
const MANY_FACETS: u32 = 200;
/// How many facets at each corner of that gap are tried.
const FACETS_AT_CORNER: usize = 12;

/// The least distance between any two points, which is 0 for a body inside a solid.
/// `None` if either is empty.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, metric};
///
/// let cube = construct::cuboid(Vec3::ZERO, Vec3::new(1.0, 1.0, 1.0))?;
/// let lamp = construct::point(Vec3::new(4.0, 5.0, 1.0))?;
/// assert_eq!(metric::distance(&cube.body(), &lamp.body()), Some(5.0));
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn distance(a: &Body<'_>, b: &Body<'_>) -> Option<f64> {
    let apart = surface_distance(a, b)?;
    Some(if apart > 0.0 && enclosed_point(a, b).is_none() { apart } else { 0.0 })
}

/// A range at most `width` wide that holds `distance`. Parts of the trees that are smaller than that
/// stay closed, so the work is bounded by the width and not by the number of facets.
pub fn distance_range(a: &Body<'_>, b: &Body<'_>, width: f64) -> Option<(f64, f64)> {
    let boxes_apart = a.bounds().distance_squared(b.bounds()).sqrt();
    let (found, _) = search(a, b, f64::INFINITY, boxes_apart + width, width)?;
    let rounding = 2.0 * a.bounds().union(b.bounds()).resolution();
    Some(if enclosed_point(a, b).is_some() {
        (0.0, 0.0)
    } else {
        (((found - width).max(boxes_apart) - rounding).max(0.0), found + rounding)
    })
}

/// The least distance between the boundaries.
pub fn surface_distance(a: &Body<'_>, b: &Body<'_>) -> Option<f64> {
    closest_on_boundaries(a, b).map(|(distance, _)| distance)
}

/// A point of `a` and a point of `b` that are `distance` apart.
pub fn shortest_line(a: &Body<'_>, b: &Body<'_>) -> Option<[Vec3; 2]> {
    let (apart, ends) = closest_on_boundaries(a, b)?;
    Some(if apart == 0.0 { [ends[0]; 2] } else { enclosed_point(a, b).map_or(ends, |point| [point; 2]) })
}

/// `distance < limit`, found with as little work as the answer allows.
pub fn is_closer(a: &Body<'_>, b: &Body<'_>, limit: f64) -> Result<bool> {
    let limit = distance_limit(limit)?;
    Ok(limit > 0.0 && is_under(a, b, limit, f64::lt))
}

/// `distance > limit`, found with as little work as the answer allows.
pub fn is_farther(a: &Body<'_>, b: &Body<'_>, limit: f64) -> Result<bool> {
    let limit = distance_limit(limit)?;
    Ok(!a.is_empty() && !b.is_empty() && !is_within(a, b, limit))
}

/// `distance <= limit`.
pub(crate) fn is_within(a: &Body<'_>, b: &Body<'_>, limit: f64) -> bool {
    is_under(a, b, limit, f64::le)
}

fn is_under(a: &Body<'_>, b: &Body<'_>, limit: f64, compare: fn(&f64, &f64) -> bool) -> bool {
    if a.is_empty() || b.is_empty() {
        return false;
    }
    let rounding = 8.0 * a.bounds().union(b.bounds()).resolution();
    if a.bounds().distance_squared(b.bounds()).sqrt() > limit + rounding {
        return false;
    }
    match search(a, b, limit + rounding, limit - rounding, 0.0) {
        None => enclosed_point(a, b).is_some(),
        Some((found, _)) if found <= limit - rounding => true,
        // So close a call must come out as it would from `distance`.
        Some(_) => distance(a, b).is_some_and(|distance| compare(&distance, &limit)),
    }
}

/// A point of one body inside the other, given that their boundaries do not meet.
fn enclosed_point(a: &Body<'_>, b: &Body<'_>) -> Option<Vec3> {
    let inside = |inner: &Body<'_>, outer: &Body<'_>| {
        inner.seeds().take_while(|_| outer.is_solid()).find(|&seed| outer.encloses(seed))
    };
    if a.bounds().meets(b.bounds()) { inside(a, b).or_else(|| inside(b, a)) } else { None }
}

fn closest_on_boundaries(a: &Body<'_>, b: &Body<'_>) -> Option<(f64, [Vec3; 2])> {
    if a.is_empty() || b.is_empty() {
        return None;
    }
    // One order for both ways of asking, so that rounding is the same for both.
    let rank = |body: &Body<'_>| (body.bounds().min.to_array(), body.bounds().max.to_array(), body.boundary().end);
    if rank(a) > rank(b) {
        return closest_on_boundaries(b, a).map(|(distance, [on_b, on_a])| (distance, [on_a, on_b]));
    }
    let rounding = a.bounds().union(b.bounds()).resolution();
    let (distance, ends) = search(a, b, f64::INFINITY, a.bounds().distance_squared(b.bounds()).sqrt() + rounding, 0.0)?;
    Some((if distance <= rounding { 0.0 } else { distance }, ends))
}

/// The closest pair of boundary points under `below` apart, or the first that is at most `enough` apart.
/// Pairs that would be closer by no more than `leeway` are passed over.
fn search(a: &Body<'_>, b: &Body<'_>, below: f64, enough: f64, leeway: f64) -> Option<(f64, [Vec3; 2])> {
    let origin = a.bounds().min.max(b.bounds().min).min(a.bounds().max);
    let mut search = Closest {
        a,
        b,
        origin,
        enough,
        leeway,
        slack: a.tree().slack(b.bounds()),
        least: below,
        limit: 0.0,
        ends: None,
        axis: Vec3::ZERO,
    };
    search.lower_to(below);
    // A search with a limit ends soon enough as it is.
    let is_long = below.is_infinite() && a.boundary().end.min(b.boundary().end) >= MANY_FACETS;
    if !(is_long && search.try_hull_gap()) {
        a.tree().search_pairs(&b.tree(), &mut search);
    }
    search.ends.map(|ends| (search.least, ends.map(|end| end + origin)))
}

struct Closest<'a> {
    a: &'a Body<'a>,
    b: &'a Body<'a>,
    /// Points are taken relative to this, which keeps their digits far from zero.
    origin: Vec3,
    enough: f64,
    leeway: f64,
    slack: f64,
    least: f64,
    limit: f32,
    ends: Option<[Vec3; 2]>,
    /// The direction between the last two facets measured. Their neighbours are mostly apart along it too, which boxes
    /// cannot show on slanted or curved faces.
    axis: Vec3,
}

impl Closest<'_> {
    /// Tries the facets at the gap between the hulls, and returns whether that settles it.
    fn try_hull_gap(&mut self) -> bool {
        let Some(gap) = hulls::between_bodies(self.a, self.b) else { return false };
        self.enough =
            self.enough.max(gap.width + self.leeway.max(4.0 * self.a.bounds().union(self.b.bounds()).resolution()));
        let [first, second] = [(self.a, gap.corners[0]), (self.b, gap.corners[1])].map(|(body, corners)| {
            let mut slots = ArrayVec::<u32, { 3 * FACETS_AT_CORNER }>::new();
            for (corner, count) in corners.into_iter().zip(1..) {
                body.any_facet_in(&Aabb::at(corner), |facet| {
                    slots.extend((!slots.contains(&facet.slot)).then_some(facet.slot));
                    slots.len() >= count * FACETS_AT_CORNER
                });
            }
            slots
        });
        first.iter().any(|&a| second.iter().any(|&b| self.leaves(a..a + 1, b..b + 1)))
    }

    #[inline]
    fn lower_to(&mut self, distance: f64) {
        (self.least, self.limit) = (distance, (distance - self.leeway + self.slack).max(0.0).powi(2) as f32);
    }

    #[inline]
    fn span(&self, &[a, b, c]: &Triangle) -> (f64, f64) {
        let (a, b, c) = (a.dot(self.axis), b.dot(self.axis), c.dot(self.axis));
        (a.min(b).min(c), a.max(b).max(c))
    }
}

impl PairSearch for Closest<'_> {
    #[inline]
    fn limit(&self) -> f32 {
        self.limit
    }

    fn leaves(&mut self, first: Range<u32>, second: Range<u32>) -> bool {
        let mut others = ArrayVec::<(Triangle, f64), LEAF_FACETS>::new();
        for slot in second.take(LEAF_FACETS) {
            let corners = relative(&self.b.corners(slot), self.origin);
            others.push((corners, self.span(&corners).0));
        }
        for slot in first {
            let corners = relative(&self.a.corners(slot), self.origin);
            let mut top = self.span(&corners).1;
            for index in 0..others.len() {
                let (other, bottom) = &others[index];
                let worth = self.least * (1.0 - 4.0 * f64::EPSILON) - self.leeway;
                if bottom - top >= worth
                    || Aabb::of_triangle(&corners).distance_squared(&Aabb::of_triangle(other)) >= worth * worth
                {
                    continue;
                }
                let ends = closest_between(&corners, other, self.enough);
                let distance = ends[0].distance(ends[1]);
                if distance < self.least {
                    self.lower_to(distance);
                    self.ends = Some(ends);
                    if distance <= self.enough || distance == 0.0 {
                        return true;
                    }
                }
                self.axis = (ends[1] - ends[0]) / distance;
                top = self.span(&corners).1;
                others.iter_mut().for_each(|other| other.1 = self.span(&other.0).0);
            }
        }
        false
    }
}
