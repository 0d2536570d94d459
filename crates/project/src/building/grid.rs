//! Names a place by the nearest axes of the building's grids.

use crate::database::Database;
use anyhow::Result;
use pgbody_geometry::primitive::closest_on_segment;
use pgbody_geometry::{Dimension, Vec3};

/// In metres: an axis that is farther away tells nobody where to look.
const REACH: f64 = 25.0;

struct Axis {
    label: String,
    is_u: bool,
    /// In plan.
    segments: Vec<[Vec3; 2]>,
}

#[derive(Default)]
pub struct Grid(Vec<Axis>);

impl Grid {
    /// Each storey and each model may have the same axes again.
    pub fn read(database: &Database, table: &str) -> Result<Self> {
        let objects = database.table_beside(table, "objects")?;
        if !database.may_read(&objects)? {
            return Ok(Self::default());
        }
        let query = format!(
            "SELECT DISTINCT name COLLATE \"C\", tag = 'U', as_wkb(translate(shape, 0, 0, -zmin(bbox(shape)))) FROM {objects}
             WHERE class = 'IfcGridAxis' AND tag IN ('U', 'V') AND name IS NOT NULL AND bbox(shape) IS NOT NULL ORDER BY 1, 2, 3"
        );
        let (rows, mut axes) = (database.query(&query, &[])?, Vec::new());
        for row in 0..rows.count() {
            let mesh = pgbody_formats::read_wkb(rows.bytes(row, 2).unwrap_or_default())?;
            let lines = mesh.members().filter(|(dimension, _)| *dimension == Dimension::Segments);
            let segments = lines.flat_map(|(_, facets)| facets.map(|[from, to, _]| [from.with_z(0.0), to.with_z(0.0)]));
            axes.push(Axis {
                label: rows.text(row, 0).unwrap_or_default(),
                is_u: rows.is_true(row, 1),
                segments: segments.collect(),
            });
        }
        Ok(Self(axes))
    }

    /// Such as `C/4`. Letters come before numbers, whichever way they run.
    pub fn crossing(&self, spot: Vec3) -> Option<String> {
        let spot = spot.with_z(0.0);
        let distance = |axis: &Axis| {
            axis.segments
                .iter()
                .map(|&ends| closest_on_segment(ends, spot).distance(spot))
                .fold(f64::INFINITY, f64::min)
        };
        let nearest = |is_u: bool| {
            let own = self.0.iter().filter(|axis| axis.is_u == is_u).map(|axis| (distance(axis), &axis.label));
            own.filter(|(distance, _)| *distance <= REACH).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, label)| label)
        };
        let mut labels = [nearest(true)?, nearest(false)?];
        labels.sort_by_key(|label| label.starts_with(|first: char| first.is_ascii_digit()));
        Some(format!("{}/{}", labels[0], labels[1]))
    }
}
