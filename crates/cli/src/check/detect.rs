//! Runs one rule.

use super::finding::Finding;
use super::project::{NO_ID, Project};
use super::rules::{Rule, Snippet, Test};
use crate::clash::search::Search;
use crate::clash::set::Set;
use crate::database::filled;
use crate::selection::without_semicolon;
use anyhow::{Context, Result, ensure};

/// The ids of a finding's elements, and the rest of it.
type Hit = (i64, Option<i64>, Finding);

/// The findings, without their history, and a sentence on what was checked.
pub fn detect(project: &Project<'_>, rule: &Rule) -> Result<(Vec<Finding>, String)> {
    let whole_table = format!("SELECT * FROM {}", project.table);
    let (hits, mut scope, queries, place) = match &rule.test {
        Test::Query(query) => (
            ask(project, query).context(query.place.clone())?,
            Vec::new(),
            [whole_table.clone(), whole_table],
            &query.place,
        ),
        Test::Pairs { sets: [a, b], clearance, keeps_rooms } => {
            let set = |snippet: &Snippet| {
                let set = Set::new(project.database, &snippet.sql, &project.table, *keeps_rooms)?;
                ensure!(set.selection.has("id"), "the query must return the id of each element");
                Ok(set)
            };
            let sets = [set(a).context(a.place.clone())?, set(b).context(b.place.clone())?];
            let search = Search { sets, tolerance: rule.tolerance, clearance: *clearance };
            let scope = search.scope().replace("--rooms", "rooms = true");
            (pairs(project, &search).context(a.place.clone())?, vec![scope], search.sets.map(|set| set.query), &a.place)
        }
    };
    let subjects = project.subjects(hits.iter().flat_map(|(a, b, _)| b.iter().chain([a]).copied()))?;
    let subject = |id: i64| subjects.get(&id).cloned().with_context(|| format!("{place}: no element has the id {id}"));
    let complete = |(a, b, finding): Hit| Ok(Finding { a: subject(a)?, b: b.map(subject).transpose()?, ..finding });
    let mut findings: Vec<Finding> = hits.into_iter().map(complete).collect::<Result<_>>()?;

    let mut removed = Vec::new();
    for &reason in &rule.ignore {
        project.can_tell(reason).context(rule.place.clone())?;
        let is_meant = |finding: &mut Finding| finding.b.as_ref().is_some_and(|b| project.holds(reason, &finding.a, b));
        removed.push(format!("{} as {}", findings.extract_if(.., is_meant).count(), reason.name()));
    }
    if let Some(except) = &rule.except {
        // Where both elements are in both sets, either may be the a.
        let ways = |finding: &Finding| {
            let [a, b] = [finding.a.id, finding.b.as_ref().map_or(NO_ID, |b| b.id)];
            [[a, b], if matches!(rule.test, Test::Pairs { .. }) { [b, a] } else { [a, b] }]
        };
        let pairs: Vec<[i64; 2]> = findings.iter().flat_map(ways).collect();
        let excepted = project
            .pairs_where(&pairs, queries.each_ref().map(|query| without_semicolon(query)), &except.sql)
            .context(except.place.clone())?;
        removed.push(format!(
            "{} by except",
            findings.extract_if(.., |finding| ways(finding).iter().any(|pair| excepted.contains(pair))).count()
        ));
    }
    scope.extend((!removed.is_empty()).then(|| format!("ignored {}", removed.join(", "))));
    Ok((findings, scope.join("; ")))
}

fn pairs(project: &Project<'_>, search: &Search) -> Result<Vec<Hit>> {
    let (mut hits, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    for clash in search.run(project.database, 0)? {
        let [a, b] = clash
            .parties
            .each_ref()
            .map(|party| party.detail("id").parse::<i64>().context("an id is NULL, or no whole number"));
        let (a, b) = (a?, b?);
        // A set may hold a zone made from an element, or several parts of one. The worst comes first.
        if a != b && seen.insert((a.min(b), a.max(b))) {
            let size = search.clearance.map_or(0.0, |clearance| clearance - clash.gap) + clash.depth;
            let (relation, point) = (Some(clash.relation), Some(clash.location.to_array()));
            hits.push((
                a,
                Some(b),
                Finding { relation, size: Some(size), gap: Some(clash.gap), point, ..Finding::default() },
            ));
        }
    }
    Ok(hits)
}

fn ask(project: &Project<'_>, query: &Snippet) -> Result<Vec<Hit>> {
    let (database, sql) = (project.database, without_semicolon(&query.sql));
    let columns = database.query(&format!("SELECT * FROM (\n{sql}\n) rule LIMIT 0"), &[])?.columns();
    let has = |name: &str| columns.iter().any(|(own, _)| own == name);
    ensure!(has("a"), "the query must return the id of an element in a column called a");
    let no_body = format!("NULL::{}", database.body_type()?);
    let column = |name: &'static str, absent| (name, if has(name) { name } else { absent });
    let values = [
        ("sql", sql),
        ("table", &project.table),
        column("b", "NULL"),
        column("size", "NULL"),
        column("point", &no_body),
    ];
    let rows = database.query(&filled(include_str!("query_rule.sql"), &values), &[])?;
    let hit = |row: usize| {
        let point = rows.float(row, 3).zip(rows.float(row, 4)).zip(rows.float(row, 5)).map(|((x, y), z)| [x, y, z]);
        let finding = Finding {
            size: rows.float(row, 2).filter(|size| size.is_finite()),
            point,
            relation: rows.is_true(row, 6).then(|| "equal".to_owned()),
            ..Finding::default()
        };
        Ok((rows.bigint(row, 0).context("the query returns NULL as a")?, rows.bigint(row, 1), finding))
    };
    (0..rows.count()).map(hit).collect()
}
