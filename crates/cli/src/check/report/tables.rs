//! Findings on the terminal, as CSV and as JSON.

use crate::check::finding::{Finding, Outcome, Status, Subject};
use crate::output::{as_text, counted, figure, printable};
use anyhow::Result;
use serde_json::json;
use std::collections::BTreeMap;

/// How many groups the terminal shows of all rules together.
const SHOWN: usize = 12;

pub fn millimetres(metres: f64) -> String {
    format!("{} mm", figure(metres * 1000.0, 1))
}

/// A rule in SQL gives sizes of its own kind.
pub fn size(finding: &Finding) -> String {
    match (finding.size, finding.gap, finding.relation.as_deref()) {
        (Some(size), Some(gap), Some("disjoint" | "touch")) => {
            format!("gap {}, {} too little", millimetres(gap), millimetres(size))
        }
        (Some(size), Some(_), _) => millimetres(size),
        (Some(size), ..) => format!("size {}", figure(size, 4)),
        _ => String::new(),
    }
}

pub fn tally(outcome: &Outcome) -> String {
    let counts = Status::ALL
        .into_iter()
        .filter(|&status| outcome.count(status) > 0)
        .map(|status| format!("{} {}", outcome.count(status), status.name()));
    match outcome.groups().count() {
        0 => "nothing found".to_owned(),
        groups => format!("{}, in {}", counts.collect::<Vec<_>>().join(", "), counted(groups, "group", "groups")),
    }
}

/// Rules with something new come first.
pub fn in_order(outcomes: &[Outcome]) -> Vec<&Outcome> {
    let mut outcomes: Vec<&Outcome> = outcomes.iter().collect();
    outcomes.sort_by_key(|outcome| outcome.findings.first().map_or(Status::ALL.len(), |first| first.status as usize));
    outcomes
}

/// The findings that are new or open, by the models of their elements.
pub fn matrix(outcomes: &[Outcome]) -> BTreeMap<[&str; 2], usize> {
    let mut counts = BTreeMap::new();
    for finding in
        outcomes.iter().flat_map(|outcome| &outcome.findings).filter(|finding| finding.status <= Status::Open)
    {
        let mut models = [&finding.a, finding.b.as_ref().unwrap_or(&finding.a)]
            .map(|subject| subject.model.as_deref().unwrap_or_default());
        models.sort_unstable();
        *counts.entry(models).or_default() += 1;
    }
    counts
}

pub fn text(outcomes: &[Outcome]) -> String {
    let (mut lines, each) = (Vec::new(), (SHOWN / outcomes.len().max(1)).max(1));
    for outcome in in_order(outcomes) {
        lines.push(format!("{}: {}", outcome.rule, tally(outcome)));
        lines.extend((!outcome.scope.is_empty()).then(|| format!("  {}", outcome.scope)));
        for group in outcome.groups().take(each) {
            let (first, count) = (&group[0], counted(group.len(), "finding", "findings"));
            let facts = [count, size(first), first.note.clone().unwrap_or_default()]
                .into_iter()
                .filter(|fact| !fact.is_empty());
            lines.push(format!(
                "  {:8}  {} ({})",
                first.status.name(),
                first.group_title,
                facts.collect::<Vec<_>>().join(", ")
            ));
        }
    }
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

pub fn csv(outcomes: &[Outcome]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let of_subjects = ["a", "b"].into_iter().flat_map(|side| {
        ["id", "model", "global_id", "class", "name", "storey", "problem"].map(|name| format!("{side}_{name}"))
    });
    let own = [
        "rule",
        "group_id",
        "group_title",
        "id",
        "status",
        "relation",
        "comment",
        "note",
        "size_m",
        "gap_m",
        "x_m",
        "y_m",
        "z_m",
    ];
    writer.write_record(own.map(str::to_owned).into_iter().chain(of_subjects))?;
    let text = |cell: &Option<String>| as_text(cell.as_deref().unwrap_or_default());
    let cells = |subject: Option<&Subject>| match subject {
        Some(own) => [
            own.id.to_string(),
            text(&own.model),
            text(&own.global_id),
            text(&own.class),
            text(&own.name),
            text(&own.storey),
            text(&own.problem),
        ],
        None => Default::default(),
    };
    for outcome in in_order(outcomes) {
        for finding in &outcome.findings {
            let names = [
                as_text(&outcome.rule),
                finding.group_id.to_string(),
                as_text(&finding.group_title),
                finding.id.to_string(),
                finding.status.name().to_owned(),
            ];
            let lengths = [finding.size, finding.gap]
                .into_iter()
                .chain([0, 1, 2].map(|axis| finding.point.map(|point| point[axis])));
            let lengths = lengths.map(|length| length.map(|length| figure(length, 6)).unwrap_or_default());
            let words = [&finding.relation, &finding.comment, &finding.note].map(text);
            writer.write_record(
                names
                    .into_iter()
                    .chain(words)
                    .chain(lengths)
                    .chain(cells(Some(&finding.a)))
                    .chain(cells(finding.b.as_deref())),
            )?;
        }
    }
    Ok(writer.into_inner()?)
}

pub fn json(outcomes: &[Outcome], checked_at: &str) -> Result<Vec<u8>> {
    let group = |group: &[Finding]| json!({ "id": group[0].group_id, "title": group[0].group_title, "status": group[0].status, "findings": group });
    let rule = |outcome: &Outcome| {
        let counts: BTreeMap<_, _> = Status::ALL.map(|status| (status.name(), outcome.count(status))).into();
        json!({ "name": outcome.rule, "scope": outcome.scope, "counts": counts, "groups": outcome.groups().map(group).collect::<Vec<_>>() })
    };
    let matrix: Vec<_> =
        matrix(outcomes).into_iter().map(|(models, count)| json!({ "models": models, "count": count })).collect();
    let rules: Vec<_> = in_order(outcomes).into_iter().map(rule).collect();
    Ok(serde_json::to_vec_pretty(
        &json!({ "checked_at": checked_at, "length_unit": "m", "matrix": matrix, "rules": rules }),
    )?)
}
