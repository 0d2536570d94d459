//! Parts of a boundary.

use crate::glue::{BodyArg, Call, Output, RowsWritten};
use pgbody_geometry::faces::{self as kernel, Circle, FlatFace};
use pgbody_geometry::{BodyBuf, Result, Vec3, construct};
use pgrx::pg_sys::Datum;

export![faces, facing, outline, contact_surface, largest_circle];

fn faces(call: Call, body: BodyArg) -> Result<RowsWritten> {
    call.rows(|rows| {
        kernel::each_face(&body.get()?, |FlatFace { shape, area, normal }| {
            rows.push(|| {
                let [area, x, y, z] = [area, normal.x, normal.y, normal.z].map(Output::into_datum);
                [shape.into_datum(), area, x, y, z]
            });
        })
    })
}

fn facing(body: BodyArg, dx: f64, dy: f64, dz: f64, degrees: f64) -> Result<BodyBuf> {
    kernel::facing(&body.get()?, Vec3::new(dx, dy, dz), degrees)
}

fn outline(body: BodyArg) -> Result<BodyBuf> {
    kernel::outline(&body.get()?)
}

fn contact_surface(a: BodyArg, b: BodyArg, tolerance: f64) -> Result<BodyBuf> {
    kernel::contact_surface(&a.get()?, &b.get()?, tolerance)
}

fn largest_circle(call: Call, surface: BodyArg) -> Result<Option<Datum>> {
    let Some(Circle { center, diameter }) = kernel::largest_circle(&surface.get()?)? else { return Ok(None) };
    call.record([construct::point(center)?.into_datum(), diameter.into_datum()]).map(Some)
}
