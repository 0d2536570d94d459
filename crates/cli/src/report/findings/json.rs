//! Findings as JSON.

use anyhow::Result;
use pgbody_findings::{Finding, Ledger, Outcome, Status};
use serde_json::json;
use std::collections::BTreeMap;

/// The findings that are new or open, by the models of their elements.
fn matrix(outcomes: &[Outcome]) -> BTreeMap<[&str; 2], usize> {
    let mut counts = BTreeMap::new();
    for finding in outcomes.iter().flat_map(|outcome| &outcome.findings).filter(|finding| finding.status.is_pending()) {
        let mut models = [&finding.seen.a, finding.seen.b.as_ref().unwrap_or(&finding.seen.a)]
            .map(|subject| subject.model.as_deref().unwrap_or_default());
        models.sort_unstable();
        *counts.entry(models).or_default() += 1;
    }
    counts
}

pub fn json(outcomes: &[Outcome], ledger: &Ledger) -> Result<Vec<u8>> {
    let group = |findings: &[Finding]| {
        let group = &ledger.groups[&findings[0].group_id];
        let own = &group.settings;
        json!({
            "id": group.id, "number": group.number, "title": own.title, "status": findings[0].status, "severity": group.severity,
            "assignee": own.assignee, "priority": own.priority, "due": own.due, "grid": findings[0].seen.grid, "findings": findings
        })
    };
    let rule = |outcome: &Outcome| {
        let counts: BTreeMap<_, _> = Status::ALL.map(|status| (status.name(), outcome.count(status))).into();
        json!({ "name": outcome.rule, "scope": outcome.scope, "nothing_to_check": outcome.lack, "remarks": outcome.remarks, "counts": counts, "groups": outcome.groups().map(group).collect::<Vec<_>>() })
    };
    let matrix: Vec<_> =
        matrix(outcomes).into_iter().map(|(models, count)| json!({ "models": models, "count": count })).collect();
    let rules: Vec<_> = outcomes.iter().map(rule).collect();
    let checked_at = format!("{:.6}", checked_at(outcomes, ledger));
    Ok(serde_json::to_vec_pretty(
        &json!({ "checked_at": checked_at, "length_unit": "m", "matrix": matrix, "rules": rules }),
    )?)
}

/// When the latest of the findings that are still there was last found.
pub fn checked_at(outcomes: &[Outcome], ledger: &Ledger) -> jiff::Timestamp {
    let present = outcomes.iter().flat_map(|outcome| &outcome.findings).filter(|own| own.status != Status::Resolved);
    present.map(|finding| finding.last_seen).max().unwrap_or(ledger.now)
}
