//! `pgbody upgrade`: brings the extension and the tables of an earlier release up to date, in one transaction.

use crate::options::Target;
use crate::output::say;
use anyhow::{Context, Result};
use pgbody_project::database::{Access, Database};
use pgbody_project::upgrade::upgrade;
use pgbody_words::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// The table of elements [default: elements, if there is one]
    #[arg(long)]
    table: Option<String>,
    #[command(flatten)]
    target: Target,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let database = Database::open(&arguments.target.dbname, Access::Exclusive)?;
    let table = match &arguments.table {
        Some(name) => database.existing_table(name).context("nothing was upgraded")?,
        None => "elements".to_owned(),
    };
    let upgraded = upgrade(&database, &table).context("nothing was upgraded")?;
    let mut lines = Vec::new();
    if let Some([old, new]) = upgraded.versions {
        lines.push(format!("updated the extension from {old} to {new}"));
    }
    if upgraded.has_new_columns {
        lines.push(format!("added columns to {table}; import the models again to fill them"));
    }
    if !upgraded.new_tables.is_empty() {
        lines.push(format!("added {}, to be filled by the next import", upgraded.new_tables.join(" and ")));
    }
    if let Some(findings) = upgraded.findings {
        lines.push(format!("gave {} their groups and their history", counted(findings, "finding", "findings")));
    }
    if !database.has_table(&table)? {
        lines.push(format!("there is no table {table}; --table names another"));
    } else if lines.is_empty() {
        lines.push(format!("the extension and {table} are up to date"));
    }
    database.commit()?;
    say(&lines.join("\n"))
}
