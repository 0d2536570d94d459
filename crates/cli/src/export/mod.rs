//! `pgbody export`: a partial model, or a drawing.

mod ifc;
mod step;
mod svg;

use crate::database::{Database, Target};
use crate::output::{counted, extension, say, write_file};
use crate::selection::{self, Row};
use anyhow::{Result, ensure};
use pgbody_formats::Named;
use pgbody_geometry::Dimension;
use std::path::PathBuf;

pub const FORMATS: [&str; 6] = ["glb", "obj", "stl", "dxf", "ifc", "svg"];
pub const DEFAULT_SCALE: f64 = 100.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// A query with a body column. Columns called name and color are used too, and for IFC class, global_id,
    /// storey and properties
    query: String,
    /// The file to write: .glb, .obj, .stl, .dxf, .ifc or .svg
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// An SVG drawing is at 1 to N
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SCALE)]
    scale: f64,
    #[command(flatten)]
    target: Target,
}

/// `format` is one of [`FORMATS`].
pub fn encode(format: &str, rows: &[Row], scale: f64) -> Result<Vec<u8>> {
    let named: Vec<Named<'_>> =
        rows.iter().map(|row| Named { name: &row.name, body: row.body.body(), color: row.color }).collect();
    Ok(match format {
        "glb" => pgbody_formats::write_glb(&named)?,
        "obj" => pgbody_formats::write_obj(&named).into_bytes(),
        "stl" => pgbody_formats::write_ascii_stl(&named).into_bytes(),
        "dxf" => pgbody_formats::write_dxf(&named).into_bytes(),
        "svg" => svg::write(rows, scale)?,
        _ => ifc::write(rows)?,
    })
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let format = extension(&arguments.output);
    ensure!(
        FORMATS.contains(&format.as_str()),
        "the name of the output must end in .glb, .obj, .stl, .dxf, .ifc or .svg"
    );
    ensure!(
        arguments.scale.is_normal() && arguments.scale > 0.0,
        "the scale must be above 0, but is {}",
        arguments.scale
    );
    let rows = selection::fetch(&Database::connect_to_extension(&arguments.target)?, &arguments.query)?;
    write_file(&arguments.output, &encode(&format, &rows, arguments.scale)?)?;
    let with_wires = rows
        .iter()
        .filter(|row| row.body.body().members().any(|(dimension, _)| dimension != Dimension::Triangles))
        .count();
    if format == "stl" && with_wires > 0 {
        eprintln!(
            "pgbody: STL cannot hold the lines and points of {}; the other formats can",
            counted(with_wires, "body", "bodies")
        );
    }
    say(&format!("wrote {} to {}", counted(rows.len(), "body", "bodies"), arguments.output.display()))
}
