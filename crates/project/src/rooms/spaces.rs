//! From pockets of air to rooms, with storeys, names, quantities and links.

use super::envelope::{Envelope, Part};
use crate::database::Database;
use crate::import::table::Table;
use anyhow::Result;
use pgbody_geometry::likeness::{best_pairs, overlap};
use pgbody_geometry::{Aabb, BodyBuf, Mesh, Vec3, derive, measure};
use pgbody_ifc::global_id;
use pgbody_ifc::{Element, Link, Model};
use rayon::prelude::*;
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};

/// The set of properties by which rooms that were found here are known.
pub const QUANTITIES: &str = "Pgbody_Room";
/// In metres. A pocket whose mean thickness, twice its volume over its area, is under this is no room.
const LEAST_THICKNESS: f64 = 0.2;
const TOUCH: f64 = 0.002;
/// A room keeps the name of an earlier one with which it shares this much of its box.
const LEAST_OVERLAP: f64 = 0.3;

pub struct Found {
    pub model: Model,
    pub slivers: usize,
    pub floor_area: f64,
}

/// That of most of the walls that stand beside it and begin about where it does.
fn storey(bounds: &Aabb, around: &[&Part]) -> Option<String> {
    let mut votes: BTreeMap<&String, f64> = BTreeMap::new();
    for part in around {
        let own = part.body.body().bounds();
        let height = own.max.z.min(bounds.max.z).min(bounds.min.z + 2.0) - own.min.z.max(bounds.min.z);
        if let Some(storey) = &part.is.storey {
            *votes.entry(storey).or_default() +=
                (height.max(0.0) + 0.01) / (1.0 + (own.min.z - bounds.min.z).abs()).powi(2);
        }
    }
    votes.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(storey, _)| storey.clone())
}

/// The GlobalId and name of each: those of the room that was there before, or else new ones.
fn identities(database: &Database, table: &Table, model: &str, boxes: &[Aabb]) -> Result<Vec<(String, String)>> {
    let corners = "ARRAY[xmin(b), ymin(b), zmin(b)], ARRAY[xmax(b), ymax(b), zmax(b)]";
    let query = format!(
        "SELECT json_build_array(global_id, name, {corners})::text FROM {table} e, bbox(shape) b WHERE model = $1 AND (global_id, name, b) IS NOT NULL ORDER BY id"
    );
    let earlier: Vec<(String, String, [f64; 3], [f64; 3])> = database.query(&query, &[model])?.parsed()?;
    let mut scored = Vec::new();
    for (old, &(_, _, min, max)) in earlier.iter().enumerate() {
        let shares = boxes
            .iter()
            .enumerate()
            .map(|(new, bounds)| (overlap(bounds, &Aabb { min: Vec3::from(min), max: Vec3::from(max) }), new, old));
        scored.extend(shares.filter(|&(share, ..)| share >= LEAST_OVERLAP));
    }
    let heirs: BTreeMap<usize, usize> = best_pairs(scored).into_iter().collect();
    let used: BTreeSet<&String> = earlier.iter().flat_map(|(global_id, name, ..)| [global_id, name]).collect();
    let fresh =
        (1..).map(|number| (global_id::lasting(format!("{model} {number}").as_bytes()), format!("Room {number}")));
    let mut fresh = fresh.filter(|(global_id, name)| !used.contains(global_id) && !used.contains(name));
    Ok((0..boxes.len())
        .filter_map(|new| {
            heirs.get(&new).map(|&old| (earlier[old].0.clone(), earlier[old].1.clone())).or_else(|| fresh.next())
        })
        .collect())
}

pub fn rooms(
    database: &Database,
    table: &Table,
    model: &str,
    envelope: &Envelope,
    pockets: Vec<BodyBuf>,
) -> Result<Found> {
    let is_room =
        |pocket: &BodyBuf| 2.0 * measure::volume(&pocket.body()) >= LEAST_THICKNESS * measure::area(&pocket.body());
    let (mut rooms, slivers): (Vec<_>, Vec<_>) = pockets.into_iter().partition(is_room);
    // From the bottom up, and then from the south-west.
    rooms.sort_by_key(|room| {
        (room.body().bounds().min * Vec3::new(1000.0, 1.0, 1.0))
            .round()
            .to_array()
            .map(|value| value as i64)
            .into_iter()
            .rev()
            .collect::<Vec<_>>()
    });
    let identities =
        identities(database, table, model, &rooms.iter().map(|room| *room.body().bounds()).collect::<Vec<_>>())?;
    let describe = |(room, (global_id, name)): (&BodyBuf, (String, String))| {
        let (body, around, mut mesh) = (room.body(), envelope.near(room, TOUCH).collect::<Vec<_>>(), Mesh::new());
        body.append_to(&mut mesh)?;
        let floor_area = measure::area(&derive::footprint(&body)?.body());
        let quantities =
            json!({ QUANTITIES: { "FloorArea": floor_area, "Volume": measure::volume(&body) } }).to_string();
        let link =
            |part: &&Part| Some(Link { from: part.is.global_id.clone()?, kind: "bounds", to: global_id.clone() });
        let links: Vec<Link> = around.iter().filter_map(link).collect();
        let element = Element {
            global_id: Some(global_id),
            name: Some(name),
            is_a: pgbody_ifc::lineage("IFC4", "IFCSPACE").into(),
            storey: storey(body.bounds(), &around),
            properties: Some(quantities.as_str().into()),
            measures: Some(quantities.into()),
            shape: mesh.into(),
            ..Element::default()
        };
        Ok((element, links, floor_area))
    };
    let mut found = Found { model: Model::default(), slivers: slivers.len(), floor_area: 0.0 };
    for (element, links, floor_area) in rooms.par_iter().zip(identities).map(describe).collect::<Result<Vec<_>>>()? {
        found.model.elements.push(element);
        found.model.links.extend(links);
        found.floor_area += floor_area;
    }
    Ok(found)
}
