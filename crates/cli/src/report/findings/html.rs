//! Findings as a page.

use super::json::checked_at;
use super::matrix::{self, trades_of};
use super::plan::Plan;
use super::summary::{tally, totals};
use crate::progress::progress;
use crate::report::page::{element_cell, head, image};
use anyhow::Result;
use pgbody_findings::{Finding, Group, Ledger, Outcome, Status, Subject, groups_of};
use pgbody_project::building::Building;
use pgbody_project::views::{Picture, pictures, wall_boxes};
use pgbody_words::{counted, escaped};
use serde_json::json;
use std::collections::BTreeSet;

const PICTURE_SIZE: [u32; 2] = [320, 240];
/// A longer list of rules is closed at first.
const RULES_SHOWN: usize = 16;

fn badge(name: &str) -> String {
    format!(r#"<span class="status {name}">{name}</span>"#)
}

fn subject_cell(subject: Option<&Subject>) -> String {
    let Some(subject) = subject else { return "<td>".to_owned() };
    let details = [&subject.class, &subject.model, &subject.global_id].map(|text| text.as_deref().unwrap_or_default());
    element_cell(subject.name.as_deref().unwrap_or_default(), &details, subject.problem.as_deref())
}

fn distinct<'a, T: Ord>(findings: &'a [Finding], value: impl Fn(&'a Finding) -> Option<T>) -> Vec<T> {
    findings.iter().filter_map(value).collect::<BTreeSet<T>>().into_iter().collect()
}

/// The first few.
fn listed(names: &[&str]) -> Option<String> {
    match names {
        [] => None,
        [first, second, _, _, ..] => Some(format!("{first}, {second} and {} more", names.len() - 2)),
        few => Some(few.join(", ")),
    }
}

/// Where it is, who found it, and what people have settled.
fn facts(findings: &[Finding], group: &Group) -> String {
    let settings = &group.settings;
    let facts = [
        listed(&distinct(findings, |own| own.seen.storey())),
        listed(&distinct(findings, |own| own.seen.grid.as_deref())).map(|grids| format!("grid {grids}")),
        listed(&distinct(findings, |own| Some(&*own.rule))),
        settings.assignee.as_ref().map(|name| format!("assigned to {name}")),
        settings.priority.as_ref().map(|priority| format!("priority {priority}")),
        settings.due.as_ref().map(|due| format!("due {due:.10}")),
    ];
    escaped(&facts.into_iter().flatten().collect::<Vec<_>>().join(" · "))
}

/// What the page's controls filter and sort by.
fn keys(findings: &[Finding], group: &Group) -> String {
    let first = &findings[0];
    let keys = json!({
        "severity": [first.severity], "status": [first.status], "rule": distinct(findings, |own| Some(&own.rule)),
        "storey": distinct(findings, |own| own.seen.storey()),
        "trades": distinct(findings, |own| Some(trades_of(own).join(" and "))),
        "number": group.number, "size": first.seen.size, "count": findings.len(), "grid": first.seen.grid,
    });
    escaped(&keys.to_string())
}

fn section(findings: &[Finding], group: &Group, picture: Option<Picture>, plan: &Plan) -> String {
    let row = |finding: &Finding| {
        let words = [&finding.seen.size_in_words(), finding.note.as_deref().unwrap_or_default()].join(" ");
        let [a, b] = [Some(&*finding.seen.a), finding.seen.b.as_deref()].map(subject_cell);
        format!("<tr><td>{}{a}{b}<td>{}\n", badge(finding.status.name()), escaped(&words))
    };
    let comments = distinct(findings, |finding| finding.comment.as_deref());
    let comments: String =
        comments.iter().map(|comment| format!(r#"<p class="comment">{}"#, escaped(comment))).collect();
    let first = &findings[0];
    let heading = [
        group.number.map(|number| format!("No. {number}")).unwrap_or_default(),
        badge(first.severity.name()),
        badge(first.status.name()),
        escaped(&first.group_title),
    ];
    format!(
        "<section id=\"{}\" data-keys=\"{}\">{}{}<div><h3>{}</h3><p>{}<p class=\"quiet\">{}. {}.{comments}<details{}><summary>{}</summary><table>{}</table></details></div></section>\n",
        first.group_id,
        keys(findings, group),
        picture.and_then(|picture| picture.png).map(|png| image(&png, PICTURE_SIZE)).unwrap_or_default(),
        plan.marked(findings),
        heading.join(" "),
        escaped(&first.seen.size_in_words()),
        facts(findings, group),
        plan.words(first.seen.spot()),
        if findings.len() <= 2 { " open" } else { "" },
        counted(findings.len(), "finding", "findings"),
        findings.iter().map(row).collect::<String>(),
    )
}

fn rules(outcomes: &[Outcome]) -> String {
    let row = |own: &Outcome| {
        let scope = [std::slice::from_ref(&own.scope), &own.remarks].concat().join("; ");
        format!("<tr><th>{}<td>{}<td><small>{}</small>\n", escaped(&own.rule), tally(own), escaped(&scope))
    };
    format!(
        "<details id=\"rules\"{}><summary>{}</summary><table>{}</table></details>\n",
        if outcomes.len() <= RULES_SHOWN && outcomes.iter().any(|own| own.lack.is_some() || !own.remarks.is_empty()) {
            " open"
        } else {
            ""
        },
        counted(outcomes.len(), "rule, and what it checked", "rules, and what they checked"),
        outcomes.iter().map(row).collect::<String>()
    )
}

pub fn page(building: &Building<'_>, outcomes: &[Outcome], ledger: &Ledger, with_pictures: usize) -> Result<String> {
    let (plan, groups) = (Plan::of(&wall_boxes(building)?, outcomes), groups_of(outcomes));
    // Resolved groups come last, and have nothing to show.
    let present = groups.iter().map(|group| &group[..group.partition_point(|own| own.status != Status::Resolved)]);
    let shown = present.take_while(|group| !group.is_empty()).take(with_pictures);
    let shown: Vec<_> = shown.map(|group| (group, group[0].seen.close_up())).collect();
    let mut pictures = pictures(building, &shown, PICTURE_SIZE, with_pictures, &progress)?.into_iter();
    let mut page = head("Model check");
    page += &format!(
        r##"<svg width="0" height="0" display="block"><defs><path id="plan" fill="none" stroke="#9aa4b1" stroke-width=".4" d="{}"/></defs></svg>"##,
        plan.drawing
    );
    page += &matrix::table(&groups);
    page += &format!(
        "<p>{} <span class=\"quiet\">Checked on {} UTC. Pictures show in red what two elements have in common, or what was measured.</span></p>\n",
        totals(&groups),
        checked_at(outcomes, ledger).strftime("%Y-%m-%d at %H:%M")
    );
    page += &rules(outcomes);
    page += "<form id=\"controls\"></form>\n<main>\n";
    for group in &groups {
        page += &section(group, &ledger.groups[&group[0].group_id], pictures.next(), &plan);
    }
    Ok(page + "</main>\n" + include_str!("controls.html"))
}
