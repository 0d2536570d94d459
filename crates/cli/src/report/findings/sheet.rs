//! Findings as a table with a row for each.

use crate::report::sheet::{Cell, Sheet};
use pgbody_findings::{Finding, Group, Ledger, Outcome, Subject};

const OWN: &str = "rule group_id group_title id status relation comment note size_m gap_m x_m y_m z_m";
const OF_SUBJECTS: [&str; 7] = ["id", "model", "global_id", "class", "name", "storey", "problem"];
const LAST: &str = "severity measured group_number assignee priority due grid a_trade b_trade words";

pub fn sheet(outcomes: &[Outcome], ledger: &Ledger) -> Sheet {
    let mut header: Vec<String> = OWN.split(' ').map(str::to_owned).collect();
    header.extend(["a", "b"].into_iter().flat_map(|side| OF_SUBJECTS.map(|name| format!("{side}_{name}"))));
    header.extend(LAST.split(' ').map(str::to_owned));
    let findings = outcomes.iter().flat_map(|outcome| &outcome.findings);
    Sheet { header, rows: findings.map(|finding| row(finding, &ledger.groups[&finding.group_id])).collect() }
}

fn row(finding: &Finding, group: &Group) -> Vec<Cell> {
    let (seen, settings) = (&finding.seen, &group.settings);
    let names = [finding.rule.clone(), group.id.to_string(), settings.title.clone(), finding.id.to_string()];
    let mut cells = Vec::from(names.map(Cell::Text));
    cells.push(Cell::text(Some(finding.status.name())));
    cells.extend([&seen.relation, &finding.comment, &finding.note].map(|text| Cell::text(text.as_deref())));
    cells.extend([seen.size, seen.gap].map(|length| Cell::number(length, 6)));
    cells.extend([0, 1, 2].map(|axis| Cell::number(seen.point.map(|point| point[axis]), 6)));
    cells.extend(of_subject(Some(&seen.a)).chain(of_subject(seen.b.as_deref())));
    cells.extend([Cell::text(Some(finding.severity.name())), Cell::number(seen.measured, 6)]);
    cells.push(Cell::number(group.number.map(|number| number as f64), 0));
    cells.extend([&settings.assignee, &settings.priority, &settings.due].map(|text| Cell::text(text.as_deref())));
    let trades = [Some(&seen.a), seen.b.as_ref()].map(|subject| subject.and_then(|own| own.trade.as_deref()));
    cells.extend([seen.grid.as_deref(), trades[0], trades[1], seen.words.as_deref()].map(Cell::text));
    cells
}

fn of_subject(subject: Option<&Subject>) -> impl Iterator<Item = Cell> {
    // A double cannot hold every id.
    let id = match subject.map(|own| own.id) {
        Some(id) if id.unsigned_abs() >= 1 << 53 => Cell::Text(id.to_string()),
        id => Cell::number(id.map(|id| id as f64), 0),
    };
    let texts = subject
        .map_or([&None; 6], |own| [&own.model, &own.global_id, &own.class, &own.name, &own.storey, &own.problem]);
    [id].into_iter().chain(texts.map(|text| Cell::text(text.as_deref())))
}
