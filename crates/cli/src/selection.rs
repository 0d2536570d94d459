//! A user's query, and the columns of it that the commands understand.

use crate::database::{Database, Rows};
use crate::output::counted;
use anyhow::{Context, Result, bail, ensure};
use pgbody_geometry::BodyBuf;
use rayon::prelude::*;

pub struct Selection {
    /// The query as a FROM item, its columns named `c0`, `c1` … so that repeated names do no harm.
    pub from: String,
    names: Vec<String>,
    pub shape: String,
    /// An id that the query works out may be another each time that it runs.
    pub has_stored_id: bool,
}

impl Selection {
    pub fn new(database: &Database, query: &str) -> Result<Self> {
        let query = format!("(\n{}\n) q", without_semicolon(query));
        let body = database.body_type()?;
        let rows =
            database.query(&format!("SELECT *, NULL::{body} FROM {query} LIMIT 0"), &[]).context("the query failed")?;
        let columns = rows.columns();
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
            has_stored_id: columns
                .iter()
                .position(|(name, _)| name == "id")
                .is_some_and(|column| rows.is_stored(column)),
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    /// The first column of that name as text, or NULL. Of colors it is the last, so that `SELECT *, 'red' AS color`
    /// overrides the table's own.
    pub fn text(&self, name: &str) -> String {
        let mut named = (0..self.names.len()).filter(|&index| self.names[index] == name);
        let index = if name == "color" { named.next_back() } else { named.next() };
        index.map_or_else(|| "NULL::text".to_owned(), |index| format!("q.c{index}::text"))
    }
}

/// In lower case.
pub fn first_word(sql: &str) -> String {
    let mut start = after_comments(sql);
    while let Some(inner) = start.strip_prefix('(') {
        start = after_comments(inner);
    }
    start
        .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase()
}

/// The text after any blanks and comments.
fn after_comments(mut sql: &str) -> &str {
    loop {
        sql = sql.trim_start();
        sql = match sql.get(..2) {
            Some("--") => sql.split_once(['\n', '\r']).map_or("", |(_, rest)| rest),
            Some("/*") => after_block_comment(sql),
            _ => return sql,
        };
    }
}

/// They nest in PostgreSQL.
fn after_block_comment(sql: &str) -> &str {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 && at < sql.len() {
        (depth, at) = match sql.as_bytes()[at..] {
            [b'/', b'*', ..] => (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    &sql[at..]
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
    fetch_up_to(database, query, [usize::MAX; 2])
}

/// Refuses a result of more rows or bytes than these.
pub fn fetch_up_to(database: &Database, query: &str, [max_rows, max_bytes]: [usize; 2]) -> Result<Vec<Row>> {
    let selection = Selection::new(database, query)?;
    let (texts, Selection { from, shape, .. }) = (TEXTS.map(|name| selection.text(name)).join(", "), &selection);
    let (mut encoded, mut count, mut bytes) = (Vec::new(), 0, 0);
    let keep = |rows: Rows| {
        if let Some(shape) = (rows.count() > 0).then(|| rows.bytes(0, TEXTS.len())).flatten() {
            let texts: [_; TEXTS.len()] = std::array::from_fn(|column| rows.text(0, column));
            bytes += shape.len() + texts.iter().flatten().map(String::len).sum::<usize>();
            encoded.push((count, texts, shape.to_vec()));
        }
        count += rows.count();
        ensure!(count <= max_rows && bytes <= max_bytes, "the result is too large to save here; use pgbody export");
        Ok(true)
    };
    database
        .each_row(&format!("SELECT {texts}, {shape} FROM {from}"), libpq::Format::Binary, keep)
        .context("the query failed")?;
    if encoded.is_empty() {
        bail!("the query returned no bodies");
    }
    if encoded.len() < count {
        eprintln!("pgbody: left out {} whose shape is NULL", counted(count - encoded.len(), "row", "rows"));
    }
    let row = |(index, texts, shape): (usize, [Option<String>; TEXTS.len()], Vec<u8>)| {
        let body = pgbody_formats::read_wkb(&shape)?.build()?;
        let parse = |text: String| {
            csscolorparser::parse(&text)
                .map(|color| color.to_rgba8())
                .ok()
                .with_context(|| format!("{text:?} in row {} is no color such as red, #ff0000 or #ff000080", index + 1))
        };
        let name = texts[..3].iter().flatten().next().cloned().unwrap_or_else(|| format!("body {}", index + 1));
        Ok(Row { name, color: texts[4].clone().map(parse).transpose()?, texts, body })
    };
    encoded.into_par_iter().map(row).collect::<Vec<_>>().into_iter().collect()
}
