//! The table of links beside an import's own.

use super::seal::Rowset;
use super::table::{analyze, is_ours};
use crate::arrays::{Parameter, RowSource};
use crate::database::{Database, Rows, filled};
use crate::memory::{Version, Versioned};
use anyhow::Result;
use pgbody_ifc::Link;
use rustc_hash::FxHashSet;

const LINKS_AT_ONCE: usize = 200_000;

/// The two GlobalIds, with the kind between them.
type Ends<'a> = [&'a [u8]; 3];

pub struct Links {
    pub table: String,
    /// It gets its keys after its rows, since one build is faster than many insertions.
    is_new: bool,
}

impl Links {
    pub fn prepare(database: &Database, table: String) -> Result<Self> {
        let is_new = !database.has_table(&table)?;
        if is_new {
            database.run(&filled(include_str!("links_table.sql"), &[("table", &table)]))?;
        }
        Ok(Self { table, is_new })
    }

    pub fn finish(&self, database: &Database, has_changed: bool) -> Result<()> {
        if self.is_new {
            database.run(&filled(include_str!("links_keys.sql"), &[("table", &self.table)]))?;
        }
        if has_changed && is_ours(database, &self.table)? {
            analyze(database, &self.table, "")?;
        }
        Ok(())
    }

    /// Leaves the links that still hold as they are. Returns the model's rows as they now are.
    pub fn replace(&self, database: &Database, model: &str, links: &[Link]) -> Result<Option<Rowset>> {
        let (table, is_versioned) = (&self.table, Versioned::find(database, &self.table)?.is_some());
        let version = Version::columns_if(is_versioned);
        let mut wanted: Vec<Ends<'_>> =
            links.iter().map(|own| [&own.from, own.kind, &own.to].map(str::as_bytes)).collect();
        wanted.sort();
        wanted.dedup();
        let of_model = if self.is_new { "false" } else { "model = $1" };
        let query = format!("SELECT {version}, global_id, kind, other_global_id FROM {table} WHERE {of_model}");
        let present = database.query(&query, &[model])?;
        let (mut versions, mut gone) = (Vec::new(), Vec::new());
        if present.count() > 0 {
            let mut missing: FxHashSet<Ends<'_>> = wanted.iter().copied().collect();
            for row in 0..present.count() {
                let ends = [2, 3, 4].map(|column| present.bytes(row, column).unwrap_or_default());
                if missing.remove(&ends) || wanted.binary_search(&ends).is_ok() {
                    versions.extend(Version::of(&present, row));
                } else {
                    gone.push(ends);
                }
            }
            wanted.retain(|ends| missing.contains(ends));
        }
        let columns = "(model, global_id, kind, other_global_id)";
        for some in gone.chunks(LINKS_AT_ONCE) {
            run(database, model, some, |rows| format!("DELETE FROM {table} WHERE {columns} IN ({rows})"))?;
        }
        let returning = if is_versioned { format!("RETURNING {version}") } else { String::new() };
        for some in wanted.chunks(LINKS_AT_ONCE) {
            let added = run(database, model, some, |rows| format!("INSERT INTO {table} {columns} {rows} {returning}"))?;
            versions.extend((0..added.count()).filter_map(|row| Version::of(&added, row)));
        }
        Ok(is_versioned.then(|| Rowset::of(versions)))
    }
}

/// `statement` is given a query for the rows of some links.
fn run(database: &Database, model: &str, links: &[Ends<'_>], statement: impl Fn(&str) -> String) -> Result<Rows> {
    let mut source = RowSource::default();
    let model = source.constant(Parameter::text(model));
    let ends = [0, 1, 2].map(|part| source.column(Parameter::texts(links.iter().map(|link| Some(link[part])))));
    let rows = format!("SELECT {model}, {} FROM {}", ends.join(", "), source.sql());
    database.query_with(&statement(&rows), &source.parameters)
}
