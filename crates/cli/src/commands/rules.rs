//! `pgbody rules`: the ready-made kinds of rule.

use crate::output::say;
use crate::report::sheet::in_columns;
use anyhow::Result;
use pgbody_project::check::kinds::{KINDS, Kind};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print the keys and the SQL of this kind, as a file of rules to change
    kind: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    match &arguments.kind {
        Some(name) => say(&Kind::named(name)?.as_file()),
        None => {
            let rows = KINDS
                .map(|kind| [kind.name, kind.finds().split(". ").next().unwrap_or_default().trim_end_matches('.')]);
            say(&(in_columns(&rows.map(|row| row.map(str::to_owned)))
                + "`pgbody rules KIND` prints the keys and the SQL of one."))
        }
    }
}
