//! `pgbody export`: a partial model.

use crate::database::{Database, Target};
use crate::output::{counted, extension, say, write_file};
use crate::selection;
use anyhow::{Result, bail};
use pgbody_formats::Named;
use pgbody_geometry::Dimension;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A query with a body column. Columns called name and color are used too
    query: String,
    /// The file to write: .glb, .obj, .stl or .dxf
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    target: Target,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let format = extension(&arguments.output);
    let write: fn(&[Named<'_>]) -> pgbody_geometry::Result<Vec<u8>> = match format.as_str() {
        "glb" => pgbody_formats::write_glb,
        "obj" => |bodies| Ok(pgbody_formats::write_obj(bodies).into_bytes()),
        "stl" => |bodies| Ok(pgbody_formats::write_ascii_stl(bodies).into_bytes()),
        "dxf" => |bodies| Ok(pgbody_formats::write_dxf(bodies).into_bytes()),
        _ => bail!("the name of the output must end in .glb, .obj, .stl or .dxf"),
    };
    let rows = selection::fetch(&Database::connect_to_extension(&arguments.target)?, &arguments.query)?;
    let named: Vec<Named<'_>> =
        rows.iter().map(|row| Named { name: &row.name, body: row.body.body(), color: row.color }).collect();
    write_file(&arguments.output, &write(&named)?)?;
    let with_wires = named
        .iter()
        .filter(|named| named.body.members().any(|(dimension, _)| dimension != Dimension::Triangles))
        .count();
    if format == "stl" && with_wires > 0 {
        eprintln!(
            "pgbody: STL cannot hold the lines and points of {}; the other formats can",
            counted(with_wires, "body", "bodies")
        );
    }
    say(&format!("wrote {} to {}", counted(named.len(), "body", "bodies"), arguments.output.display()))
}
