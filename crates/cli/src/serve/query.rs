//! Runs a user's statement, and passes its rows on as they come.

use super::frames::{add_shape, frame};
use crate::database::{Database, Target};
use crate::selection::first_word;
use anyhow::{Result, ensure};
use libpq::Format;
use serde_json::{Value, json};
use std::io::Write;
use std::time::Instant;

/// COPY, DO and their like can do harm even in a read-only transaction.
const QUESTIONS: [&str; 6] = ["select", "with", "values", "table", "explain", "show"];
const LONGEST_CELL: usize = 2000;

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

/// What a connection is known by, so that another can cancel its statement.
pub fn application_name(token: &str) -> String {
    format!("pgbody serve {:.40}", token.replace(|letter: char| !letter.is_ascii_alphanumeric(), ""))
}

/// A connection of its own, in a transaction that cannot write and is never committed.
pub fn open(target: &Target, limits: Limits, token: &str, sql: &str) -> Result<Database> {
    ensure!(
        QUESTIONS.contains(&first_word(sql).as_str()),
        "the page only asks questions: begin with SELECT, WITH, VALUES, TABLE, EXPLAIN or SHOW"
    );
    let database = Database::connect_to_extension(target)?;
    database.run(&format!(
        "BEGIN READ ONLY; SET LOCAL jit = off; SET LOCAL statement_timeout = '{}s'",
        limits.time_limit
    ))?;
    database.query("SELECT set_config('application_name', $1, false)", &[&application_name(token)])?;
    Ok(database)
}

pub fn send_rows(database: &Database, sql: &str, limits: Limits, out: &mut impl Write) -> Result<()> {
    let body_type = database.query("SELECT $1::regtype::oid::bigint", &[&database.body_type()?])?.bigint(0, 0);
    let (start, mut count, mut bytes, mut cap) = (Instant::now(), 0, 0, None);
    database.each_row(sql, Format::Text, |rows| {
        let columns = rows.columns();
        if count == 0 {
            out.write_all(&frame(
                &json!({ "columns": columns.iter().map(|(name, _)| name).collect::<Vec<_>>() }),
                &[],
            ))?;
        }
        if rows.count() == 0 {
            return Ok(true);
        }
        let (mut cells, mut shapes, mut arrays) = (Vec::new(), Vec::new(), Vec::new());
        for (column, &(_, own_type)) in columns.iter().enumerate() {
            cells.push(match rows.text(0, column) {
                Some(text) if Some(i64::from(own_type)) == body_type => {
                    let mesh = pgbody_formats::read_wkt(&text)?;
                    shapes.extend((!mesh.is_empty()).then(|| add_shape(&mesh, &mut arrays)));
                    Some(if text.len() < 120 { text } else { format!("{} facets", mesh.len()) })
                }
                text => text.map(|text| {
                    text.char_indices().nth(LONGEST_CELL).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
                }),
            });
        }
        let color =
            columns.iter().rposition(|(name, _)| name == "color").and_then(|column| color(cells[column].as_deref()?));
        let row = frame(&json!({ "cells": cells, "shapes": shapes, "color": color }), &arrays);
        cap = (count >= limits.max_rows).then(|| format!("{} rows", limits.max_rows));
        cap = cap
            .take()
            .or_else(|| (bytes + row.len() > limits.max_bytes()).then(|| format!("{} MB", limits.max_megabytes)));
        (count, bytes) = (count + 1, bytes + row.len());
        if cap.is_none() {
            out.write_all(&row)?;
        }
        Ok(cap.is_none())
    })?;
    Ok(out.write_all(&frame(&json!({ "done": true, "seconds": start.elapsed().as_secs_f64(), "cap": cap }), &[]))?)
}

pub fn color(css: &str) -> Option<Value> {
    csscolorparser::parse(css).ok().map(|color| json!(color.to_rgba8()))
}
