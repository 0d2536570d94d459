//! Different records under one number. References lead to the first, which may not be the one that was meant, so all that
//! depends on such a number is named.

use super::{File, Reader};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// Every element names one of these, and nothing of it is kept.
const BESIDE_THE_POINT: [&str; 1] = ["IfcOwnerHistory"];
/// How many numbers the summary lists.
const LISTED: usize = 5;
/// Relations that give something to the objects in their fifth attribute.
const GIVING: [&str; 6] = [
    "IfcRelVoidsElement",
    "IfcRelDefinesByProperties",
    "IfcRelDefinesByType",
    "IfcRelAssociatesMaterial",
    "IfcRelAssociatesClassification",
    "IfcRelAssignsToGroup",
];

#[derive(Default)]
pub(crate) struct Namesakes {
    /// For each record that depends on a number that is used twice, the later record under that number.
    causes: FxHashMap<u32, u32>,
    /// The same for the project's units, on which all depends.
    of_units: Option<u32>,
}

impl Namesakes {
    pub fn find(reader: &Reader<'_>) -> Self {
        let (file, mut found) = (reader.file, Self::default());
        if file.renumbered.is_empty() {
            return found;
        }
        let later = later_records(file);
        let mut pending: Vec<(u32, u32)> =
            later.iter().rev().flat_map(|&later| [(later, later), (file.stated_number(later), later)]).collect();
        let referrers = referrers(file);
        while let Some((id, cause)) = pending.pop() {
            if let Entry::Vacant(new) = found.causes.entry(id) {
                new.insert(cause);
                let own = referrers[referrers.partition_point(|&(named, _)| named < id)..].iter();
                pending.extend(own.take_while(|&&(named, _)| named == id).map(|&(_, referrer)| (referrer, cause)));
            }
        }
        let mut given = Vec::new();
        for relation in GIVING.into_iter().flat_map(|class| reader.all(class)) {
            if let Some(&cause) = relation.ids(5).chain(relation.ids(6)).find_map(|id| found.causes.get(&id)) {
                given.extend(relation.ids(4).map(|object| (object, cause)));
            }
        }
        for (object, cause) in given {
            found.causes.entry(object).or_insert(cause);
        }
        found.of_units = file.all("IfcUnitAssignment").iter().find_map(|id| found.causes.get(id)).copied();
        found
    }

    /// Why an element that is made from these records may be wrong.
    pub fn fault_of(&self, file: &File, records: impl IntoIterator<Item = u32>) -> Option<String> {
        let later = records.into_iter().find_map(|id| self.causes.get(&id).copied()).or(self.of_units)?;
        Some(format!("it depends on a number that two different records have: {}", spelled(file, later)))
    }

    pub fn note(file: &File) -> Option<String> {
        let later = later_records(file);
        let listed: Vec<String> = later.iter().take(LISTED).map(|&later| spelled(file, later)).collect();
        let more = if later.len() > LISTED { format!(" and {} more", later.len() - LISTED) } else { String::new() };
        (!later.is_empty()).then(|| {
            format!("different records have one number, and references lead to the first: {}{more}", listed.join(", "))
        })
    }
}

/// In the order of the file.
fn later_records(file: &File) -> Vec<u32> {
    let mut later: Vec<u32> = file.renumbered.keys().copied().collect();
    later.sort_by_key(|&id| file.start_of(id));
    later
}

fn spelled(file: &File, later: u32) -> String {
    let number = file.stated_number(later);
    format!("#{number} at lines {} and {}", file.line_of(number), file.line_of(later))
}

/// Each number that is named, with a record that names it, sorted.
fn referrers(file: &File) -> Vec<(u32, u32)> {
    let passed_over: Vec<String> = BESIDE_THE_POINT.map(str::to_ascii_uppercase).into();
    let mut pairs = Vec::new();
    for (_, ids) in file.keywords().filter(|(keyword, _)| !passed_over.iter().any(|own| own == keyword)) {
        for &id in ids {
            let unquoted = file.after_number(id).unwrap_or_default().split('\'').step_by(2);
            for reference in unquoted.flat_map(|text| text.split('#').skip(1)) {
                let digits = reference.split(|letter: char| !letter.is_ascii_digit()).next().unwrap_or_default();
                pairs.extend(digits.parse().map(|named: u32| (named, id)));
            }
        }
    }
    pairs.sort_unstable();
    pairs
}
