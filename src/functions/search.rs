//! The box tests that stand in for the exact operators in an index scan. They let through every pair
//! that an operator could accept, also where that takes rounding for contact.

use crate::glue::{Bytes, LazyBody};
use pgbody_geometry::direction::{Direction, Variant};
use pgbody_geometry::{Aabb, Error, Result, Vec3, non_negative};

export![body_is_near, search_around, search_toward, search_box];

/// The function for each direction. `search_toward` takes a position in this list, so the order is fixed.
pub(crate) const DIRECTIONS: [(&str, Direction); 6] = [
    ("above", Direction::ABOVE),
    ("below", Direction::BELOW),
    ("north_of", Direction::NORTH),
    ("south_of", Direction::SOUTH),
    ("east_of", Direction::EAST),
    ("west_of", Direction::WEST),
];

/// More than any operator overlooks as rounding on account of this box. It grows with the box, so what
/// holds for an index entry holds for its parent.
#[inline]
pub(crate) fn rounding(bounds: &Aabb) -> f64 {
    bounds.resolution() * 128.0 + 1e-100
}

#[inline]
pub(crate) fn is_near(bounds: &Aabb, region: &Aabb) -> bool {
    // Without branches, which no one can foresee for the keys of an index page.
    let gap = (bounds.min - region.max).max(region.min - bounds.max).max_element();
    (gap <= rounding(bounds)) & (gap < f64::INFINITY)
}

#[inline]
fn region_around(bounds: &Aabb, reach: f64) -> Option<Aabb> {
    (!bounds.is_empty()).then(|| bounds.padded(reach + rounding(bounds)))
}

#[inline]
pub(super) fn may_be_within(a: LazyBody, b: LazyBody, reach: f64) -> Result<bool> {
    let bounds = a.bounds()?;
    Ok(region_around(&b.bounds()?, reach).is_some_and(|region| is_near(&bounds, &region)))
}

pub(super) fn region_toward(
    bounds: &Aabb,
    direction: Direction,
    variant: Variant,
    is_first: bool,
    tolerance: f64,
) -> Result<Option<Aabb>> {
    let reach = non_negative("tolerance", tolerance)? + rounding(bounds);
    Ok((!bounds.is_empty()).then(|| direction.search_region(bounds, variant, is_first).padded(reach)))
}

/// An `aabb` must be finite to be written out and read again.
fn finite(region: Aabb) -> Aabb {
    region.intersection(&Aabb::at(Vec3::ZERO).padded(f64::MAX))
}

fn body_is_near(body: LazyBody, region: Aabb) -> Result<bool> {
    Ok(is_near(&body.bounds()?, &region))
}

fn search_around(other: LazyBody, reach: f64) -> Result<Option<Aabb>> {
    Ok(region_around(&other.bounds()?, non_negative("distance or tolerance", reach.clamp(f64::MIN, f64::MAX))?)
        .map(finite))
}

fn search_toward(
    other: LazyBody,
    strict: bool,
    halfspace: bool,
    tolerance: f64,
    direction: i32,
    is_first: bool,
) -> Result<Option<Aabb>> {
    let &(_, direction) = DIRECTIONS
        .get(direction as usize)
        .ok_or_else(|| Error::invalid(format!("direction must be 0 to 5, but is {direction}")))?;
    Ok(region_toward(&other.bounds()?, direction, Variant { strict, halfspace }, is_first, tolerance)?.map(finite))
}

/// It is leakproof, so it raises no error about its arguments: what it cannot make sense of rules nothing out.
/// The side is not converted to UTF-8, which could fail and quote it.
fn search_box(other: LazyBody, reach: f64, Bytes(side): Bytes, halfspace: bool) -> Result<Option<Aabb>> {
    let (bounds, reach) = (other.bounds()?, reach.clamp(f64::MIN, f64::MAX));
    let region = match DIRECTIONS.iter().find(|(name, _)| name.as_bytes() == side) {
        _ if reach.is_nan() || reach < 0.0 => Some(Aabb::EVERYWHERE),
        Some(&(_, direction)) => region_toward(&bounds, direction, Variant { strict: false, halfspace }, false, reach)?,
        None if side.is_empty() => region_around(&bounds, reach),
        None => Some(Aabb::EVERYWHERE),
    };
    Ok(region.map(finite))
}
