//! The rules that need no file, and a file of them to start from.

use super::conditions::{built_in_model, of_model};
use super::duplicates;
use super::file::standard_grading;
use super::rule::{Rule, Rules, Snippet, Test};
use crate::building::Census;
use crate::clash::is_room;
use crate::database::Database;
use anyhow::{Result, ensure};
use pgbody_findings::{Reason, against_rule, duplicates_rule, grading, trades_rule};
use std::collections::BTreeSet;

/// Each model against every other, the trades within each, and each for duplicates.
pub(super) fn rules(census: &Census, table: &str, tolerance: f64) -> Result<Rules> {
    let shaped =
        || census.entries.iter().filter(|entry| entry.corners.is_some()).map(|entry| &census.kinds[entry.kind]);
    let things = shaped().filter(|kind| !is_room(kind.class.as_deref()));
    let names: BTreeSet<&String> = things.filter_map(|kind| kind.model.as_ref()).collect();
    ensure!(!names.is_empty(), "the table {table} has no model to check; `pgbody import` loads one");
    let models: Vec<(&String, String)> = names.into_iter().map(|name| (name, of_model(name))).collect();
    let mut rules = Vec::new();
    let snippet = |sql: &str| Snippet { sql: sql.to_owned(), place: "the standard rules".to_owned() };
    let pairs = |a: &str, b: &str| Test::Pairs { sets: [snippet(a), snippet(b)], clearance: None, keeps_rooms: false };
    let rule = |name, test| Rule {
        name,
        place: String::new(),
        test,
        tolerance,
        severity: None,
        folds: true,
        ignore: Vec::new(),
        except: None,
    };
    for (index, (name, condition)) in models.iter().enumerate() {
        for (other, other_condition) in &models[index + 1..] {
            rules.push(rule(against_rule(name, other), pairs(condition, other_condition)));
        }
    }
    for (name, condition) in &models {
        let built = built_in_model(name);
        rules.push(Rule { ignore: vec![Reason::SameTrade], ..rule(trades_rule(name), pairs(&built, &built)) });
        rules.push(rule(duplicates_rule(name), Test::Query(snippet(&duplicates::query(table, condition, tolerance)))));
    }
    let mut warnings = Vec::new();
    if shaped().any(|kind| kind.model.is_none()) {
        warnings.push("some rows have no model, and the standard rules do not check them".to_owned());
    }
    Ok(Rules { rules, grading: standard_grading()?, warnings })
}

/// With the table of severities.
pub fn starter(database: &Database, table: &str, tolerance: f64) -> Result<String> {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let mut text = include_str!("starter.toml").to_owned();
    for Rule { name, test, ignore, .. } in rules(&Census::without_versions(database, table)?, table, tolerance)?.rules {
        text += &format!("\n[[rule]]\nname = {}\n", quoted(&name));
        match test {
            Test::Pairs { sets: [a, b], .. } => {
                text += &format!(
                    "a = {}\nb = {}\ntolerance = {tolerance:?}\nfold = true\n",
                    quoted(&a.sql),
                    quoted(&b.sql)
                );
            }
            Test::Query(query) => text += &format!("sql = {}\n", quoted(&query.sql)),
            Test::Ready(ready) => text += &format!("kind = {}\n", quoted(ready.kind.name)),
        }
        for reason in ignore {
            text += &format!("ignore = [{}]\n", quoted(reason.name()));
        }
    }
    Ok(text + "\n" + grading::STANDARD)
}
