//! Every body of a query's rows, with what the query says about it.

use super::surroundings;
use crate::database::{Database, Rows};
use crate::selection::{Part, Selection};
use anyhow::{Context, Result, ensure};
use pgbody_ifc::Surroundings;
use pgbody_ifc::row::{Row, STRUCTURED, TEXTS};
use pgbody_words::counted;
use rayon::prelude::*;
use serde_json::{Map, Value};

/// What a row's further bodies share with its first, unless the query has columns of their own.
const SHARED: [&str; 4] = ["name", "color", "model", "storey"];

#[derive(Clone, Copy)]
pub struct Limit {
    pub rows: usize,
    pub bytes: usize,
}

impl Limit {
    pub const NONE: Self = Self { rows: usize::MAX, bytes: usize::MAX };
    pub const REFUSAL: &str = "the result is too large to save here; use pgbody export";

    pub(super) fn check(self, rows: usize, bytes: usize) -> Result<()> {
        ensure!(rows <= self.rows && bytes <= self.bytes, Self::REFUSAL);
        Ok(())
    }
}

pub struct Bodies {
    pub rows: Vec<Row>,
    /// What was left out.
    pub notes: Vec<String>,
    selection: Selection,
}

impl Bodies {
    /// What the tables know about their models. `table` is used where the query's columns do not tell which that is.
    pub fn surroundings(&mut self, database: &Database, table: &str) -> Result<Surroundings> {
        surroundings::fetch(database, &self.selection, table, &mut self.rows, &mut self.notes)
    }
}

/// A body as the server sent it.
struct Encoded {
    /// Counted from 1.
    row: usize,
    part: usize,
    columns: Vec<u8>,
    shape: Vec<u8>,
}

pub fn bodies(database: &Database, query: &str, limit: Limit) -> Result<Bodies> {
    let selection = Selection::new(database, query)?;
    let parts = selection.parts();
    let outputs: Vec<String> =
        parts.iter().map(|part| format!("{}, {}", description(&selection, part), part.column)).collect();
    let (mut encoded, mut count, mut bytes) = (Vec::new(), 0, 0);
    let keep = |rows: Rows| {
        count += rows.count();
        for part in (0..parts.len()).filter(|_| rows.count() > 0) {
            if let [Some(columns), Some(shape)] = [0, 1].map(|offset| rows.bytes(0, 2 * part + offset)) {
                bytes += columns.len() + shape.len();
                encoded.push(Encoded { row: count, part, columns: columns.to_vec(), shape: shape.to_vec() });
            }
        }
        limit.check(count, bytes).map(|()| true)
    };
    let statement = format!("SELECT {} FROM {}", outputs.join(", "), selection.from);
    database.each_row(&statement, libpq::Format::Binary, keep).context("the query failed")?;
    let missing = count * parts.len() - encoded.len();
    let decoded: Vec<Result<Row>> = encoded.into_par_iter().map(|own| decode(&own, &parts[own.part])).collect();
    let mut rows = decoded.into_iter().collect::<Result<Vec<Row>>>()?;
    let empty = rows.extract_if(.., |row| row.body.body().is_empty()).count();
    ensure!(!rows.is_empty(), "the query returned no bodies{}", if empty > 0 { " but empty ones" } else { "" });
    let mut notes = Vec::new();
    if missing > 0 && parts.len() == 1 {
        notes.push(format!("left out {} whose shape is NULL", counted(missing, "row", "rows")));
    } else if missing > 0 {
        notes.push(format!("left out {} NULL", counted(missing, "body that is", "bodies that are")));
    }
    if empty > 0 {
        notes.push(format!("left out {}", counted(empty, "empty body", "empty bodies")));
    }
    Ok(Bodies { rows, notes, selection })
}

/// The SQL for a JSON object of the columns that describe a part.
fn description(selection: &Selection, part: &Part) -> String {
    let mut pairs = Vec::new();
    for (name, cast) in TEXTS.map(|name| (name, "::text")).into_iter().chain(STRUCTURED.map(|name| (name, ""))) {
        let own = part.occurrence.and_then(|occurrence| selection.column(name, occurrence));
        if let Some(column) = own.or_else(|| selection.column(name, 0).filter(|_| SHARED.contains(&name))) {
            pairs.push(format!("'{name}', {column}{cast}"));
        }
    }
    format!("json_build_object({})::text", pairs.join(", "))
}

fn decode(encoded: &Encoded, part: &Part) -> Result<Row> {
    let mut columns: Map<String, Value> = serde_json::from_slice(&encoded.columns)?;
    let text = |column: &str| columns.get(column).and_then(Value::as_str);
    let parse = |text: &str| {
        let color = csscolorparser::parse(text).ok().map(|color| color.to_rgba8());
        color.with_context(|| format!("{text:?} in row {} is no color such as red, #ff0000 or #ff000080", encoded.row))
    };
    let color = text("color").map(parse).transpose()?;
    let name = ["name", "global_id", "id"].into_iter().find_map(text);
    let mut name = name.map_or_else(|| format!("body {}", encoded.row), str::to_owned);
    if part.occurrence.is_none() {
        name = format!("{name} ({})", part.name);
        columns.insert("name".to_owned(), name.clone().into());
    }
    Ok(Row { name, columns, color, body: pgbody_formats::read_wkb(&encoded.shape)?.build()? })
}
