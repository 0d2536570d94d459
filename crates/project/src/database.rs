//! The connection. It is libpq's, so names, URLs, variables, password and service files and TLS all
//! work as they do for psql.
//!
//! A pooler may give each transaction another server connection, and that one to other clients afterwards. So all work
//! is done inside transactions, and nothing is set for longer.

use crate::arrays::{Parameter, items_of};
use crate::release::Release;
use anyhow::{Context, Result, bail, ensure};
use libpq::result::ErrorField;
use libpq::{Connection, Format, PQResult, Status, transaction};
use std::cell::Cell;
use std::collections::HashMap;

const UPDATE: &str = "`pgbody upgrade`, or ALTER EXTENSION pgbody UPDATE";

/// A database name, URL or connection string. Without one, the PG* variables hold.
pub type Target = Option<String>;

pub struct Database {
    connection: Connection,
    /// That of its extension, as last found.
    release: Cell<Release>,
}

/// How a transaction stands to others.
#[derive(Clone, Copy)]
pub enum Access {
    /// As the server's settings have it.
    Plain,
    /// All statements see the same rows, and none can write.
    Reading,
    /// Imports, checks and reviews of other connections wait until it ends.
    Exclusive,
}

/// Rows in binary form, in which text is plain UTF-8.
pub struct Rows(PQResult);

/// An error that the server reported.
#[derive(Debug)]
pub struct ServerError {
    message: String,
    /// The SQLSTATE. A lost connection has none.
    pub code: String,
    /// The letter of the statement that it is about, counted from 1.
    pub position: Option<usize>,
}

impl std::fmt::Display for ServerError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for ServerError {}

pub fn code_of(error: &anyhow::Error) -> &str {
    error.downcast_ref::<ServerError>().map_or("", |error| &error.code)
}

/// The text of a `bigint[]`.
pub fn id_list(ids: impl Iterator<Item = i64>) -> String {
    format!("{{{}}}", ids.map(|id| id.to_string()).collect::<Vec<_>>().join(","))
}

/// A statement with each `{name}` replaced. What is put in is not searched again.
pub fn filled(template: &str, values: &[(&str, &str)]) -> String {
    let mut pieces = template.split('{');
    let mut statement = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece
            .split_once('}')
            .and_then(|(name, rest)| Some((values.iter().find(|(known, _)| *known == name)?.1, rest)))
        {
            Some((value, rest)) => statement.extend([value, rest]),
            None => statement.extend(["{", piece]),
        }
    }
    statement
}

fn checked(result: PQResult) -> Result<Rows> {
    if matches!(result.status(), Status::CommandOk | Status::TuplesOk | Status::SingleTuple) {
        return Ok(Rows(result));
    }
    let field = |field: ErrorField| result.error_field(field).ok().flatten().map(str::to_owned);
    let lines: Vec<String> = [ErrorField::MessagePrimary, ErrorField::MessageDetail, ErrorField::MessageHint]
        .into_iter()
        .filter_map(field)
        .collect();
    let message = if lines.is_empty() {
        result.error_message().ok().flatten().unwrap_or_default().trim().to_owned()
    } else {
        lines.join("\n  ")
    };
    Err(ServerError {
        message: if message.is_empty() { "the connection to the server was lost".to_owned() } else { message },
        code: field(ErrorField::Sqlstate).unwrap_or_default(),
        position: field(ErrorField::StatementPosition).and_then(|position| position.parse().ok()),
    }
    .into())
}

impl Database {
    pub fn connect(target: &Target) -> Result<Self> {
        let mut parameters = HashMap::from([("fallback_application_name", "pgbody")]);
        parameters.extend(target.as_deref().map(|name| ("dbname", name)));
        let refused = |error: libpq::errors::Error| ServerError {
            message: error.to_string().trim_end().to_owned(),
            code: String::new(),
            position: None,
        };
        let connection = Connection::with_params(&parameters, true).map_err(refused)?;
        let database = Self { connection, release: Cell::new(Release::LATEST) };
        // The server reports this one back, so a pooler keeps it for each client.
        database.run("SET client_encoding = 'UTF8'")?;
        Ok(database)
    }

    /// Connects to a database that must have the extension already, and begins a transaction.
    pub fn open(target: &Target, access: Access) -> Result<Self> {
        let database = Self::connect(target)?;
        if !database.begin(access)? {
            bail!("this database does not have the extension; run `pgbody import` or CREATE EXTENSION pgbody first");
        }
        Ok(database)
    }

    /// Begins a transaction, and tells whether the database has the extension.
    pub fn begin(&self, access: Access) -> Result<bool> {
        self.run(match access {
            Access::Plain => "BEGIN",
            Access::Reading => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
            Access::Exclusive => "BEGIN ISOLATION LEVEL READ COMMITTED",
        })?;
        if matches!(access, Access::Exclusive) {
            self.wait_for_writers()?;
        }
        self.run("SET LOCAL client_min_messages = warning")?;
        self.find_extension()
    }

