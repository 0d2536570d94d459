//! A model file as one octree.

use crate::read::{Source, has_curves, read};
use anyhow::{Context, Result};
use pgbody_geometry::{Aabb, BodyBuf, Kind};
use pgbody_ifc::{Model, Options};
use pgbody_octree::{Generation, Grid, OctreeBuf, generate, union};
use pgbody_words::{Progress, counted};
use rayon::prelude::*;
use std::path::Path;

/// In cells: how far curved surfaces may stray from their facets.
const CHORD_TOLERANCE: f64 = 0.25;

#[derive(Clone, Copy)]
pub struct Gridding {
    pub depth: i64,
    /// Whether the cells inside are marked, and not only those on the boundary.
    pub fills: bool,
    pub keeps_rooms: bool,
}

pub struct Gridded {
    pub tree: OctreeBuf,
    pub grid: Grid,
    pub bodies: usize,
    pub notes: Vec<String>,
}

struct Scene {
    bodies: Vec<BodyBuf>,
    grid: Grid,
    notes: Vec<String>,
    scale: f64,
}

pub fn octree_of(path: &Path, options: Options, gridding: Gridding, progress: Progress<'_>) -> Result<Gridded> {
    let mut scene = Scene::of(read(path, options, progress)?, gridding)?;
    if has_curves(path) && options.chord_tolerance.is_none() {
        // The size of a cell is known only once the file has been read.
        let chord_tolerance = Some(CHORD_TOLERANCE * scene.grid.step() / scene.scale);
        scene = Scene::of(read(path, Options { chord_tolerance, ..options }, progress)?, gridding)?;
    }
    let Scene { bodies, grid, notes, .. } = scene;
    pgbody_octree::check_size(bodies.iter().map(BodyBuf::body), &grid)?;
    let cores = rayon::current_num_threads();
    let threads = if bodies.len() < 4 * cores { cores } else { 1 };
    let generation = Generation { fill: gridding.fills, threads, ..Generation::default() };
    let trees = bodies.par_iter().map(|body| generate(&body.body(), grid, generation));
    let tree = trees
        .try_reduce_with(|p, q| union(&p.octree(), &q.octree()))
        .context("the file has nothing but rooms; --rooms fills them")??;
    Ok(Gridded { tree, grid, bodies: bodies.len(), notes })
}

impl Scene {
    fn of(sources: Vec<Source>, gridding: Gridding) -> Result<Self> {
        let (mut model, mut scale) = (Model::default(), 1.0);
        for source in sources {
            model.elements.extend(source.model.elements);
            model.notes.extend(source.model.notes);
            scale = source.scale;
        }
        let (rooms, others): (Vec<_>, Vec<_>) =
            model.elements.into_iter().partition(|element| element.is_room() && !gridding.keeps_rooms);
        let bodies: Vec<BodyBuf> =
            others.into_par_iter().map(|element| element.shape.build()).collect::<Result<_, _>>()?;
        let domain = bodies.iter().fold(Aabb::EMPTY, |all, body| all.union(body.body().bounds()));
        let open = bodies.iter().filter(|body| !body.body().is_closed() && body.body().kind() >= Kind::Surface).count();
        let mut notes = model.notes;
        if !rooms.is_empty() {
            notes.push(format!("left out {}; --rooms fills them", counted(rooms.len(), "room", "rooms")));
        }
        if open > 0 {
            notes.push(format!("{} not closed, and so not filled", counted(open, "body is", "bodies are")));
        }
        Ok(Self { bodies, grid: Grid::over(&domain, gridding.depth)?, notes, scale })
    }
}
