//! The three tables of findings, and what differs between the releases that made them.

use crate::database::{Database, filled};
use anyhow::{Result, ensure};
use pgbody_geometry::topology::DEFAULT_TOLERANCE;

/// What is named for the table of elements. The last three are functions.
const SUFFIXES: [&str; 6] = ["findings", "groups", "events", "on_update", "recall", "record"];

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Missing,
    /// Release 0.2.0 had the findings alone.
    WithoutHistory,
    Current,
}

pub struct Tables<'a> {
    pub database: &'a Database,
    /// By the word that stands for each in a template.
    values: Vec<(&'static str, String)>,
}

impl<'a> Tables<'a> {
    pub fn beside(database: &'a Database, table: &str) -> Result<Self> {
        let mut values = vec![("tolerance", DEFAULT_TOLERANCE.to_string()), ("body", database.body_type()?)];
        for suffix in SUFFIXES {
            values.push((suffix, database.table_beside(table, suffix)?));
        }
        Ok(Self { database, values })
    }

    pub fn filled(&self, template: &str, more: &[(&str, &str)]) -> String {
        let own = self.values.iter().map(|(name, value)| (*name, value.as_str()));
        filled(template, &own.chain(more.iter().copied()).collect::<Vec<_>>())
    }

    pub fn findings(&self) -> String {
        self.filled("{findings}", &[])
    }

    pub fn state(&self) -> Result<State> {
        let database = self.database;
        if !database.has_table(&self.findings())? {
            return Ok(State::Missing);
        }
        let has_functions = "SELECT WHERE to_regprocedure($1 || '(jsonb)') IS NOT NULL";
        let is_current = database.has_column(&self.findings(), "seen")?
            && database.has_table(&self.filled("{groups}", &[]))?
            && database.has_table(&self.filled("{events}", &[]))?
            && database.has(has_functions, &[&self.filled("{record}", &[])])?;
        Ok(if is_current { State::Current } else { State::WithoutHistory })
    }

    /// Keeps others from writing findings. Returns what a query of them must end with for that.
    pub fn lock(&self) -> Result<&'static str> {
        // Locking each row writes to it, and keeps the query on one core.
        if !self.database.has("SELECT WHERE has_table_privilege($1, 'UPDATE')", &[&self.findings()])? {
            return Ok("FOR UPDATE");
        }
        self.database.run(&format!("LOCK {} IN EXCLUSIVE MODE", self.findings()))?;
        Ok("")
    }

    /// Makes whatever is missing.
    pub fn complete(&self) -> Result<()> {
        let (database, findings) = (self.database, self.findings());
        ensure!(!findings.contains("$pgbody$"), "the name of the table must not hold $pgbody$");
        if !database.has_table(&findings)? {
            database.run(&self.filled(include_str!("findings_table.sql"), &[]))?;
        }
        for (suffix, column) in [("{groups}", "given_title"), ("{events}", "finding_id")] {
            let table = self.filled(suffix, &[]);
            ensure!(
                !database.has_table(&table)? || database.has_column(&table, column)?,
                "the table {table} was not made by pgbody, which needs its name; rename it"
            );
        }
        database.run(&self.filled(include_str!("additions.sql"), &[]))?;
        let about = "SELECT json_build_array(quote_literal($1), relowner::regrole::text)::text FROM pg_class WHERE oid = $1::regclass";
        for [name, owner] in database.query(about, &[&findings])?.parsed::<[String; 2]>()? {
            database
                .run(&self.filled(include_str!("functions.sql"), &[("findings_name", &name), ("owner", &owner)]))?;
        }
        for reader in database.query(include_str!("readers.sql"), &[&findings])?.parsed::<String>()? {
            database.run(&self.filled("GRANT SELECT ON {groups}, {events} TO {reader}", &[("reader", &reader)]))?;
        }
        Ok(())
    }
}
