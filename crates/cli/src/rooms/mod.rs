//! `pgbody rooms`: the pockets of air in some models, stored as rooms.

mod envelope;
mod leak;
mod spaces;

use crate::database::{Database, Target};
use crate::import::revision::Revision;
use crate::import::store::{Named, store};
use crate::import::table::Table;
use crate::output::{counted, figure, printable, say};
use crate::source::Origin;
use anyhow::{Result, bail, ensure};
use envelope::Envelope;
use pgbody_geometry::{Vec3, air, non_negative};

#[derive(clap::Args)]
pub struct Arguments {
    /// A model whose walls and slabs count. May be given several times [default: all]
    #[arg(long, value_name = "NAME")]
    model: Vec<String>,
    /// Slits narrower than this count as shut
    #[arg(long, value_name = "D", default_value_t = 0.02, allow_negative_numbers = true)]
    gap: f64,
    /// A further class that shuts air in, such as IfcBeam. May be given several times
    #[arg(long)]
    class: Vec<String>,
    /// The name of the model that the rooms are stored as
    #[arg(long, value_name = "NAME", default_value = "rooms")]
    into: String,
    /// Store nothing, but say how the air gets out from this point
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    leak: Option<Vec3>,
    /// The table of elements
    #[arg(long, default_value = "elements")]
    table: String,
    #[command(flatten)]
    target: Target,
}

fn point(text: &str) -> Result<Vec3, String> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|number| number.trim().parse().ok().filter(|value: &f64| value.abs() < 1e15)).collect();
    numbers
        .filter(|numbers| numbers.len() == 3)
        .map(|numbers| Vec3::from_slice(&numbers))
        .ok_or_else(|| "expected three numbers, as in 3,4.5,1".to_owned())
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (gap, into) = (non_negative("gap", arguments.gap)?, &arguments.into);
    let database = Database::connect_to_extension(&arguments.target)?;
    let quoted = database.existing_table(&arguments.table)?;
    let rows =
        database.query(&format!("SELECT DISTINCT model FROM {quoted} WHERE model IS NOT NULL ORDER BY 1"), &[])?;
    let known: Vec<String> = (0..rows.count()).filter_map(|row| rows.text(row, 0)).collect();
    if let Some(unknown) = arguments.model.iter().find(|model| !known.contains(model)) {
        bail!("there is no model {unknown:?}; the table has {}", printable(&known.join(", ")));
    }
    let envelope = Envelope::fetch(
        &database,
        &quoted,
        if arguments.model.is_empty() { &known } else { &arguments.model },
        &arguments.class,
    )?;
    if let Some(start) = arguments.leak {
        return say(&leak::describe(&envelope, start, gap)?);
    }
    let pockets = air::enclosed_spaces(&envelope.whole()?.body(), gap)?;

    let table = Table::prepare(&database, &arguments.table)?;
    let is_foreign =
        format!("SELECT FROM {table} WHERE model = $1 AND (properties ? '{}') IS NOT TRUE LIMIT 1", spaces::QUANTITIES);
    ensure!(
        !database.has(&is_foreign, &[into])?,
        "the model {into:?} was not made by this command, and would be replaced; name another with --into"
    );
    let found = spaces::rooms(&database, &table, into, &envelope, pockets)?;
    let (count, named) = (
        found.model.elements.len(),
        Named { name: into.clone(), model: found.model, origins: vec![Origin::made_by("pgbody rooms")] },
    );
    store(&database, &table, &named, &Revision::find(&database, &table, into, &named.model.elements)?)?;
    table.finish(&database)?;
    database.run("COMMIT")?;
    let left_out = format!("left out {}", counted(found.slivers, "sliver or wall cavity", "slivers and wall cavities"));
    let among = counted(envelope.0.len(), "element", "elements");
    say(&match count {
        0 => format!(
            "found no room among {among}, and {left_out}.\nThe air gets out somewhere. Give a point inside a room to see where: pgbody rooms --leak X,Y,Z"
        ),
        _ => format!(
            "{}: stored {} with {} m² of floor, found among {among}; {left_out}",
            printable(into),
            counted(count, "room", "rooms"),
            figure(found.floor_area, 1)
        ),
    })
}
