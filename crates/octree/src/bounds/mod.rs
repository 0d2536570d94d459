//! Ranges `(low, high)` that hold an exact value, to the accuracy of a depth.
//!
//! For bodies no cells are made: their stored trees already sort space, and are opened only down to the
//! size of a cell. Making cells would cost more than the exact answer.

mod cell_pairs;

pub use cell_pairs::{octree_distance, octree_maxdist};

use crate::cell::checked_depth;
use crate::{Generation, Grid, Octree, generate};
use pgbody_geometry::{Body, Result, distance_limit, metric};

pub type Range = (f64, f64);

/// The diagonal of a cell of the larger body's root cube.
fn cell_diagonal(a: &Body<'_>, b: &Body<'_>, depth: i64) -> Result<f64> {
    let side = a.bounds().size().max(b.bounds().size()).max_element().max(0.0);
    Ok(side * 3_f64.sqrt() / f64::from(1_u32 << checked_depth(depth)?))
}

pub fn distance(a: &Body<'_>, b: &Body<'_>, depth: i64) -> Result<Option<Range>> {
    Ok(metric::distance_range(a, b, cell_diagonal(a, b, depth)?))
}

pub fn maxdist(a: &Body<'_>, b: &Body<'_>, depth: i64) -> Result<Option<Range>> {
    Ok(metric::maxdist_range(a, b, cell_diagonal(a, b, depth)?))
}

pub fn volume(body: &Body<'_>, depth: i64) -> Result<Range> {
    octree_volume(&generate(body, Grid::over(body.bounds(), depth)?, Generation::default())?.octree())
}

/// The inside cells, and all filled ones.
pub fn octree_volume(tree: &Octree<'_>) -> Result<Range> {
    let (stats, cell) = (tree.stats()?, tree.grid.step().powi(3));
    let boundary = stats.boundary_cells as f64;
    Ok((
        (stats.filled_cells - stats.boundary_cells) as f64 * cell,
        (stats.filled_cells as f64 + 6.0 * tree.grid.snap_distance() * boundary) * cell,
    ))
}

/// `distance < limit`, from the first level that decides it.
pub fn is_closer_at(a: &Body<'_>, b: &Body<'_>, limit: f64, depth: i64) -> Result<Option<bool>> {
    decide(a, b, limit, depth, |(low, high)| (high < limit || low >= limit).then_some(high < limit))
}

/// `distance > limit`, from the first level that decides it.
pub fn is_farther_at(a: &Body<'_>, b: &Body<'_>, limit: f64, depth: i64) -> Result<Option<bool>> {
    decide(a, b, limit, depth, |(low, high)| (low > limit || high <= limit).then_some(low > limit))
}

fn decide(
    a: &Body<'_>,
    b: &Body<'_>,
    limit: f64,
    depth: i64,
    verdict: impl Fn(Range) -> Option<bool>,
) -> Result<Option<bool>> {
    distance_limit(limit)?;
    for level in 0..=checked_depth(depth)? {
        let answer = distance(a, b, level.into())?.map_or(Some(false), &verdict);
        if answer.is_some() {
            return Ok(answer);
        }
    }
    Ok(None)
}
