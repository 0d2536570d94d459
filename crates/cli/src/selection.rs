//! A user's query, and the columns of it that the commands understand.

use crate::database::{Database, Rows};
use anyhow::{Context, Result, bail};
use pgbody_geometry::BodyBuf;
use rayon::prelude::*;

pub struct Selection {
    /// The query as a FROM item, its columns named `c0`, `c1` … so that repeated names do no harm.
    pub from: String,
    names: Vec<String>,
    pub shape: String,
}

impl Selection {
    pub fn new(database: &Database, query: &str) -> Result<Self> {
        let query = format!("(\n{}\n) q", query.trim().trim_end_matches(';'));
        let columns = database
            .query(&format!("SELECT *, NULL::body FROM {query} LIMIT 0"), &[])
            .context("the query failed")?
            .columns();
        let Some(((_, body_type), columns)) = columns.split_last() else { bail!("the query has no columns") };
        let bodies = || columns.iter().enumerate().filter(|(_, (_, own_type))| own_type == body_type);
        let Some((shape, _)) = bodies().find(|(_, (name, _))| name == "shape").or_else(|| bodies().next()) else {
            bail!("the query must return a column of type body, as in: SELECT name, shape FROM elements");
        };
        let aliases = (0..columns.len()).map(|index| format!("c{index}")).collect::<Vec<_>>().join(", ");
        Ok(Self {
            from: format!("{query} ({aliases})"),
            names: columns.iter().map(|(name, _)| name.clone()).collect(),
            shape: format!("q.c{shape}"),
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    /// The first column of that name as text, or NULL.
    pub fn text(&self, name: &str) -> String {
        self.names
            .iter()
            .position(|own| own == name)
            .map_or_else(|| "NULL::text".to_owned(), |index| format!("q.c{index}::text"))
    }
}

pub struct Row {
    pub name: String,
    pub class: Option<String>,
    pub color: Option<[u8; 4]>,
    pub body: BodyBuf,
}

/// The bodies in one column of a result.
fn bodies(rows: &Rows, column: usize) -> Result<Vec<BodyBuf>> {
    let encoded: Vec<&[u8]> = (0..rows.count()).map(|row| rows.bytes(row, column).unwrap_or_default()).collect();
    encoded.into_par_iter().map(|bytes| Ok(pgbody_formats::read_wkb(bytes)?.build()?)).collect()
}

/// The rows of a query that have a body.
pub fn fetch(database: &Database, query: &str) -> Result<Vec<Row>> {
    let selection = Selection::new(database, query)?;
    let ([name, global_id, id, class, color], Selection { from, shape, .. }) =
        (["name", "global_id", "id", "class", "color"].map(|name| selection.text(name)), &selection);
    let rows = database.query(&format!("SELECT coalesce({name}, {global_id}, {id}), {class}, {color}, {shape} FROM {from} WHERE {shape} IS NOT NULL"), &[]).context("the query failed")?;
    if rows.count() == 0 {
        bail!("the query returned no bodies");
    }
    let row = |(index, body): (usize, BodyBuf)| {
        let parse = |text: String| {
            csscolorparser::parse(&text)
                .map(|color| color.to_rgba8())
                .ok()
                .with_context(|| format!("{text:?} in row {} is no color such as red, #ff0000 or #ff000080", index + 1))
        };
        Ok(Row {
            name: rows.text(index, 0).unwrap_or_else(|| format!("body {}", index + 1)),
            class: rows.text(index, 1),
            color: rows.text(index, 2).map(parse).transpose()?,
            body,
        })
    };
    bodies(&rows, 3)?.into_iter().enumerate().map(row).collect()
}
