//! How many groups each two trades have between them.

use pgbody_findings::{Finding, Severity};
use pgbody_words::escaped;
use std::collections::{BTreeMap, BTreeSet};

/// In their order.
pub fn trades_of(finding: &Finding) -> [&str; 2] {
    let [a, b] = finding.seen.trades();
    [a.min(b), a.max(b)]
}

/// A click on a cell shows its groups.
pub fn table(groups: &[Vec<Finding>]) -> String {
    let mut counts: BTreeMap<[&str; 2], [usize; 3]> = BTreeMap::new();
    for group in groups {
        let mut worst: BTreeMap<[&str; 2], Severity> = BTreeMap::new();
        for finding in group.iter().filter(|finding| finding.status.is_pending()) {
            worst.entry(trades_of(finding)).or_insert(finding.severity);
        }
        for (trades, severity) in worst {
            counts.entry(trades).or_default()[severity as usize] += 1;
        }
    }
    if counts.is_empty() {
        return String::new();
    }
    let trades: BTreeSet<&str> = counts.keys().flatten().copied().collect();
    let cell = |a: &str, b: &str| {
        let pair = [a.min(b), a.max(b)];
        let Some(counts) = counts.get(&pair) else { return "<td>·".to_owned() };
        let present = Severity::ALL.into_iter().zip(counts).filter(|(_, count)| **count > 0);
        let badges = present.map(|(severity, count)| {
            format!(r#"<span class="status {0}" title="{0}">{count}</span>"#, severity.name())
        });
        format!(
            r#"<td><button value="{}">{}</button>"#,
            escaped(&pair.join(" and ")),
            badges.collect::<Vec<_>>().join(" ")
        )
    };
    let heads: String = trades.iter().map(|trade| format!("<th>{}", escaped(trade))).collect();
    let row = |a: &&str| format!("<tr><th>{}{}\n", escaped(a), trades.iter().map(|b| cell(a, b)).collect::<String>());
    let legend =
        Severity::ALL.map(|severity| format!(r#"<span class="status {0}">{0}</span>"#, severity.name())).join(" ");
    format!(
        "<table class=\"matrix\"><caption>Groups that are new or open, by trade: {legend}</caption><tr><th>{heads}\n{}</table>\n",
        trades.iter().map(row).collect::<String>()
    )
}
