//! The arguments that several commands share.

#[derive(Clone, clap::Args)]
pub struct Target {
    /// Database name, URL or connection string [default: from the PG* variables, as for psql]
    #[arg(short, long, global = true)]
    pub dbname: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Unit {
    Mm,
    Cm,
    Dm,
    M,
    Km,
    In,
    Ft,
    Yd,
}

impl Unit {
    fn metres(self) -> f64 {
        [1e-3, 1e-2, 0.1, 1.0, 1e3, 0.0254, 0.3048, 0.9144][self as usize]
    }
}

#[derive(Clone, Copy, clap::Args)]
pub struct Reading {
    /// The unit of files other than IFC, in place of any that the file states; and of IFC
    /// files that state none
    #[arg(long, value_enum, ignore_case = true)]
    unit: Option<Unit>,
    /// How far curves may stray from their facets, in the file's unit [default: for IFC, 1% of the radius and
    /// 2 mm; for DXF and DWG, 1/1000 of each curve]
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    chord_tolerance: Option<f64>,
    /// Place IFC models by their map conversion, for files that do not share a project origin
    #[arg(long)]
    map_coordinates: bool,
}

impl Reading {
    pub fn options(self) -> pgbody_ifc::Options {
        pgbody_ifc::Options {
            map_coordinates: self.map_coordinates,
            assumed_unit: self.unit.map(Unit::metres),
            chord_tolerance: self.chord_tolerance,
        }
    }
}
