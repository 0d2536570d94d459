//! Runs one rule.

use super::hit::{Hit, ask, complete};
use super::hollow;
use super::kinds::{self, Choice};
use super::measurer::Measured;
use super::rule::{Ready, Rule, Snippet, Test};
use super::searches::Searches;
use crate::building::{Building, NO_ID};
use crate::clash::{Clash, EmptySet, Search, Set, as_query, is_query};
use crate::release::Release;
use crate::selection::without_semicolon;
use anyhow::{Context, Result, ensure};
use pgbody_findings::{Ledger, Reason, Sighting, Status};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Detected {
    pub sightings: Vec<Sighting>,
    /// A sentence on what was checked.
    pub scope: String,
    /// Where a set stands that has lost its last element.
    pub emptied: Option<String>,
    /// What the building lacks, where a ready-made kind has nothing to check.
    pub lack: Option<String>,
    /// What its SQL has to say besides.
    pub remarks: Vec<String>,
    /// Whether its sets have rows without a shape.
    pub has_shapeless: bool,
}

pub fn detect(building: &Building<'_>, rule: &Rule, ledger: &Ledger, searches: &mut Searches) -> Result<Detected> {
    let (mut scope, mut sightings, mut has_shapeless) = (Vec::new(), Vec::new(), false);
    let mut remarks = Vec::new();
    let mut answer = |hits: Result<Vec<Hit>>| {
        let mut hits = hits?;
        remarks.extend(hits.extract_if(.., |hit| hit.a.is_none() && hit.words.is_some()).filter_map(|hit| hit.words));
        complete(building, hits)
    };
    // What `except` knows as a and b.
    let mut sides = [(); 2].map(|()| format!("SELECT * FROM {}", building.table));
    match &rule.test {
        Test::Query(query) => {
            follow_named(rule, query, ledger)?;
            let hits = searches.duplicates(building, &query.sql, rule.tolerance);
            sightings =
                answer(hits.unwrap_or_else(|| ask(building, &query.sql, false))).context(query.place.clone())?;
        }
        Test::Ready(ready) => {
            for snippet in ready.a.iter().chain(ready.conditions()) {
                follow_named(rule, snippet, ledger)?;
            }
            // A second set that is mistyped would leave all of the first missing, or without an exit.
            for b in ready.conditions() {
                let query = building.as_elements(&as_query(&b.sql, "elements"));
                Set::new(building.database, &query, &building.table, true).context(b.place.clone())?;
            }
            let place = &ready.a.as_ref().map_or(&rule.place, |a| &a.place);
            let (query, count) = ready_query(building, ready).context(place.to_string())?;
            let noun = ready.kind.own_set().0;
            if count == 0 {
                return nothing_to_check(building, rule, ready, ledger);
            }
            scope.push(format!("checked {count} of its {noun}"));
            sightings.extend(answer(ask(building, &query, false)).context(rule.place.clone())?);
        }
        Test::Pairs { sets: snippets, clearance, keeps_rooms } => {
            let [a, b] =
                snippets.each_ref().map(|snippet| set(building, rule, snippet, *keeps_rooms, ledger, searches));
            let sets = [a?, b?];
            follow_renamed(building, rule, snippets, &sets, ledger)?;
            let sets = match sets {
                [Some(a), Some(b)] => [a, b],
                [a, _] => {
                    let emptied = Some(snippets[usize::from(a.is_some())].place.clone());
                    return Ok(Detected { emptied, ..Detected::default() });
                }
            };
            has_shapeless = sets.iter().any(|set| set.shapeless > 0);
            let mut search = Search { sets, tolerance: rule.tolerance, clearance: *clearance, alike: None };
            scope.push(search.scope("rooms = true"));
            let skips_alike = rule.ignore.contains(&Reason::SameTrade);
            let mut find = || {
                let pairs = match searches.run(building, &search, *keeps_rooms, skips_alike)? {
                    Some(pairs) => pairs,
                    None => of_queries(building, &mut search, skips_alike)?,
                };
                complete(building, pairs.into_iter().map(|pair| hit(pair, *clearance)).collect())
            };
            sightings = find().context(snippets[0].place.clone())?;
            if search.sets.iter().all(|set| set.selection.parts()[0].is_stored) {
                hollow::fill(building, &mut sightings)?;
            }
            sides = search.sets.map(|set| set.query);
        }
    }
    let ignored = leave_out(building, rule, &sides, &mut sightings)?;
    if !ignored.is_empty() {
        scope.push(format!("ignored {}", ignored.join(", ")));
    }
    Ok(Detected { sightings, scope: scope.join("; "), has_shapeless, remarks, ..Detected::default() })
}

