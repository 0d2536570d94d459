//! Findings as rows of their table.

use super::tables::Tables;
use crate::ahead::each_made_ahead;
use crate::arrays::{Parameter, RowSource, text_list};
use crate::database::Rows;
use anyhow::{Context, Result};
use jiff::Timestamp;
use pgbody_findings::{Finding, Sighting, Status, Subject};
use rayon::prelude::*;
use std::borrow::Cow;
use std::sync::Arc;
use uuid::Uuid;

/// Bounds the size of a statement.
pub const ROWS_AT_ONCE: usize = 5_000;
/// From 1970 to 2000, where PostgreSQL counts from.
const EPOCH_MICROSECONDS: i64 = 946_684_800_000_000;

/// `lock` ends the query.
pub fn load(tables: &Tables<'_>, is_current: bool, lock: &str) -> Result<Vec<Finding>> {
    let from_columns = |condition: &str| {
        let query = tables.filled(include_str!("load_from_columns.sql"), &[("condition", condition), ("lock", lock)]);
        tables.database.query(&query, &[])?.parsed::<Finding>()
    };
    if !is_current {
        return from_columns("true");
    }
    let rows = tables.database.query(&tables.filled(include_str!("load.sql"), &[("lock", lock)]), &[])?;
    let [seen] = rows.positions(["seen"])?;
    let texts: Vec<Option<&[u8]>> = (0..rows.count()).map(|row| rows.bytes(row, seen)).collect();
    let sightings = texts.into_par_iter().map(|json| json.map_or(Ok(None), serde_json::from_slice));
    let mut findings = with_sightings(&rows, sightings.collect::<Result<_, _>>()?)?;
    if findings.len() < rows.count() {
        findings.extend(from_columns("coalesce(seen, 'null') = 'null'")?);
    }
    Ok(findings)
}

/// The findings of the rows that have one.
fn with_sightings(rows: &Rows, sightings: Vec<Option<Arc<Sighting>>>) -> Result<Vec<Finding>> {
    let [id, rule, rule_aliases, tolerance, status, severity, group_id, group_title] =
        rows.positions(["id", "rule", "rule_aliases", "tolerance", "status", "severity", "group_id", "group_title"])?;
    let [accepted_as, accepted_size, comment, note, first_seen, last_seen, opened_at] =
        rows.positions(["accepted_as", "accepted_size", "comment", "note", "first_seen", "last_seen", "opened_at"])?;
    let mut findings = Vec::with_capacity(rows.count());
    for (row, seen) in sightings.into_iter().enumerate() {
        let Some(seen) = seen else { continue };
        let bytes = |column: usize| rows.bytes(row, column).unwrap_or_default();
        let time = |column: usize| {
            Timestamp::from_microsecond(rows.bigint(row, column).unwrap_or_default().saturating_add(EPOCH_MICROSECONDS))
        };
        findings.push(Finding {
            id: Uuid::from_slice(bytes(id))?,
            rule: rows.text(row, rule).unwrap_or_default(),
            rule_aliases: serde_json::from_slice(bytes(rule_aliases))?,
            tolerance: rows.float(row, tolerance).unwrap_or_default(),
            status: Status::ALL
                .into_iter()
                .find(|own| own.name().as_bytes() == bytes(status))
                .context("a status is unknown")?,
            severity: str::from_utf8(bytes(severity))?.parse().map_err(anyhow::Error::msg)?,
            group_id: Uuid::from_slice(bytes(group_id))?,
            group_title: rows.text(row, group_title).unwrap_or_default(),
            seen,
            accepted_as: rows.bytes(row, accepted_as).map_or(Ok(None), serde_json::from_slice)?,
            accepted_size: rows.float(row, accepted_size),
            comment: rows.text(row, comment),
            note: rows.text(row, note),
            first_seen: time(first_seen)?,
            last_seen: time(last_seen)?,
            opened_at: time(opened_at)?,
        });
    }
    Ok(findings)
}

