//! Says in words what a group is about.

use crate::finding::Finding;
use crate::sighting::Sighting;
use crate::subject::Subject;
use pgbody_words::figure;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// IFC2X3 has one class for all segments, and tells what they are only in their names.
const SERVICES: [&str; 5] = ["duct", "pipe", "cable tray", "conduit", "cable"];

#[derive(Clone, Copy)]
pub struct Sides<'a> {
    pub seen: &'a Sighting,
    pub culprit: &'a Subject,
    pub victim: Option<&'a Subject>,
}

pub fn title(sides: &[Sides<'_>], is_one_run: bool) -> String {
    let culprits = by_id(sides.iter().map(|own| own.culprit));
    let victims = by_id(sides.iter().filter_map(|own| own.victim));
    let segments = culprits.values().map(|culprit| noun(culprit)).filter(|noun| SERVICES.contains(&noun.as_str()));
    let run = shared(segments).filter(|_| is_one_run && culprits.len() > 1);
    let is_plural = culprits.len() > 1 && run.is_none();
    let mut title = run.map_or_else(|| phrase(&culprits), |noun| format!("{noun} run of {} parts", culprits.len()));
    if !victims.is_empty() {
        let verbs = |own: &Sides<'_>| match own.seen.relation.as_deref() {
            None => ["and"; 2],
            Some("disjoint" | "touch") => ["is too close to", "are too close to"],
            Some(_) => ["hits", "hit"],
        };
        let verbs = shared(sides.iter().map(verbs)).unwrap_or(["hits or nears", "hit or near"]);
        title += &format!(" {} {}", verbs[usize::from(is_plural)], phrase(&victims));
    }
    finished(&title, sides.iter().map(|own| own.seen))
}

pub fn copies_title(findings: &[&Sighting]) -> String {
    let copies = by_id(findings.iter().flat_map(|seen| seen.subjects()).map(|subject| &**subject));
    let first = by_id(copies.values().copied().take(1));
    let others = by_id(copies.values().copied().skip(1));
    finished(&format!("{} duplicates {}", phrase(&first), phrase(&others)), findings.iter().copied())
}

/// Of findings with one a and one aspect.
pub fn aspect_title(findings: &[&Sighting]) -> String {
    let own = phrase(&by_id(findings.iter().map(|seen| &*seen.a)));
    let others = phrase(&by_id(findings.iter().filter_map(|seen| seen.b.as_deref())));
    let title =
        format!("{own} {} {others}", pgbody_words::printable(findings[0].aspect.as_deref().unwrap_or_default()));
    finished(title.trim_end(), findings.iter().copied())
}

/// With a capital, and with the storey if all are on one.
fn finished<'a>(title: &str, findings: impl Iterator<Item = &'a Sighting>) -> String {
    let storey = shared(findings.map(Sighting::storey)).flatten();
    let mut letters = title.chars();
    let title: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    storey.map_or(title.clone(), |storey| format!("{title}, {storey}"))
}

fn shared<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    values.next().filter(|first| values.all(|other| other == *first))
}

fn by_id<'a>(subjects: impl Iterator<Item = &'a Subject>) -> BTreeMap<i64, &'a Subject> {
    subjects.map(|subject| (subject.id, subject)).collect()
}

type Addition = fn(&[&Finding]) -> Option<String>;

pub struct Titled<'a> {
    pub title: String,
    pub findings: Vec<&'a Finding>,
}

/// Adds to the titles that are not their group's alone where it is, then by which rule, and last a number.
pub fn tell_apart(mut groups: Vec<Titled<'_>>, taken: &FxHashSet<&str>) -> Vec<String> {
    let additions: [Addition; 3] = [
        |findings| shared(findings.iter().map(|own| &own.seen.grid))?.as_ref().map(|grid| format!(", at {grid}")),
        |findings| {
            let [x, y, z] = findings[0].seen.point?.map(|value| figure(value, 1));
            Some(format!(", {} x {x} y {y} z {z}", if findings.len() == 1 { "at" } else { "from" }))
        },
        |findings| Some(format!(" ({})", findings[0].rule)),
    ];
    for addition in additions {
        let mut namesakes: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (position, group) in groups.iter().enumerate() {
            namesakes.entry(group.title.clone()).or_default().push(position);
        }
        for (title, positions) in namesakes {
            let added: Vec<_> = positions.iter().map(|&position| addition(&groups[position].findings)).collect();
            if taken.contains(&*title) || shared(added.iter()).is_none() {
                for (position, words) in positions.into_iter().zip(added) {
                    groups[position].title += &words.unwrap_or_default();
                }
            }
        }
    }
    let mut order: Vec<usize> = (0..groups.len()).collect();
    order.sort_by_key(|&position| groups[position].findings[0].id);
    let mut counts: FxHashMap<String, usize> = taken.iter().map(|title| ((*title).to_owned(), 1)).collect();
    for position in order {
        let count = counts.entry(groups[position].title.clone()).or_default();
        *count += 1;
        if *count > 1 {
            groups[position].title += &format!(" ({count})");
        }
    }
    groups.into_iter().map(|group| group.title).collect()
}

/// One by its name, or several by their kinds.
fn phrase(subjects: &BTreeMap<i64, &Subject>) -> String {
    if let (1, Some(only)) = (subjects.len(), subjects.values().next()) {
        // Many programs write family:type:number.
        let parts = only.name.as_deref().unwrap_or_default().split(':').map(str::trim).take(2);
        let mut parts: Vec<&str> = parts.filter(|part| !part.is_empty() && !part.starts_with("Basic ")).collect();
        parts.extend(only.long_name.as_deref().filter(|name| !name.is_empty()));
        parts.dedup();
        let name = Some(parts.join(" ")).filter(|name| !name.is_empty()).or_else(|| only.name.clone());
        return name.map_or(noun(only), |name| format!("{} “{:.50}”", noun(only), pgbody_words::printable(&name)));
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
        counts.iter().map(|(noun, count)| pgbody_words::counted(*count, noun, &plural(noun))).collect();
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
