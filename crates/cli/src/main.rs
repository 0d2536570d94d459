//! The `pgbody` program: models into PostgreSQL, and partial models, pictures and clash reports out.

mod commands;
mod options;
mod output;
mod progress;
mod report;
mod serve;

use clap::{CommandFactory, Parser};
use std::process::ExitCode;

/// The system's own gives large blocks back at once, and pictures then spend half their time getting them again.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const CLASHES_FOUND: u8 = 1;
const FAILED: u8 = 2;
const EXIT_STATUS: &str = "Exit status: 0 on success, 1 if `clash` or `check` finds something, 2 on an error.";

/// Spatial questions about 3D building models, in PostgreSQL.
#[derive(Parser)]
#[command(
    name = "pgbody",
    version,
    after_help = EXIT_STATUS
)]
enum Command {
    /// Load IFC, ifcZIP, DXF, DWG, STL, OBJ, glTF or CityJSON files into a table, one row an element
    Import(commands::import::Arguments),
    /// Write what a query returns as IFC, GLB, OBJ, STL, DXF, SVG, CSV or XLSX
    Export(commands::export::Arguments),
    /// Draw the bodies that a query returns as a PNG picture
    Render(commands::render::Arguments),
    /// List the clashes between two sets of elements, worst first
    #[command(after_help = EXIT_STATUS)]
    Clash(commands::clash::Arguments),
    /// Check the models against rules, and keep the findings from run to run
    #[command(after_help = EXIT_STATUS)]
    Check(commands::check::Arguments),
    /// List the ready-made kinds of rule, or print one
    Rules(commands::rules::Arguments),
    /// Write the stored findings as a report, without checking again
    Report(commands::report::Arguments),
    /// Take statuses and comments back from BCF files, and the topics of other programs
    Review(commands::review::Arguments),
    /// List the models of the table, or rename or drop one
    Models(commands::models::Arguments),
    /// Bring the extension and the tables of an earlier release up to date
    Upgrade(commands::upgrade::Arguments),
    /// Find the rooms that walls and slabs shut in, or where the air leaks out
    Rooms(commands::rooms::Arguments),
    /// Offer a page with SQL beside the building, on this machine
    Serve(commands::serve::Arguments),
    /// Turn a model file into an octree in the POT format, without a server
    Octree(commands::octree::Arguments),
    /// Print a script with which a shell completes the commands and options
    Completions(commands::describe::Completions),
    /// Write the manual pages
    #[command(hide = true)]
    Manual(commands::describe::Manual),
}

fn main() -> ExitCode {
    let status = match Command::parse() {
        command @ Command::Serve(_) => run(command),
        command => progress::watching(|| run(command)),
    };
    ExitCode::from(status.unwrap_or_else(|error| {
        eprintln!("pgbody: {error:#}");
        FAILED
    }))
}

fn run(command: Command) -> anyhow::Result<u8> {
    let by_count = |count: usize| if count > 0 { CLASHES_FOUND } else { 0 };
    match command {
        Command::Import(arguments) => commands::import::run(&arguments).map(|()| 0),
        Command::Export(arguments) => commands::export::run(&arguments).map(|()| 0),
        Command::Render(arguments) => commands::render::run(&arguments).map(|()| 0),
        Command::Clash(arguments) => commands::clash::run(&arguments).map(by_count),
        Command::Check(arguments) => commands::check::run(&arguments).map(by_count),
        Command::Rules(arguments) => commands::rules::run(&arguments).map(|()| 0),
        Command::Review(arguments) => commands::review::run(&arguments).map(|()| 0),
        Command::Report(arguments) => commands::report::run(&arguments).map(|()| 0),
        Command::Models(arguments) => commands::models::run(&arguments).map(|()| 0),
        Command::Upgrade(arguments) => commands::upgrade::run(&arguments).map(|()| 0),
        Command::Rooms(arguments) => commands::rooms::run(&arguments).map(|()| 0),
        Command::Serve(arguments) => commands::serve::run(&arguments).map(|()| 0),
        Command::Octree(arguments) => commands::octree::run(&arguments).map(|()| 0),
        Command::Completions(arguments) => commands::describe::completions(&arguments, Command::command()).map(|()| 0),
        Command::Manual(arguments) => commands::describe::manual(&arguments, Command::command()).map(|()| 0),
    }
}