type Text<'a> = Option<Cow<'a, str>>;
/// The name of a column, its type, and its value as text.
type Column<Of> = (&'static str, &'static str, fn(&Of) -> Text<'_>);

fn text(value: &Option<String>) -> Text<'_> {
    value.as_deref().map(Cow::from)
}

fn shown(value: impl ToString) -> Text<'static> {
    Some(value.to_string().into())
}

fn json(value: &impl serde::Serialize) -> Text<'static> {
    serde_json::to_string(value).ok().map(Cow::from)
}

fn floats(values: &[f64]) -> Text<'static> {
    json(&values).map(|list| format!("{{{}}}", list.trim_matches(['[', ']'])).into())
}

/// Those that may change when it is found again as it was.
const OF_A_RUN: [Column<Finding>; 6] = [
    ("id", "uuid", |own| shown(own.id)),
    ("status", "text", |own| Some(own.status.name().into())),
    ("severity", "text", |own| Some(own.severity.name().into())),
    ("group_id", "uuid", |own| shown(own.group_id)),
    ("group_title", "text", |own| Some(own.group_title.as_str().into())),
    ("note", "text", |own| text(&own.note)),
];

const OTHERS: [Column<Finding>; 17] = [
    ("rule", "text", |own| Some(own.rule.as_str().into())),
    ("rule_aliases", "text[]", |own| shown(text_list(&own.rule_aliases))),
    ("tolerance", "float8", |own| shown(own.tolerance)),
    ("storey", "text", |own| own.seen.storey().map(Cow::from)),
    ("relation", "text", |own| text(&own.seen.relation)),
    ("size", "float8", |own| own.seen.size.and_then(shown)),
    ("gap", "float8", |own| own.seen.gap.and_then(shown)),
    ("measured", "float8", |own| own.seen.measured.and_then(shown)),
    ("grid", "text", |own| text(&own.seen.grid)),
    ("words", "text", |own| text(&own.seen.words)),
    ("seen", "text", |own| json(&own.seen)),
    ("accepted_as", "jsonb", |own| own.accepted_as.as_ref().and_then(json)),
    ("accepted_size", "float8", |own| own.accepted_size.and_then(shown)),
    ("comment", "text", |own| text(&own.comment)),
    ("first_seen", "timestamptz", |own| shown(own.first_seen)),
    ("last_seen", "timestamptz", |own| shown(own.last_seen)),
    ("opened_at", "timestamptz", |own| shown(own.opened_at)),
];

/// With `a_` and `b_` before their names.
const OF_A_SUBJECT: [Column<Subject>; 7] = [
    ("id", "bigint", |own| shown(own.id)),
    ("model", "text", |own| text(&own.model)),
    ("global_id", "text", |own| text(&own.global_id)),
    ("class", "text", |own| text(&own.class)),
    ("name", "text", |own| text(&own.name)),
    ("box", "float8[]", |own| floats(own.corners.as_ref()?)),
    ("trade", "text", |own| text(&own.trade)),
];

/// Some findings, as the names of columns and the expressions for them.
struct Batch<'a> {
    findings: &'a [&'a Finding],
    source: RowSource<'a>,
    names: Vec<String>,
    values: Vec<String>,
}

impl<'a> Batch<'a> {
    fn new(findings: &'a [&'a Finding], columns: &[Column<Finding>]) -> Self {
        let mut batch = Self { findings, source: RowSource::default(), names: Vec::new(), values: Vec::new() };
        for &(name, sql_type, of) in columns {
            batch.add(name.to_owned(), sql_type, of);
        }
        batch
    }

    fn add(&mut self, name: String, sql_type: &str, of: impl Fn(&'a Finding) -> Text<'a>) {
        let texts: Vec<Text<'a>> = self.findings.iter().map(|finding| of(finding)).collect();
        let column = self.source.column(Parameter::texts(texts.iter().map(Option::as_deref)));
        self.names.push(name);
        self.values.push(format!("{column}::{sql_type}"));
    }
}

