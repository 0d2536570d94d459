//! Runs a user's statement, and passes its rows on as they come.

use super::frames::{add_shape, frame};
use super::job::{Job, Outlet};
use anyhow::{Result, bail, ensure};
use libpq::Format;
use pgbody_project::database::{Access, Database, Rows, Target, code_of};
use pgbody_project::selection::{first_word, without_semicolon};
use serde_json::{Value, json};
use std::time::Instant;

/// COPY, DO and their like can do harm even in a read-only transaction.
const QUESTIONS: [&str; 6] = ["select", "with", "values", "table", "explain", "show"];
/// These cannot be part of a query.
const STANDING_ALONE: [&str; 2] = ["explain", "show"];
const LONGEST_CELL: usize = 2000;
/// About what a facet takes as text.
const FACET_BYTES: usize = 100;
/// Stands in the error by which the server refuses a row.
const TOO_LARGE: &str = "pgbody: too large";

#[derive(Clone, Copy, clap::Args)]
pub struct Limits {
    /// How long a query may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=86_400))]
    pub time_limit: u32,
    /// How many rows of a result are shown
    #[arg(long, value_name = "N", default_value_t = 20_000)]
    pub max_rows: usize,
    /// How much of a result is shown
    #[arg(long, value_name = "N", default_value_t = 64)]
    pub max_megabytes: u32,
}

impl Limits {
    pub fn max_bytes(&self) -> usize {
        (self.max_megabytes as usize) << 20
    }
}

/// A connection of its own, in a transaction that cannot write and is never committed.
pub fn open(target: &Target, limits: Limits, job: &Job, sql: &str) -> Result<Database> {
    ensure!(
        QUESTIONS.contains(&first_word(sql).as_str()),
        "the page only asks questions: begin with SELECT, WITH, VALUES, TABLE, EXPLAIN or SHOW"
    );
    let database = Database::open(target, Access::Reading)?;
    database.run(&format!("SET LOCAL jit = off; SET LOCAL statement_timeout = '{}s'", limits.time_limit))?;
    job.adopt(&database)?;
    Ok(database)
}

/// A statement, and its columns.
pub struct Described<'a> {
    sql: &'a str,
    columns: Rows,
    body_type: Option<i64>,
}

impl<'a> Described<'a> {
    pub fn new(database: &Database, sql: &'a str) -> Result<Self> {
        let body_type = database.query("SELECT $1::regtype::oid::bigint", &[&database.body_type()?])?.bigint(0, 0);
        Ok(Self { sql, columns: database.describe(sql)?, body_type })
    }

    fn is_body(&self, own_type: libpq::Oid) -> bool {
        Some(i64::from(own_type)) == self.body_type
    }

    /// The same, but the server refuses a row of more bytes, which the program would have to take in whole. Long texts
    /// may be cut short instead.
    pub fn bounded(&self, database: &Database, bytes: usize, longest_text: Option<usize>) -> Result<String> {
        if STANDING_ALONE.contains(&first_word(self.sql).as_str()) {
            return Ok(self.sql.to_owned());
        }
        let (mut outputs, mut aliases, mut sizes) = (Vec::new(), Vec::new(), vec!["0".to_owned()]);
        for (number, (name, own_type)) in self.columns.columns().into_iter().enumerate() {
            let mut value = format!("c{number}");
            aliases.push(value.clone());
            match longest_text {
                _ if self.is_body(own_type) => {
                    sizes.push(format!("coalesce(facet_count({value})::bigint * {FACET_BYTES}, 0)"))
                }
                _ if self.columns.has_fixed_size(number) => {}
                Some(longest) => value = format!("left({value}::text, {longest})"),
                None => sizes.push(format!("coalesce(octet_length({value}::text), 0)::bigint")),
            }
            outputs.push(format!("{value} AS \"{}\"", name.replace('"', "\"\"")));
        }
        let size = sizes.join(" + ");
        let aliases = if aliases.is_empty() { String::new() } else { format!("({})", aliases.join(", ")) };
        let statement = format!(
            "SELECT {} FROM (SELECT * FROM (\n{}\n) q OFFSET 0) q {aliases} WHERE CASE WHEN {size} > {bytes} THEN concat('{TOO_LARGE} ', {size})::bool ELSE true END",
            outputs.join(", "),
            without_semicolon(self.sql),
        );
        if let Err(error) = database.attempt(|| database.describe(&statement))? {
            // Only its words are kept, since its position is not one in the user's text.
            bail!("the page is read-only, and runs only what can be a subquery: {error:#}");
        }
        Ok(statement)
    }

