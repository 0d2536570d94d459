//! The connection. It is libpq's, so names, URLs, variables, password and service files and TLS all
//! work as they do for psql.

use anyhow::{Context, Result, bail, ensure};
use libpq::result::ErrorField;
use libpq::{Connection, Format, PQResult, Status};
use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;

const TEXT_TYPE: libpq::Oid = 25;
const BYTEA_TYPE: libpq::Oid = 17;
const BYTEA_ARRAY_TYPE: libpq::Oid = 1001;

#[derive(Clone, clap::Args)]
pub struct Target {
    /// Database name, URL or connection string [default: from the PG* variables, as for psql]
    #[arg(short, long)]
    dbname: Option<String>,
}

pub struct Database {
    connection: Connection,
    /// Whether its extension was found to be at 0.1.0.
    is_outdated: Cell<bool>,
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

/// A value in binary form, with its type.
pub struct Parameter<'a>(libpq::Oid, Cow<'a, [u8]>);

impl<'a> Parameter<'a> {
    pub fn text(text: &'a str) -> Self {
        Self(TEXT_TYPE, text.as_bytes().into())
    }

    /// A `bytea[]`.
    pub fn byte_strings<'b>(items: impl ExactSizeIterator<Item = &'b [u8]>) -> Self {
        let mut bytes: Vec<u8> =
            [1, 0, BYTEA_TYPE, items.len() as u32, 1].into_iter().flat_map(u32::to_be_bytes).collect();
        for item in items {
            bytes.extend((item.len() as u32).to_be_bytes());
            bytes.extend_from_slice(item);
        }
        Self(BYTEA_ARRAY_TYPE, bytes.into())
    }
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
        parameters.extend(target.dbname.as_deref().map(|name| ("dbname", name)));
        let refused = |error: libpq::errors::Error| ServerError {
            message: error.to_string().trim_end().to_owned(),
            code: String::new(),
            position: None,
        };
        let connection = Connection::with_params(&parameters, true).map_err(refused)?;
        let database = Self { connection, is_outdated: Cell::new(false) };
        database.run("SET client_encoding = 'UTF8'; SET client_min_messages = warning")?;
        Ok(database)
    }

    /// Connects to a database that must have the extension already.
    pub fn connect_to_extension(target: &Target) -> Result<Self> {
        let database = Self::connect(target)?;
        if !database.find_extension()? {
            bail!("this database does not have the extension; run `pgbody import` or CREATE EXTENSION pgbody first");
        }
        Ok(database)
    }

    /// Adds the extension's schema to the end of the search path, if the database has the extension.
    pub fn find_extension(&self) -> Result<bool> {
        let path = "concat_ws(',', nullif(current_setting('search_path'), ''), extnamespace::regnamespace)";
        let query = format!(
            "SELECT extversion = '0.1.0', set_config('search_path', {path}, false) FROM pg_extension WHERE extname = 'pgbody'"
        );
        let rows = self.query(&query, &[])?;
        self.is_outdated.set(rows.count() > 0 && rows.is_true(0, 0));
        Ok(rows.count() > 0)
    }

    /// A function that is missing may be one that an update brings.
    fn advised(&self, mut error: anyhow::Error) -> anyhow::Error {
        if let Some(own) = error.downcast_mut::<ServerError>().filter(|own| own.code == "42883" && !self.is_updated()) {
            own.message += "\n  The extension is at 0.1.0; newer functions need ALTER EXTENSION pgbody UPDATE";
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

    pub fn query_with(&self, statement: &str, parameters: &[Parameter<'_>]) -> Result<Rows> {
        ensure!(!statement.contains('\0'), "the statement holds a NUL character");
        let (types, values): (Vec<_>, Vec<_>) =
            parameters.iter().map(|parameter| (parameter.0, Some(&*parameter.1))).unzip();
        checked(self.connection.exec_params(
            statement,
            &types,
            &values,
            &vec![Format::Binary; values.len()],
            Format::Binary,
        ))
        .map_err(|error| self.advised(error))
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

    /// All statements see the same rows, and none can write.
    pub fn begin_reading(&self) -> Result<()> {
        self.run("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
    }

    /// Keeps imports, checks and reviews of other connections waiting until the transaction ends.
    pub fn begin_exclusively(&self) -> Result<()> {
        self.run("BEGIN; SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(hashtext('pgbody import'))")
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

    /// Whether the extension's functions are those of 0.2.0 or later.
    pub fn is_updated(&self) -> bool {
        !self.is_outdated.get()
    }

    pub fn require_update(&self, purpose: &str) -> Result<()> {
        ensure!(
            self.is_updated(),
            "{purpose} needs functions that this database lacks; run ALTER EXTENSION pgbody UPDATE"
        );
        Ok(())
    }

    pub fn has_table(&self, quoted: &str) -> Result<bool> {
        self.has("SELECT WHERE to_regclass($1) IS NOT NULL", &[quoted])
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

    /// Whether a column comes straight from a table or a view.
    pub fn is_stored(&self, column: usize) -> bool {
        self.0.field_table(column).is_some()
    }

    pub fn bytes(&self, row: usize, column: usize) -> Option<&[u8]> {
        self.0.value(row, column)
    }

    pub fn text(&self, row: usize, column: usize) -> Option<String> {
        self.bytes(row, column).map(|bytes| String::from_utf8_lossy(bytes).into_owned())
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
