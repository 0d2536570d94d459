//! Simple solids that stand in for elements.

use anyhow::Result;
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use pgbody_geometry::transform::transform;
use pgbody_geometry::{Affine, Body, BodyBuf, Vec3, boolean, derive, inspect, measure};

/// In metres: the most that a wall or a slab is thick, and a mullion or a column wide.
const SLENDER: f64 = 0.7;
/// A part with more facets than this is worth a stand-in.
const FINE: usize = 100;

/// Those of its tightest box, longest first.
pub fn sides_of(body: &Body<'_>) -> Result<[f64; 3]> {
    Ok(derive::oriented_box(body)?.map_or([0.0; 3], |tightest| tightest.sides()))
}

/// The element as it was before anything was cut from it: all of its convex hull that lies over its plan.
pub fn blank(body: &Body<'_>) -> Result<BodyBuf> {
    let (hull, plan) = (derive::convex_hull(body)?, derive::footprint(body)?);
    let (outline, mut pieces) = (derive::convex_hull(&plan.body())?, 0);
    inspect::each_part(&plan.body(), |_| pieces += 1)?;
    // An opening of the wall's full height parts its plan.
    let is_parted = pieces > 1 && sides_of(&outline.body())?[1] <= SLENDER;
    if is_parted || measure::area(&outline.body()) <= 1.02 * measure::area(&plan.body()) {
        return Ok(hull);
    }
    let bounds = body.bounds().padded(1.0);
    let under = transform(&plan.body(), &Affine::from_translation(Vec3::Z * bounds.min.z))?;
    let shaft = derive::extrude(&under.body(), Vec3::Z * bounds.size().z)?;
    Ok(boolean::clip(&hull.body(), &shaft.body(), DEFAULT_TOLERANCE)?)
}

/// One with fewer slits, for a part such as a profiled mullion, a ribbed deck or a ceiling of slats.
pub fn stand_in(body: &Body<'_>) -> Result<Option<BodyBuf>> {
    if body.facet_count() <= FINE {
        return Ok(None);
    }
    let [_, wide, thick] = sides_of(body)?;
    let is_level = body.bounds().size().z <= SLENDER;
    let simple = match wide <= SLENDER {
        true => derive::convex_hull(body)?,
        false if is_level || thick <= SLENDER / 2.0 => blank(body)?,
        false => return Ok(None),
    };
    Ok(Some(simple).filter(|simple| simple.body().is_solid() && simple.body().facet_count() < body.facet_count()))
}
