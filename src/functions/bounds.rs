//! Ranges that hold an exact value, from bodies at a depth or from stored octrees.

use crate::glue::{BodyArg, Call, OctreeArg, Output};
use pgbody_geometry::Result;
use pgbody_octree::bounds::{self, Range};
use pgrx::pg_sys::Datum;

export![distance_bounds, maxdist_bounds, diameter_bounds, volume_bounds, is_closer_at, is_farther_at];
export![octree_distance_bounds, octree_maxdist_bounds, octree_diameter_bounds, octree_volume_bounds];

fn record(call: Call, range: Option<Range>) -> Result<Option<Datum>> {
    range.map(|(low, high)| call.record([low.into_datum(), high.into_datum()])).transpose()
}

fn distance_bounds(call: Call, a: BodyArg, b: BodyArg, depth: i32) -> Result<Option<Datum>> {
    record(call, bounds::distance(&a.get()?, &b.get()?, depth.into())?)
}

fn maxdist_bounds(call: Call, a: BodyArg, b: BodyArg, depth: i32) -> Result<Option<Datum>> {
    record(call, bounds::maxdist(&a.get()?, &b.get()?, depth.into())?)
}

fn diameter_bounds(call: Call, body: BodyArg, depth: i32) -> Result<Option<Datum>> {
    record(call, bounds::maxdist(&body.get()?, &body.get()?, depth.into())?)
}

fn volume_bounds(call: Call, body: BodyArg, depth: i32) -> Result<Option<Datum>> {
    record(call, Some(bounds::volume(&body.get()?, depth.into())?))
}

fn is_closer_at(a: BodyArg, b: BodyArg, limit: f64, depth: i32) -> Result<Option<bool>> {
    bounds::is_closer_at(&a.get()?, &b.get()?, limit, depth.into())
}

fn is_farther_at(a: BodyArg, b: BodyArg, limit: f64, depth: i32) -> Result<Option<bool>> {
    bounds::is_farther_at(&a.get()?, &b.get()?, limit, depth.into())
}

fn octree_distance_bounds(call: Call, p: OctreeArg, q: OctreeArg) -> Result<Option<Datum>> {
    record(call, bounds::octree_distance(&p.get()?, &q.get()?))
}

fn octree_maxdist_bounds(call: Call, p: OctreeArg, q: OctreeArg) -> Result<Option<Datum>> {
    record(call, bounds::octree_maxdist(&p.get()?, &q.get()?))
}

fn octree_diameter_bounds(call: Call, tree: OctreeArg) -> Result<Option<Datum>> {
    record(call, bounds::octree_maxdist(&tree.get()?, &tree.get()?))
}

fn octree_volume_bounds(call: Call, tree: OctreeArg) -> Result<Option<Datum>> {
    record(call, Some(bounds::octree_volume(&tree.get()?)?))
}
