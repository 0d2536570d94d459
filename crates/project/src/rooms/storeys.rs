//! The undersides of storeys, and whether the models have a floor there.

use super::envelope::{Duty, Envelope, Part};
use anyhow::Result;
use pgbody_geometry::{Aabb, Body, BodyBuf, Vec3, construct, measure, metric};
use std::collections::BTreeMap;

/// In metres: walls that begin or end within this of each other do so together.
const SAME_HEIGHT: f64 = 0.05;
/// In metres: the most that a floor is thick, and that it lies under the foot of its walls.
const FLOOR_DEPTH: f64 = 0.7;
const HEADROOM: f64 = 2.0;
const TALLEST: f64 = 1000.0;
const LEAST_WALLS: usize = 4;
const THINNEST_PLATE: f64 = 0.01;
/// How far from a wall its floor is looked for, in metres.
const STEP_ASIDE: f64 = 0.5;

pub struct Storey {
    pub name: Option<String>,
    /// The heights at which most of its walls begin and end.
    pub foot: f64,
    pub head: f64,
    /// The box of its walls.
    pub bounds: Aabb,
    pub has_floor: bool,
    /// Whether a slab or a roof lies anywhere over it. Ceilings are often missing from just the largest rooms.
    pub has_cover: bool,
}

impl Storey {
    /// The low walls round a roof make none.
    pub fn can_hold_rooms(&self) -> bool {
        self.head - self.foot > HEADROOM
    }
}

/// From the bottom up.
pub fn find(envelope: &Envelope) -> Result<Vec<Storey>> {
    let mut by_name: BTreeMap<&Option<String>, Vec<&Part>> = BTreeMap::new();
    for wall in envelope.0.iter().filter(|part| part.is_wall()) {
        by_name.entry(&wall.is.storey).or_default().push(wall);
    }
    let mut storeys = Vec::new();
    for (name, walls) in by_name {
        for walls in levels(walls) {
            let foot = commonest(&walls, |bounds| bounds.min.z);
            let standing = standing_at(&walls, foot);
            let most_have = |heights: [f64; 2], counts: Counts| {
                let beside = |wall: &&Part| lies_beside(envelope, &wall.body.body(), heights, counts).map(usize::from);
                anyhow::Ok(2 * standing.iter().map(beside).sum::<Result<usize>>()? >= standing.len())
            };
            storeys.push(Storey {
                name: name.clone(),
                foot,
                head: commonest(&standing, |bounds| bounds.max.z),
                bounds: box_of(&walls),
                has_floor: most_have(floor_heights(foot), is_level_part)?,
                has_cover: most_have([foot + HEADROOM, foot + TALLEST], is_roof)?,
            });
        }
    }
    storeys.sort_by(|a, b| a.foot.total_cmp(&b.foot));
    Ok(storeys)
}

/// The walls of one storey's name may stand on several levels: on a slope, or in a model that has no storeys.
fn levels(mut walls: Vec<&Part>) -> Vec<Vec<&Part>> {
    let mut levels = Vec::new();
    let mut untried = walls.clone();
    while !untried.is_empty() {
        let foot = commonest(&untried, |bounds| bounds.min.z);
        let standing = standing_at(&untried, foot);
        let is_standing = |wall: &&Part| standing.iter().any(|own| std::ptr::eq(*own, *wall));
        untried.retain(|wall| (wall.body.body().bounds().min.z - foot).abs() > FLOOR_DEPTH);
        let others: Vec<&Part> = walls.iter().copied().filter(|wall| !is_standing(wall)).collect();
        // Walls that begin higher or lower among the others are no level of their own.
        let space = box_of(&standing).padded(-STEP_ASIDE);
        let stands_apart = others.iter().all(|wall| !wall.body.body().bounds().meets(&space));
        if standing.len() >= LEAST_WALLS && others.len() >= LEAST_WALLS && !space.is_empty() && stands_apart {
            levels.push(standing);
            walls = others;
        }
    }
    levels.push(walls);
    levels
}

