//! Brings a database of an earlier release up to date.

use crate::books::{Books, Purpose};
use crate::database::Database;
use crate::import::companions;
use crate::import::table::Table;
use anyhow::{Context, Result};

#[derive(Default)]
pub struct Upgraded {
    /// The extension's version before and after, if it changed.
    pub versions: Option<[String; 2]>,
    /// Whether the table got columns, which only an import can fill.
    pub has_new_columns: bool,
    pub new_tables: Vec<String>,
    /// How many findings got their history.
    pub findings: Option<usize>,
}

/// Within the caller's transaction.
pub fn upgrade(database: &Database, table: &str) -> Result<Upgraded> {
    let mut upgraded = Upgraded::default();
    let behind = "SELECT json_build_array(installed_version, default_version)::text FROM pg_available_extensions
                  WHERE name = 'pgbody' AND installed_version <> default_version";
    upgraded.versions = database.query(behind, &[])?.parsed()?.pop();
    if upgraded.versions.is_some() {
        database.run("ALTER EXTENSION pgbody UPDATE").context("cannot update the extension")?;
        database.find_extension()?;
    }
    let Some(table) = Table::find(database, table)? else { return Ok(upgraded) };
    if let Some(statement) = &table.advice {
        database.run(statement)?;
        upgraded.has_new_columns = true;
    }
    upgraded.new_tables = companions::make_missing(database, &table)?;
    upgraded.has_new_columns |= companions::add_missing_columns(database, &table)?;
    let books = Books::open(database, &table.quoted, Purpose::Writing, &[])?;
    upgraded.findings = books.is_upgraded.then_some(books.ledger.findings.len());
    Ok(upgraded)
}
