//! Sorts elements into trades and parts.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use std::collections::BTreeMap;

/// The trade and the part of what no entry fits.
pub const OTHER: &str = "other";
/// A model with the first and without the second is a structural engineer's.
const FRAME: [&str; 4] = ["IfcBeam", "IfcColumn", "IfcFooting", "IfcPile"];
const FIT_OUT: [&str; 6] =
    ["IfcDoor", "IfcWindow", "IfcSpace", "IfcCovering", "IfcFurnishingElement", "IfcDistributionElement"];

/// What some like elements are sorted by.
#[derive(Default)]
pub struct Traits {
    pub count: usize,
    pub model: Option<String>,
    /// With their supertypes, that of their type, and those of the whole that they are part of.
    pub classes: Vec<String>,
    /// Their name, and that of their type.
    pub names: String,
    pub systems: Vec<String>,
    /// `None` where the file does not say.
    pub bears_load: Option<bool>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Role {
    pub trade: String,
    pub part: String,
}

/// An entry of the table. It fits an element if each of its keys does.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sort {
    pub name: String,
    classes: Option<Vec<String>>,
    /// How a word of its name or its type's begins.
    words: Option<Vec<String>>,
    /// How a word in the name of one of its systems begins.
    systems: Option<Vec<String>>,
    bears_load: Option<bool>,
    /// Whether most elements of its model are services.
    among_services: Option<bool>,
    /// If other elements of its model have these trades, it takes the commonest.
    #[serde(default)]
    pub like_its_model: Vec<String>,
}

impl Sort {
    fn fits(&self, element: &Traits, model: &Content) -> bool {
        let bears_load = element.bears_load.unwrap_or(model.is_structural());
        let has_class = |wanted: &String| element.classes.iter().any(|own| own.eq_ignore_ascii_case(wanted));
        self.classes.as_ref().is_none_or(|classes| classes.iter().any(has_class))
            && self.bears_load.is_none_or(|wanted| wanted == bears_load)
            && self.among_services.is_none_or(|wanted| wanted == model.is_of_services())
            && self.words.as_ref().is_none_or(|words| has_word(&element.names, words))
            && self.systems.as_ref().is_none_or(|words| element.systems.iter().any(|system| has_word(system, words)))
    }
}

fn has_word(text: &str, starts: &[String]) -> bool {
    let text = text.to_lowercase();
    let begins_word = |(at, _): (usize, &str)| !text[..at].ends_with(char::is_alphabetic);
    starts.iter().any(|start| text.match_indices(&start.to_lowercase()).any(begins_word))
}

pub fn roles(trades: &[Sort], parts: &[Sort], elements: &[Traits]) -> Vec<Role> {
    let models = contents(elements);
    let first_fit =
        |sorts: &'_ [Sort], element: &Traits| sorts.iter().position(|sort| sort.fits(element, &models[&element.model]));
    let entries: Vec<Option<&Sort>> = elements.iter().map(|own| first_fit(trades, own).map(|at| &trades[at])).collect();
    let mut counts: BTreeMap<(&Option<String>, &str), usize> = BTreeMap::new();
    for (element, entry) in elements.iter().zip(&entries) {
        if let Some(entry) = entry {
            *counts.entry((&element.model, &entry.name)).or_default() += element.count;
        }
    }
    let role = |(element, entry): (&Traits, &Option<&Sort>)| {
        let trade = entry.map_or(OTHER, |entry| {
            let count = |trade: &&String| counts.get(&(&element.model, trade.as_str())).copied();
            let commonest = entry.like_its_model.iter().filter(|trade| count(trade).is_some()).max_by_key(count);
            commonest.unwrap_or(&entry.name)
        });
        Role { trade: trade.to_owned(), part: first_fit(parts, element).map_or(OTHER, |at| &parts[at].name).to_owned() }
    };
    elements.iter().zip(&entries).map(role).collect()
}

/// What a model holds.
#[derive(Default)]
struct Content {
    has_frame: bool,
    has_fit_out: bool,
    services: usize,
    /// Neither services nor coverings, which may be their insulation.
    others: usize,
}

impl Content {
    /// In such a model, what does not say otherwise bears load.
    fn is_structural(&self) -> bool {
        self.has_frame && !self.has_fit_out
    }

    fn is_of_services(&self) -> bool {
        self.services > self.others
    }
}

fn contents(elements: &[Traits]) -> FxHashMap<&Option<String>, Content> {
    let mut models: FxHashMap<&Option<String>, Content> = FxHashMap::default();
    for element in elements {
        let is_among = |classes: &[&str]| element.classes.iter().any(|own| classes.contains(&own.as_str()));
        let content = models.entry(&element.model).or_default();
        content.has_frame |= is_among(&FRAME);
        content.has_fit_out |= is_among(&FIT_OUT);
        if is_among(&["IfcDistributionElement"]) {
            content.services += element.count;
        } else if !is_among(&["IfcCovering"]) {
            content.others += element.count;
        }
    }
    models
}
