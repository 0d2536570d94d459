//! Findings on one screen, the worst first.

use pgbody_findings::{Finding, Ledger, Outcome, Severity, Status, groups_of};
use pgbody_words::{counted, printable};

/// How many lines the groups and the rules have together, and how many of those the groups have at least.
const LINES: usize = 20;
const LEAST_GROUPS: usize = 5;
/// So many rules get a line each, and so many another for what they checked. Of more, only the worst are listed.
const RULES_LISTED: usize = 16;
const RULES_WITH_SCOPE: usize = 5;
const WORST_RULES: usize = 5;
/// In letters.
const LONGEST_REMARK: usize = 1000;

pub fn tally(outcome: &Outcome) -> String {
    let counts = Status::ALL
        .into_iter()
        .filter(|&status| outcome.count(status) > 0)
        .map(|status| format!("{} {}", outcome.count(status), status.name()));
    let found = format!(
        "{}, in {}",
        counts.collect::<Vec<_>>().join(", "),
        counted(outcome.groups().count(), "group", "groups")
    );
    match (&outcome.lack, outcome.findings.is_empty()) {
        (Some(lack), true) => format!("nothing to check: {lack}"),
        (Some(lack), false) => format!("nothing to check: {lack}; {found}"),
        (None, true) => "nothing found".to_owned(),
        (None, false) => found,
    }
}

/// Of the groups that wait for somebody.
pub fn totals(groups: &[Vec<Finding>]) -> String {
    let pending: Vec<&Vec<Finding>> = groups.iter().filter(|group| group[0].status.is_pending()).collect();
    let findings = pending.iter().copied().flatten().filter(|finding| finding.status.is_pending()).count();
    if findings == 0 {
        return "Nothing is new or open.".to_owned();
    }
    let of = |severity: Severity| {
        format!("{} {}", pending.iter().filter(|group| group[0].severity == severity).count(), severity.name())
    };
    format!(
        "{} new or open, in {}: {}.",
        counted(findings, "finding is", "findings are"),
        counted(pending.len(), "group", "groups"),
        Severity::ALL.map(of).join(", ")
    )
}

pub fn summary(outcomes: &[Outcome], ledger: &Ledger) -> String {
    let (groups, mut rules) = (groups_of(outcomes), rule_lines(outcomes));
    for outcome in outcomes {
        rules.extend(outcome.remarks.iter().map(|remark| format!("{}, {}", outcome.rule, shortened(remark))));
    }
    let shown = LINES.saturating_sub(rules.len()).max(LEAST_GROUPS);
    let mut lines = vec![totals(&groups)];
    lines.extend(groups.iter().take(shown).map(|group| group_line(group, ledger)));
    if groups.len() > shown {
        lines.push(format!("  and {} more; -o report.html shows all", groups.len() - shown));
    }
    lines.iter().chain(&rules).map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

fn shortened(remark: &str) -> String {
    match remark.char_indices().nth(LONGEST_REMARK) {
        Some((end, _)) => format!("{} …; a report has all", &remark[..end]),
        None => remark.to_owned(),
    }
}

fn group_line(group: &[Finding], ledger: &Ledger) -> String {
    let first = &group[0];
    let mut facts = vec![first.seen.size_in_words()];
    if group.len() > 1 {
        facts.insert(0, format!("{} findings", group.len()));
    }
    facts.extend(group.iter().take_while(|own| own.status == first.status).find_map(|own| own.note.clone()));
    facts.retain(|fact| !fact.is_empty());
    let facts = if facts.is_empty() { String::new() } else { format!(" ({})", facts.join(", ")) };
    let number = ledger.groups[&first.group_id].number.map(|number| number.to_string()).unwrap_or_default();
    format!("{number:>5} {:8} {:8} {}{facts}", first.severity.name(), first.status.name(), first.group_title)
}

fn rule_lines(outcomes: &[Outcome]) -> Vec<String> {
    let line = |outcome: &Outcome| format!("{}: {}", outcome.rule, tally(outcome));
    let mut lines = Vec::new();
    if outcomes.len() <= RULES_LISTED {
        for outcome in outcomes {
            lines.push(line(outcome));
            if outcomes.len() <= RULES_WITH_SCOPE && !outcome.scope.is_empty() {
                lines.push(format!("  {}", outcome.scope));
            }
        }
        return lines;
    }
    let (idle, checked): (Vec<&Outcome>, Vec<&Outcome>) = outcomes.iter().partition(|outcome| outcome.lack.is_some());
    let finders = checked.iter().filter(|outcome| !outcome.findings.is_empty()).count();
    lines.extend(checked.iter().take(finders.min(WORST_RULES)).map(|outcome| line(outcome)));
    let more = counted(finders - lines.len(), "more rule has", "more rules have");
    lines.push(format!("{more} findings, and {} found nothing", checked.len() - finders));
    if !idle.is_empty() {
        lines.push(format!("nothing to check: {}", idle.iter().map(|own| &*own.rule).collect::<Vec<_>>().join(", ")));
    }
    lines
}
