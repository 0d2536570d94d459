//! Rows as a file of any format that the program writes.

use crate::{dxf, svg};
use anyhow::Result;
use pgbody_formats::Named;
use pgbody_geometry::Dimension;
use pgbody_ifc::row::Row;
use pgbody_ifc::{Surroundings, Written};
use pgbody_words::counted;

pub const FORMATS: [&str; 6] = ["glb", "obj", "stl", "dxf", "ifc", "svg"];
pub const DEFAULT_SCALE: f64 = 100.0;

/// `format` is one of [`FORMATS`]. Only IFC has room for the surroundings, and only SVG has a scale.
pub fn encode(format: &str, rows: &[Row], surroundings: &Surroundings, scale: f64) -> Result<Written> {
    let named: Vec<Named<'_>> =
        rows.iter().map(|row| Named { name: &row.name, body: row.body.body(), color: row.color }).collect();
    let mut notes = Vec::new();
    let has_wires = |named: &&Named<'_>| named.body.members().any(|(dimension, _)| dimension != Dimension::Triangles);
    let bytes = match format {
        "glb" => pgbody_formats::write_glb(&named)?,
        "obj" => pgbody_formats::write_obj(&named).into_bytes(),
        "stl" => {
            if let count @ 1.. = named.iter().filter(has_wires).count() {
                let bodies = counted(count, "body", "bodies");
                notes.push(format!("STL cannot hold the lines and points of {bodies}; the other formats can"));
            }
            pgbody_formats::write_ascii_stl(&named).into_bytes()
        }
        "dxf" => dxf::write(rows)?,
        "svg" => svg::write(rows, scale)?,
        _ => return Ok(pgbody_ifc::write_ifc(rows, surroundings)?),
    };
    Ok(Written { bytes, notes })
}
