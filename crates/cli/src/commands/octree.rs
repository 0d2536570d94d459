//! `pgbody octree`: a model file as a grid for a simulation.

use crate::options::Reading;
use crate::output::{say, write_file};
use crate::progress::progress;
use anyhow::{Result, bail};
use pgbody_files::grid::{self, Gridded, Gridding};
use pgbody_geometry::Aabb;
use pgbody_octree::Grid;
use pgbody_words::{counted, printable};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Any file that `pgbody import` reads
    input: PathBuf,
    /// The root cube is split this many times
    #[arg(short, long, default_value_t = 7, allow_negative_numbers = true)]
    depth: i64,
    /// The POT file to write [default: the input's stem with .pot, in this folder]
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Mark only the cells on the boundary, not those inside
    #[arg(long)]
    no_fill: bool,
    /// Count the rooms of an IFC model as filled too
    #[arg(long)]
    rooms: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    Grid::over(&Aabb::EMPTY, arguments.depth)?;
    let default_output = || PathBuf::from(arguments.input.file_stem().unwrap_or_default()).with_added_extension("pot");
    let output = arguments.output.clone().unwrap_or_else(default_output);
    if output.canonicalize().is_ok_and(|output| arguments.input.canonicalize().is_ok_and(|input| input == output)) {
        bail!("the output would replace the input, {}", arguments.input.display());
    }
    let gridding = Gridding { depth: arguments.depth, fills: !arguments.no_fill, keeps_rooms: arguments.rooms };
    let Gridded { tree, grid, bodies, notes } =
        grid::octree_of(&arguments.input, arguments.reading.options(), gridding, &progress)?;
    write_file(&output, &pgbody_formats::write_pot(&tree.octree())?)?;
    let (stats, origin) = (tree.octree().stats()?, grid.origin);
    let mut lines = vec![
        format!("wrote {} at depth {}, from {}", output.display(), grid.depth, counted(bodies, "body", "bodies")),
        format!("root cube: side {} at ({} {} {}); cells of {}", grid.side, origin.x, origin.y, origin.z, grid.step()),
        format!(
            "{} nodes, {} leaves, {} boundary cells, {} filled cells",
            stats.nodes, stats.leaves, stats.boundary_cells, stats.filled_cells
        ),
    ];
    lines.extend(notes.iter().flat_map(|note| note.lines()).map(printable));
    say(&lines.join("\n  "))
}