    /// Waits for imports, checks and reviews, and keeps others waiting until the transaction ends.
    pub fn wait_for_writers(&self) -> Result<()> {
        self.run("SELECT pg_advisory_xact_lock(hashtext('pgbody import'))")
    }

    pub fn commit(&self) -> Result<()> {
        self.run("COMMIT")
    }

    /// Adds the extension's schema to the end of the transaction's search path, if the database has the extension.
    pub fn find_extension(&self) -> Result<bool> {
        let path = "concat_ws(',', nullif(current_setting('search_path'), ''), extnamespace::regnamespace)";
        let query = format!(
            "SELECT extversion, set_config('search_path', {path}, true) FROM pg_extension WHERE extname = 'pgbody'"
        );
        let rows = self.query(&query, &[])?;
        let version = (rows.count() > 0).then(|| rows.text(0, 0)).flatten();
        self.release.set(version.map_or(Release::LATEST, |version| Release::of(&version)));
        Ok(rows.count() > 0)
    }

    /// A function that is missing may be one that an update brings.
    fn advised(&self, mut error: anyhow::Error) -> anyhow::Error {
        let release = self.release.get();
        if let Some(own) =
            error.downcast_mut::<ServerError>().filter(|own| own.code == "42883" && release < Release::LATEST)
        {
            own.message += &format!("\n  The extension is at {}; newer functions need {UPDATE}", release.version());
        }
        error
    }

    /// Statements of our own making.
    pub fn run(&self, statements: &str) -> Result<()> {
        checked(self.connection.exec(statements)).map(|_| ())
    }

    /// One statement, whose parameters are text.
    pub fn query(&self, statement: &str, parameters: &[&str]) -> Result<Rows> {
        self.query_with(statement, &parameters.iter().copied().map(Parameter::text).collect::<Vec<_>>())
    }

    pub(crate) fn query_with(&self, statement: &str, parameters: &[Parameter<'_>]) -> Result<Rows> {
        ensure!(!statement.contains('\0'), "the statement holds a NUL character");
        let (types, values): (Vec<_>, Vec<_>) =
            parameters.iter().map(|parameter| (parameter.sql_type, Some(&*parameter.bytes))).unzip();
        checked(self.connection.exec_params(
            statement,
            &types,
            &values,
            &vec![Format::Binary; values.len()],
            Format::Binary,
        ))
        .map_err(|error| self.advised(error))
    }

    /// The columns that a statement would give, without running it.
    pub fn describe(&self, statement: &str) -> Result<Rows> {
        ensure!(!statement.contains('\0'), "the statement holds a NUL character");
        checked(self.connection.prepare(None, statement, &[])).map_err(|error| self.advised(error))?;
        checked(self.connection.describe_prepared(None))
    }

    /// One statement, whose rows are handed over one by one until `visit` returns false. The last result has none.
    pub fn each_row(&self, statement: &str, format: Format, mut visit: impl FnMut(Rows) -> Result<bool>) -> Result<()> {
        ensure!(!statement.contains('\0'), "the statement holds a NUL character");
        self.connection.send_query_params(statement, &[], &[], &[], format)?;
        self.connection.set_single_row_mode()?;
        while let Some(result) = self.connection.result() {
            match checked(result).and_then(&mut visit) {
                Ok(true) => {}
                // The server would go on working until it next had a row to send.
                ending => {
                    _ = self.connection.cancel().request();
                    return ending.map(|_| ()).map_err(|error| self.advised(error));
                }
            }
        }
        Ok(())
    }

    /// Its quoted name.
    pub fn existing_table(&self, name: &str) -> Result<String> {
        let quoted = self.quoted_table(name)?;
        ensure!(self.has_table(&quoted)?, "there is no table {quoted}; `pgbody import` makes it");
        Ok(quoted)
    }

    /// Undoes the work if it fails, and leaves the transaction alive. The outer error is for when that is not possible.
    pub fn attempt<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<Result<T>> {
        self.run("SAVEPOINT attempt")?;
        let outcome = work();
        match self.run(if outcome.is_ok() { "RELEASE attempt" } else { "ROLLBACK TO attempt; RELEASE attempt" }) {
            Ok(()) => Ok(outcome),
            Err(error) => Err(outcome.err().unwrap_or(error)),
        }
    }

    /// For the rest of the transaction. Tables of bodies are small for the work that they hold.
    pub fn prefer_parallel_plans(&self) -> Result<()> {
        self.run("SET LOCAL jit = off; SET LOCAL min_parallel_table_scan_size = '256kB'; SET LOCAL parallel_tuple_cost = 0.001")
    }

    /// With its schema, since a user's table may have the same name.
    pub fn body_type(&self) -> Result<String> {
        let rows =
            self.query("SELECT extnamespace::regnamespace || '.body' FROM pg_extension WHERE extname = 'pgbody'", &[])?;
        rows.text(0, 0).context("this database does not have the extension")
    }

    /// Whether the extension has the functions of a release.
    pub fn has_functions_of(&self, release: Release) -> bool {
        self.release.get() >= release
    }

    pub fn require(&self, release: Release, purpose: &str) -> Result<()> {
        ensure!(self.has_functions_of(release), "{purpose} needs functions that this database lacks; run {UPDATE}");
        Ok(())
    }

    pub fn has_table(&self, quoted: &str) -> Result<bool> {
        self.has("SELECT WHERE to_regclass($1) IS NOT NULL", &[quoted])
    }

    /// Whether a table exists, and the role may select from it.
    pub fn may_read(&self, quoted: &str) -> Result<bool> {
        self.has("SELECT WHERE has_table_privilege(to_regclass($1), 'SELECT')", &[quoted])
    }

    pub fn has_column(&self, table: &str, column: &str) -> Result<bool> {
        self.has("SELECT FROM pg_attribute WHERE attrelid = to_regclass($1) AND attname = $2", &[table, column])
    }

    /// The quoted name of the table that stands beside an existing one and is named for it.
    pub fn table_beside(&self, table: &str, suffix: &str) -> Result<String> {
        let name = "format('%s.%I', relnamespace::regnamespace, left(relname, 50) || '_' || $2)";
        let rows = self.query(&format!("SELECT {name} FROM pg_class WHERE oid = $1::regclass"), &[table, suffix])?;
        rows.text(0, 0).context("the table has no name")
    }

    /// Whether a query returns a row.
    pub fn has(&self, statement: &str, parameters: &[&str]) -> Result<bool> {
        Ok(self.query(statement, parameters)?.count() > 0)
    }

    /// A table's name as SQL reads it, with or without a schema, quoted for use in a statement.
    pub fn quoted_table(&self, name: &str) -> Result<String> {
        let rows =
            self.query("SELECT string_agg(quote_ident(part), '.') FROM unnest(parse_ident($1)) part", &[name])?;
        rows.text(0, 0).context("the table has no name")
    }
}

impl Drop for Database {
    /// A pooler closes the server connection of a client that leaves within a transaction.
    fn drop(&mut self) {
        if matches!(self.connection.transaction_status(), transaction::Status::InTrans | transaction::Status::InError) {
            _ = self.run("ROLLBACK");
        }
    }
}

impl Rows {
    pub fn count(&self) -> usize {
        self.0.ntuples()
    }

