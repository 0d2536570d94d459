//! Says in other words what the tessellator would get wrong, by replacing records of the STEP text.

mod directrix;
mod doubts;
mod face_sets;
mod origins;
mod profiles;
mod representations;
mod rewriter;
mod smoothing;
mod sweeps;
mod units;

use doubts::Doubts;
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
    pub doubts: Doubts,
}

/// `assumed_unit`, in metres, serves a file that states none. Each stage reads what the one before wrote.
/// A record that cannot be followed is left to the tessellator, which reports it.
pub(crate) fn restate(mut step: Step<'_>, assumed_unit: Option<f64>) -> Restated<'_> {
    let states_unit = step.rewrite(|rewriter| units::settle(rewriter, assumed_unit)).unwrap_or(false);
    let mut found = Found::in_text(&step.text);
    step.rewrite(|rewriter| found.shapes.iter().for_each(|&id| _ = representations::keep_only_bodies(rewriter, id)));
    let count = step.index.len();
    let mut doubtful = step.rewrite(|rewriter| origins::bring_near(rewriter, &found.shapes));
    if step.index.len() > count {
        found = Found::in_text(&step.text);
    }
    step.rewrite(|rewriter| {
        found.curves.iter().for_each(|&id| _ = profiles::refine_arcs(rewriter, id));
        let tapers = found.tapers.iter().filter_map(|&id| rewriter.entity(id));
        let ends: FxHashSet<u32> = tapers.flat_map(|taper| [0, 4].map(|end| taper.get_ref(end))).flatten().collect();
        found.profiles.iter().for_each(|&id| _ = profiles::outline(rewriter, id, ends.contains(&id)));
    });
    step.rewrite(|rewriter| found.profiles.iter().for_each(|&id| _ = smoothing::keep_corners(rewriter, id)));
    step.rewrite(|rewriter| {
        doubtful.extend(found.face_sets.iter().filter(|&&id| face_sets::lacks_corners(rewriter, id) == Some(true)));
        let is_out_of_shape =
            |&id: &u32| sweeps::redraw(rewriter, id, found.is_from_allplan) == Some(sweeps::Outcome::OutOfShape);
        doubtful.extend(found.sweeps.iter().copied().filter(is_out_of_shape))
    });
    Restated { step, states_unit, doubts: Doubts { records: doubtful, voids: found.voids } }
}

impl Step<'_> {
    fn rewrite<T>(&mut self, work: impl FnOnce(&mut Rewriter<'_>) -> T) -> T {
        let mut rewriter = Rewriter::new(self);
        let result = work(&mut rewriter);
        if let Some(changed) = rewriter.finish() {
            *self = changed;
        }
        result
    }
}

/// The records that may need restating.
#[derive(Default)]
struct Found {
    shapes: Vec<u32>,
    curves: Vec<u32>,
    profiles: Vec<u32>,
    sweeps: Vec<u32>,
    tapers: Vec<u32>,
    voids: Vec<u32>,
    face_sets: Vec<u32>,
    is_from_allplan: bool,
}

impl Found {
    fn in_text(text: &[u8]) -> Self {
        let (mut found, mut scanner) = (Self::default(), EntityScanner::new(text));
        while let Some((id, keyword, start, end)) = scanner.next_entity() {
            let is = |class: &str| keyword.eq_ignore_ascii_case(class);
            if is("IfcProductDefinitionShape") {
                found.shapes.push(id);
            } else if is("IfcIndexedPolyCurve") {
                found.curves.push(id);
            } else if profiles::CLASSES.into_iter().any(is) {
                found.profiles.push(id);
            } else if sweeps::CLASSES.into_iter().any(is) {
                found.sweeps.push(id);
            } else if is("IfcExtrudedAreaSolidTapered") {
                found.tapers.push(id);
            } else if face_sets::CLASSES.into_iter().any(is) {
                found.face_sets.push(id);
            } else if is("IfcRelVoidsElement") {
                found.voids.push(id);
            } else if is("IfcApplication") {
                found.is_from_allplan |= text[start..end].windows(7).any(|word| word.eq_ignore_ascii_case(b"allplan"));
            }
        }
        found
    }
}

/// How far the chords stray from an arc that is cut into steps of `angle`.
fn sag(radius: f64, angle: f64) -> f64 {
    radius * (1.0 - (angle / 2.0).cos())
}

/// How many chords follow an arc to within `CHORD_ERROR`.
fn steps(radius_in_metres: f64, angle: f64) -> usize {
    (angle.abs() * (radius_in_metres / (8.0 * CHORD_ERROR)).sqrt()).ceil().clamp(2.0, MAX_STEPS) as usize
}
