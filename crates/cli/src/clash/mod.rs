//! `pgbody clash`: the server finds and measures the pairs, and the program reports them.

pub mod html;
pub mod search;
pub mod set;
mod tables;

use crate::database::{Database, Target};
use crate::output::{counted, extension, say, write_file};
use crate::render::figure::Figure;
use anyhow::{Context, Result, bail};
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use pgbody_geometry::{Vec3, non_negative};
use search::Search;
use set::Set;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Arguments {
    /// The first set: a query with a body column, or a condition on the table, such as "model = 'pipes'"
    #[arg(long, value_name = "SQL")]
    a: String,
    /// The second set. The two may share elements
    #[arg(long, value_name = "SQL")]
    b: String,
    /// Penetrations under about this depth count as touching
    #[arg(long, value_name = "T", default_value_t = DEFAULT_TOLERANCE, allow_negative_numbers = true)]
    tolerance: f64,
    /// List every pair closer than this, clashing or not
    #[arg(long, value_name = "D", conflicts_with = "tolerance", allow_negative_numbers = true)]
    clearance: Option<f64>,
    /// Keep rooms in the sets. A set of nothing but rooms always keeps them
    #[arg(long)]
    rooms: bool,
    /// Write a .csv, .html or .txt file, not a table on the terminal
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How many of the worst clashes get a picture in the HTML page
    #[arg(long, value_name = "N", default_value_t = 1000)]
    pictures: usize,
    /// The table that conditions apply to
    #[arg(long, default_value = "elements")]
    table: String,
    #[command(flatten)]
    target: Target,
}

/// The columns that describe an element, where a set has them.
const DETAILS: [&str; 6] = ["id", "model", "global_id", "class", "name", "storey"];

pub struct Party {
    details: [String; DETAILS.len()],
    /// Why its shape cannot be fully trusted.
    doubt: Option<String>,
    /// Only where the pair gets a picture.
    figure: Option<Arc<Figure>>,
}

impl Party {
    pub fn detail(&self, column: &str) -> &str {
        DETAILS.iter().position(|known| *known == column).map_or("", |index| &self.details[index])
    }
}

pub struct Clash {
    pub parties: [Party; 2],
    pub relation: String,
    pub depth: f64,
    pub gap: f64,
    volume: f64,
    pub location: Vec3,
}

struct Findings {
    clashes: Vec<Clash>,
    /// What was checked and found, in a sentence.
    summary: String,
}

/// Returns the number of clashes.
pub fn run(arguments: &Arguments) -> Result<usize> {
    non_negative("tolerance", arguments.tolerance)?;
    if non_negative("clearance", arguments.clearance.unwrap_or(1.0))? == 0.0 {
        bail!("nothing is closer than 0; for the pairs that touch or clash, use --clearance {DEFAULT_TOLERANCE}");
    }
    let format = arguments.output.as_deref().map_or_else(|| "txt".to_owned(), extension);
    if !["txt", "csv", "html", "htm"].contains(&format.as_str()) {
        bail!("the name of the output must end in .csv, .html or .txt");
    }
    let pictures = if format.starts_with("htm") { arguments.pictures } else { 0 };
    let database = Database::connect_to_extension(&arguments.target)?;
    database.begin_reading()?;
    database.prefer_parallel_plans()?;
    let table = database.quoted_table(&arguments.table)?;
    let set = |sql: &str| Set::new(&database, sql, &table, arguments.rooms);
    let sets = [set(&arguments.a).context("--a")?, set(&arguments.b).context("--b")?];
    let search = Search { sets, tolerance: arguments.tolerance, clearance: arguments.clearance };
    let clashes = search.run(&database, pictures)?;
    let findings = Findings { summary: search.summary(&clashes), clashes };
    let report = match format.as_str() {
        "txt" => tables::text(&findings),
        "csv" => tables::csv(&findings)?,
        _ => html::page(&findings, arguments)?,
    };
    match &arguments.output {
        Some(path) => {
            write_file(path, report.as_bytes())?;
            say(&format!(
                "{}\nwrote {} to {}",
                findings.summary,
                counted(findings.clashes.len(), "row", "rows"),
                path.display()
            ))?;
        }
        None => say(report.trim_end())?,
    }
    Ok(findings.clashes.len())
}
