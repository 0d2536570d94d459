//! What a clash report lists.

use pgbody_project::clash::Clash;

pub struct Listing {
    pub clashes: Vec<Clash>,
    /// What was checked and found, in a sentence.
    pub summary: String,
}
