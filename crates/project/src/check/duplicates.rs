//! The standard rule for duplicates. Copies have nearly one box, so the census tells which pairs need a test.

use super::conditions::of_model;
use super::hit::{Hit, ask};
use super::rule::NEAR_COPY;
use crate::building::{Building, Census};
use crate::clash::ROOM_CLASSES;
use crate::database::{filled, id_list};
use crate::memory::Version;
use anyhow::Result;
use pgbody_geometry::Vec3;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

/// What the rule has found in one model.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Copies {
    /// The rows that had a box like another's.
    tested: Vec<Row>,
    pub hits: Vec<Hit>,
}

type Row = (i64, Option<Version>);

pub fn query(table: &str, condition: &str, tolerance: f64) -> String {
    let values = [
        ("table", table),
        ("condition", condition),
        ("tolerance", &tolerance.to_string()),
        ("near", &tolerance.max(NEAR_COPY).to_string()),
        ("rooms", ROOM_CLASSES),
    ];
    filled(include_str!("duplicates.sql"), &values)
}

/// The model that `sql` is this rule for.
pub fn model_of(building: &Building<'_>, sql: &str, tolerance: f64) -> Option<String> {
    building.models.iter().find(|model| sql == query(&building.table, &of_model(model), tolerance)).cloned()
}

/// The table's ids must be unique. Two rows that were both tested as they are now are what they were.
pub fn find(building: &Building<'_>, model: &str, tolerance: f64, earlier: &Copies) -> Result<Copies> {
    let known: FxHashSet<&Row> = earlier.tested.iter().collect();
    let (mut tested, mut unchanged, mut doubtful) = (Vec::new(), FxHashSet::default(), Vec::new());
    each_with_a_like_box(&building.census, model, tolerance.max(NEAR_COPY), |row, mut others| {
        tested.push(row);
        if known.contains(&row) {
            unchanged.insert(row.0);
        }
        if !known.contains(&row) || (&mut others).any(|other| !known.contains(&other)) {
            doubtful.push(row.0);
        }
    });
    let stands = |hit: &Hit| [hit.a, hit.b].iter().flatten().all(|id| unchanged.contains(id));
    let mut hits: Vec<Hit> = earlier.hits.iter().filter(|hit| stands(hit)).cloned().collect();
    if !doubtful.is_empty() {
        let condition = format!("{} AND id = ANY ('{}'::bigint[])", of_model(model), id_list(doubtful.into_iter()));
        let fresh = ask(building, &query(&building.table, &condition, tolerance), true)?;
        hits.extend(fresh.into_iter().filter(|hit| !stands(hit)));
    }
    hits.sort_by_key(|hit| (hit.a, hit.b));
    Ok(Copies { tested, hits })
}

/// Visits each row whose box is within `near` of those of others, with room for rounding, and with those others.
fn each_with_a_like_box(
    census: &Census,
    model: &str,
    near: f64,
    mut visit: impl FnMut(Row, &mut dyn Iterator<Item = Row>),
) {
    // Along a skew line, since a building has many boxes that begin at one x, y or z.
    let along = |corners: &[f64; 6]| Vec3::from_slice(corners).dot(Vec3::new(0.45, 0.32, 0.23));
    let own = census.entries.iter().filter(|entry| census.kinds[entry.kind].model.as_deref() == Some(model));
    let mut boxes: Vec<(Row, [f64; 6])> =
        own.filter_map(|entry| Some(((entry.id?, entry.version), entry.corners?))).collect();
    boxes.sort_by(|a, b| along(&a.1).total_cmp(&along(&b.1)));
    for (place, (row, corners)) in boxes.iter().enumerate() {
        let reach = 1.01 * near + 1e-12 * corners.iter().fold(0.0, |largest, own| own.abs().max(largest));
        let is_close = |other: &&(Row, [f64; 6])| (along(&other.1) - along(corners)).abs() <= reach;
        let is_like = |other: &&(Row, [f64; 6])| other.1.iter().zip(corners).all(|(a, b)| (a - b).abs() <= reach);
        let close =
            boxes[..place].iter().rev().take_while(is_close).chain(boxes[place + 1..].iter().take_while(is_close));
        let mut others = close.filter(is_like).map(|(other, _)| *other).peekable();
        if others.peek().is_some() {
            visit(*row, &mut others);
        }
    }
}
