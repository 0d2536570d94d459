//! The outcome of a check, for people and for other programs.

pub mod bcf;
mod html;
mod pictures;
mod tables;

pub use bcf::BcfVersion;

use super::finding::Outcome;
use super::project::Project;
use anyhow::Result;

pub const FORMATS: [&str; 6] = ["html", "htm", "csv", "json", "bcf", "bcfzip"];

pub struct Report<'a> {
    pub project: &'a Project<'a>,
    pub outcomes: &'a [Outcome],
    pub checked_at: &'a str,
}

impl Report<'_> {
    pub fn text(&self) -> String {
        tables::text(self.outcomes)
    }

    /// `format` is one of [`FORMATS`].
    pub fn encode(&self, format: &str, version: BcfVersion, pictures: usize) -> Result<Vec<u8>> {
        let Self { project, outcomes, checked_at } = *self;
        match format {
            "csv" => tables::csv(outcomes),
            "json" => tables::json(outcomes, checked_at),
            "bcf" | "bcfzip" => bcf::archive(project, outcomes, checked_at, version),
            _ => html::page(project, outcomes, checked_at, pictures).map(String::into_bytes),
        }
    }
}
