//! The rows of any query, for a spreadsheet.

use super::bodies::Limit;
use crate::database::{Database, Rows};
use crate::selection::without_semicolon;
use anyhow::{Context, Result, ensure};

const BOOLEAN: libpq::Oid = 16;
/// The integers, the floats and `numeric`.
const NUMBERS: [libpq::Oid; 6] = [20, 21, 23, 700, 701, 1700];

pub enum Field {
    Null,
    Flag(bool),
    /// With every digit that the server wrote.
    Number(String),
    Text(String),
}

#[derive(Default)]
pub struct Cells {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Field>>,
}

pub fn cells(database: &Database, query: &str, limit: Limit) -> Result<Cells> {
    let (mut cells, mut bytes) = (Cells::default(), 0);
    let keep = |rows: Rows| {
        let columns = rows.columns();
        if rows.count() == 0 {
            cells.header = columns.into_iter().map(|(name, _)| name).collect();
            return Ok(true);
        }
        let field = |(column, (_, own_type)): (usize, &(String, libpq::Oid))| match rows.text(0, column) {
            None => Field::Null,
            Some(text) if *own_type == BOOLEAN => Field::Flag(text == "t"),
            Some(text) if NUMBERS.contains(own_type) && text.parse().is_ok_and(f64::is_finite) => Field::Number(text),
            Some(text) => Field::Text(text),
        };
        cells.rows.push(columns.iter().enumerate().map(field).collect());
        bytes += (0..columns.len()).filter_map(|column| rows.bytes(0, column)).map(<[u8]>::len).sum::<usize>();
        limit.check(cells.rows.len(), bytes).map(|()| true)
    };
    let statement = format!("SELECT * FROM (\n{}\n) q", without_semicolon(query));
    database.each_row(&statement, libpq::Format::Text, keep).context("the query failed")?;
    ensure!(!cells.header.is_empty(), "the query has no columns");
    Ok(cells)
}
