//! How bad a finding is, by a table that users can edit.
//!
//! Each element is sorted into a trade, such as ventilation, and a part, such as its runs. The first [`Grade`] that fits
//! the two elements of a finding, its [`Nature`] and its size gives the severity.

mod grades;
mod nature;
mod sorts;

pub use grades::{Grade, Graded, Ties};
pub use nature::Nature;
pub use sorts::{Role, Sort, Traits};

use serde::Deserialize;

/// The table that is used where a file of rules has none, as TOML.
pub const STANDARD: &str = include_str!("standard.toml");

#[derive(Deserialize)]
pub struct Grading {
    #[serde(rename = "trade")]
    pub trades: Vec<Sort>,
    #[serde(rename = "part")]
    pub parts: Vec<Sort>,
    #[serde(rename = "grade")]
    pub grades: Vec<Grade>,
}

impl Grading {
    /// Of each kind of element, in their order.
    pub fn roles(&self, elements: &[Traits]) -> Vec<Role> {
        sorts::roles(&self.trades, &self.parts, elements)
    }

    /// What one rule has found. Findings are given a fold only where it `folds`.
    pub fn grade(&self, sightings: Vec<crate::Sighting>, ties: Ties<'_>, folds: bool) -> Vec<Graded> {
        let natures = nature::natures(&sightings);
        let mut graded = Vec::with_capacity(sightings.len());
        for (seen, nature) in sightings.into_iter().zip(natures) {
            let mut one = grades::first_fit(&self.grades, seen, nature, ties);
            if !folds {
                one.fold = None;
            }
            graded.push(one);
        }
        graded
    }

    /// Whether a trade or a part has this name.
    pub fn knows(&self, name: &str) -> bool {
        name == sorts::OTHER || self.trades.iter().chain(&self.parts).any(|sort| sort.name == name)
    }
}
