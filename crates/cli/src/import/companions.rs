//! The two tables beside an import's own. A role that may not make or fill them still imports.

use crate::database::{Database, filled};
use crate::source::Origin;
use anyhow::Result;
use pgbody_ifc::Link;

/// Makes the table if it is missing, and fills it. Returns why it could not.
fn keep(
    database: &Database,
    table: &str,
    definition: &str,
    fill: impl FnOnce() -> Result<()>,
) -> Result<Option<String>> {
    let outcome = database.attempt(|| {
        if !database.has_table(table)? {
            database.run(&filled(definition, &[("table", table)]))?;
        }
        fill()
    })?;
    Ok(outcome
        .err()
        .map(|error| format!("{table} was not written: {}", error.to_string().lines().next().unwrap_or_default())))
}

pub fn keep_links(database: &Database, table: &str, model: &str, links: &[Link]) -> Result<Option<String>> {
    let name = database.table_beside(table, "links")?;
    let json = serde_json::to_string(&links.iter().map(|link| [&link.from, link.kind, &link.to]).collect::<Vec<_>>())?;
    keep(database, &name, include_str!("links_table.sql"), || {
        database.query(&filled(include_str!("links.sql"), &[("links", &name)]), &[model, &json])?;
        database.run(&format!("ANALYZE {name}"))
    })
}

pub fn keep_origins(
    database: &Database,
    table: &str,
    model: &str,
    origins: &[Origin],
    notes: &str,
) -> Result<Option<String>> {
    let name = database.table_beside(table, "models")?;
    keep(database, &name, include_str!("models_table.sql"), || {
        database.query(&format!("DELETE FROM {name} WHERE model = $1"), &[model])?;
        database.query(
            &filled(include_str!("models.sql"), &[("models", &name)]),
            &[model, &serde_json::to_string(origins)?, notes],
        )?;
        Ok(())
    })
}
