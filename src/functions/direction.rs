use super::search::{is_near, region_toward};
use crate::glue::LazyBody;
use pgbody_geometry::Result;
use pgbody_geometry::direction::{Direction, Variant};

fn holds(direction: Direction, a: LazyBody, b: LazyBody, variant: Variant, tolerance: f64) -> Result<bool> {
    let (a_bounds, b_bounds) = (a.bounds()?, b.bounds()?);
    if variant.halfspace {
        return direction.holds_for_boxes(&a_bounds, &b_bounds, variant.strict, tolerance);
    }
    let may_hold = region_toward(&b_bounds, direction, variant, false, tolerance)?
        .is_some_and(|region| is_near(&a_bounds, &region));
    Ok(may_hold && direction.holds(&a.open().get()?, &b.open().get()?, variant, tolerance)?)
}

macro_rules! directions {
    ($($name:ident: $direction:ident),*) => {
        $(
            export![$name];

            fn $name(a: LazyBody, b: LazyBody, strict: bool, halfspace: bool, tolerance: f64) -> Result<bool> {
                holds(Direction::$direction, a, b, Variant { strict, halfspace }, tolerance)
            }
        )*
    };
}

directions!(above: ABOVE, below: BELOW, north_of: NORTH, south_of: SOUTH, east_of: EAST, west_of: WEST);
