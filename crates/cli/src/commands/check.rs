//! `pgbody check`: runs rules, groups what they find, and remembers it from run to run.

use crate::options::Target;
use crate::output::{say, warn, write_file};
use crate::progress::progress;
use crate::report::findings::{Reports, summary};
use anyhow::{Context, Result, ensure};
use pgbody_findings::Severity;
use pgbody_geometry::non_negative;
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use pgbody_project::books::{Books, Purpose};
use pgbody_project::building::Building;
use pgbody_project::check::{self, Checked, Request, standard};
use pgbody_project::database::{Access, Database};
use pgbody_words::during;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The rules [default: each model against every other, the trades within each, and each for duplicates]
    #[arg(value_name = "RULES.toml")]
    rules: Option<PathBuf>,
    #[command(flatten)]
    reports: Reports,
    /// Write a file of rules to start from, for the models in the table [default name: rules.toml]
    #[arg(long, conflicts_with_all = ["output", "no_store"])]
    init: bool,
    /// Write nothing to the database
    #[arg(long)]
    no_store: bool,
    /// Test every pair, also those whose elements have not changed since the last check
    #[arg(long, conflicts_with = "init")]
    whole: bool,
    /// For rules that state none: penetrations under about this depth count as touching
    #[arg(long, value_name = "T", default_value_t = DEFAULT_TOLERANCE, allow_negative_numbers = true)]
    tolerance: f64,
    /// Exit with 1 only for findings that are at least so severe: critical, major or minor
    #[arg(long, value_name = "SEVERITY", default_value = "minor")]
    fail_on: Severity,
    /// The table of elements. Findings are kept beside it
    #[arg(long, default_value = "elements")]
    table: String,
    #[command(flatten)]
    target: Target,
}

/// Returns the number of findings that are new or open, and severe enough.
pub fn run(arguments: &Arguments) -> Result<usize> {
    let tolerance = non_negative("tolerance", arguments.tolerance)?;
    arguments.reports.check_names()?;
    let stores = !arguments.no_store && !arguments.init;
    // An import or another check waits, so that all statements see the same elements.
    let database = Database::open(&arguments.target.dbname, if stores { Access::Exclusive } else { Access::Reading })?;
    let table = database.existing_table(&arguments.table)?;
    if arguments.init {
        let path = arguments.rules.as_deref().unwrap_or(Path::new("rules.toml"));
        ensure!(!path.exists(), "{} exists already; name another file", path.display());
        write_file(path, standard::starter(&database, &table, tolerance)?.as_bytes())?;
        return say(&format!("wrote {0}; edit it, and then run: pgbody check {0}", path.display())).map(|()| 0);
    }
    database.prefer_parallel_plans()?;
    let purpose = if stores { Purpose::Writing } else { Purpose::Reading };
    let mut books = during(&progress, "reading the findings", || Books::open(&database, &table, purpose, &[]))?;
    if stores {
        books.prepare().context("cannot keep the findings; --no-store checks without")?;
    }
    let request = Request {
        table: &table,
        file: arguments.rules.as_deref(),
        tolerance,
        is_whole: arguments.whole,
        may_write: stores,
    };
    let Checked { outcomes, warnings } = check::run(&database, &request, &mut books.ledger, &progress)?;
    if stores {
        during(&progress, "storing the findings", || books.save())?;
    }
    let resolved = books.ledger.unsent_resolutions();
    // Before the commit, so that a report that cannot be written does not use up what is new.
    let mut lines = vec![summary(&outcomes, &books.ledger)];
    lines.extend(arguments.reports.write(
        &Building::open(&database, table)?,
        &mut books.ledger,
        &outcomes,
        &resolved,
    )?);
    if stores {
        books.save()?;
        lines.push(format!("The findings are in {}.", books.name()));
    }
    database.commit()?;
    say(&lines.join("\n"))?;
    warn(&warnings);
    let findings = outcomes.iter().flat_map(|outcome| &outcome.findings);
    let count = findings.filter(|finding| finding.status.is_pending() && finding.severity <= arguments.fail_on).count();
    // The program ends here, which frees them at once.
    std::mem::forget((books, outcomes));
    Ok(count)
}
