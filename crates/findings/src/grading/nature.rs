//! What kind of thing a finding is.

use super::sorts::OTHER;
use crate::sighting::Sighting;
use crate::subject::Subject;
use pgbody_geometry::likeness::overlap;
use rustc_hash::FxHashMap;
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

/// By the id of an element, what another model has for it.
type Twins<'a> = FxHashMap<i64, Vec<&'a Subject>>;

pub fn natures(sightings: &[Sighting]) -> Vec<Nature> {
    let mut twins = Twins::default();
    for seen in sightings.iter().filter(|seen| is_same_part(seen)) {
        for (own, other) in seen.b.iter().flat_map(|b| [(&seen.a, b), (b, &seen.a)]) {
            twins.entry(own.id).or_default().push(other);
        }
    }
    let nature = |seen: &Sighting| {
        let Some(b) = &seen.b else { return Nature::Other };
        if seen.is_equal() && seen.a.model == b.model && seen.a.trade == b.trade {
            Nature::Copy
        } else if is_same_part(seen) || follows_from_twin(seen, b, &twins) || is_piece_of_twin(seen, b, &twins) {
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
fn follows_from_twin(seen: &Sighting, b: &Subject, twins: &Twins<'_>) -> bool {
    let is_slight = seen.size.is_some_and(|size| size > 0.0 && size < DETAIL);
    let count = seen.subjects().filter(|own| twins.contains_key(&own.id)).count();
    seen.is_clash()
        && is_one_trades(&seen.a, b)
        && (count == 2 && seen.a.part == b.part || count > 0 && (is_slight || shares(seen, b)[0] >= SOME))
}

/// The stringers of a stair are structure to their maker, though the stair is architecture to its designer.
fn is_piece_of_twin(seen: &Sighting, b: &Subject, twins: &Twins<'_>) -> bool {
    let [piece, whole] = if seen.a.volume < b.volume { [&*seen.a, b] } else { [b, &*seen.a] };
    let is_kin = |twin: &&Subject| twin.model == piece.model && twin.trade == piece.trade;
    !piece.is_service && shares(seen, b)[0] >= MOST && twins.get(&whole.id).is_some_and(|own| own.iter().any(is_kin))
}
