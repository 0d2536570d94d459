//! Findings, for people and for other programs.

mod html;
mod json;
mod matrix;
mod plan;
mod sheet;
mod summary;

pub use summary::summary;

use crate::output::write_file;
use crate::progress::progress;
use anyhow::{Result, ensure};
use pgbody_files::extension;
use pgbody_findings::bcf::Version;
use pgbody_findings::{Ledger, Outcome};
use pgbody_project::building::Building;
use pgbody_project::views::{USUAL_PICTURES, archive};
use std::path::PathBuf;

const ARCHIVES: [&str; 2] = ["bcf", "bcfzip"];
const OTHERS: [&str; 5] = ["html", "htm", "csv", "xlsx", "json"];

#[derive(clap::Args)]
pub struct Reports {
    /// Write a report: .html, .csv, .xlsx, .json or .bcf. May be given several times
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// The version of the BCF files that are written
    #[arg(long, value_enum, value_name = "VERSION", default_value = "2.1")]
    bcf_version: BcfVersion,
    /// How many of the worst groups get a picture, in HTML and BCF
    #[arg(long, value_name = "N", default_value_t = USUAL_PICTURES)]
    pictures: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum BcfVersion {
    #[value(name = "2.1")]
    Two,
    #[value(name = "3.0", alias = "3")]
    Three,
}

impl Reports {
    pub fn check_names(&self) -> Result<()> {
        for path in &self.output {
            ensure!(
                ARCHIVES.iter().chain(&OTHERS).any(|known| *known == extension(path)),
                "{}: the name of a report must end in .html, .csv, .xlsx, .json or .bcf",
                path.display()
            );
        }
        Ok(())
    }

    pub fn has_archive(&self) -> bool {
        self.output.iter().any(|path| ARCHIVES.contains(&extension(path).as_str()))
    }

    /// Archives have the `resolved` too, and are noted in the ledger. Returns a line for each file.
    pub fn write(
        &self,
        building: &Building<'_>,
        ledger: &mut Ledger,
        outcomes: &[Outcome],
        resolved: &[Outcome],
    ) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        for path in &self.output {
            let bytes = match extension(path).as_str() {
                "csv" => sheet::sheet(outcomes, ledger).csv()?,
                "xlsx" => sheet::sheet(outcomes, ledger).xlsx()?,
                "json" => json::json(outcomes, ledger)?,
                "html" | "htm" => html::page(building, outcomes, ledger, self.pictures)?.into_bytes(),
                _ => {
                    let version = [Version::Two, Version::Three][self.bcf_version as usize];
                    let topics = ledger.topics(outcomes.iter().chain(resolved));
                    archive(building, ledger, &topics, version, self.pictures, &progress)?
                }
            };
            write_file(path, &bytes)?;
            lines.push(format!("wrote {}", path.display()));
        }
        Ok(lines)
    }
}
