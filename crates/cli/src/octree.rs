//! `pgbody octree`: a model file as a grid for a simulation.

use crate::output::{counted, printable, say, write_file};
use crate::source::{self, Reading, Source};
use anyhow::{Context, Result, bail};
use pgbody_geometry::{Aabb, BodyBuf, Kind};
use pgbody_octree::{Generation, Grid, generate, union};
use rayon::prelude::*;
use std::path::PathBuf;

/// In cells: how far curved surfaces may stray from their facets.
const CHORD_TOLERANCE: f64 = 0.25;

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

struct Scene {
    bodies: Vec<BodyBuf>,
    grid: Grid,
    notes: Vec<String>,
    scale: f64,
}

fn read(arguments: &Arguments, reading: Reading) -> Result<Scene> {
    let (mut model, mut scale) = (pgbody_ifc::Model::default(), 1.0);
    for Source { model: own, scale: own_scale, .. } in source::read(&arguments.input, reading)? {
        model.elements.extend(own.elements);
        model.notes.extend(own.notes);
        scale = own_scale;
    }
    let (rooms, others): (Vec<_>, Vec<_>) =
        model.elements.into_iter().partition(|element| element.is_room() && !arguments.rooms);
    let bodies: Vec<BodyBuf> = others.into_par_iter().map(|element| element.shape.build()).collect::<Result<_, _>>()?;
    let domain = bodies.iter().fold(Aabb::EMPTY, |all, body| all.union(body.body().bounds()));
    let open = bodies.iter().filter(|body| !body.body().is_closed() && body.body().kind() >= Kind::Surface).count();
    let mut notes = model.notes;
    notes.extend(
        (!rooms.is_empty()).then(|| format!("left out {}; --rooms fills them", counted(rooms.len(), "room", "rooms"))),
    );
    notes.extend(
        (open > 0).then(|| format!("{} not closed, and so not filled", counted(open, "body is", "bodies are"))),
    );
    Ok(Scene { bodies, grid: Grid::over(&domain, arguments.depth)?, notes, scale })
}

pub fn run(arguments: &Arguments) -> Result<()> {
    Grid::over(&Aabb::EMPTY, arguments.depth)?;
    let default_output = || PathBuf::from(arguments.input.file_stem().unwrap_or_default()).with_added_extension("pot");
    let output = arguments.output.clone().unwrap_or_else(default_output);
    if output.canonicalize().is_ok_and(|output| arguments.input.canonicalize().is_ok_and(|input| input == output)) {
        bail!("the output would replace the input, {}", arguments.input.display());
    }
    let mut scene = read(arguments, arguments.reading)?;
    if source::has_curves(&arguments.input) && arguments.reading.chord_tolerance.is_none() {
        // The size of a cell is known only once the file has been read.
        let mut reading = arguments.reading;
        reading.chord_tolerance = Some(CHORD_TOLERANCE * scene.grid.step() / scene.scale);
        scene = read(arguments, reading)?;
    }
    let Scene { bodies, grid, notes, .. } = scene;
    pgbody_octree::check_size(bodies.iter().map(BodyBuf::body), &grid)?;
    let cores = rayon::current_num_threads();
    let options = Generation {
        fill: !arguments.no_fill,
        threads: if bodies.len() < 4 * cores { cores } else { 1 },
        ..Generation::default()
    };
    let trees = bodies.par_iter().map(|body| generate(&body.body(), grid, options));
    let tree = trees
        .try_reduce_with(|p, q| union(&p.octree(), &q.octree()))
        .context("the file has nothing but rooms; --rooms fills them")??;

    write_file(&output, &pgbody_formats::write_pot(&tree.octree())?)?;
    let (stats, origin) = (tree.octree().stats()?, grid.origin);
    let mut lines = vec![
        format!("wrote {} at depth {}, from {}", output.display(), grid.depth, counted(bodies.len(), "body", "bodies")),
        format!("root cube: side {} at ({} {} {}); cells of {}", grid.side, origin.x, origin.y, origin.z, grid.step()),
        format!(
            "{} nodes, {} leaves, {} boundary cells, {} filled cells",
            stats.nodes, stats.leaves, stats.boundary_cells, stats.filled_cells
        ),
    ];
    lines.extend(notes.iter().flat_map(|note| note.lines()).map(printable));
    say(&lines.join("\n  "))
}
