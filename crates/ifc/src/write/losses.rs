//! Says what a file lacks that its rows or their models had.

use super::structure::{Structure, is_opening};
use super::surroundings::{Share, Surroundings};
use crate::row::Row;
use pgbody_words::counted;
use serde_json::Value;

pub fn of_data(rows: &[Row], surroundings: &Surroundings) -> Vec<String> {
    let mut notes = Vec::new();
    let is_untyped = |row: &&Row| surroundings.conventions_of(row).is_empty() && row.text("global_id").is_some();
    if rows.iter().filter(is_untyped).any(|row| row.object("properties").values().any(has_fraction)) {
        notes.push(
            "the types and units of some properties are not known, so they are plain numbers, in SI where the query has measures; \
             --table names the table that they were imported into, and one of 0.2.0 needs a new import",
        );
    }
    if rows.iter().any(|row| !row.object("measures").is_empty() && !row.columns.contains_key("properties")) {
        notes.push("the file has no properties, since the query has measures without them");
    }
    if surroundings.sources().flat_map(|(_, origin)| &origin.conventions).any(|own| own.has_other_georeference) {
        notes.push("the file lacks the coordinate system of its model, since no map conversion leads there");
    }
    if surroundings.0.len() > 1 && surroundings.0.values().any(|origin| origin.share == Share::Perhaps) {
        notes.push(
            "the model of some rows cannot be told, so its map, grids and storeys may be missing; select model too",
        );
    }
    notes.into_iter().map(str::to_owned).collect()
}

/// Counts and flags need no unit.
fn has_fraction(value: &Value) -> bool {
    match value {
        Value::Object(members) => members.values().any(has_fraction),
        other => other.is_f64(),
    }
}

pub fn of_structure(structure: &Structure<'_>) -> Option<String> {
    let solid = structure.things.iter().filter(|thing| is_opening(&thing.row) && thing.host.is_none()).count();
    (solid > 0).then(|| {
        format!("wrote {} as a solid proxy", counted(solid, "opening without its host", "openings without their hosts"))
    })
}
