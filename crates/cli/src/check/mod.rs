//! `pgbody check`: runs rules, groups what they find, and remembers it from run to run.

mod detect;
mod finding;
mod groups;
mod memory;
mod project;
mod report;
pub mod review;
mod rules;
mod titles;

use crate::database::{Database, Target, filled};
use crate::output::{extension, say, write_file};
use anyhow::{Context, Result, ensure};
use finding::{Finding, Outcome, Status};
use pgbody_geometry::non_negative;
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use project::Project;
use report::{BcfVersion, FORMATS, Report};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The rules [default: each model against every other, and each for duplicates]
    #[arg(value_name = "RULES.toml")]
    rules: Option<PathBuf>,
    /// Write a report: .html, .csv, .json or .bcf. May be given several times
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Write a file of rules to start from, for the models in the table [default name: rules.toml]
    #[arg(long, conflicts_with_all = ["output", "no_store"])]
    init: bool,
    /// Write nothing to the database
    #[arg(long)]
    no_store: bool,
    /// For rules that state none: penetrations under about this depth count as touching
    #[arg(long, value_name = "T", default_value_t = DEFAULT_TOLERANCE, allow_negative_numbers = true)]
    tolerance: f64,
    #[arg(long, value_enum, value_name = "VERSION", default_value = "2.1")]
    bcf_version: BcfVersion,
    /// How many groups get a picture in the HTML page
    #[arg(long, value_name = "N", default_value_t = 500)]
    pictures: usize,
    /// The table of elements. Findings are kept beside it
    #[arg(long, default_value = "elements")]
    table: String,
    #[command(flatten)]
    target: Target,
}

/// Returns the number of findings that are new or open.
pub fn run(arguments: &Arguments) -> Result<usize> {
    let tolerance = non_negative("tolerance", arguments.tolerance)?;
    for path in &arguments.output {
        ensure!(
            FORMATS.contains(&extension(path).as_str()),
            "{}: the name of a report must end in .html, .csv, .json or .bcf",
            path.display()
        );
    }
    let database = Database::connect_to_extension(&arguments.target)?;
    let table = database.existing_table(&arguments.table)?;
    if arguments.init {
        let path = arguments.rules.as_deref().unwrap_or(Path::new("rules.toml"));
        ensure!(!path.exists(), "{} exists already; name another file", path.display());
        write_file(path, rules::starter(&database, &table, tolerance)?.as_bytes())?;
        return say(&format!("wrote {0}; edit it, and then run: pgbody check {0}", path.display())).map(|()| 0);
    }
    // An import or another check waits, so that all statements see the same elements.
    if arguments.no_store {
        database.begin_reading()?
    } else {
        database.begin_exclusively()?
    }
    database.prefer_parallel_plans()?;
    let rules = match &arguments.rules {
        Some(path) => rules::read(path, tolerance)?,
        None => rules::standard(&database, &table, tolerance)?,
    };
    let findings_table = database.table_beside(&table, "findings")?;
    let names = [("findings", &*findings_table), ("body", &database.body_type()?)];
    if !arguments.no_store && !database.has_table(&findings_table)? {
        database
            .run(&filled(include_str!("findings_table.sql"), &names))
            .context("cannot keep the findings; --no-store checks without")?;
    }
    let now = database
        .query("SELECT to_char(clock_timestamp() AT TIME ZONE 'UTC', 'YYYY-MM-DD\"T\"HH24:MI:SS.US\"Z\"')", &[])?
        .text(0, 0)
        .unwrap_or_default();
    let project = Project::open(&database, table)?;
    let mut outcomes = Vec::new();
    for rule in &rules {
        let (mut findings, scope) =
            detect::detect(&project, rule).with_context(|| format!("the rule {:?}", rule.name))?;
        let load = filled(include_str!("load.sql"), &names) + if arguments.no_store { "" } else { "FOR UPDATE" };
        let earlier: Vec<Finding> = if database.has_table(&findings_table)? {
            database.query(&load, &[&rule.name])?.parsed()?
        } else {
            Vec::new()
        };
        let groups = groups::groups(&project, &findings)?;
        memory::recall(&project, rule, &earlier, &mut findings, &groups)?;
        for some in findings.chunks(10_000).filter(|_| !arguments.no_store) {
            database.query(
                &filled(include_str!("store.sql"), &names),
                &[&rule.name, &serde_json::to_string(some)?, &now],
            )?;
        }
        let mut outcome = Outcome { rule: rule.name.clone(), scope, findings };
        outcome.sort();
        outcomes.push(outcome);
    }
    let report = Report { project: &project, outcomes: &outcomes, checked_at: &now };
    let mut lines = vec![report.text()];
    // Before the commit, so that a report that cannot be written does not use up what is new.
    for path in &arguments.output {
        write_file(path, &report.encode(&extension(path), arguments.bcf_version, arguments.pictures)?)?;
        lines.push(format!("wrote {}", path.display()));
    }
    database.run("COMMIT")?;
    lines.extend((!arguments.no_store).then(|| format!("The findings are in {findings_table}.")));
    say(&lines.join("\n"))?;
    Ok(outcomes.iter().map(|outcome| outcome.count(Status::New) + outcome.count(Status::Open)).sum())
}