/// An `a` that has never selected anything is mistyped, and must not resolve any findings.
fn nothing_to_check(building: &Building<'_>, rule: &Rule, ready: &Ready, ledger: &Ledger) -> Result<Detected> {
    let mut lack = format!("no {}", ready.kind.own_set().0);
    if let Some(a) = &ready.a {
        let has_findings = ledger.findings.values().any(|own| own.rule == rule.name && own.status != Status::Resolved);
        ensure!(
            !has_findings || ledger.has_run_empty(&rule.name, &a.sql) || selects_anything(building, &a.sql)?,
            "{}: it selects no elements, so nothing would be checked",
            a.place
        );
        lack += " that its a selects";
    }
    Ok(Detected { lack: Some(lack), ..Detected::default() })
}

fn selects_anything(building: &Building<'_>, sql: &str) -> Result<bool> {
    let query = format!("SELECT FROM elements WHERE {} LIMIT 1", kinds::condition(sql));
    building.database.has(&building.as_elements(&query), &[])
}

fn likeness(building: &Building<'_>, sets: &[Set; 2]) -> Result<String> {
    let ids =
        sets.each_ref().map(|Set { selection, .. }| format!("SELECT {} FROM {}", selection.text("id"), selection.from));
    let rows = building.database.query(&ids.join(" UNION "), &[])?;
    building.likeness((0..rows.count()).filter_map(|row| rows.text(row, 0)?.parse().ok()))
}

/// Its query, and how many things that checks.
fn ready_query(building: &Building<'_>, ready: &Ready) -> Result<(String, i64)> {
    let database = building.database;
    database.require(Release::Faces, "a ready-made kind of rule")?;
    for suffix in ["objects", "links"] {
        let table = database.table_beside(&building.table, suffix)?;
        ensure!(
            database.may_read(&table)?,
            "its kind reads the table {table}; run `pgbody upgrade`, and import the models again"
        );
    }
    let counted = |choice: &Choice| {
        let [query, count] = ready.kind.queries(&ready.settings, choice, ready.b.as_ref().map(|b| &*b.sql));
        anyhow::Ok((query, database.query(&building.as_elements(&count), &[])?.bigint(0, 0).unwrap_or(0)))
    };
    let choice = Choice::of(ready.a.as_ref().map(|a| &*a.sql));
    match (counted(&choice)?, choice.widened()) {
        ((_, 0), Some(wider)) => counted(&wider),
        (found, _) => Ok(found),
    }
}

/// SQL that names a model by a former name must not resolve its findings.
fn follow_named(rule: &Rule, snippet: &Snippet, ledger: &Ledger) -> Result<()> {
    let is_lost = |[old, _]: &[&str; 2]| ledger.former_model_in(&snippet.sql) == Some(old);
    ledger.renamed_under(&rule.name).into_iter().find(is_lost).map_or(Ok(()), |names| Err(lost_model(snippet, names)))
}

/// A rule that has not changed must not resolve findings only because their model has another name.
fn follow_renamed(
    building: &Building<'_>,
    rule: &Rule,
    snippets: &[Snippet; 2],
    sets: &[Option<Set>; 2],
    ledger: &Ledger,
) -> Result<()> {
    let is_unchanged = snippets.iter().all(|snippet| ledger.knows_set(&rule.name, &snippet.sql));
    for names @ [_, new] in ledger.renamed_under(&rule.name).into_iter().filter(|_| is_unchanged) {
        let of_model = format!("SELECT id::text FROM {} WHERE model = $1", building.table);
        let mut is_selected = !building.database.has(&of_model, &[new])?;
        for Set { selection, .. } in sets.iter().flatten() {
            let query =
                format!("SELECT FROM {} WHERE {} IN ({of_model}) LIMIT 1", selection.from, selection.text("id"));
            is_selected |= building.database.has(&query, &[new])?;
        }
        if !is_selected {
            return Err(lost_model(&snippets[0], names));
        }
    }
    Ok(())
}

fn lost_model(snippet: &Snippet, [old, new]: [&str; 2]) -> anyhow::Error {
    anyhow::anyhow!(
        "{}: it no longer selects the model {old:?}, which is now called {new:?}; change the rule",
        snippet.place
    )
}

