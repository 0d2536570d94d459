//! A user's query, and the columns of it that the commands understand.

use crate::database::Database;
use crate::output::counted;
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
        let query = format!("(\n{}\n) q", without_semicolon(query));
        let body = database.body_type()?;
        let columns = database
            .query(&format!("SELECT *, NULL::{body} FROM {query} LIMIT 0"), &[])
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

/// The text after any blanks and comments.
pub fn after_comments(mut sql: &str) -> &str {
    loop {
        sql = sql.trim_start();
        sql = match sql.get(..2) {
            Some("--") => sql.split_once('\n').map_or("", |(_, rest)| rest),
            Some("/*") => sql[2..].split_once("*/").map_or("", |(_, rest)| rest),
            _ => return sql,
        };
    }
}

/// A query may end as a statement does, but a subquery may not.
pub fn without_semicolon(query: &str) -> &str {
    // An odd number of apostrophes before it puts a semicolon into a string.
    let is_end = |(before, after): &(&str, &str)| {
        after.trim().is_empty() || after_comments(after).is_empty() && before.matches('\'').count() % 2 == 0
    };
    query.rsplit_once(';').filter(is_end).map_or(query, |(before, _)| without_semicolon(before))
}

/// The columns that describe a row's body, where the query has them.
const TEXTS: [&str; 10] =
    ["name", "global_id", "id", "class", "color", "model", "storey", "properties", "long_name", "tag"];

pub struct Row {
    /// Never missing, unlike the column.
    pub name: String,
    texts: [Option<String>; TEXTS.len()],
    pub color: Option<[u8; 4]>,
    pub body: BodyBuf,
}

impl Row {
    pub fn text(&self, column: &str) -> Option<&str> {
        self.texts[TEXTS.iter().position(|known| *known == column)?].as_deref()
    }
}

/// The rows of a query that have a body.
pub fn fetch(database: &Database, query: &str) -> Result<Vec<Row>> {
    let selection = Selection::new(database, query)?;
    let (texts, Selection { from, shape, .. }) = (TEXTS.map(|name| selection.text(name)).join(", "), &selection);
    let rows = database.query(&format!("SELECT {texts}, {shape} FROM {from}"), &[]).context("the query failed")?;
    let encoded: Vec<(usize, &[u8])> =
        (0..rows.count()).filter_map(|row| Some((row, rows.bytes(row, TEXTS.len())?))).collect();
    if encoded.is_empty() {
        bail!("the query returned no bodies");
    }
    if encoded.len() < rows.count() {
        eprintln!("pgbody: left out {} whose shape is NULL", counted(rows.count() - encoded.len(), "row", "rows"));
    }
    let build = |(row, bytes)| Ok((row, pgbody_formats::read_wkb(bytes)?.build()?));
    let bodies: Vec<(usize, BodyBuf)> = encoded.into_par_iter().map(build).collect::<Result<_>>()?;
    let row = |(index, body): (usize, BodyBuf)| {
        let parse = |text: String| {
            csscolorparser::parse(&text)
                .map(|color| color.to_rgba8())
                .ok()
                .with_context(|| format!("{text:?} in row {} is no color such as red, #ff0000 or #ff000080", index + 1))
        };
        let texts: [_; TEXTS.len()] = std::array::from_fn(|column| rows.text(index, column));
        let name = texts[..3].iter().flatten().next().cloned().unwrap_or_else(|| format!("body {}", index + 1));
        Ok(Row { name, color: texts[4].clone().map(parse).transpose()?, texts, body })
    };
    bodies.into_iter().map(row).collect()
}
