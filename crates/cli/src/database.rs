//! The connection. It is libpq's, so names, URLs, variables, password and service files and TLS all
//! work as they do for psql.

use anyhow::{Context, Result, anyhow, bail};
use libpq::result::ErrorField;
use libpq::{Connection, Format, PQResult, Status};
use std::collections::HashMap;

const TEXT_TYPE: libpq::Oid = 25;

#[derive(clap::Args)]
pub struct Target {
    /// Database name, URL or connection string [default: from the PG* variables, as for psql]
    #[arg(short, long)]
    dbname: Option<String>,
}

pub struct Database(Connection);

/// Rows in binary form, in which text is plain UTF-8.
pub struct Rows(PQResult);

/// An error that the server reported.
#[derive(Debug)]
pub struct ServerError {
    message: String,
    pub context: String,
}

impl std::fmt::Display for ServerError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for ServerError {}

fn checked(result: PQResult) -> Result<Rows> {
    if matches!(result.status(), Status::CommandOk | Status::TuplesOk | Status::CopyIn) {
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
        context: field(ErrorField::Context).unwrap_or_default(),
    }
    .into())
}

impl Database {
    pub fn connect(target: &Target) -> Result<Self> {
        let mut parameters = HashMap::from([("fallback_application_name", "pgbody")]);
        parameters.extend(target.dbname.as_deref().map(|name| ("dbname", name)));
        let database = Self(
            Connection::with_params(&parameters, true).map_err(|error| anyhow!("{}", error.to_string().trim_end()))?,
        );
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
        Ok(self
            .query(
                &format!("SELECT set_config('search_path', {path}, false) FROM pg_extension WHERE extname = 'pgbody'"),
                &[],
            )?
            .count()
            > 0)
    }

    /// Statements of our own making.
    pub fn run(&self, statements: &str) -> Result<()> {
        checked(self.0.exec(statements)).map(|_| ())
    }

    /// One statement, whose parameters are text.
    pub fn query(&self, statement: &str, parameters: &[&str]) -> Result<Rows> {
        let values: Vec<Option<&[u8]>> = parameters.iter().map(|text| Some(text.as_bytes())).collect();
        checked(self.0.exec_params(
            statement,
            &vec![TEXT_TYPE; values.len()],
            &values,
            &vec![Format::Binary; values.len()],
            Format::Binary,
        ))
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

    pub fn copy_in(&self, statement: &str, chunks: impl Iterator<Item = Vec<u8>>) -> Result<()> {
        checked(self.0.exec(statement))?;
        let sent = chunks
            .into_iter()
            .try_for_each(|chunk| self.0.put_copy_data(&chunk))
            .and_then(|()| self.0.put_copy_end(None));
        // The server's own complaint says more than a failure to send.
        checked(self.0.result().context("the connection to the server was lost")?)?;
        while self.0.result().is_some() {}
        Ok(sent?)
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

    pub fn bytes(&self, row: usize, column: usize) -> Option<&[u8]> {
        self.0.value(row, column)
    }

    pub fn text(&self, row: usize, column: usize) -> Option<String> {
        self.bytes(row, column).map(|bytes| String::from_utf8_lossy(bytes).into_owned())
    }

    pub fn float(&self, row: usize, column: usize) -> Option<f64> {
        Some(f64::from_be_bytes(self.bytes(row, column)?.try_into().ok()?))
    }

    pub fn bigint(&self, row: usize, column: usize) -> Option<i64> {
        Some(i64::from_be_bytes(self.bytes(row, column)?.try_into().ok()?))
    }
}