/// `are_new` spares the server looking for their rows.
pub fn store(tables: &Tables<'_>, findings: &[&Finding], are_new: bool) -> Result<()> {
    let table = tables.findings();
    let statements = findings.chunks(ROWS_AT_ONCE).map(|findings| insertion(&table, findings, are_new));
    each_made_ahead(statements, |(statement, source)| {
        tables.database.query_with(&statement, &source.parameters).map(|_| ())
    })
}

fn insertion<'a>(table: &str, findings: &'a [&'a Finding], are_new: bool) -> (String, RowSource<'a>) {
    let mut batch = Batch::new(findings, &[&OF_A_RUN[..], &OTHERS].concat());
    for (name, sql_type, of) in OF_A_SUBJECT {
        batch.add(format!("a_{name}"), sql_type, |own| of(&own.seen.a));
        batch.add(format!("b_{name}"), sql_type, |own| of(own.seen.b.as_ref()?));
    }
    let Batch { mut source, names, values, .. } = batch;
    let point =
        [0, 1, 2].map(|axis| source.column(Parameter::floats(findings.iter().map(|own| Some(own.seen.point?[axis])))));
    let changing = names.iter().filter(|name| !["id", "first_seen"].contains(&name.as_str()));
    let changes: Vec<String> = changing.map(|name| format!("{name} = excluded.{name}")).collect();
    let (names, values, point) = (names.join(", "), values.join(", "), point.join(", "));
    let mut statement =
        format!("INSERT INTO {table} ({names}, point) SELECT {values}, make_point({point}) FROM {}", source.sql());
    if !are_new {
        statement += &format!(" ON CONFLICT (id) DO UPDATE SET {}, point = excluded.point", changes.join(", "));
    }
    (statement, source)
}

/// Whether [`store_statuses`] writes all that differs, of two that [differ in their run alone](differs_in_run_alone).
pub fn differs_in_status_alone(stored: &Finding, now: &Finding) -> bool {
    (stored.severity, stored.group_id, &stored.group_title, &stored.note)
        == (now.severity, now.group_id, &now.group_title, &now.note)
}

/// Of findings that were all found `now`. Most are such, and the server needs no join for them.
pub fn store_statuses(tables: &Tables<'_>, findings: &[&Finding], now: Timestamp) -> Result<()> {
    for status in Status::ALL {
        let ids: Vec<Uuid> = findings.iter().filter(|own| own.status == status).map(|own| own.id).collect();
        if !ids.is_empty() {
            let changes = format!("(status, last_seen) = ('{}', '{now}')", status.name());
            let statement = format!("UPDATE {} SET {changes} WHERE id = ANY ($1)", tables.findings());
            tables.database.query_with(&statement, &[Parameter::uuids(&ids)])?;
        }
    }
    Ok(())
}

/// Whether [`store_runs`] writes all that differs.
pub fn differs_in_run_alone(stored: &Finding, now: &Finding) -> bool {
    let lasting = |own: &'_ Finding| (own.tolerance, own.accepted_size, own.opened_at);
    lasting(stored) == lasting(now)
        && (&stored.rule, &stored.rule_aliases, &stored.comment) == (&now.rule, &now.rule_aliases, &now.comment)
        && (&stored.seen, &stored.accepted_as) == (&now.seen, &now.accepted_as)
}

/// Of findings that were all found `now`.
pub fn store_runs(tables: &Tables<'_>, findings: &[&Finding], now: Timestamp) -> Result<()> {
    for findings in findings.chunks(100 * ROWS_AT_ONCE) {
        let Batch { source, names, values, .. } = Batch::new(findings, &OF_A_RUN);
        let changes = format!("({}, last_seen) = ({}, '{now}')", names[1..].join(", "), values[1..].join(", "));
        let statement =
            format!("UPDATE {} f SET {changes} FROM {} WHERE f.id = {}", tables.findings(), source.sql(), values[0]);
        // A join that spills to disk takes the rows in no order.
        tables.database.run("SET LOCAL work_mem = '64MB'")?;
        tables.database.query_with(&statement, &source.parameters)?;
    }
    Ok(())
}
