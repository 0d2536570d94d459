//! `pgbody clash`: the server finds and measures the pairs, and the program reports them.

use crate::options::Target;
use crate::output::{say, warn, write_file};
use crate::progress::progress;
use crate::report::clashes::{Listing, html, tables};
use anyhow::{Context, Result, bail};
use pgbody_files::extension;
use pgbody_geometry::non_negative;
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use pgbody_project::clash::{Search, Set, missed_subtypes};
use pgbody_project::database::{Access, Database};
use pgbody_words::{counted, during};
use std::path::PathBuf;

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
    /// Write a .csv, .xlsx, .html or .txt file, not a table on the terminal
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

/// Returns the number of clashes.
pub fn run(arguments: &Arguments) -> Result<usize> {
    non_negative("tolerance", arguments.tolerance)?;
    if non_negative("clearance", arguments.clearance.unwrap_or(1.0))? == 0.0 {
        bail!("nothing is closer than 0; for the pairs that touch or clash, use --clearance {DEFAULT_TOLERANCE}");
    }
    let format = arguments.output.as_deref().map_or_else(|| "txt".to_owned(), extension);
    if !["txt", "csv", "xlsx", "html", "htm"].contains(&format.as_str()) {
        bail!("the name of the output must end in .csv, .xlsx, .html or .txt");
    }
    let pictures = if format.starts_with("htm") { arguments.pictures } else { 0 };
    let database = Database::open(&arguments.target.dbname, Access::Reading)?;
    database.prefer_parallel_plans()?;
    let table = database.quoted_table(&arguments.table)?;
    let set = |sql: &str| Set::new(&database, sql, &table, arguments.rooms);
    let a = set(&arguments.a).context("--a")?;
    let sets = [a.clone(), if arguments.b == arguments.a { a } else { set(&arguments.b).context("--b")? }];
    for sql in [&arguments.a, &arguments.b] {
        warn(&missed_subtypes(&database, &table, sql)?);
    }
    let search = Search { sets, tolerance: arguments.tolerance, clearance: arguments.clearance, alike: None };
    let clashes = during(&progress, "measuring the pairs", || search.run(&database, pictures))?;
    let listing = Listing { summary: search.summary(&clashes, "--rooms"), clashes };
    let report = match format.as_str() {
        "txt" => tables::text(&listing).into_bytes(),
        "csv" => tables::sheet(&listing).csv()?,
        "xlsx" => tables::sheet(&listing).xlsx()?,
        _ => html::page(&listing, [&arguments.a, &arguments.b])?.into_bytes(),
    };
    match &arguments.output {
        Some(path) => {
            write_file(path, &report)?;
            say(&format!(
                "{}\nwrote {} to {}",
                listing.summary,
                counted(listing.clashes.len(), "row", "rows"),
                path.display()
            ))?;
        }
        None => say(String::from_utf8_lossy(&report).trim_end())?,
    }
    Ok(listing.clashes.len())
}
