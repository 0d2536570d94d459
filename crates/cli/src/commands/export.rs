//! `pgbody export`: a partial model, a drawing, or a table of quantities.

use crate::options::Target;
use crate::output::{say, tell, write_file};
use crate::report::saved::{Request, Saved};
use anyhow::Result;
use pgbody_files::{DEFAULT_SCALE, extension};
use pgbody_project::database::{Access, Database};
use pgbody_project::export::Limit;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Any query for .csv and .xlsx, and else one with bodies. Columns called name, class and color describe them,
    /// and for IFC all columns of an import's table do
    query: String,
    /// The file to write: .glb, .obj, .stl, .dxf, .ifc, .svg, .csv or .xlsx
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// An SVG drawing is at 1 to N
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SCALE)]
    scale: f64,
    /// The table whose storeys, units and map an IFC file gets, where no column comes straight from one
    #[arg(long, default_value = "elements")]
    table: String,
    #[command(flatten)]
    target: Target,
}

pub fn run(Arguments { query, output, scale, table, target }: &Arguments) -> Result<()> {
    let request = Request { query, format: &extension(output), table, scale: *scale, limit: Limit::NONE };
    request.check()?;
    let database = Database::open(&target.dbname, Access::Plain)?;
    let Saved { file, content } = request.save(&database)?;
    database.commit()?;
    write_file(output, &file.bytes)?;
    tell(&file.notes);
    say(&format!("wrote {content} to {}", output.display()))
}
