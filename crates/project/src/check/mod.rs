//! Runs rules, and enters what they find in the ledger.

mod conditions;
mod detect;
mod duplicates;
pub mod file;
mod hit;
mod hollow;
pub mod kinds;
mod measurer;
pub mod rule;
mod searches;
pub mod standard;
mod warnings;

use crate::building::{Building, Census};
use crate::database::Database;
use crate::memory::{Memory, Shelf, Versioned};
use anyhow::{Context, Result};
use detect::{Detected, detect};
use pgbody_findings::grading::{Graded, Grading};
use pgbody_findings::{Ledger, Outcome, Run, Sighting};
use pgbody_words::{Progress, counted, during};
use rule::{Ready, Rule, Rules, Test};
use searches::Searches;
use std::path::Path;

pub struct Request<'a> {
    pub table: &'a str,
    /// The standard rules hold where there is none.
    pub file: Option<&'a Path>,
    /// For rules that state none.
    pub tolerance: f64,
    /// Tests every pair, whatever the last check has left.
    pub is_whole: bool,
    /// Whether it may leave anything for the next.
    pub may_write: bool,
}

pub struct Checked {
    /// The worst first.
    pub outcomes: Vec<Outcome>,
    pub warnings: Vec<String>,
}

pub fn run(database: &Database, request: &Request<'_>, ledger: &mut Ledger, progress: Progress<'_>) -> Result<Checked> {
    let &Request { table, file, tolerance, is_whole, may_write } = request;
    let given = file.map(|path| file::read(path, tolerance)).transpose()?;
    let memory = Memory::beside(database, table, Shelf::Check, is_whole)?;
    let premises = Versioned::find(database, table)?.zip(library_build(database)?);
    let (census, has_changed) = during(progress, "reading the elements", || match &premises {
        Some(premises) => Census::with_memory(database, table, &memory, premises),
        None => Ok((Census::without_versions(database, table)?, true)),
    })?;
    let rules = given.map_or_else(|| standard::rules(&census, table, tolerance), Ok)?;
    let building = Building::open_to_check(database, table.to_owned(), census, &rules.grading)?;
    let key = format!("rules {}", file.and_then(Path::file_name).unwrap_or_default().display());
    let earlier = premises.as_ref().map(|premises| memory.recall(&key, premises)).transpose()?.flatten();
    let mut searches = Searches::new(&building, earlier.unwrap_or_default());
    let checked = apply(&building, &rules, &mut searches, ledger, progress)?;
    if let Some(premises) = premises.filter(|_| may_write) {
        if has_changed {
            building.census.keep(&memory, &premises)?;
        }
        if searches.results != searches.earlier && searches.have_sets_held(database)? {
            memory.keep(&key, &premises, &searches.results)?;
        }
    }
    Ok(checked)
}

/// Another build of the extension's library may give other answers. Those of earlier releases do not tell theirs.
fn library_build(database: &Database) -> Result<Option<String>> {
    if !database.has("SELECT WHERE to_regprocedure('_body_build()') IS NOT NULL", &[])? {
        return Ok(None);
    }
    Ok(database.query("SELECT _body_build()", &[])?.text(0, 0))
}

fn apply(
    building: &Building<'_>,
    Rules { rules, grading, warnings }: &Rules,
    searches: &mut Searches,
    ledger: &mut Ledger,
    progress: Progress<'_>,
) -> Result<Checked> {
    let gone = ledger.follow_models(&building.models, building)?;
    ledger.follow_rules(&rules.iter().map(|rule| &*rule.name).collect::<Vec<_>>());
    let (mut runs, mut detections, mut warnings) = (Vec::new(), Vec::new(), warnings.clone());
    for (done, rule) in rules.iter().enumerate() {
        progress("checking rules", done, rules.len());
        let mut detected =
            detect(building, rule, ledger, searches).with_context(|| format!("the rule {:?}", rule.name))?;
        warnings.extend(warnings::doubts(building, rule, ledger)?);
        let found = graded(building, rule, grading, std::mem::take(&mut detected.sightings));
        runs.push(Run { rule: &rule.name, tolerance: rule.tolerance, found });
        detections.push(detected);
    }
    progress("checking rules", rules.len(), rules.len());
    let entered = during(progress, "grouping the findings", || ledger.enter(&runs, building))?;
    for ((rule, detected), ids) in rules.iter().zip(&detections).zip(&entered) {
        if let Some(place) = &detected.emptied {
            let resolved = counted(ids.len(), "finding", "findings");
            warnings.push(format!(
                "{place}: the set selects no elements any more, so {:?} checked nothing and resolved {resolved}",
                rule.name
            ));
        } else if let Test::Pairs { sets, .. } = &rule.test {
            for set in sets {
                ledger.note_set(&rule.name, &set.sql);
            }
        } else if let (Test::Ready(Ready { a: Some(set), .. }), None) = (&rule.test, &detected.lack) {
            ledger.note_set(&rule.name, &set.sql);
        }
    }
    if detections.iter().any(|detected| detected.has_shapeless) {
        warnings.push("some elements have no shape, and were not checked; their column problem says why".to_owned());
    }
    // Their rules may not exist any more.
    for model in gone {
        let resolved = ledger.drop_model(&model).len();
        if resolved > 0 {
            warnings.push(format!(
                "the model {model:?} is gone, which resolves {}",
                counted(resolved, "finding", "findings")
            ));
        }
    }
    ledger.follow_groups();
    let mut outcomes = Vec::new();
    for ((rule, Detected { scope, lack, remarks, .. }), ids) in rules.iter().zip(detections).zip(entered) {
        outcomes.push(Outcome { lack, remarks, ..ledger.outcome(&rule.name, scope, &ids) });
    }
    Outcome::sort(&mut outcomes);
    warnings.dedup();
    Ok(Checked { outcomes, warnings })
}

fn graded(building: &Building<'_>, rule: &Rule, grading: &Grading, sightings: Vec<Sighting>) -> Vec<Graded> {
    match rule.severity {
        Some(severity) => sightings.into_iter().map(|seen| Graded { seen, severity, fold: None }).collect(),
        None => grading.grade(sightings, &|reason, a, b| building.holds(reason, a, b), rule.folds),
    }
}
