//! Notices a file that is about to be loaded beside its own earlier version.

use super::reading::Named;
use super::table::Table;
use crate::database::Database;
use anyhow::Result;
use pgbody_words::printable;

/// Words that tell versions of a file apart, with or without a number.
const VERSION_WORDS: [&str; 14] =
    ["", "v", "r", "rev", "revision", "version", "ver", "final", "new", "old", "copy", "latest", "updated", "neu"];

/// A sentence for each new model that looks like one of the table.
pub fn hints(database: &Database, table: &Table, models: &[Named]) -> Result<Vec<String>> {
    if models.is_empty() {
        return Ok(Vec::new());
    }
    let query = format!("SELECT DISTINCT to_json(model)::text FROM {table} WHERE model IS NOT NULL");
    let known: Vec<String> = database.query(&query, &[])?.parsed()?;
    let mut hints = Vec::new();
    for named in models.iter().filter(|named| !known.is_empty() && !known.contains(&named.name)) {
        let stem = without_version(&named.name);
        let by_name = known.iter().filter(|other| !stem.is_empty() && without_version(other) == stem).max();
        let (other, reason) = match (sharing_most(database, table, named)?, by_name) {
            (Some(other), _) => (other, "shares most of its GlobalIds with"),
            (None, Some(other)) => (other.clone(), "is named like a version of"),
            (None, None) => continue,
        };
        let name = &named.name;
        hints.push(printable(&format!(
            "{name:?} {reason} the model {other:?}, and stands beside it. If it is to take its place and keep its findings, \
             drop {name:?} with `pgbody models drop`, and import it with --model {other:?}"
        )));
    }
    Ok(hints)
}

fn sharing_most(database: &Database, table: &Table, named: &Named) -> Result<Option<String>> {
    let global_ids: Vec<&String> =
        named.model.elements.iter().filter_map(|element| element.global_id.as_ref()).collect();
    let query = format!(
        "SELECT to_json(model)::text FROM {table} WHERE global_id IN (SELECT jsonb_array_elements_text($1::jsonb)) AND model IS NOT NULL
         GROUP BY model HAVING 2 * count(DISTINCT global_id) > $2::bigint ORDER BY count(*) DESC, model LIMIT 1"
    );
    Ok(database.query(&query, &[&serde_json::to_string(&global_ids)?, &global_ids.len().to_string()])?.parsed()?.pop())
}

/// The words of a name, in lower case, without dates and marks such as `v2` or `rev B`.
fn without_version(name: &str) -> Vec<String> {
    let lower = name.to_lowercase();
    let (mut words, mut follows_mark) = (Vec::new(), false);
    for word in lower.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()) {
        let letters = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let is_index = follows_mark && word.len() == 1 || letters.len() == 4 && letters.starts_with("rev");
        if !VERSION_WORDS.contains(&letters) && !is_index {
            words.push(letters.to_owned());
        }
        follows_mark = ["rev", "revision", "version"].contains(&word);
    }
    words
}
