//! What an import says it did: in full, and cut to one screen.

use super::revision::{Change, Revision};
use crate::output::{as_text, counted, printable};
use anyhow::Result;
use pgbody_ifc::Element;
use std::collections::BTreeMap;

/// How many elements one note names on the screen, and all notes together.
const NAMED: usize = 5;
const NAMED_IN_ALL: usize = 10;
const LONGEST_LINE: usize = 240;

pub struct Summary {
    pub heading: String,
    /// Lines after a note's first name one element each.
    pub notes: Vec<String>,
}

impl Summary {
    pub fn whole(&self) -> String {
        let lines = self.notes.iter().flat_map(|note| note.lines());
        [self.heading.as_str()].into_iter().chain(lines).map(printable).collect::<Vec<_>>().join("\n  ")
    }

    pub fn short(&self) -> String {
        let mut room = NAMED_IN_ALL;
        let mut shorten = |note: &String| {
            let names = note.lines().count().saturating_sub(1);
            let shown = names.min(NAMED).min(room.max(1));
            room = room.saturating_sub(shown);
            let more = (shown < names).then(|| format!("  and {} more; --verbose names them", names - shown));
            note.lines().take(1 + shown).map(cut).chain(more).collect::<Vec<_>>().join("\n")
        };
        Self { heading: self.heading.clone(), notes: self.notes.iter().map(&mut shorten).collect() }.whole()
    }
}

fn cut(line: &str) -> String {
    match line.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!(
            "{} …",
            line[..end]
                .rsplit_once(", ")
                .filter(|(start, _)| start.len() > end / 2)
                .map_or(&line[..end], |(start, _)| start)
        ),
        None => line.to_owned(),
    }
}

/// The commonest first.
pub fn classes(elements: &[Element]) -> Option<String> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for class in elements.iter().filter_map(|element| element.is_a.first()) {
        *counts.entry(class).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    (!counts.is_empty())
        .then(|| counts.iter().map(|(class, count)| format!("{count} {class}")).collect::<Vec<_>>().join(", "))
}

pub fn changes(revision: &Revision) -> String {
    Change::ALL.map(|change| format!("{} {}", revision.count(change), change.name())).join(", ")
}

pub fn open_elements(labels: &[String]) -> String {
    match labels.len() {
        0 => "0 are not closed".to_owned(),
        count => format!(
            "{} not closed, so what lies inside is not found; defects(shape) shows where:\n  {}",
            counted(count, "is", "are"),
            labels.join("\n  ")
        ),
    }
}

pub const CHANGE_COLUMNS: [&str; 7] = ["model", "change", "id", "global_id", "earlier_global_id", "class", "name"];

/// A line for each element that changed.
pub fn list_changes(
    list: &mut csv::Writer<Vec<u8>>,
    model: &str,
    revision: &Revision,
    elements: &[Element],
) -> Result<()> {
    let present = revision.fates.iter().zip(elements).map(|(&(row, change, _), element)| (change, row, Some(element)));
    for (change, row, element) in present.chain(revision.removed.iter().map(|&row| (Change::Removed, Some(row), None)))
    {
        let row = row.map(|row| &revision.rows[row]);
        let earlier = |column: &str| row.and_then(|row| row.text(column));
        let [global_id, class, name] = match element {
            Some(element) => {
                [element.global_id.as_deref(), element.is_a.first().map(String::as_str), element.name.as_deref()]
            }
            None => ["global_id", "class", "name"].map(earlier),
        };
        let id = row.and_then(|row| row.id).map(|id| id.to_string());
        let cells = [Some(model), Some(change.name()), id.as_deref(), global_id, earlier("global_id"), class, name];
        if change != Change::None {
            list.write_record(cells.map(|cell| as_text(cell.unwrap_or_default())))?;
        }
    }
    Ok(())
}
