//! Figures of two bodies.

use super::search::may_be_within;
use crate::glue::{BodyArg, Call, LazyBody, Output};
use pgbody_geometry::{BodyBuf, Result, Vec3, construct, distance_limit, measure, metric};
use pgrx::pg_sys::Datum;

export![distance, maxdist, diameter, is_closer, is_farther, shortest_line, surface_distance];
export![penetration_depth, overlap_volume, contact_area, clash_point, clash_detail, gap_along];

fn distance(a: BodyArg, b: BodyArg) -> Result<Option<f64>> {
    Ok(metric::distance(&a.get()?, &b.get()?))
}

fn maxdist(a: BodyArg, b: BodyArg) -> Result<Option<f64>> {
    Ok(metric::maxdist(&a.get()?, &b.get()?))
}

fn diameter(body: BodyArg) -> Result<Option<f64>> {
    Ok(metric::diameter(&body.get()?))
}

fn is_closer(a: LazyBody, b: LazyBody, limit: f64) -> Result<bool> {
    Ok(may_be_within(a, b, distance_limit(limit)?)? && metric::is_closer(&a.open().get()?, &b.open().get()?, limit)?)
}

fn is_farther(a: LazyBody, b: LazyBody, limit: f64) -> Result<bool> {
    if may_be_within(a, b, distance_limit(limit)?)? {
        metric::is_farther(&a.open().get()?, &b.open().get()?, limit)
    } else {
        Ok(!a.bounds()?.is_empty() && !b.bounds()?.is_empty())
    }
}

fn shortest_line(a: BodyArg, b: BodyArg) -> Result<Option<BodyBuf>> {
    metric::shortest_line(&a.get()?, &b.get()?).map(|[from, to]| construct::segment(from, to)).transpose()
}

fn surface_distance(a: BodyArg, b: BodyArg) -> Result<Option<f64>> {
    Ok(metric::surface_distance(&a.get()?, &b.get()?))
}

fn penetration_depth(a: BodyArg, b: BodyArg) -> Result<Option<f64>> {
    Ok(metric::penetration_depth(&a.get()?, &b.get()?))
}

fn clash_point(a: BodyArg, b: BodyArg) -> Result<Option<BodyBuf>> {
    metric::clash_point(&a.get()?, &b.get()?).map(construct::point).transpose()
}

fn clash_detail(call: Call, a: BodyArg, b: BodyArg, tolerance: f64) -> Result<Datum> {
    let metric::ClashDetail { relation, depth, gap, volume, point } =
        metric::clash_detail(&a.get()?, &b.get()?, tolerance)?;
    let point = point.map(construct::point).transpose()?;
    call.record([
        relation.name().into_datum(),
        depth.into_datum(),
        gap.into_datum(),
        volume.into_datum(),
        point.into_datum(),
    ])
}

fn overlap_volume(a: BodyArg, b: BodyArg) -> Result<f64> {
    Ok(measure::overlap_volume(&a.get()?, &b.get()?))
}

fn contact_area(a: BodyArg, b: BodyArg, tolerance: f64) -> Result<f64> {
    measure::contact_area(&a.get()?, &b.get()?, tolerance)
}

fn gap_along(a: BodyArg, b: BodyArg, dx: f64, dy: f64, dz: f64, tolerance: f64) -> Result<Option<f64>> {
    metric::gap_along(&a.get()?, &b.get()?, Vec3::new(dx, dy, dz), tolerance)
}
