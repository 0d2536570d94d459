//! What a rule's query returns.

use super::rule::NEAR_COPY;
use crate::building::Building;
use crate::database::filled;
use crate::selection::without_semicolon;
use anyhow::{Context, Result, ensure};
use pgbody_findings::Sighting;
use pgbody_geometry::Vec3;
use serde::{Deserialize, Serialize};

/// A sighting whose elements are still ids.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Hit {
    pub a: Option<i64>,
    pub b: Option<i64>,
    pub relation: Option<String>,
    pub size: Option<f64>,
    pub gap: Option<f64>,
    pub depth: Option<f64>,
    pub volume: Option<f64>,
    pub measured: Option<f64>,
    pub point: Option<[f64; 3]>,
    pub aspect: Option<String>,
    pub words: Option<String>,
    pub mark: Option<String>,
    pub mark_box: Option<[f64; 6]>,
}

/// `are_copies` says that the query gives only pairs that are nearly equal.
pub fn ask(building: &Building<'_>, query: &str, are_copies: bool) -> Result<Vec<Hit>> {
    let (database, sql) = (building.database, building.as_elements(query));
    let sql = without_semicolon(&sql);
    let no_body = format!("NULL::{}", database.body_type()?);
    let columns = database.query(&format!("SELECT {no_body}, * FROM (\n{sql}\n) rule LIMIT 0"), &[])?.columns();
    // A rule from before there were marks may have a column of that name for another use.
    let has =
        |name: &str| columns[1..].iter().any(|(own, kind)| own == name && (name != "mark" || *kind == columns[0].1));
    ensure!(has("a"), "the query must return the id of an element in a column called a");
    let column = |name: &'static str, absent| (name, if has(name) { name } else { absent });
    let values = [
        ("sql", sql),
        ("table", &building.table),
        column("b", "NULL"),
        column("size", "NULL"),
        column("measured", "NULL"),
        column("point", &no_body),
        column("aspect", "NULL"),
        column("words", "NULL"),
        column("mark", &no_body),
        ("are_equal", if are_copies { "true" } else { &format!("equal(one.shape, other.shape, {NEAR_COPY})") }),
    ];
    database.query(&filled(include_str!("query_rule.sql"), &values), &[])?.parsed()
}

pub fn complete(building: &Building<'_>, hits: Vec<Hit>) -> Result<Vec<Sighting>> {
    let subjects = building.subjects(hits.iter().flat_map(|hit| hit.a.into_iter().chain(hit.b)))?;
    let subject = |id: i64| subjects.get(&id).cloned().with_context(|| format!("no element has the id {id}"));
    let sighting =
        |Hit { a, b, relation, size, gap, depth, volume, measured, point, aspect, words, mark, mark_box }: Hit| {
            let (a, b) = (subject(a.context("the query returns NULL as a")?)?, b.map(subject).transpose()?);
            let grid = point.and_then(|point| building.grid.crossing(Vec3::from(point)));
            Ok(Sighting {
                a,
                b,
                relation,
                size,
                gap,
                depth,
                filled_depth: None,
                volume,
                measured,
                point,
                grid,
                aspect,
                words,
                mark,
                mark_box,
                tolerance: None,
            })
        };
    hits.into_iter().map(sighting).collect()
}
