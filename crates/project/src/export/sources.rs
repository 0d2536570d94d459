//! Tells which models exported rows come from, where the query does not.

use crate::database::{Database, filled};
use anyhow::Result;
use pgbody_ifc::Share;
use pgbody_ifc::row::Row;
use std::collections::{BTreeMap, BTreeSet};

pub struct Shares {
    pub by_model: BTreeMap<String, Share>,
    /// Whether some rows may be of any model, or of several.
    pub has_strangers: bool,
}

/// How many of the rows the table has with the same GlobalId and box.
pub fn count_unchanged(database: &Database, table: &str, rows: &[Row]) -> Result<usize> {
    let mut clues = Vec::new();
    for row in rows {
        let body = row.body.body();
        clues.push((row.text("global_id"), [body.bounds().min, body.bounds().max].map(|at| at.to_array())));
    }
    let query = filled(include_str!("unchanged.sql"), &[("table", table)]);
    let counts: Vec<usize> = database.query(&query, &[&serde_json::to_string(&clues)?])?.parsed()?;
    Ok(counts.first().copied().unwrap_or(0))
}

/// Rows with a GlobalId are given their model.
pub fn name_models(database: &Database, table: &str, rows: &mut [Row]) -> Result<Shares> {
    let clue = |(number, row): (usize, &Row)| {
        let body = row.body.body();
        (
            number,
            row.text("global_id").map(str::to_owned),
            [body.bounds().min, body.bounds().max].map(|at| at.to_array()),
        )
    };
    let clues: Vec<_> = rows.iter().enumerate().filter(|(_, row)| row.text("model").is_none()).map(clue).collect();
    let query = filled(include_str!("models_of.sql"), &[("table", table)]);
    let mut candidates: BTreeMap<usize, Vec<String>> =
        database.query(&query, &[&serde_json::to_string(&clues)?])?.parsed()?.into_iter().collect();
    let mut sure: BTreeSet<String> = rows.iter().filter_map(|row| row.text("model").map(str::to_owned)).collect();
    sure.extend(candidates.values().filter(|models| models.len() == 1).flatten().cloned());
    let mut has_strangers = false;
    for (number, ..) in clues {
        let mut models = candidates.remove(&number).unwrap_or_default();
        // Two revisions have many rows alike, and the others tell which of them is meant.
        models.retain(|model| sure.contains(model));
        match models.as_slice() {
            [model] if rows[number].text("global_id").is_some() => {
                rows[number].columns.insert("model".to_owned(), model.as_str().into());
            }
            [_] => {}
            _ => has_strangers = true,
        }
    }
    let query = format!(
        "SELECT json_build_array(model, count(*))::text FROM {table} WHERE $1::jsonb ? model AND bbox(shape) IS NOT NULL GROUP BY model"
    );
    let sizes: BTreeMap<String, usize> =
        database.query(&query, &[&serde_json::to_string(&sure)?])?.parsed()?.into_iter().collect();
    let share = |model: String| {
        let count = rows.iter().filter(|row| row.text("model") == Some(&model)).count();
        let share = if sizes.get(&model).is_some_and(|&size| count >= size) { Share::All } else { Share::Some };
        (model, share)
    };
    Ok(Shares { by_model: sure.into_iter().map(share).collect(), has_strangers })
}
