//! What an import says it did: in full, and cut to one screen.

use super::revision::{Change, Revision};
use anyhow::Result;
use pgbody_ifc::Element;
use pgbody_words::{as_text, counted, printable};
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
    tally(elements.iter().filter_map(|element| Some(element.is_a.first()?.as_str())))
}

/// The storeys, grids, openings and so on that a revision adds, changes or removes.
pub fn changed_objects(revision: &Revision, objects: &[Element]) -> Option<String> {
    let present = revision.fates.iter().zip(objects).filter(|(fate, _)| fate.change != Change::None);
    let present = present.filter_map(|(_, object)| Some(object.is_a.first()?.as_str()));
    let removed = revision.removed.iter().filter_map(|&row| revision.rows[row].class.as_deref());
    tally(present.chain(removed))
        .filter(|_| !revision.rows.is_empty())
        .map(|list| format!("objects that differ: {list}"))
}

fn tally<'a>(classes: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for class in classes {
        *counts.entry(class).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    (!counts.is_empty())
        .then(|| counts.iter().map(|(class, count)| format!("{count} {class}")).collect::<Vec<_>>().join(", "))
}

pub fn changes(count: impl Fn(Change) -> usize) -> String {
    Change::ALL.map(|change| format!("{} {}", count(change), change.name())).join(", ")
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

pub fn change_list() -> Result<csv::Writer<Vec<u8>>> {
    let mut list = csv::Writer::from_writer(Vec::new());
    list.write_record(["model", "change", "id", "global_id", "earlier_global_id", "class", "name"])?;
    Ok(list)
}

/// A line for each element that changed.
pub fn list_changes(
    list: &mut csv::Writer<Vec<u8>>,
    model: &str,
    revision: &Revision,
    elements: &[Element],
) -> Result<()> {
    let present = revision.fates.iter().zip(elements).map(|(fate, element)| (fate.change, fate.row, Some(element)));
    let removed = revision.removed.iter().map(|&row| (Change::Removed, Some(row), None));
    for (change, row, element) in present.chain(removed).filter(|(change, ..)| *change != Change::None) {
        let earlier = row.map(|row| &revision.rows[row]);
        let earlier =
            earlier.map(|row| [&row.global_id, &row.class, &row.name].map(Option::as_ref)).unwrap_or_default();
        let [global_id, class, name] =
            element.map_or(earlier, |own| [own.global_id.as_ref(), own.is_a.first(), own.name.as_ref()]);
        let id = row.and_then(|row| revision.keys[row].id).map(|id| id.to_string());
        let cells = [id.as_ref(), global_id, earlier[0], class, name].map(|cell| cell.map_or("", String::as_str));
        list.write_record([model, change.name()].into_iter().chain(cells).map(as_text))?;
    }
    Ok(())
}
