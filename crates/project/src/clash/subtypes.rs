//! Warns of SQL that asks for a class, and misses its subtypes.

use crate::database::Database;
use anyhow::Result;
use pgbody_words::printable;

/// A sentence for each class that `sql` compares `class` with, and whose subtypes in the table it does not name.
pub fn missed_subtypes(database: &Database, table: &str, sql: &str) -> Result<Vec<String>> {
    let (classes, mut warnings) = (compared_classes(sql), Vec::new());
    if classes.is_empty() || !database.has_column(table, "is_a")? || !database.has_column(table, "class")? {
        return Ok(warnings);
    }
    let query = format!(
        "SELECT json_build_array(class, count(*))::text FROM {table} WHERE $1 = ANY (is_a) AND class <> $1 GROUP BY class ORDER BY class"
    );
    for class in classes {
        let subtypes: Vec<(String, usize)> = database.query(&query, &[class])?.parsed()?;
        let missed = subtypes.iter().filter(|(subtype, _)| !sql.contains(&format!("'{subtype}'")));
        let missed: Vec<String> = missed.map(|(subtype, count)| format!("{count} {subtype}")).collect();
        if !missed.is_empty() {
            let missed = missed.join(", ");
            warnings.push(printable(&format!(
                "class = '{class}' misses {missed}; '{class}' = ANY (is_a) takes its subtypes too"
            )));
        }
    }
    Ok(warnings)
}

/// The strings after `class =`, and in the list after `class IN`.
fn compared_classes(sql: &str) -> Vec<&str> {
    let pieces: Vec<&str> = sql.split('\'').collect();
    let (mut classes, mut is_compared) = (Vec::new(), false);
    for pair in pieces.chunks_exact(2) {
        let before = pair[0].to_ascii_lowercase().replace(char::is_whitespace, "");
        is_compared = ["class=", "classin("].iter().any(|end| before.ends_with(end)) || is_compared && before == ",";
        if is_compared && !classes.contains(&pair[1]) {
            classes.push(pair[1]);
        }
    }
    classes
}
