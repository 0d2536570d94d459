//! Clashes as a table for the terminal, and as CSV.

use super::{Clash, DETAILS, Findings, Party};
use crate::output::{as_text, figure, printable};
use anyhow::Result;

pub(super) fn location(clash: &Clash) -> String {
    clash.location.to_array().map(|value| figure(value, 3)).join(" ")
}

fn label(party: &Party) -> String {
    let id = [party.detail("global_id"), party.detail("id")]
        .into_iter()
        .find(|id| !id.is_empty())
        .map(|id| format!("[{id}]"))
        .unwrap_or_default();
    let doubt =
        party.doubt.as_ref().map_or("", |doubt| if doubt == "not closed" { "(not closed)" } else { "(has a problem)" });
    printable(
        &[party.detail("class"), party.detail("name"), &id, doubt]
            .into_iter()
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" "),
    )
}

pub(super) fn text(findings: &Findings) -> String {
    let header = ["#", "relation", "depth", "gap", "at", "a", "b"].map(str::to_owned);
    let row = |(clash, rank): (&Clash, usize)| {
        [
            rank.to_string(),
            clash.relation.clone(),
            figure(clash.depth, 4),
            figure(clash.gap, 4),
            location(clash),
            label(&clash.parties[0]),
            label(&clash.parties[1]),
        ]
    };
    let rows: Vec<[String; 7]> = (!findings.clashes.is_empty())
        .then_some(header)
        .into_iter()
        .chain(findings.clashes.iter().zip(1..).map(row))
        .collect();
    let widths: [usize; 7] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200));
    let line = |row: &[String; 7]| {
        row.iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}"))
            .collect::<Vec<_>>()
            .join("  ")
            .trim_end()
            .to_owned()
            + "\n"
    };
    rows.iter().map(line).chain([findings.summary.clone() + "\n"]).collect()
}

pub(super) fn csv(findings: &Findings) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let details = ["a", "b"].into_iter().flat_map(|side| DETAILS.map(|name| format!("{side}_{name}")));
    writer.write_record(
        ["rank", "relation", "depth", "gap", "volume", "x", "y", "z"]
            .map(str::to_owned)
            .into_iter()
            .chain(details)
            .chain(["a_problem", "b_problem"].map(str::to_owned)),
    )?;
    for (clash, rank) in findings.clashes.iter().zip(1_usize..) {
        let figures = [figure(clash.depth, 6), figure(clash.gap, 6), figure(clash.volume, 9)]
            .into_iter()
            .chain(clash.location.to_array().map(|value| figure(value, 6)));
        let details = clash.parties.iter().flat_map(|party| &party.details).map(|cell| as_text(cell));
        let details =
            details.chain(clash.parties.iter().map(|party| as_text(party.doubt.as_deref().unwrap_or_default())));
        writer.write_record([rank.to_string(), clash.relation.clone()].into_iter().chain(figures).chain(details))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}
