//! The elements that shut air in.

use crate::database::{Database, filled};
use anyhow::{Result, ensure};
use pgbody_geometry::{BodyBuf, derive, metric};
use pgbody_words::label;
use rayon::prelude::*;
use serde::Deserialize;

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Duty {
    /// A door or a window.
    Fitting,
    /// Of a curtain wall.
    Panel,
    Wall,
    /// Of a wall or a slab.
    Layer,
    #[default]
    Other,
}

#[derive(Clone, Default, Deserialize)]
pub struct Identity {
    pub global_id: Option<String>,
    pub class: Option<String>,
    pub name: Option<String>,
    pub storey: Option<String>,
    pub duty: Duty,
}

impl Identity {
    pub fn label(&self) -> String {
        label(self.class.as_ref(), self.global_id.as_ref(), self.name.as_ref())
    }
}

pub struct Part {
    pub is: Identity,
    /// For a door or a window, its convex hull.
    pub body: BodyBuf,
}

impl Part {
    /// A wall, or a layer that stands upright.
    pub fn is_wall(&self) -> bool {
        self.is.duty == Duty::Wall || self.is.duty == Duty::Layer && self.body.body().bounds().size().z > 1.5
    }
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
        let shapes: Vec<&[u8]> = (0..rows.count()).map(|row| rows.bytes(row, 1).unwrap_or_default()).collect();
        let build = |(is, bytes): (Identity, &[u8])| {
            let body = pgbody_formats::read_wkb(bytes)?.build()?;
            Ok(Part { body: if is.duty == Duty::Fitting { derive::convex_hull(&body.body())? } else { body }, is })
        };
        Ok(Self(rows.parsed()?.into_par_iter().zip(shapes).map(build).collect::<Result<_>>()?))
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
