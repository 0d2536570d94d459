use super::footprint::{footprint, upward_triangles, without};
use crate::boolean::Precision;
use crate::faces::each_face;
use crate::topology::DEFAULT_TOLERANCE;
use crate::{Aabb, Body, BodyBuf, Result, construct};

/// Visits each part of the plane that its footprint surrounds, the largest first.
pub fn each_hole(body: &Body<'_>, mut visit: impl FnMut(BodyBuf)) -> Result<()> {
    let plan = footprint(body)?;
    let (taken, bounds) = (upward_triangles(&plan.body()), *plan.body().bounds());
    if taken.is_empty() {
        return Ok(());
    }
    let Aabb { min, max } = bounds.padded(bounds.size().max_element() / 8.0);
    let sheet =
        construct::split_quad([min, min.with_x(max.x), max, max.with_x(min.x)].map(|corner| corner.with_z(0.0)));
    let left = without(&sheet, &taken, Precision::new([bounds], DEFAULT_TOLERANCE)?.grain)?;
    each_face(&left.body(), |face| {
        if face.shape.body().bounds().min.x > min.x.midpoint(bounds.min.x) {
            visit(face.shape);
        }
    })
}
