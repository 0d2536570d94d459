//! `pgbody report`: writes the stored findings, without checking again.

use crate::options::Target;
use crate::output::{say, warn};
use crate::report::findings::{Reports, summary};
use anyhow::{Context, Result, ensure};
use pgbody_project::books::{Books, Purpose};
use pgbody_project::building::Building;
use pgbody_project::database::{Access, Database};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    reports: Reports,
    /// Only the findings that meet this, such as "status = 'open' AND assignee = 'hvac'"
    #[arg(long = "where", value_name = "CONDITION", default_value = "true", hide_default_value = true)]
    condition: String,
    /// The table of elements that was checked
    #[arg(long, default_value = "elements")]
    table: String,
    #[command(flatten)]
    target: Target,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.reports.check_names()?;
    let sends = arguments.reports.has_archive();
    let database = Database::open(&arguments.target.dbname, if sends { Access::Exclusive } else { Access::Reading })?;
    let table = database.existing_table(&arguments.table)?;
    let records = sends && Books::may_record(&database, &table)?;
    let mut books = Books::open(&database, &table, if records { Purpose::Writing } else { Purpose::Reading }, &[])?;
    ensure!(books.exist(), "there is no table {}; `pgbody check` makes it", books.name());
    let outcomes = books.ledger.outcomes(&books.ids_where(&arguments.condition).context("--where")?);
    let mut lines = vec![if outcomes.is_empty() {
        "There are no such findings.".to_owned()
    } else {
        summary(&outcomes, &books.ledger)
    }];
    lines.extend(arguments.reports.write(&Building::open(&database, table)?, &mut books.ledger, &outcomes, &[])?);
    if records {
        books.save()?;
    } else if sends {
        warn(&["this role cannot note what is sent, so answers will count only for groups that have not changed"
            .to_owned()]);
    }
    database.commit()?;
    say(&lines.join("\n"))
}