    /// For each column its name, and whether it holds bodies or the ids of elements.
    fn header(&self, database: &Database, table: &str) -> Result<Value> {
        let oid_of =
            |table: &str| anyhow::Ok(database.query("SELECT to_regclass($1)::oid::bigint", &[table])?.bigint(0, 0));
        let table = database.quoted_table(table)?;
        let elements = oid_of(&table)?;
        let findings = if elements.is_some() { oid_of(&database.table_beside(&table, "findings")?)? } else { None };
        let columns = self.columns.columns();
        let kind = |(number, (_, own_type)): (usize, &(String, libpq::Oid))| {
            let Some((origin, name)) = self.columns.origin_of(number, database)? else {
                return anyhow::Ok(self.is_body(*own_type).then_some("body"));
            };
            let is_id = Some(origin) == elements && name == "id"
                || Some(origin) == findings && ["a_id", "b_id"].contains(&&*name);
            Ok(if is_id { Some("element") } else { self.is_body(*own_type).then_some("body") })
        };
        let kinds = columns.iter().enumerate().map(kind).collect::<Result<Vec<_>>>()?;
        Ok(json!({ "columns": columns.iter().map(|(name, _)| name).collect::<Vec<_>>(), "kinds": kinds }))
    }
}

pub fn is_too_large(error: &anyhow::Error) -> bool {
    code_of(error) == "22P02" && format!("{error:#}").contains(TOO_LARGE)
}

pub fn send_rows(database: &Database, table: &str, sql: &str, limits: Limits, out: &mut Outlet) -> Result<()> {
    let described = Described::new(database, sql)?;
    let statement = described.bounded(database, limits.max_bytes(), Some(LONGEST_CELL + 1))?;
    out.send(&frame(&described.header(database, table)?, &[]))?;
    let (start, mut count, mut bytes, mut cap) = (Instant::now(), 0, 0, None);
    let megabytes = format!("{} MB", limits.max_megabytes);
    let outcome = database.each_row(&statement, Format::Text, |rows| {
        if rows.count() == 0 {
            return Ok(true);
        }
        let row = row_frame(&rows, &described)?;
        (count, bytes) = (count + 1, bytes + row.len());
        if count > limits.max_rows {
            cap = Some(format!("{} rows", limits.max_rows));
        } else if bytes > limits.max_bytes() {
            cap = Some(megabytes.clone());
        } else {
            out.send(&row)?;
        }
        Ok(cap.is_none())
    });
    match outcome {
        Err(error) if is_too_large(&error) => cap = Some(megabytes),
        outcome => outcome?,
    }
    out.send(&frame(&json!({ "done": true, "seconds": start.elapsed().as_secs_f64(), "cap": cap }), &[]))
}

fn row_frame(rows: &Rows, described: &Described<'_>) -> Result<Vec<u8>> {
    let (columns, mut cells, mut shapes, mut arrays) = (rows.columns(), Vec::new(), Vec::new(), Vec::new());
    for (column, &(_, own_type)) in columns.iter().enumerate() {
        cells.push(match rows.text(0, column) {
            Some(text) if described.is_body(own_type) => {
                let mesh = pgbody_formats::read_wkt(&text)?;
                if !mesh.is_empty() {
                    let mut shape = add_shape(&mesh, &mut arrays);
                    shape["column"] = column.into();
                    shapes.push(shape);
                }
                Some(if text.len() < 120 { text } else { format!("{} facets", mesh.len()) })
            }
            text => text.map(|text| {
                text.char_indices().nth(LONGEST_CELL).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
            }),
        });
    }
    let color =
        columns.iter().rposition(|(name, _)| name == "color").and_then(|column| color(cells[column].as_deref()?));
    Ok(frame(&json!({ "cells": cells, "shapes": shapes, "color": color }), &arrays))
}

pub fn color(css: &str) -> Option<[u8; 4]> {
    csscolorparser::parse(css).ok().map(|color| color.to_rgba8())
}
