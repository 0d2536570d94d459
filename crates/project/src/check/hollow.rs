//! A depth counts only the walls of a hollow duct or pipe. Where one passes through a thin web, that says too little.

use crate::arrays::Parameter;
use crate::building::Building;
use crate::database::filled;
use crate::release::Release;
use anyhow::Result;
use pgbody_findings::{SHALLOW, Sighting, Subject};

/// In metres: a run that is thinner than this throughout may be only a wall round its hollow.
const THIN_WALL: f64 = 0.01;

fn may_be_hollow(subject: &Subject) -> bool {
    let is_run = subject.class.as_ref().is_some_and(|class| class.ends_with("Segment") || class.ends_with("Fitting"));
    subject.is_service && is_run && subject.thickness.is_some_and(|thickness| thickness > 0.0 && thickness < THIN_WALL)
}

/// The ids of the run and of the other element, if it is a shallow clash of such a run.
fn doubtful(seen: &Sighting) -> Option<[i64; 2]> {
    let b = seen.b.as_ref().filter(|_| seen.is_clash() && seen.size < Some(SHALLOW))?;
    let [run, other] = [[&seen.a, b], [b, &seen.a]].into_iter().find(|[run, _]| may_be_hollow(run))?;
    Some([run.id, other.id])
}

/// Gives such clashes the depth that they would have if the run were solid.
pub fn fill(building: &Building<'_>, sightings: &mut [Sighting]) -> Result<()> {
    let doubtful: Vec<([i64; 2], &mut Sighting)> =
        sightings.iter_mut().filter_map(|seen| Some((doubtful(seen)?, seen))).collect();
    if doubtful.is_empty() || !building.database.has_functions_of(Release::Booleans) {
        return Ok(());
    }
    let ids = [0, 1].map(|side| Parameter::ids(doubtful.iter().map(|(ids, _)| ids[side])));
    let places = [0, 1, 2].map(|axis| Parameter::floats(doubtful.iter().map(|(_, seen)| Some(seen.spot()[axis]))));
    let parameters: Vec<Parameter<'_>> = ids.into_iter().chain(places).collect();
    let query = filled(include_str!("hollow.sql"), &[("table", &building.table)]);
    let rows = building.database.query_with(&query, &parameters)?;
    for (row, (_, seen)) in doubtful.into_iter().enumerate() {
        // Less is within the error of the two depths.
        seen.filled_depth = rows.float(row, 0).filter(|depth| Some(depth / 1.1) > seen.size);
    }
    Ok(())
}
