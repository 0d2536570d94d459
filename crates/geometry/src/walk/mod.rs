//! Where a person can walk, and how far it is on foot.
//!
//! A [`Walker`] is an upright cylinder. It stands on faces no steeper than 30°, climbs or descends at most a step at a time,
//! and keeps its radius from walls, from what is too high to step on, and from edges that are too deep.
//!
//! The floors are sampled on a `lattice` that is laid along the building, in `block`s that are made as a search reaches them.
//! Each spot knows its exact clearance. A `field` of distances spreads from the `goals`. A walk follows it back, is pulled
//! `taut`, and gets its `profile`.
//!
//! ```
//! use pgbody_geometry::walk::{Walker, walking_path};
//! use pgbody_geometry::{Vec3, construct, measure};
//!
//! let floor = construct::cuboid(Vec3::new(0.0, 0.0, -0.2), Vec3::new(10.0, 10.0, 0.0))?;
//! let exit = construct::point(Vec3::new(4.0, 5.0, 1.0))?;
//! let walker = Walker::new(0.2, 1.8, 0.25)?;
//! let path = walking_path(&[floor.body()], Vec3::new(1.0, 1.0, 0.0), &[exit.body()], walker)?;
//! assert!(path.is_some_and(|path| (measure::line_length(&path.body()) - 5.0).abs() < 0.01));
//! # Ok::<(), pgbody_geometry::Error>(())
//! ```

mod block;
mod field;
mod floors;
mod goals;
mod lattice;
mod places;
mod plan;
mod profile;
mod scene;
mod surface;
mod taut;
mod walker;

pub use places::CutOff;
pub use scene::MAX_FLOOR_AREA;
pub use walker::Walker;

use crate::{Body, BodyBuf, Mesh, Result, Vec3};
use field::Field;
use goals::{Approach, Goals};
use lattice::Lattice;
use scene::Scene;

pub struct Walk {
    pub start: Vec3,
    pub path: BodyBuf,
    /// `None` if it does not start in its place, but at the nearest spot that has a way out.
    pub length: Option<f64>,
    pub cut_off: Option<CutOff>,
}

/// The surface on which the center of a walker can stand.
pub fn walkable(building: &[Body<'_>], walker: Walker) -> Result<BodyBuf> {
    surface::mesh(&mut Lattice::new(Scene::new(building, walker)?))?.build()
}

/// The shortest walk to the nearest target, along the floor and the slope of stairs. A point stands for the floor under it.
pub fn walking_path(
    building: &[Body<'_>],
    from: Vec3,
    targets: &[Body<'_>],
    walker: Walker,
) -> Result<Option<BodyBuf>> {
    let mut lattice = Lattice::new(Scene::new(building, walker)?);
    let starts = Goals::of_point(&mut lattice, from)?;
    if starts.is_empty() {
        return Ok(None);
    }
    let mut field = Field::new(lattice, targets)?;
    if let Some(start) = starts.all().find(|start| field.is_in_target(start.end)) {
        return line(&field.walk_from(*start)?).map(Some);
    }
    let Some(start) = field.spread(|spot| starts.get(spot).is_some())?.and_then(|spot| starts.get(spot)) else {
        return Ok(None);
    };
    line(&field.walk_from(*start)?).map(Some)
}

/// For each place the walk from its worst point that has one. `None` if no target can be reached from anywhere.
pub fn farthest_walks(
    building: &[Body<'_>],
    targets: &[Body<'_>],
    places: &[Body<'_>],
    walker: Walker,
) -> Result<Vec<Option<Walk>>> {
    let mut field = Field::new(Lattice::new(Scene::new(building, walker)?), targets)?;
    field.spread(|_| false)?;
    let mut walks = Vec::new();
    for place in places {
        let worst = places::worst_spot(&mut field, place)?;
        let Some(start) = worst.or_else(|| Some(Approach::at(&field.lattice, places::nearest_spot(&field, place)?)))
        else {
            walks.push(None);
            continue;
        };
        let corners = field.walk_from(start)?;
        let length = corners.windows(2).map(|ends| ends[0].distance(ends[1])).sum::<f64>() + 0.0;
        let cut_off = if worst.is_some() { places::cut_off(&mut field, place)? } else { None };
        walks.push(Some(Walk { start: corners[0], path: line(&corners)?, length: worst.and(Some(length)), cut_off }));
    }
    Ok(walks)
}

/// A walk that is over where it begins is a point.
fn line(corners: &[Vec3]) -> Result<BodyBuf> {
    let mut mesh = Mesh::new();
    match corners {
        &[point] => mesh.push_point(point)?,
        _ => corners.windows(2).try_for_each(|ends| mesh.push_segment(ends[0], ends[1]))?,
    }
    mesh.build()
}
