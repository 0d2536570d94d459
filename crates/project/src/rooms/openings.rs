//! The openings in walls, found from their shapes, and what fills them.

use super::blanks::{blank, sides_of};
use super::envelope::{Duty, Envelope, Identity, Part};
use anyhow::Result;
use pgbody_geometry::{BodyBuf, boolean, construct, derive, inspect, measure, metric};
use rayon::prelude::*;

/// In metres. Walls on a grid of 1 mm are flat to this.
const FLATNESS: f64 = 0.002;
/// In metres: what two of an opening's three sides are at least.
const LEAST_SIDE: f64 = 0.1;
/// In metres: how far from its opening the middle of a door may be.
const REACH: f64 = 0.3;
/// Fittings that cover this share of an opening shut all of it.
const FILLED_SHARE: f64 = 0.7;

pub struct Opening {
    pub wall: Identity,
    /// The largest door, window or panel in it, if such fill it.
    pub filling: Option<Identity>,
    /// It lies flush with the wall on both sides.
    pub plug: BodyBuf,
    /// Whether the wall goes on over it or something lies on it, and nothing at all is in it.
    pub is_bare: bool,
}

pub fn find(envelope: &Envelope) -> Vec<Opening> {
    // A wall that is too odd for this stays as it is.
    let walls = envelope.0.par_iter().filter(|part| part.is_wall());
    walls.flat_map_iter(|wall| of_wall(envelope, wall).unwrap_or_default()).collect()
}

fn of_wall(envelope: &Envelope, wall: &Part) -> Result<Vec<Opening>> {
    let (body, mut pieces) = (wall.body.body(), Vec::new());
    if body.is_solid() && measure::volume(&derive::convex_hull(&body)?.body()) > 1.0001 * measure::volume(&body) {
        let lacking = boolean::subtract(&blank(&body)?.body(), &body, FLATNESS)?;
        inspect::each_part(&lacking.body(), |piece| pieces.push(piece))?;
    }
    let mut openings = Vec::new();
    for plug in pieces {
        let ([long, wide, _], hole) = (sides_of(&plug.body())?, plug.body());
        if wide >= LEAST_SIDE
            && 2.0 * measure::volume(&hole) > FLATNESS * measure::area(&hole)
            && goes_through(&plug, wall)?
        {
            let around: Vec<&Part> = envelope.near(&plug, REACH).filter(|part| !std::ptr::eq(*part, wall)).collect();
            let filling = filling(&plug, long * wide, &around)?;
            let taken: f64 = around.iter().map(|part| measure::overlap_volume(&part.body.body(), &hole)).sum();
            let has_lintel = hole.bounds().max.z < body.bounds().max.z - FLATNESS;
            let is_bare = filling.is_none()
                && (has_lintel || is_covered(&plug, &around)?)
                && taken < 0.1 * measure::volume(&hole);
            openings.push(Opening { wall: wall.is.clone(), filling, plug, is_bare });
        }
    }
    Ok(openings)
}

/// Whether something, such as a slab, lies on it.
fn is_covered(plug: &BodyBuf, around: &[&Part]) -> Result<bool> {
    let hole = plug.body();
    for part in around {
        let body = part.body.body();
        let is_above = body.bounds().min.z >= hole.bounds().max.z - FLATNESS;
        if is_above && measure::contact_area(&hole, &body, FLATNESS)? > LEAST_SIDE * FLATNESS {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A niche has the wall behind it over as large an area as it is open in front, and an opening only round its edge.
fn goes_through(plug: &BodyBuf, wall: &Part) -> Result<bool> {
    let (plug, wall) = (plug.body(), wall.body.body());
    let ([long, wide, deep], contact) = (sides_of(&plug)?, measure::contact_area(&plug, &wall, FLATNESS)?);
    if contact < 2.0 * (long + wide) * deep + 0.5 * long * wide {
        return Ok(true);
    }
    // One that is deeper than it is wide is as deep as the wall is thick, and has two mouths.
    let thickness = sides_of(&wall)?[2];
    let mouth = measure::volume(&plug) / thickness;
    Ok([long, wide, deep].iter().any(|side| (side - thickness).abs() <= 5.0 * FLATNESS)
        && measure::area(&plug) - contact > 1.9 * mouth)
}

fn filling(plug: &BodyBuf, area: f64, around: &[&Part]) -> Result<Option<Identity>> {
    let mut inside = Vec::new();
    for part in around.iter().filter(|part| matches!(part.is.duty, Duty::Fitting | Duty::Panel)) {
        let middle = construct::point(measure::centroid(&part.body.body()).unwrap_or_default())?;
        if metric::is_closer(&middle.body(), &plug.body(), REACH)? {
            let [long, wide, _] = sides_of(&part.body.body())?;
            inside.push((long * wide, &part.is));
        }
    }
    let is_filled = inside.iter().map(|(own, _)| own).sum::<f64>() >= FILLED_SHARE * area;
    Ok(inside.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| is_filled).map(|(_, is)| is.clone()))
}
