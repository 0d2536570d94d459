//! `pgbody import`: all files are read first, and then loaded in one transaction.

mod copy;
mod table;

use crate::database::{Database, ServerError, Target};
use crate::output::{counted, printable, say};
use crate::source::{self, Reading, progress_bar};
use anyhow::{Context, Result};
use pgbody_ifc::{Element, Model};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use table::Table;

/// How many elements that are not closed are named.
const NAMED_OPEN: usize = 5;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The table to load into. It is made if it is missing
    #[arg(long, default_value = "elements")]
    table: String,
    /// The model's name. Rows of a model of that name are replaced [default: each file's stem]
    #[arg(long, value_name = "NAME")]
    model: Option<String>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    target: Target,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let database = Database::connect(&arguments.target)?;
    let mut models: Vec<(String, Model)> = Vec::new();
    let mut seen = BTreeSet::new();
    for path in
        arguments.files.iter().filter(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_path_buf())))
    {
        let name = arguments
            .model
            .clone()
            .unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into_owned());
        let model = source::read(path, arguments.reading)?.model;
        match models.iter_mut().find(|(known, _)| *known == name) {
            Some((_, known)) => {
                known.elements.extend(model.elements);
                known.notes.extend(model.notes);
            }
            None => models.push((name, model)),
        }
    }
    database.run("BEGIN")?;
    let table = Table::prepare(&database, &arguments.table)?;
    let summaries = models.iter().map(|(name, model)| load(&database, &table, name, model)).collect::<Result<Vec<_>>>();
    let summaries =
        summaries.and_then(|summaries| table.finish(&database).map(|()| summaries)).context("nothing was imported")?;
    database.run("COMMIT")?;
    say(&summaries.join("\n"))
}

fn label(class: Option<&String>, global_id: Option<&String>, name: Option<&String>) -> String {
    let words: Vec<String> =
        [class.cloned(), global_id.cloned(), name.map(|name| format!("\"{name}\""))].into_iter().flatten().collect();
    if words.is_empty() { "a body without a name".to_owned() } else { printable(&words.join(" ")) }
}

/// Replaces the rows of one model, and says what it did.
fn load(database: &Database, table: &Table, name: &str, model: &Model) -> Result<String> {
    let delete = format!("WITH gone AS (DELETE FROM {table} WHERE model = $1 RETURNING 1) SELECT count(*) FROM gone");
    let replaced = database.query(&delete, &[name])?.bigint(0, 0).unwrap_or(0);
    let first_id = table.first_free_id(database)?;
    let bar = progress_bar(format!("loading {name}"));
    bar.set_length(model.elements.len() as u64);
    let rows = bar
        .wrap_iter(model.elements.iter().zip(0..))
        .map(|(element, offset)| copy::row(first_id.map(|id| id + offset), name, element));
    let statement = format!(
        "COPY {table} ({}{}) FROM STDIN (FORMAT binary)",
        if first_id.is_some() { "id, " } else { "" },
        copy::COLUMNS
    );
    database.copy_in(&statement, copy::stream(rows)).map_err(|error| {
        match offending_element(&error, &model.elements) {
            Some(element) => {
                error.context(label(element.is_a.first(), element.global_id.as_ref(), element.name.as_ref()))
            }
            None => error,
        }
    })?;

    let replacing = if replaced > 0 { format!(", in place of {replaced}") } else { String::new() };
    let mut lines = vec![format!(
        "{}: loaded {} into {table}{replacing}",
        printable(name),
        counted(model.elements.len(), "element", "elements")
    )];
    let mut classes: BTreeMap<&str, usize> = BTreeMap::new();
    model
        .elements
        .iter()
        .filter_map(|element| element.is_a.first())
        .for_each(|class| *classes.entry(class).or_default() += 1);
    lines.extend(
        (!classes.is_empty())
            .then(|| classes.iter().map(|(class, count)| format!("{count} {class}")).collect::<Vec<_>>().join(", ")),
    );
    lines.extend(model.notes.iter().flat_map(|note| note.lines()).map(printable));
    lines.extend(open_elements(database, table, name)?);
    Ok(lines.join("\n  "))
}

/// The server names the line of the COPY that it refused.
fn offending_element<'a>(error: &anyhow::Error, elements: &'a [Element]) -> Option<&'a Element> {
    let (_, after) = error.downcast_ref::<ServerError>()?.context.rsplit_once(", line ")?;
    elements.get(after.split(|letter: char| !letter.is_ascii_digit()).next()?.parse::<usize>().ok()?.checked_sub(1)?)
}

fn open_elements(database: &Database, table: &Table, model: &str) -> Result<Vec<String>> {
    let rows = database.query(&format!("SELECT class, coalesce(global_id, 'id ' || id), name FROM {table} WHERE model = $1 AND NOT is_closed(shape) AND kind(shape) IN ('solid', 'surface') ORDER BY id"), &[model])?;
    if rows.count() == 0 {
        return Ok(vec!["0 are not closed".to_owned()]);
    }
    let heading = format!(
        "{} not closed, so what lies inside is not found; defects(shape) shows where:",
        counted(rows.count(), "is", "are")
    );
    let named = (0..rows.count().min(NAMED_OPEN)).map(|row| {
        format!("  {}", label(rows.text(row, 0).as_ref(), rows.text(row, 1).as_ref(), rows.text(row, 2).as_ref()))
    });
    let more = (rows.count() > NAMED_OPEN)
        .then(|| format!("  and {} more: select them with NOT is_closed(shape)", rows.count() - NAMED_OPEN));
    Ok([heading].into_iter().chain(named).chain(more).collect())
}