/// `None` if it has had elements, and has none now.
fn set(
    building: &Building<'_>,
    rule: &Rule,
    snippet: &Snippet,
    keeps_rooms: bool,
    ledger: &Ledger,
    searches: &mut Searches,
) -> Result<Option<Set>> {
    // A condition may name its row as that of `elements`.
    let query = building.as_elements(&as_query(
        &snippet.sql,
        if snippet.sql.contains("elements.") { "elements" } else { &building.table },
    ));
    let set = if is_query(&snippet.sql) {
        Set::new(building.database, &query, &building.table, keeps_rooms)
    } else {
        searches.set(building, &snippet.sql, &query, keeps_rooms)
    };
    match set {
        Ok(set) => {
            ensure!(set.selection.has("id"), "{}: the query must return the id of each element", snippet.place);
            Ok(Some(set))
        }
        // Elements that have lost their shapes may still clash.
        Err(error)
            if error.downcast_ref::<EmptySet>().is_some_and(|empty| !empty.has_shapeless)
                && ledger.has_run_empty(&rule.name, &snippet.sql) =>
        {
            Ok(None)
        }
        Err(error) => Err(error.context(snippet.place.clone())),
    }
}

/// Removes what the rule ignores, and tells how many for each reason.
fn leave_out(
    building: &Building<'_>,
    rule: &Rule,
    sides: &[String; 2],
    sightings: &mut Vec<Sighting>,
) -> Result<Vec<String>> {
    let mut removed = Vec::new();
    for &reason in &rule.ignore {
        building.can_tell(reason).context(rule.place.clone())?;
        let is_meant = |seen: &mut Sighting| seen.b.as_ref().is_some_and(|b| building.holds(reason, &seen.a, b));
        removed.push(match (sightings.extract_if(.., is_meant).count(), reason) {
            // The search has not even tested most of those.
            (_, Reason::SameTrade) => "pairs of one trade".to_owned(),
            (count, _) => format!("{count} as {}", reason.name()),
        });
    }
    if let Some(except) = &rule.except {
        // Where both elements are in both sets, either may be the a.
        let ways = |seen: &Sighting| {
            let [a, b] = [seen.a.id, seen.b.as_ref().map_or(NO_ID, |b| b.id)];
            [[a, b], if matches!(rule.test, Test::Pairs { .. }) { [b, a] } else { [a, b] }]
        };
        let pairs: Vec<[i64; 2]> = sightings.iter().flat_map(ways).collect();
        let sides = sides.each_ref().map(|query| without_semicolon(query));
        let excepted = building.pairs_where(&pairs, sides, &except.sql).context(except.place.clone())?;
        let is_excepted = |seen: &mut Sighting| ways(seen).iter().any(|pair| excepted.contains(pair));
        removed.push(format!("{} by except", sightings.extract_if(.., is_excepted).count()));
    }
    Ok(removed)
}

/// Where a set is a query, whose shapes may be any.
fn of_queries(building: &Building<'_>, search: &mut Search, skips_alike: bool) -> Result<Vec<Measured>> {
    if skips_alike {
        search.alike = Some(likeness(building, &search.sets)?);
    }
    let (mut pairs, mut seen) = (Vec::new(), FxHashSet::default());
    for Clash { parties, relation, depth, gap, volume, location } in search.run(building.database, 0)? {
        let [a, b] =
            parties.map(|party| party.detail("id").parse::<i64>().context("an id is NULL, or no whole number"));
        let (a, b) = (a?, b?);
        // A set may hold a zone made from an element, or several parts of one. The worst comes first.
        if a != b && seen.insert((a.min(b), a.max(b))) {
            pairs.push(Measured { ids: [a, b], relation, depth, gap, volume, point: location.to_array() });
        }
    }
    Ok(pairs)
}

fn hit(Measured { ids: [a, b], relation, depth, gap, volume, point }: Measured, clearance: Option<f64>) -> Hit {
    Hit {
        a: Some(a),
        b: Some(b),
        relation: Some(relation),
        size: Some(clearance.map_or(0.0, |clearance| clearance - gap) + depth),
        gap: Some(gap),
        depth: Some(depth),
        volume: Some(volume),
        measured: Some(if clearance.is_some() { gap - depth } else { depth }),
        point: Some(point),
        ..Hit::default()
    }
}
