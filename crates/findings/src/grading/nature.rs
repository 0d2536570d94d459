//! What kind of thing a finding is.

use super::sorts::OTHER;
use crate::sighting::Sighting;
use crate::subject::Subject;
use pgbody_geometry::likeness::overlap;
use rustc_hash::FxHashSet;
use serde::Deserialize;

/// Two are one part if they share this much of a volume, or of their boxes. Two services must share nearly all.
const MOST: f64 = 0.5;
const NEARLY_ALL: f64 = 0.9;
/// Steel sections that lie a web's thickness apart share this much at least. Beams and braces that cross share less.
const SOME: f64 = 0.15;
/// In metres: by so much two drawings of one joint may differ.
const DETAIL: f64 = 0.025;

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Nature {
    #[default]
    Clash,
    /// Two come too close.
    Clearance,
    /// One model has an element twice.
    Copy,
    /// Two models have one part, each in its own way, or this follows from that.
    #[serde(rename = "same part")]
    SamePart,
    /// What a rule in SQL or of a ready-made kind has found.
    Other,
}

pub fn natures(sightings: &[Sighting]) -> Vec<Nature> {
    let twins: FxHashSet<i64> =
        sightings.iter().filter(|seen| is_same_part(seen)).flat_map(Sighting::subjects).map(|own| own.id).collect();
    let nature = |seen: &Sighting| {
        let Some(b) = &seen.b else { return Nature::Other };
        if seen.is_equal() && seen.a.model == b.model && seen.a.trade == b.trade {
            Nature::Copy
        } else if is_same_part(seen) || follows_from_twin(seen, b, &twins) {
            Nature::SamePart
        } else if seen.is_clash() {
            Nature::Clash
        } else if seen.gap.is_some() {
            Nature::Clearance
        } else {
            Nature::Other
        }
    };
    sightings.iter().map(nature).collect()
}

/// Of two models, and both known to be built by one trade.
fn is_one_trades(a: &Subject, b: &Subject) -> bool {
    a.model != b.model && !a.is_service && a.trade == b.trade && a.trade.as_deref() != Some(OTHER)
}

/// The volume that the two have in common, as a share of the smaller and of the larger.
fn shares(seen: &Sighting, b: &Subject) -> [f64; 2] {
    match (seen.volume, seen.a.volume, b.volume) {
        (Some(common), Some(a), Some(b)) if a.min(b) > 0.0 => [common / a.min(b), common / a.max(b)],
        _ => [0.0; 2],
    }
}

fn is_same_part(seen: &Sighting) -> bool {
    let (a, Some(b)) = (&seen.a, &seen.b) else { return false };
    if a.model == b.model || a.is_service != b.is_service {
        return false;
    }
    let [of_smaller, of_larger] = shares(seen, b);
    if a.is_service {
        return a.is_of_trade(b) && (seen.is_equal() || of_larger >= NEARLY_ALL);
    }
    let is_beside =
        of_smaller >= SOME && overlap(&a.bounds(), &b.bounds()) >= MOST && (a.trade == b.trade || a.part == b.part);
    // A supplier draws the plates and bolts of what a designer draws as one.
    let is_piece = of_smaller >= MOST && is_one_trades(a, b);
    seen.is_equal() || of_larger >= MOST || is_beside || is_piece
}

/// The twin of one meets the other too, as the parts of one model do. What merely crosses a twin is a clash all the same.
fn follows_from_twin(seen: &Sighting, b: &Subject, twins: &FxHashSet<i64>) -> bool {
    let is_slight = seen.size.is_some_and(|size| size > 0.0 && size < DETAIL);
    let count = seen.subjects().filter(|own| twins.contains(&own.id)).count();
    seen.is_clash()
        && is_one_trades(&seen.a, b)
        && (count == 2 || count == 1 && (is_slight || shares(seen, b)[0] >= SOME))
}
