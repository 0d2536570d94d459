//! The findings of a rule, in the order of a report.

use crate::finding::{Finding, Status};
use crate::ledger::Ledger;
use pgbody_geometry::sortable_bits;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use uuid::Uuid;

#[derive(Default)]
pub struct Outcome {
    pub rule: String,
    /// What was checked, and what was ignored.
    pub scope: String,
    /// What the building lacks, where the rule had nothing to check.
    pub lack: Option<String>,
    /// What the reader must know to judge it, such as which doors were taken for exits.
    pub remarks: Vec<String>,
    /// Each group is together, and the worst comes first.
    pub findings: Vec<Finding>,
}

impl Outcome {
    /// A fold has more findings in other rules.
    pub fn groups(&self) -> impl Iterator<Item = &[Finding]> {
        self.findings.chunk_by(|a, b| a.group_id == b.group_id)
    }

    pub fn count(&self, status: Status) -> usize {
        self.findings.iter().filter(|finding| finding.status == status).count()
    }

    /// The worst first, and last those that found nothing.
    pub fn sort(outcomes: &mut [Self]) {
        outcomes.sort_by_key(|outcome| (outcome.findings.is_empty(), outcome.findings.first().map(urgency)));
    }
}

/// What waits for somebody goes by its severity, and then what is new goes first.
fn urgency(finding: &Finding) -> impl Ord + use<> {
    let state = if finding.status.is_pending() { Status::New } else { finding.status };
    (state, finding.severity, finding.status)
}

fn sort_into_groups(findings: &mut [&Finding]) {
    findings.sort_by_cached_key(|own| (urgency(own), !sortable_bits(own.seen.size.unwrap_or(0.0)), own.id));
    let mut order = FxHashMap::default();
    for (position, finding) in findings.iter().enumerate() {
        order.entry(finding.group_id).or_insert(position);
    }
    findings.sort_by_cached_key(|finding| order[&finding.group_id]);
}

/// The groups of several rules, the worst first, and in each its worst finding first.
pub fn groups_of<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Vec<Vec<Finding>> {
    let mut findings: Vec<&Finding> = outcomes.into_iter().flat_map(|outcome| &outcome.findings).collect();
    sort_into_groups(&mut findings);
    findings.dedup_by_key(|finding| (finding.id, finding.group_id));
    findings.chunk_by(|a, b| a.group_id == b.group_id).map(|group| group.iter().copied().cloned().collect()).collect()
}

impl Ledger {
    pub fn outcome(&self, rule: &str, scope: String, ids: &[Uuid]) -> Outcome {
        let mut findings: Vec<&Finding> = ids.iter().filter_map(|id| self.findings.get(id)).collect();
        sort_into_groups(&mut findings);
        let findings = findings.into_iter().cloned().collect();
        Outcome { rule: rule.to_owned(), scope, findings, ..Outcome::default() }
    }

    /// Of findings of any rules.
    pub fn outcomes(&self, ids: &[Uuid]) -> Vec<Outcome> {
        let mut by_rule: BTreeMap<&str, Vec<Uuid>> = BTreeMap::new();
        for finding in ids.iter().filter_map(|id| self.findings.get(id)) {
            by_rule.entry(&finding.rule).or_default().push(finding.id);
        }
        let mut outcomes: Vec<_> = by_rule.iter().map(|(rule, ids)| self.outcome(rule, String::new(), ids)).collect();
        Outcome::sort(&mut outcomes);
        outcomes
    }
}
