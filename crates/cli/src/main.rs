//! The `pgbody` program: models into PostgreSQL, and partial models, pictures and clash reports out.

mod check;
mod clash;
mod database;
mod export;
mod global_id;
mod import;
mod likeness;
mod octree;
mod output;
mod render;
mod rooms;
mod selection;
mod serve;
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
#[command(
    name = "pgbody",
    version,
    after_help = "Exit status: 0 on success, 1 if `clash` or `check` finds any, 2 on an error."
)]
enum Command {
    /// Load IFC, ifcZIP, DXF, DWG, STL, OBJ, glTF or CityJSON files into a table, one row an element
    Import(import::Arguments),
    /// Write the bodies that a query returns as IFC, GLB, OBJ, STL, DXF or SVG
    Export(export::Arguments),
    /// Draw the bodies that a query returns as a PNG picture
    Render(render::Arguments),
    /// List the clashes between two sets of elements, worst first
    Clash(clash::Arguments),
    /// Check the models against rules, and keep the findings from run to run
    Check(check::Arguments),
    /// Take statuses and comments of findings back from BCF files
    Review(check::review::Arguments),
    /// Find the rooms that walls and slabs shut in, or where the air leaks out
    Rooms(rooms::Arguments),
    /// Offer a page with SQL beside the building, on this machine
    Serve(serve::Arguments),
    /// Turn a model file into an octree in the POT format, without a server
    Octree(octree::Arguments),
}

fn main() -> ExitCode {
    let by_count = |count: usize| if count > 0 { CLASHES_FOUND } else { 0 };
    let status = match Command::parse() {
        Command::Import(arguments) => import::run(&arguments).map(|()| 0),
        Command::Export(arguments) => export::run(&arguments).map(|()| 0),
        Command::Render(arguments) => render::run(&arguments).map(|()| 0),
        Command::Clash(arguments) => clash::run(&arguments).map(by_count),
        Command::Check(arguments) => check::run(&arguments).map(by_count),
        Command::Review(arguments) => check::review::run(&arguments).map(|()| 0),
        Command::Rooms(arguments) => rooms::run(&arguments).map(|()| 0),
        Command::Serve(arguments) => serve::run(&arguments).map(|()| 0),
        Command::Octree(arguments) => octree::run(&arguments).map(|()| 0),
    };
    ExitCode::from(status.unwrap_or_else(|error| {
        eprintln!("pgbody: {error:#}");
        FAILED
    }))
}
