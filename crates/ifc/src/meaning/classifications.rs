//! The codes that elements and their types have in systems of classification.

use crate::step::Entity;

/// More levels than any real system has. A damaged one may hold itself.
const MAX_LEVELS: usize = 32;

#[derive(Clone)]
pub(super) struct Code {
    text: String,
    /// The name of its system, where the file gives one.
    system: Option<String>,
}

pub(super) fn codes(reference: &Entity<'_>) -> Vec<Code> {
    if reference.class() != "IfcClassificationReference" {
        let facets = reference.follow_all(0).flatten();
        return facets.filter_map(|facet| facet.text(0)).map(|text| Code { text, system: None }).collect();
    }
    let sources = std::iter::successors(reference.follow(3).ok(), |level| level.follow(3).ok()).take(MAX_LEVELS);
    let system = sources.filter(|source| source.class() == "IfcClassification").find_map(|source| source.text(3));
    reference.text(1).or_else(|| reference.text(2)).map(|text| Code { text, system }).into_iter().collect()
}

/// An element's own codes, and those of its type in the systems that it has none in.
pub(super) fn merged<'a>(own: &'a [Code], of_type: &'a [Code]) -> impl Iterator<Item = &'a String> {
    let inherited = of_type.iter().filter(|code| own.iter().all(|other| other.system != code.system));
    own.iter().chain(inherited).map(|code| &code.text)
}