fn standing_at<'a>(walls: &[&'a Part], foot: f64) -> Vec<&'a Part> {
    walls.iter().copied().filter(|wall| (wall.body.body().bounds().min.z - foot).abs() <= SAME_HEIGHT).collect()
}

fn box_of(walls: &[&Part]) -> Aabb {
    walls.iter().fold(Aabb::EMPTY, |all, wall| all.union(wall.body.body().bounds()))
}

/// The height that the greatest length of walls has.
fn commonest(walls: &[&Part], height: impl Fn(&Aabb) -> f64) -> f64 {
    let boxes = walls.iter().map(|wall| *wall.body.body().bounds());
    let mut weighed: Vec<(f64, f64)> = boxes.map(|own| (height(&own), own.size().truncate().length())).collect();
    weighed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let runs = weighed.chunk_by(|a, b| b.0 - a.0 <= 1e-3);
    let lengths = runs.map(|run| (run[run.len() - 1].0, run.iter().map(|(_, length)| length).sum::<f64>()));
    lengths.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |(height, _)| height)
}

fn floor_heights(foot: f64) -> [f64; 2] {
    [foot - FLOOR_DEPTH, foot + FLOOR_DEPTH / 2.0]
}

fn lies_beside(envelope: &Envelope, wall: &Body<'_>, heights: [f64; 2], counts: Counts) -> Result<bool> {
    let middle = measure::centroid(wall).unwrap_or_default();
    for way in [Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y] {
        if lies_at(envelope, middle + way * STEP_ASIDE, heights, counts)? {
            return Ok(true);
        }
    }
    Ok(false)
}

type Counts = fn(&Part) -> bool;

fn is_level_part(part: &Part) -> bool {
    !part.is_wall() && part.is.duty != Duty::Fitting
}

fn is_roof(part: &Part) -> bool {
    is_level_part(part) && part.is.class.as_deref() != Some("IfcCovering")
}

/// Whether such a part lies plumb with a point, between two heights.
fn lies_at(envelope: &Envelope, point: Vec3, [low, high]: [f64; 2], counts: Counts) -> Result<bool> {
    let plumb = construct::segment(point.with_z(low), point.with_z(high))?;
    Ok(envelope.near(&plumb, 1e-3).any(counts))
}

pub fn has_floor_under(envelope: &Envelope, storey: &Storey, point: Vec3) -> Result<bool> {
    lies_at(envelope, point, floor_heights(storey.foot), is_level_part)
}

/// Whether anything lies straight over a point.
pub fn is_covered(whole: &Body<'_>, point: Vec3) -> Result<bool> {
    Ok(metric::gap_along(&construct::point(point)?.body(), whole, Vec3::Z, 0.0)?.is_some())
}

/// A plate under each storey that lacks a floor, which reaches down to the walls below as the floor would; and a lid on
/// one that has nothing over it. More would cut through sound rooms.
pub fn plates(storeys: &[Storey]) -> Result<Vec<BodyBuf>> {
    let carries =
        |lower: &Storey, upper: &Storey| lower.foot < upper.foot && (upper.foot - lower.head).abs() <= FLOOR_DEPTH;
    let floorless: Vec<&Storey> =
        storeys.iter().filter(|storey| storey.can_hold_rooms() && !storey.has_floor).collect();
    let mut plates = Vec::new();
    for storey in &floorless {
        let below = || storeys.iter().filter(|lower| carries(lower, storey));
        let bottom = below().map(|lower| lower.head).fold(storey.foot - THINNEST_PLATE, f64::min);
        let plan = below().fold(storey.bounds, |all, lower| all.union(&lower.bounds));
        plates.push(construct::cuboid(plan.min.with_z(bottom), plan.max.with_z(storey.foot))?);
    }
    for storey @ Storey { bounds, head, .. } in storeys {
        if storey.can_hold_rooms() && !storey.has_cover && !floorless.iter().any(|upper| carries(storey, upper)) {
            plates.push(construct::cuboid(bounds.min.with_z(*head), bounds.max.with_z(head + THINNEST_PLATE))?);
        }
    }
    Ok(plates)
}
