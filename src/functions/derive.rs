//! Bodies from one other.

use super::construct::single_point;
use crate::glue::{BodyArg, Call, Output, RowsWritten};
use pgbody_geometry::{BodyBuf, Mesh, Result, Vec3, derive};
use pgrx::pg_sys::Datum;

export![section_at, section, footprint, convex_hull, oriented_box, dimensions, buffer, fill_holes];
export![plan_angle, inset, holes];

fn section_at(body: BodyArg, z: f64) -> Result<BodyBuf> {
    derive::section(&body.get()?, Vec3::new(0.0, 0.0, z), Vec3::Z)
}

fn section(body: BodyArg, point: BodyArg, nx: f64, ny: f64, nz: f64) -> Result<BodyBuf> {
    derive::section(&body.get()?, single_point("point", &point)?, Vec3::new(nx, ny, nz))
}

fn footprint(body: BodyArg) -> Result<BodyBuf> {
    derive::footprint(&body.get()?)
}

fn plan_angle(body: BodyArg) -> Result<Option<f64>> {
    Ok(derive::plan_angle(&body.get()?))
}

fn inset(body: BodyArg, distance: f64) -> Result<BodyBuf> {
    derive::inset(&body.get()?, distance)
}

fn holes(call: Call, body: BodyArg) -> Result<RowsWritten> {
    call.rows(|rows| derive::each_hole(&body.get()?, |hole| rows.push(|| [hole.into_datum()])))
}

fn convex_hull(body: BodyArg) -> Result<BodyBuf> {
    derive::convex_hull(&body.get()?)
}

fn oriented_box(body: BodyArg) -> Result<BodyBuf> {
    derive::oriented_box(&body.get()?)?.map_or_else(|| Mesh::new().build(), |found| found.to_body())
}

fn dimensions(call: Call, body: BodyArg) -> Result<Option<Datum>> {
    derive::oriented_box(&body.get()?)?.map(|found| call.record(found.sides().map(Output::into_datum))).transpose()
}

fn buffer(body: BodyArg, distance: f64) -> Result<BodyBuf> {
    derive::buffer(&body.get()?, distance)
}

fn fill_holes(body: BodyArg) -> Result<BodyBuf> {
    derive::fill_holes(&body.get()?)
}
