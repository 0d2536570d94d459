//! A user's query, and the columns of it that the commands understand.

use crate::database::Database;
use anyhow::{Context, Result, bail};

#[derive(Clone)]
pub struct Selection {
    /// The query as a FROM item, its columns named `c0`, `c1` … so that repeated names do no harm.
    pub from: String,
    names: Vec<String>,
    /// The one called `shape`, or else the first.
    pub shape: String,
    /// The numbers of all columns of bodies, that one first.
    bodies: Vec<usize>,
    /// The table that each column comes straight from.
    tables: Vec<Option<libpq::Oid>>,
    /// An id that the query works out may be another each time that it runs.
    pub has_stored_id: bool,
}

/// A body of each row, with the columns that describe it.
pub struct Part {
    pub column: String,
    pub name: String,
    /// Which of the columns with one name are its own, as in `SELECT a.*, b.*`.
    pub occurrence: Option<usize>,
    /// Whether it is a table's body as it stands.
    pub is_stored: bool,
}

impl Selection {
    pub fn new(database: &Database, query: &str) -> Result<Self> {
        let query = format!("(\n{}\n) q", without_semicolon(query));
        let body = database.body_type()?;
        let rows =
            database.query(&format!("SELECT *, NULL::{body} FROM {query} LIMIT 0"), &[]).context("the query failed")?;
        let columns = rows.columns();
        let Some(((_, body_type), columns)) = columns.split_last() else { bail!("the query has no columns") };
        let names: Vec<String> = columns.iter().map(|(name, _)| name.clone()).collect();
        let mut bodies: Vec<usize> = (0..columns.len()).filter(|&column| columns[column].1 == *body_type).collect();
        bodies.sort_by_key(|&column| names[column] != "shape");
        let Some(shape) = bodies.first() else {
            bail!("the query must return a column of type body, as in: SELECT name, shape FROM elements");
        };
        let aliases = (0..columns.len()).map(|index| format!("c{index}")).collect::<Vec<_>>().join(", ");
        let tables: Vec<_> = (0..columns.len()).map(|column| rows.table_of(column)).collect();
        Ok(Self {
            from: format!("{query} ({aliases})"),
            shape: format!("q.c{shape}"),
            has_stored_id: names.iter().position(|name| name == "id").is_some_and(|column| tables[column].is_some()),
            names,
            bodies,
            tables,
        })
    }

    pub fn parts(&self) -> Vec<Part> {
        let first = &self.names[self.bodies[0]];
        let part = |(rank, &column): (usize, &usize)| {
            let name = self.names[column].clone();
            let is_twin = name == *first && (rank == 0 || name == "shape");
            Part {
                column: format!("q.c{column}"),
                name,
                occurrence: is_twin.then_some(rank),
                is_stored: self.tables[column].is_some(),
            }
        };
        self.bodies.iter().enumerate().map(part).collect()
    }

    /// The tables that its columns come from, that of the body first.
    pub fn tables(&self) -> impl Iterator<Item = libpq::Oid> {
        [self.tables[self.bodies[0]]].into_iter().chain(self.tables.iter().copied()).flatten()
    }

    /// The column of that name which describes the so-manieth body called `shape`.
    pub fn column(&self, name: &str, occurrence: usize) -> Option<String> {
        let named: Vec<usize> = (0..self.names.len()).filter(|&index| self.names[index] == name).collect();
        let shapes = self.names.iter().filter(|own| *own == "shape").count().max(1);
        // So that `SELECT *, 'red' AS color` overrides the table's own.
        let index = if name == "color" && named.len() != shapes { named.last() } else { named.get(occurrence) };
        index.map(|index| format!("q.c{index}"))
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    /// That of the first body as text, or NULL.
    pub fn text(&self, name: &str) -> String {
        format!("{}::text", self.column(name, 0).as_deref().unwrap_or("NULL"))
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

/// The text after its first word, string, quoted name or sign.
fn after_token(sql: &str) -> &str {
    let mut letters = sql.chars();
    match letters.next() {
        Some('e' | 'E') if letters.as_str().starts_with('\'') => after_escape_string(&sql[2..]),
        // A doubled quote reads as the end of one and the start of the next.
        Some(quote @ ('\'' | '"')) => letters.as_str().split_once(quote).map_or("", |(_, rest)| rest),
        Some('$') => after_dollar(sql),
        Some(first) if is_in_word(first) => sql.trim_start_matches(|letter: char| is_in_word(letter) || letter == '$'),
        _ => letters.as_str(),
    }
}

fn is_in_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_' || !letter.is_ascii()
}

/// Takes the text after `E'`.
fn after_escape_string(inside: &str) -> &str {
    let mut letters = inside.chars();
    while let Some(letter) = letters.next() {
        if letter == '\\' {
            letters.next();
        } else if letter == '\'' {
            // It goes on after a doubled quote, and in a string on the next line.
            let Some(rest) = after_comments(letters.as_str()).strip_prefix('\'') else { break };
            letters = rest.chars();
        }
    }
    letters.as_str()
}

/// The text after `$tag$ … $tag$`, or after a parameter.
fn after_dollar(sql: &str) -> &str {
    let after_tag = sql[1..].trim_start_matches(is_in_word);
    let Some(inside) = after_tag.strip_prefix('$') else { return after_tag };
    let quote = &sql[..sql.len() - inside.len()];
    inside.split_once(quote).map_or("", |(_, rest)| rest)
}

/// A query may end as a statement does, but a subquery may not.
pub fn without_semicolon(query: &str) -> &str {
    let (mut rest, mut end) = (after_comments(query), query.len());
    while !rest.is_empty() {
        end = if rest.starts_with(';') { end.min(query.len() - rest.len()) } else { query.len() };
        rest = after_comments(after_token(rest));
    }
    &query[..end]
}

#[cfg(test)]
mod tests {
    use super::without_semicolon;

    #[test]
    fn only_the_semicolons_that_end_a_query_are_cut() {
        let queries = [
            "SELECT 1 -- the wall's name\n",
            "SELECT 1 /* it's /* nested; */ \" */",
            "SELECT 'a;', 'it''s', '; --'",
            "SELECT 1 AS \"it's; --\"",
            r"SELECT E'it\'s', e'a''\'; --', E'\\', name'\'",
            "SELECT E'a'\n'\\'; --'",
            "SELECT $$it's; --$$, $ä$ $$; --$ä$",
            "SELECT 1 AS a$$, $1",
            "SELECT 1; SELECT 2",
        ];
        for query in queries {
            assert_eq!(without_semicolon(query), query);
            for ending in [";", "; -- done; it's", ";;\n/* ; */ ;\n"] {
                assert_eq!(without_semicolon(&format!("{query}{ending}")), query);
            }
        }
    }
}
