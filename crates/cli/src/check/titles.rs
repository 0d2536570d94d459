//! Says in words what a group is about.

use super::finding::{Finding, Subject};
use std::collections::BTreeMap;

/// IFC2X3 has one class for all segments, and tells what they are only in their names.
const SERVICES: [&str; 5] = ["duct", "pipe", "cable tray", "conduit", "cable"];

/// `sides` holds the culprit and the victim of each finding.
pub fn title(sides: &[(&Subject, Option<&Subject>)], first: &Finding, is_one_run: bool) -> String {
    let culprits: BTreeMap<i64, &Subject> = sides.iter().map(|&(culprit, _)| (culprit.id, culprit)).collect();
    let victims: BTreeMap<i64, &Subject> =
        sides.iter().filter_map(|&(_, victim)| Some((victim?.id, victim?))).collect();
    let is_run = is_one_run && culprits.len() > 1;
    let mut title = match culprits.values().map(|culprit| noun(culprit)).find(|noun| SERVICES.contains(&noun.as_str()))
    {
        Some(noun) if is_run => format!("{noun} run of {} parts", culprits.len()),
        _ => phrase(&culprits),
    };
    if !victims.is_empty() {
        let verbs = match first.relation.as_deref() {
            None => ["and"; 2],
            Some("equal") => ["duplicates", "duplicate"],
            Some("disjoint" | "touch") => ["is too close to", "are too close to"],
            Some(_) => ["hits", "hit"],
        };
        title +=
            &format!(" {} {}", verbs[usize::from(culprits.len() > 1 && !title.contains(" run of "))], phrase(&victims));
    }
    title.extend(
        culprits
            .values()
            .chain(victims.values())
            .find_map(|subject| subject.storey.as_ref())
            .map(|storey| format!(", {storey}")),
    );
    let mut letters = title.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// One by its name, or several by their kinds.
fn phrase(subjects: &BTreeMap<i64, &Subject>) -> String {
    if let (1, Some(only)) = (subjects.len(), subjects.values().next()) {
        // Many programs write family:type:number.
        let parts = only.name.as_deref().unwrap_or_default().split(':').map(str::trim).take(2);
        let mut parts: Vec<&str> = parts.filter(|part| !part.is_empty() && !part.starts_with("Basic ")).collect();
        parts.dedup();
        let name = Some(parts.join(" ")).filter(|name| !name.is_empty()).or_else(|| only.name.clone());
        return name.map_or(noun(only), |name| format!("{} “{:.50}”", noun(only), crate::output::printable(&name)));
    }
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for subject in subjects.values() {
        *counts.entry(noun(subject)).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    if counts.len() > 3 {
        let others = counts.drain(2..).map(|(_, count)| count).sum();
        counts.push(("other element".to_owned(), others));
    }
    let plural = |noun: &str| {
        noun.strip_suffix('y')
            .filter(|stem| !stem.ends_with('a'))
            .map_or(format!("{noun}s"), |stem| format!("{stem}ies"))
    };
    let words: Vec<String> =
        counts.iter().map(|(noun, count)| crate::output::counted(*count, noun, &plural(noun))).collect();
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => words.concat(),
    }
}

fn noun(subject: &Subject) -> String {
    let class =
        subject.class.as_deref().unwrap_or("Element").trim_start_matches("Ifc").trim_end_matches("StandardCase");
    let spaced =
        |letter: char| if letter.is_uppercase() { format!(" {}", letter.to_lowercase()) } else { letter.to_string() };
    let words = class.chars().map(spaced).collect::<String>();
    let name = subject.name.as_deref().unwrap_or_default().to_lowercase();
    match words.trim() {
        "building element proxy" => "element",
        "space" => "room",
        "flow segment" => SERVICES.into_iter().find(|service| name.contains(service)).unwrap_or("segment"),
        words => words.trim_start_matches("flow ").trim_end_matches(" segment"),
    }
    .to_owned()
}
