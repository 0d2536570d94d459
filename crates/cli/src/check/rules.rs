//! The rules of a check: from a file, or those that need none.

use crate::clash::set::ROOM_CLASSES;
use crate::database::{Database, filled};
use anyhow::{Context, Result, bail, ensure};
use pgbody_geometry::non_negative;
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use serde::Deserialize;
use std::path::Path;
use toml::Spanned;

/// Why a pair is meant to meet.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    Connected,
    Hosted,
    SameAssembly,
    SameSystem,
}

impl Reason {
    pub fn name(self) -> &'static str {
        ["connected", "hosted", "same_assembly", "same_system"][self as usize]
    }
}

/// SQL, and where it stands.
pub struct Snippet {
    pub sql: String,
    pub place: String,
}

pub enum Test {
    Pairs { sets: [Snippet; 2], clearance: Option<f64>, keeps_rooms: bool },
    Query(Snippet),
}

pub struct Rule {
    pub name: String,
    pub place: String,
    pub test: Test,
    pub tolerance: f64,
    pub ignore: Vec<Reason>,
    pub except: Option<Snippet>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    rule: Vec<Spanned<Entry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: Spanned<String>,
    a: Option<Spanned<String>>,
    b: Option<Spanned<String>>,
    sql: Option<Spanned<String>>,
    tolerance: Option<Spanned<f64>>,
    clearance: Option<Spanned<f64>>,
    #[serde(default)]
    ignore: Vec<Reason>,
    except: Option<Spanned<String>>,
    #[serde(default)]
    rooms: bool,
}

pub fn read(path: &Path, default_tolerance: f64) -> Result<Vec<Rule>> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let text = String::from_utf8(pgbody_formats::without_byte_order_mark(&bytes).into_owned());
    let text = text.with_context(|| format!("{} must be saved as UTF-8", path.display()))?;
    let place = |at: usize| {
        format!("{}, line {}", path.display(), text.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1)
    };
    let file: File = match toml::from_str(&text) {
        Ok(file) => file,
        Err(error) => bail!("{}: {}", place(error.span().map_or(0, |span| span.start)), error.message()),
    };
    ensure!(!file.rule.is_empty(), "{} has no [[rule]], so nothing would be checked", path.display());
    let mut rules: Vec<Rule> = Vec::new();
    for entry in file.rule.into_iter().map(Spanned::into_inner) {
        let (own_place, name) = (place(entry.name.span().start), entry.name.into_inner());
        ensure!(
            !name.trim().is_empty() && !name.contains(char::is_control),
            "{own_place}: a rule needs a name on one line"
        );
        ensure!(rules.iter().all(|rule| rule.name != name), "{own_place}: an earlier rule is called {name:?} too");
        let snippet = |sql: Spanned<String>| Snippet { place: place(sql.span().start), sql: sql.into_inner() };
        let length = |key: &str, value: Option<Spanned<f64>>| {
            value
                .map(|value| non_negative(key, *value.get_ref()).with_context(|| place(value.span().start)))
                .transpose()
        };
        let test = match (entry.a, entry.b, entry.sql, length("clearance", entry.clearance)?) {
            (.., Some(0.0)) => bail!(
                "{own_place}: nothing is closer than 0; for what touches, set the clearance to {DEFAULT_TOLERANCE}"
            ),
            (Some(a), Some(b), None, clearance) => {
                Test::Pairs { sets: [a, b].map(snippet), clearance, keeps_rooms: entry.rooms }
            }
            (None, None, Some(sql), None) => Test::Query(snippet(sql)),
            _ => bail!("{own_place}: a rule needs either a and b, or sql without a clearance"),
        };
        let tolerance = length("tolerance", entry.tolerance)?.unwrap_or(default_tolerance);
        rules.push(Rule {
            name,
            place: own_place,
            test,
            tolerance,
            ignore: entry.ignore,
            except: entry.except.map(snippet),
        });
    }
    Ok(rules)
}

/// Each model that has more than rooms, with the condition that selects it.
fn models(database: &Database, table: &str) -> Result<Vec<(String, String)>> {
    let is_thing =
        format!("coalesce(class, '') NOT IN {ROOM_CLASSES} AND bbox(shape) IS NOT NULL AND model IS NOT NULL");
    let rows = database.query(&format!("SELECT model, 'model = ' || quote_literal(model) FROM {table} WHERE {is_thing} GROUP BY 1 ORDER BY model COLLATE \"C\""), &[])?;
    ensure!(rows.count() > 0, "the table {table} has no model to check; `pgbody import` loads one");
    Ok((0..rows.count()).map(|row| [0, 1].map(|column| rows.text(row, column).unwrap_or_default()).into()).collect())
}

/// Each model against every other, and each for duplicates.
pub fn standard(database: &Database, table: &str, tolerance: f64) -> Result<Vec<Rule>> {
    let (models, mut tests) = (models(database, table)?, Vec::new());
    let snippet = |sql: &str| Snippet { sql: sql.to_owned(), place: "the standard rules".to_owned() };
    for (index, (name, condition)) in models.iter().enumerate() {
        for (other, other_condition) in &models[index + 1..] {
            let sets = [snippet(condition), snippet(other_condition)];
            tests.push((format!("{name} against {other}"), Test::Pairs { sets, clearance: None, keeps_rooms: false }));
        }
    }
    for (name, condition) in &models {
        let values = [
            ("table", table),
            ("condition", condition),
            ("tolerance", &tolerance.to_string()),
            ("rooms", ROOM_CLASSES),
        ];
        tests.push((
            format!("Duplicates in {name}"),
            Test::Query(snippet(&filled(include_str!("duplicates.sql"), &values))),
        ));
    }
    let rule = |(name, test)| Rule { name, place: String::new(), test, tolerance, ignore: Vec::new(), except: None };
    Ok(tests.into_iter().map(rule).collect())
}

/// The standard rules as a file to edit.
pub fn starter(database: &Database, table: &str, tolerance: f64) -> Result<String> {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let mut text = include_str!("starter.toml").to_owned();
    for Rule { name, test, .. } in standard(database, table, tolerance)? {
        text += &format!("\n[[rule]]\nname = {}\n", quoted(&name));
        text += &match test {
            Test::Pairs { sets: [a, b], .. } => {
                format!("a = {}\nb = {}\ntolerance = {tolerance:?}\n", quoted(&a.sql), quoted(&b.sql))
            }
            Test::Query(query) => format!("sql = {}\n", quoted(&query.sql)),
        };
    }
    Ok(text)
}
