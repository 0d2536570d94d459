use super::construct::single_point;
use crate::glue::{Bodies, BodyArg, Call, Output, RowsWritten};
use pgbody_geometry::walk::{self, Walk, Walker};
use pgbody_geometry::{BodyBuf, Result, construct};

export![walkable, walking_path, farthest_walks, escape_routes];

fn walkable(building: BodyArg, radius: f64, height: f64, step: f64) -> Result<BodyBuf> {
    walk::walkable(&[building.get()?], Walker::new(radius, height, step)?)
}

fn walking_path(
    building: BodyArg,
    from: BodyArg,
    targets: BodyArg,
    radius: f64,
    height: f64,
    step: f64,
) -> Result<Option<BodyBuf>> {
    let walker = Walker::new(radius, height, step)?;
    if from.get()?.is_empty() {
        return Ok(None);
    }
    walk::walking_path(&[building.get()?], single_point("from_point", &from)?, &[targets.get()?], walker)
}

fn farthest_walks(
    call: Call,
    building: BodyArg,
    targets: BodyArg,
    places: Bodies,
    radius: f64,
    height: f64,
    step: f64,
) -> Result<RowsWritten> {
    let walks = walk::farthest_walks(
        &[building.get()?],
        &[targets.get()?],
        &places.get()?,
        Walker::new(radius, height, step)?,
    )?;
    call.rows(|rows| {
        for (walk, place) in walks.into_iter().zip(1_i32..) {
            let (length, path) = walk.and_then(|walk| Some((walk.length?, walk.path))).unzip();
            rows.push(|| [place.into_datum(), length.into_datum(), path.into_datum()]);
        }
        Ok(())
    })
}

fn escape_routes(
    call: Call,
    building: Bodies,
    exits: Bodies,
    places: Bodies,
    radius: f64,
    height: f64,
    step: f64,
) -> Result<RowsWritten> {
    let walks =
        walk::farthest_walks(&building.get()?, &exits.get()?, &places.get()?, Walker::new(radius, height, step)?)?;
    call.rows(|rows| {
        for (walk, place) in walks.into_iter().zip(1_i32..) {
            let Some(Walk { start, path, length, cut_off }) = walk else {
                rows.push(|| [place.into_datum(), None, None, None, None, None]);
                continue;
            };
            let start = construct::point(start)?;
            let area = cut_off.as_ref().map_or(0.0, |part| part.area);
            let point = cut_off.map(|part| construct::point(part.point)).transpose()?;
            rows.push(|| {
                let [place, length, area] = [place.into_datum(), length.into_datum(), area.into_datum()];
                [place, length, path.into_datum(), start.into_datum(), area, point.into_datum()]
            });
        }
        Ok(())
    })
}
