//! The air that the parts shut in. Where they have too many slits to be taken at once, fine parts get stand-ins, and then
//! storeys are taken in turn.

use super::blanks::stand_in;
use super::envelope::{Duty, Envelope, Part};
use super::storeys::Storey;
use anyhow::Result;
use pgbody_geometry::boolean::unite;
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use pgbody_geometry::{Body, BodyBuf, ErrorKind, air};
use pgbody_words::{counted, figure};
use rayon::prelude::*;

/// Beyond this many facets, the attempt to take all at once would be a long wait for a refusal.
const MANY_FACETS: usize = 120_000;
/// In metres: how far under the foot of its walls a storey begins.
const BELOW_FOOT: f64 = 0.7;

pub struct Pockets {
    pub bodies: Vec<BodyBuf>,
    /// What was given up for them.
    pub notes: Vec<String>,
}

pub fn find(envelope: &mut Envelope, storeys: &[Storey], gap: f64) -> Result<Pockets> {
    let mut notes = Vec::new();
    if let Some(bodies) = at_once(envelope, gap)? {
        return Ok(Pockets { bodies, notes });
    }
    let simplified = simplify(envelope);
    if simplified > 0 {
        notes.push(format!("{} taken as plain blocks.", counted(simplified, "fine part is", "fine parts are")));
        if let Some(bodies) = at_once(envelope, gap)? {
            return Ok(Pockets { bodies, notes });
        }
    }
    let mut levels: Vec<f64> = storeys.iter().map(|storey| storey.foot - BELOW_FOOT).collect();
    levels.dedup_by(|next, kept| *next - *kept < 2.0);
    let level = |index: usize| levels.get(index).map_or(f64::INFINITY, |&level| level);
    let bottoms =
        (0..levels.len().max(1)).map(|index| (index, if index == 0 { f64::NEG_INFINITY } else { level(index) }));
    let band = |(index, bottom): (usize, f64)| {
        // With the next storey too, for rooms of double height.
        let found = within(envelope, [bottom, level(index + 2) + 2.0 * BELOW_FOOT], gap)?;
        let is_own = |pocket: &BodyBuf| pocket.body().bounds().min.z < level(index + 1);
        anyhow::Ok(
            found.map(|found| found.into_iter().filter(is_own).collect::<Vec<_>>()).ok_or(level(index) + BELOW_FOOT),
        )
    };
    if levels.len() > 2 {
        notes.push("The storeys were taken in turn, so air that reaches through three of them is no room.".to_owned());
    }
    let mut bodies = Vec::new();
    for outcome in bottoms.collect::<Vec<_>>().into_par_iter().map(band).collect::<Result<Vec<_>>>()? {
        match outcome {
            Ok(found) => bodies.extend(found),
            Err(foot) => notes.push(format!(
                "The storey at {} m has too many slits, and is left out. Try a smaller --gap, or name fewer models with --model.",
                figure(if foot.is_finite() { foot } else { 0.0 }, 2)
            )),
        }
    }
    Ok(Pockets { bodies, notes })
}

/// All parts as one body.
pub fn whole(envelope: &mut Envelope) -> Result<BodyBuf> {
    if is_large(envelope) {
        simplify(envelope);
    }
    Ok(unite(&envelope.0.iter().map(|part| part.body.body()).collect::<Vec<_>>(), DEFAULT_TOLERANCE)?)
}

fn is_large(envelope: &Envelope) -> bool {
    envelope.0.iter().map(|part| part.body.body().facet_count()).sum::<usize>() > MANY_FACETS
}

fn at_once(envelope: &Envelope, gap: f64) -> Result<Option<Vec<BodyBuf>>> {
    if is_large(envelope) { Ok(None) } else { within(envelope, [f64::NEG_INFINITY, f64::INFINITY], gap) }
}

/// The pockets that lie wholly between two heights. `None` if that is past a limit.
fn within(envelope: &Envelope, [bottom, top]: [f64; 2], gap: f64) -> Result<Option<Vec<BodyBuf>>> {
    let reaches_in = |body: &Body<'_>| body.bounds().max.z >= bottom - gap && body.bounds().min.z <= top + gap;
    let bodies: Vec<Body<'_>> = envelope.0.iter().map(|part| part.body.body()).filter(reaches_in).collect();
    let lies_in = |pocket: &BodyBuf| pocket.body().bounds().min.z >= bottom && pocket.body().bounds().max.z <= top;
    match unite(&bodies, DEFAULT_TOLERANCE).and_then(|whole| air::enclosed_spaces(&whole.body(), gap)) {
        Err(error) if error.kind == ErrorKind::LimitExceeded => Ok(None),
        found => Ok(Some(found?.into_iter().filter(lies_in).collect())),
    }
}

/// Tells how many parts got a stand-in. Walls keep their openings.
fn simplify(envelope: &mut Envelope) -> usize {
    let replace = |part: &mut Part| {
        let simple = stand_in(&part.body.body()).ok().flatten()?;
        part.body = simple;
        Some(())
    };
    envelope
        .0
        .par_iter_mut()
        .filter(|part| !part.is_wall() && part.is.duty != Duty::Fitting)
        .filter_map(replace)
        .count()
}
