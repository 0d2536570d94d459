//! The tables of links and of files beside an import's own. A role that may not make or fill them still imports.

use super::links::Links;
use super::table::Table;
use crate::database::{Database, filled};
use anyhow::Result;

/// The tables beside an import's own whose rows belong to models.
pub const SUFFIXES: [&str; 3] = ["objects", "links", "models"];

pub fn not_written(table: &str, error: &anyhow::Error) -> String {
    format!("{table} was not written: {}", format!("{error:#}").lines().next().unwrap_or_default())
}

/// `origins` is JSON. Returns why they could not be kept.
pub fn keep_origins(
    database: &Database,
    table: &str,
    model: &str,
    origins: &str,
    notes: &str,
) -> Result<Option<String>> {
    let name = database.table_beside(table, "models")?;
    let outcome = database.attempt(|| {
        if !database.has_table(&name)? {
            database.run(&filled(include_str!("models_table.sql"), &[("table", &name)]))?;
        }
        database.query(&format!("DELETE FROM {name} WHERE model = $1"), &[model])?;
        let conventions = if database.has_column(&name, "conventions")? { ", conventions" } else { "" };
        let statement = filled(include_str!("models.sql"), &[("models", &name), ("conventions", conventions)]);
        database.query(&statement, &[model, origins, notes])
    })?;
    Ok(outcome.err().map(|error| not_written(&name, &error)))
}

/// Makes those that are missing, for the owner of the table, and returns their names.
pub fn make_missing(database: &Database, table: &Table) -> Result<Vec<String>> {
    let owner = "SELECT relowner::regrole::text FROM pg_class WHERE oid = $1::regclass";
    let (owner, mut made) = (database.query(owner, &[&table.quoted])?.text(0, 0).unwrap_or_default(), Vec::new());
    for suffix in SUFFIXES {
        let name = database.table_beside(&table.quoted, suffix)?;
        if database.has_table(&name)? {
            continue;
        }
        match suffix {
            "objects" => _ = table.prepare_objects(database)?.finish(database, true)?,
            "links" => Links::prepare(database, name.clone())?.finish(database, false)?,
            _ => database.run(&filled(include_str!("models_table.sql"), &[("table", &name)]))?,
        }
        database.run(&format!("ALTER TABLE {name} OWNER TO {owner}"))?;
        let grants = database.query(include_str!("same_grants.sql"), &[&table.quoted, &name])?;
        for grant in (0..grants.count()).filter_map(|row| grants.text(row, 0)) {
            database.run(&grant)?;
        }
        made.push(name);
    }
    Ok(made)
}

/// Tells whether the table of files lacked any.
pub fn add_missing_columns(database: &Database, table: &Table) -> Result<bool> {
    let name = database.table_beside(&table.quoted, "models")?;
    let is_missing = !database.has_column(&name, "conventions")?;
    if is_missing {
        database.run(&format!("ALTER TABLE {name} ADD conventions jsonb"))?;
    }
    Ok(is_missing)
}