    /// Each column's name and type.
    pub fn columns(&self) -> Vec<(String, libpq::Oid)> {
        (0..self.0.nfields())
            .map(|column| (self.0.field_name(column).ok().flatten().unwrap_or_default(), self.0.field_type(column)))
            .collect()
    }

    /// Where the columns of these names are.
    pub fn positions<const COUNT: usize>(&self, names: [&str; COUNT]) -> Result<[usize; COUNT]> {
        let (columns, mut positions) = (self.columns(), [0; COUNT]);
        for (position, name) in positions.iter_mut().zip(names) {
            *position = columns
                .iter()
                .position(|(own, _)| own == name)
                .with_context(|| format!("no column is called {name}"))?;
        }
        Ok(positions)
    }

    /// The table or view that a column comes straight from.
    pub fn table_of(&self, column: usize) -> Option<libpq::Oid> {
        self.0.field_table(column)
    }

    /// That table, and what the column is called there.
    pub fn origin_of(&self, column: usize, database: &Database) -> Result<Option<(i64, String)>> {
        let Some(table) = self.table_of(column) else { return Ok(None) };
        let query = "SELECT attname::text FROM pg_attribute WHERE attrelid = $1::oid AND attnum = $2::int";
        let rows = database.query(query, &[&table.to_string(), &self.0.field_tablecol(column).to_string()])?;
        Ok((rows.count() > 0).then(|| (i64::from(table), rows.text(0, 0).unwrap_or_default())))
    }

    pub fn has_fixed_size(&self, column: usize) -> bool {
        self.0.field_size(column).is_some()
    }

    pub fn bytes(&self, row: usize, column: usize) -> Option<&[u8]> {
        self.0.value(row, column)
    }

    pub fn text(&self, row: usize, column: usize) -> Option<String> {
        self.bytes(row, column).map(|bytes| String::from_utf8_lossy(bytes).into_owned())
    }

    /// The items of a `text[]` that are not NULL.
    pub fn texts(&self, row: usize, column: usize) -> Option<Vec<String>> {
        Some(items_of(self.bytes(row, column)?)?.map(|item| String::from_utf8_lossy(item).into_owned()).collect())
    }

    /// The first column of each row, which is JSON.
    pub fn parsed<T: serde::de::DeserializeOwned>(&self) -> Result<Vec<T>> {
        (0..self.count()).map(|row| Ok(serde_json::from_slice(self.bytes(row, 0).unwrap_or_default())?)).collect()
    }

    pub fn is_true(&self, row: usize, column: usize) -> bool {
        self.bytes(row, column) == Some(&[1])
    }

    pub fn float(&self, row: usize, column: usize) -> Option<f64> {
        Some(f64::from_be_bytes(self.bytes(row, column)?.try_into().ok()?))
    }

    pub fn bigint(&self, row: usize, column: usize) -> Option<i64> {
        Some(i64::from_be_bytes(self.bytes(row, column)?.try_into().ok()?))
    }
}
