//! The `pgbody` program: models into PostgreSQL, and partial models, pictures and clash reports out.

mod clash;
mod database;
mod export;
mod global_id;
mod import;
mod likeness;
mod octree;
mod output;
mod render;
mod selection;
mod source;

use clap::Parser;
use std::process::ExitCode;

/// The system's own gives large blocks back at once, and pictures then spend half their time getting them again.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const CLASHES_FOUND: u8 = 1;
const FAILED: u8 = 2;

/// Spatial questions about 3D building models, in PostgreSQL.
#[derive(Parser)]
#[command(name = "pgbody", version, after_help = "Exit status: 0 on success, 1 if `clash` finds any, 2 on an error.")]
enum Command {
    /// Load IFC, ifcZIP, DXF, DWG, STL, OBJ, glTF or CityJSON files into a table, one row an element
    Import(import::Arguments),
    /// Write the bodies that a query returns as IFC, GLB, OBJ, STL, DXF or SVG
    Export(export::Arguments),
    /// Draw the bodies that a query returns as a PNG picture
    Render(render::Arguments),
    /// List the clashes between two sets of elements, worst first
    Clash(clash::Arguments),
    /// Turn a model file into an octree in the POT format, without a server
    Octree(octree::Arguments),
}

fn main() -> ExitCode {
    let status = match Command::parse() {
        Command::Import(arguments) => import::run(&arguments).map(|()| 0),
        Command::Export(arguments) => export::run(&arguments).map(|()| 0),
        Command::Render(arguments) => render::run(&arguments).map(|()| 0),
        Command::Clash(arguments) => clash::run(&arguments).map(|count| if count > 0 { CLASHES_FOUND } else { 0 }),
        Command::Octree(arguments) => octree::run(&arguments).map(|()| 0),
    };
    ExitCode::from(status.unwrap_or_else(|error| {
        eprintln!("pgbody: {error:#}");
        FAILED
    }))
}
