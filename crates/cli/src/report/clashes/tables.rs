//! Clashes as a table for the terminal, and for a spreadsheet.

use super::listing::Listing;
use crate::report::sheet::{Cell, Sheet, in_columns};
use pgbody_project::clash::{Clash, DETAILS, Party};
use pgbody_words::{figure, printable};

pub fn location(clash: &Clash) -> String {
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

pub fn text(listing: &Listing) -> String {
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
    let rows: Vec<[String; 7]> = (!listing.clashes.is_empty())
        .then_some(header)
        .into_iter()
        .chain(listing.clashes.iter().zip(1..).map(row))
        .collect();
    in_columns(&rows) + &listing.summary + "\n"
}

pub fn sheet(listing: &Listing) -> Sheet {
    let details = ["a", "b"].into_iter().flat_map(|side| DETAILS.map(|name| format!("{side}_{name}")));
    let mut header = ["rank", "relation", "depth", "gap", "volume", "x", "y", "z"].map(str::to_owned).to_vec();
    header.extend(details.chain(["a_problem", "b_problem"].map(str::to_owned)));
    let row = |(clash, rank): (&Clash, u32)| {
        let mut cells = vec![Cell::Number(rank.into(), 0), Cell::Text(clash.relation.clone())];
        cells.extend([Cell::Number(clash.depth, 6), Cell::Number(clash.gap, 6), Cell::Number(clash.volume, 9)]);
        cells.extend(clash.location.to_array().map(|value| Cell::Number(value, 6)));
        cells.extend(clash.parties.iter().flat_map(|party| party.details.clone()).map(Cell::Text));
        cells.extend(clash.parties.iter().map(|party| Cell::text(party.doubt.as_deref())));
        cells
    };
    Sheet { header, rows: listing.clashes.iter().zip(1..).map(row).collect() }
}
