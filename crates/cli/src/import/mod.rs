//! `pgbody import`: all files are read first, and then loaded in one transaction.

mod columns;
mod companions;
pub mod revision;
pub mod store;
mod summary;
pub mod table;
mod write;

use crate::database::{Database, Target};
use crate::output::{counted, extension, say, write_file};
use crate::source::{self, Reading, Source};
use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use revision::Revision;
use std::collections::BTreeSet;
use std::path::PathBuf;
use store::Named;
use summary::Summary;
use table::Table;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The table to load into. It is made if it is missing
    #[arg(long, default_value = "elements")]
    table: String,
    /// The model's name. A model of that name is replaced, and its remaining elements keep their ids
    /// [default: each file's stem]
    #[arg(long, value_name = "NAME")]
    model: Option<String>,
    /// Say what would change, and write nothing to the database
    #[arg(long)]
    dry_run: bool,
    /// List the elements that change in a CSV file
    #[arg(short, long, value_name = "FILE.csv")]
    output: Option<PathBuf>,
    /// Print the whole summary, with every name
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    target: Target,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!(
        arguments.output.as_deref().is_none_or(|path| extension(path) == "csv"),
        "the name of the output must end in .csv"
    );
    let database = Database::connect(&arguments.target)?;
    let models = read_all(arguments)?;
    let mut changes = csv::Writer::from_writer(Vec::new());
    changes.write_record(summary::CHANGE_COLUMNS)?;
    let table = if arguments.dry_run {
        database.begin_reading()?;
        if database.find_extension()? { Table::find(&database, &arguments.table)? } else { None }
    } else {
        Some(Table::prepare(&database, &arguments.table)?)
    };
    database.prefer_parallel_plans()?;
    let mut load = |named: &Named| {
        let elements = &named.model.elements;
        let revision = table.as_ref().map_or_else(
            || Ok(Revision::first(elements)),
            |table| Revision::find(&database, table, &named.name, elements),
        )?;
        summary::list_changes(&mut changes, &named.name, &revision, elements)?;
        let summary = match table.as_ref().filter(|_| !arguments.dry_run) {
            Some(table) => store::store(&database, table, named, &revision)?,
            None => Summary {
                heading: format!(
                    "{}: would load {}; nothing was written",
                    named.name,
                    counted(elements.len(), "element", "elements")
                ),
                notes: [summary::changes(&revision)].into_iter().chain(named.model.notes.clone()).collect(),
            },
        };
        Ok(if arguments.verbose { summary.whole() } else { summary.short() })
    };
    let mut lines = models.iter().map(&mut load).collect::<Result<Vec<_>>>().context("nothing was imported")?;
    if let Some(table) = table.filter(|_| !arguments.dry_run) {
        table.finish(&database).context("nothing was imported")?;
        lines.extend(
            table.advice.map(|advice| {
                format!("The table has no room for some of what models know. This makes it:\n  {advice}")
            }),
        );
    }
    if let Some(path) = &arguments.output {
        write_file(path, &changes.into_inner()?).context("nothing was imported")?;
    }
    database.run("COMMIT")?;
    // The program ends here, which frees them at once.
    std::mem::forget(models);
    say(&lines.join("\n"))
}

fn read_all(arguments: &Arguments) -> Result<Vec<Named>> {
    let mut seen = BTreeSet::new();
    let is_new = |path: &&PathBuf| seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_path_buf()));
    let paths: Vec<&PathBuf> = arguments.files.iter().filter(is_new).collect();
    // Two at a time, since reading begins on one core.
    let read =
        |pair: &[&PathBuf]| pair.par_iter().map(|path| source::read(path, arguments.reading)).collect::<Vec<_>>();
    let mut models: Vec<Named> = Vec::new();
    for sources in paths.chunks(2).flat_map(read) {
        for Source { name, model, mut origin, .. } in sources? {
            let name = arguments.model.clone().unwrap_or(name);
            let Some(known) = models.iter_mut().find(|known| known.name == name) else {
                models.push(Named { name, model, origins: vec![origin] });
                continue;
            };
            if known.origins.iter().any(|other| other.file == origin.file) {
                origin.file = format!("{} ({})", origin.file, known.origins.len() + 1);
            }
            known.origins.push(origin);
            known.model.elements.extend(model.elements);
            known.model.links.extend(model.links);
            known.model.notes.extend(model.notes);
        }
    }
    Ok(models)
}
