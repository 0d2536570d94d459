//! The extension, the table and its indexes, made where they are missing.

use super::columns::{Column, OPTIONAL, REQUIRED};
use crate::database::{Access, Database, code_of, filled};
use crate::memory::Versioned;
use anyhow::{Result, bail};

/// What PostgreSQL answers for an extension whose files are missing, by release.
const NOT_INSTALLED: [&str; 2] = ["0A000", "58P01"];
/// A privilege is missing, a lock is taken, or triggers have yet to fire.
const NOT_NOW: [&str; 3] = ["42501", "55P03", "55006"];

/// GiST tests every key of a page that it reads, so emptier pages make joins faster. Only a buffered build leaves
/// them so.
const SMALL_PAGES: &str = "buffering = on, fillfactor = 20";

pub struct Table {
    pub quoted: String,
    /// Those of an element's values that it has.
    pub columns: Vec<Column>,
    /// How to add those that it lacks.
    pub advice: Option<String>,
    pub is_versioned: bool,
    is_new: bool,
}

impl std::fmt::Display for Table {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.quoted)
    }
}

fn definitions(columns: &[Column]) -> String {
    columns.iter().map(Column::definition).collect::<Vec<_>>().join(", ")
}

impl Table {
    /// Begins a transaction, since two imports of one model would each miss the other's rows.
    pub fn prepare(database: &Database, name: &str) -> Result<Self> {
        if !database.begin(Access::Exclusive)? {
            database.run("CREATE EXTENSION pgbody").map_err(|error| {
                match NOT_INSTALLED.contains(&code_of(&error)) {
                    true => error.context("cannot create the extension; `make install` puts it on the server"),
                    false => error.context("cannot create the extension"),
                }
            })?;
            database.find_extension()?;
        }
        match Self::find(database, name)? {
            Some(table) => Ok(table),
            None => Self::create(database, database.quoted_table(name)?, 1),
        }
    }

    /// The table of objects beside this one. Its ids count down from -1, so that an id names one row of the two.
    pub fn prepare_objects(&self, database: &Database) -> Result<Self> {
        let name = database.table_beside(&self.quoted, "objects")?;
        Self::find(database, &name)?.map_or_else(|| Self::create(database, name, -1), Ok)
    }

    fn create(database: &Database, quoted: String, step: i32) -> Result<Self> {
        let [required, optional] = [definitions(&REQUIRED), definitions(&OPTIONAL)];
        let (step, body) = (step.to_string(), database.body_type()?);
        let values =
            [("table", &*quoted), ("step", &step), ("required", &required), ("body", &body), ("optional", &optional)];
        database.run(&filled(include_str!("elements_table.sql"), &values))?;
        Ok(Self {
            quoted,
            columns: [&REQUIRED[..], &OPTIONAL].concat(),
            advice: None,
            is_versioned: true,
            is_new: true,
        })
    }

    /// The table as it is, if there is one.
    pub fn find(database: &Database, name: &str) -> Result<Option<Self>> {
        let quoted = database.quoted_table(name)?;
        if !database.has_table(&quoted)? {
            return Ok(None);
        }
        // Whether a column of this name exists, and if so whether it can be filled.
        let fits = |(column, sql_type): (&str, &str)| {
            let query = "SELECT atttypid = $3::regtype AND attgenerated = '' FROM pg_attribute WHERE attrelid = $1::regclass AND attname = $2";
            let rows = database.query(query, &[&quoted, column, sql_type])?;
            anyhow::Ok((rows.count() > 0).then(|| rows.is_true(0, 0)))
        };
        let body = database.body_type()?;
        let required = REQUIRED.map(|column| (column.name, column.sql_type()));
        for (column, sql_type) in
            [("id", "bigint"), ("model", "text")].into_iter().chain(required).chain([("shape", &*body)])
        {
            if fits((column, sql_type))? != Some(true) {
                let sql_type = if column == "shape" { "body" } else { sql_type };
                bail!(
                    "the table {quoted} has no column {column} of type {sql_type}; add it, or choose another table with --table"
                );
            }
        }
        let (mut columns, mut missing) = (REQUIRED.to_vec(), Vec::new());
        for column in OPTIONAL {
            match fits((column.name, column.sql_type()))? {
                Some(fits) => columns.extend(fits.then_some(column)),
                None => missing.push(format!("ADD {}", column.definition())),
            }
        }
        let advice = (!missing.is_empty()).then(|| format!("ALTER TABLE {quoted} {};", missing.join(", ")));
        let is_versioned = Versioned::find(database, &quoted)?.is_some();
        Ok(Some(Self { quoted, columns, advice, is_versioned, is_new: false }))
    }

    /// `None` where the table numbers its rows itself.
    pub fn first_free_id(&self, database: &Database) -> Result<Option<i64>> {
        if database.has("SELECT FROM pg_attribute WHERE attrelid = $1::regclass AND attname = 'id' AND (atthasdef OR attidentity <> '')", &[&self.quoted])? {
            return Ok(None);
        }
        Ok(database.query(&format!("SELECT coalesce(max(id), 0) + 1 FROM {self}"), &[])?.bigint(0, 0))
    }

    /// Indexes come after the rows, since one build is faster than many insertions. Returns what had to be left undone.
    pub fn finish(&self, database: &Database, has_changed: bool) -> Result<Vec<String>> {
        let mut undone = Vec::new();
        if !is_ours(database, &self.quoted)? {
            return Ok(undone);
        }
        let index = format!("CREATE INDEX ON {self} USING gist (shape) WITH ({SMALL_PAGES})");
        if !database.has(include_str!("has_index.sql"), &[&self.quoted])?
            && !try_now(database, &format!("LOCK {self} IN SHARE MODE NOWAIT; {index}"))?
        {
            undone.push(format!(
                "The table has no index on its shapes, and other work on it is in the way. This makes one:\n  {index};"
            ));
        }
        if self.is_new {
            database.run(&format!("CREATE INDEX ON {self} (model, global_id)"))?;
        }
        if has_changed {
            analyze(database, &self.quoted, "(id, model, global_id, class, is_a, name, storey, shape)")?;
        }
        let wanted = database.query(include_str!("model_indexes.sql"), &[&self.quoted, SMALL_PAGES])?;
        for statement in (0..wanted.count()).filter_map(|row| wanted.text(row, 0)) {
            try_now(database, &statement)?;
        }
        Ok(undone)
    }
}

pub fn is_ours(database: &Database, table: &str) -> Result<bool> {
    let owned = "relkind IN ('r', 'p') AND pg_has_role(relowner, 'USAGE')";
    database.has(&format!("SELECT FROM pg_class WHERE oid = to_regclass($1) AND {owned}"), &[table])
}

/// Where other work is in the way, autovacuum catches up.
pub fn analyze(database: &Database, table: &str, columns: &str) -> Result<bool> {
    try_now(database, &format!("LOCK {table} IN SHARE UPDATE EXCLUSIVE MODE NOWAIT; ANALYZE {table} {columns}"))
}

/// Runs statements that only save time, and tells whether it could. They must not wait for a lock: its holder, such as
/// CREATE INDEX CONCURRENTLY, may be waiting for the rows that this transaction has written.
fn try_now(database: &Database, statements: &str) -> Result<bool> {
    match database.attempt(|| database.run(statements))? {
        Err(error) if NOT_NOW.contains(&code_of(&error)) => Ok(false),
        outcome => outcome.map(|()| true),
    }
}
