//! Says in other words what the tessellator would get wrong, by replacing records of the STEP text.

mod profiles;
mod representations;
mod rewriter;
mod sweeps;
mod units;

use ifc_lite_core::{EntityIndex, EntityScanner};
use rewriter::Rewriter;
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::sync::Arc;

/// In metres: a curve whose facets would stray farther than this is cut anew.
const COARSE: f64 = 5e-3;
/// In metres: how far those new facets stray.
const CHORD_ERROR: f64 = 1e-3;
/// Enough for a full circle of 3 km radius.
const MAX_STEPS: f64 = 4096.0;

/// STEP text and where its records are.
pub(crate) struct Step<'a> {
    pub text: Cow<'a, [u8]>,
    pub index: Arc<EntityIndex>,
}

pub(crate) struct Restated<'a> {
    pub step: Step<'a>,
    pub states_unit: bool,
    /// Solids that will be drawn wrongly all the same.
    pub doubtful: FxHashSet<u32>,
}

/// `assumed_unit`, in metres, serves a file that states none.
pub(crate) fn restate(step: Step<'_>, assumed_unit: Option<f64>) -> Restated<'_> {
    // Units come first, since the rest goes by lengths in metres.
    let mut rewriter = Rewriter::new(&step);
    let states_unit = units::settle(&mut rewriter, assumed_unit).unwrap_or(false);
    let step = rewriter.finish().unwrap_or(step);

    let (mut rewriter, mut scanner) = (Rewriter::new(&step), EntityScanner::new(&*step.text));
    let (mut swept, mut is_from_allplan) = (Vec::new(), false);
    while let Some((id, keyword, start, end)) = scanner.next_entity() {
        let is = |class: &str| keyword.eq_ignore_ascii_case(class);
        // A record that cannot be followed is left to the tessellator, which reports it.
        if is("IfcProductDefinitionShape") {
            representations::keep_only_bodies(&mut rewriter, id);
        } else if is("IfcIndexedPolyCurve") {
            profiles::refine_arcs(&mut rewriter, id);
        } else if profiles::CLASSES.into_iter().any(is) {
            profiles::outline(&mut rewriter, id);
        } else if sweeps::CLASSES.into_iter().any(is) {
            swept.push(id);
        } else if is("IfcApplication") {
            is_from_allplan |= step.text[start..end].windows(7).any(|word| word.eq_ignore_ascii_case(b"allplan"));
        }
    }
    let mut doubtful = FxHashSet::default();
    for id in swept {
        if sweeps::redraw(&mut rewriter, id, is_from_allplan) == Some(sweeps::Outcome::Pinched) {
            doubtful.insert(id);
        }
    }
    Restated { step: rewriter.finish().unwrap_or(step), states_unit, doubtful }
}

/// How far the chords stray from an arc that is cut into steps of `angle`.
fn sag(radius: f64, angle: f64) -> f64 {
    radius * (1.0 - (angle / 2.0).cos())
}

/// How many chords follow an arc to within `CHORD_ERROR`.
fn steps(radius_in_metres: f64, angle: f64) -> usize {
    (angle.abs() * (radius_in_metres / (8.0 * CHORD_ERROR)).sqrt()).ceil().clamp(2.0, MAX_STEPS) as usize
}
