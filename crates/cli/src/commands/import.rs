//! `pgbody import`: all files are read first, and then loaded in one transaction.

use crate::options::{Reading, Target};
use crate::output::{say, write_file};
use crate::progress::progress;
use anyhow::{Context, Result, ensure};
use pgbody_files::extension;
use pgbody_project::database::Database;
use pgbody_project::import::{self, Request, Summary};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The model files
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
    /// Read every file and compare every row, even if unchanged since the last import
    #[arg(long)]
    whole: bool,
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
    let database = Database::connect(&arguments.target.dbname)?;
    let (model, options) = (arguments.model.as_deref(), arguments.reading.options());
    let request = Request { files: &arguments.files, model, options, is_whole: arguments.whole };
    let loaded = if arguments.dry_run {
        import::rehearse(&database, &arguments.table, &request, &progress)?
    } else {
        import::load(&database, &arguments.table, &request, &progress)?
    };
    if let Some(path) = &arguments.output {
        write_file(path, &loaded.changes).context("nothing was imported")?;
    }
    database.commit()?;
    let summaries = loaded.summaries.iter().map(if arguments.verbose { Summary::whole } else { Summary::short });
    say(&summaries.chain(loaded.advice).collect::<Vec<_>>().join("\n"))
}
