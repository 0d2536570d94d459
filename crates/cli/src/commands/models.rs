//! `pgbody models`: lists the models of a table, renames one or drops one.

use crate::options::Target;
use crate::output::say;
use crate::report::sheet::in_columns;
use anyhow::Result;
use pgbody_project::database::{Access, Database};
use pgbody_project::models::{self, Dropped, Model};
use pgbody_words::{counted, printable};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    change: Option<Change>,
    /// The table of elements
    #[arg(long, default_value = "elements", global = true)]
    table: String,
    #[command(flatten)]
    target: Target,
}

#[derive(clap::Subcommand)]
enum Change {
    /// Give a model another name. Its elements keep their ids, and its findings their verdicts
    Rename {
        /// The name that it has
        old: String,
        /// A name that no model has
        new: String,
    },
    /// Delete the elements of a model, and resolve their findings
    Drop {
        /// The model's name
        name: String,
    },
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let access = if arguments.change.is_some() { Access::Exclusive } else { Access::Reading };
    let database = Database::open(&arguments.target.dbname, access)?;
    let table = database.existing_table(&arguments.table)?;
    let text = match &arguments.change {
        None => listing(&models::list(&database, &table)?),
        Some(Change::Rename { old, new }) => {
            let elements = counted(models::rename(&database, &table, old, new)?, "element", "elements");
            format!("renamed {old:?} to {new:?}, with {elements}. Rules that select it by name need the new one.")
        }
        Some(Change::Drop { name }) => {
            let Dropped { elements, resolved } = models::drop(&database, &table, name)?;
            let (elements, resolved) =
                (counted(elements, "element", "elements"), counted(resolved, "finding", "findings"));
            format!("dropped {name:?} with {elements}, which resolves {resolved}")
        }
    };
    database.commit()?;
    say(text.trim_end())
}

fn listing(models: &[Model]) -> String {
    let row = |model: &Model| {
        let imported = model.imported.clone().unwrap_or_default();
        [
            printable(&model.name),
            model.elements.to_string(),
            model.pending.to_string(),
            imported,
            printable(&model.files.join(", ")),
        ]
    };
    let header = ["model", "elements", "new or open", "imported (UTC)", "files"].map(str::to_owned);
    in_columns(&[header].into_iter().chain(models.iter().map(row)).collect::<Vec<_>>())
}
