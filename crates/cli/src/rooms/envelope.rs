//! The elements that shut air in.

use crate::database::{Database, filled};
use anyhow::{Result, ensure};
use pgbody_geometry::boolean::unite;
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use pgbody_geometry::{BodyBuf, derive, metric};
use rayon::prelude::*;

pub struct Part {
    pub global_id: Option<String>,
    pub class: Option<String>,
    pub name: Option<String>,
    pub storey: Option<String>,
    /// For a door or a window, its convex hull.
    pub body: BodyBuf,
}

pub struct Envelope(pub Vec<Part>);

impl Envelope {
    pub fn fetch(database: &Database, table: &str, models: &[String], classes: &[String]) -> Result<Self> {
        let lists = [serde_json::to_string(models)?, serde_json::to_string(classes)?];
        let rows =
            database.query(&filled(include_str!("envelope.sql"), &[("table", table)]), &[&lists[0], &lists[1]])?;
        ensure!(
            rows.count() > 0,
            "these models have no walls, slabs or roofs; --class names other classes that shut air in"
        );
        let read = |row: usize| {
            (
                [2, 3, 4, 5].map(|column| rows.text(row, column)),
                rows.is_true(row, 6),
                rows.bytes(row, 7).unwrap_or_default(),
            )
        };
        let build = |([global_id, class, name, storey], is_filling, bytes): ([Option<String>; 4], bool, &[u8])| {
            let body = pgbody_formats::read_wkb(bytes)?.build()?;
            Ok(Part {
                global_id,
                class,
                name,
                storey,
                body: if is_filling { derive::convex_hull(&body.body())? } else { body },
            })
        };
        Ok(Self((0..rows.count()).map(read).collect::<Vec<_>>().into_par_iter().map(build).collect::<Result<_>>()?))
    }

    pub fn whole(&self) -> Result<BodyBuf> {
        Ok(unite(&self.0.iter().map(|part| part.body.body()).collect::<Vec<_>>(), DEFAULT_TOLERANCE)?)
    }

    pub fn near(&self, body: &BodyBuf, reach: f64) -> impl Iterator<Item = &Part> {
        let around = body.body().bounds().padded(reach);
        let is_near = move |part: &&Part| {
            part.body.body().bounds().meets(&around)
                && metric::is_closer(&part.body.body(), &body.body(), reach).unwrap_or(false)
        };
        self.0.iter().filter(is_near)
    }
}
