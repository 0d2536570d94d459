//! `pgbody rooms`: the pockets of air in some models, stored as rooms.

use crate::options::Target;
use crate::output::say;
use crate::progress::progress;
use anyhow::Result;
use pgbody_geometry::{Vec3, non_negative};
use pgbody_project::database::{Access, Database};
use pgbody_project::rooms::Survey;
use pgbody_words::{counted, figure, printable};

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
    /// Close the openings in walls, and stand in for a floor or a roof that a storey lacks
    #[arg(long)]
    shut: bool,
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
    let database = Database::open(&arguments.target.dbname, Access::Reading)?;
    let mut survey = Survey::take(&database, &arguments.table, &arguments.model, &arguments.class, arguments.shut)?;
    if let Some(start) = arguments.leak {
        return say(&survey.leak(start, gap)?);
    }
    let among = counted(survey.elements, "element", "elements");
    let found = survey.store_rooms(&database, &arguments.table, into, gap, &progress)?;
    let left_out = format!("left out {}", counted(found.slivers, "sliver or wall cavity", "slivers and wall cavities"));
    let heading = match found.rooms {
        0 => format!(
            "found no room among {among}, and {left_out}.\nThe air gets out somewhere. Give a point inside a room to see where: pgbody rooms --leak X,Y,Z"
        ),
        count => format!(
            "{}: stored {} with {} m² of floor, found among {among}; {left_out}",
            printable(into),
            counted(count, "room", "rooms"),
            figure(found.floor_area, 1)
        ),
    };
    say(&[vec![heading], found.notes].concat().join("\n"))
}
