//! Facts about one body.

use crate::glue::{BodyArg, Call, Output, RowsWritten};
use pgbody_geometry::{BodyBuf, Result, construct, inspect, measure};

export![kind, summary, facet_count, is_closed, volume, area, line_length, centroid, parts, defects];

fn kind(body: BodyArg) -> Result<&'static str> {
    Ok(body.get()?.kind().name())
}

fn summary(body: BodyArg) -> Result<String> {
    Ok(inspect::summary(&body.get()?))
}

fn facet_count(body: BodyArg) -> Result<i32> {
    Ok(body.get()?.facet_count() as i32)
}

fn is_closed(body: BodyArg) -> Result<bool> {
    Ok(body.get()?.is_closed())
}

fn volume(body: BodyArg) -> Result<f64> {
    Ok(measure::volume(&body.get()?))
}

fn area(body: BodyArg) -> Result<f64> {
    Ok(measure::area(&body.get()?))
}

fn line_length(body: BodyArg) -> Result<f64> {
    Ok(measure::line_length(&body.get()?))
}

fn centroid(body: BodyArg) -> Result<Option<BodyBuf>> {
    measure::centroid(&body.get()?).map(construct::point).transpose()
}

fn parts(call: Call, body: BodyArg) -> Result<RowsWritten> {
    call.rows(|rows| inspect::each_part(&body.get()?, |part| rows.push(|| [part.into_datum()])))
}

fn defects(call: Call, body: BodyArg) -> Result<RowsWritten> {
    call.rows(|rows| {
        for defect in inspect::defects(&body.get()?)? {
            rows.push(|| [defect.kind.into_datum(), defect.description.into_datum(), defect.location.into_datum()]);
        }
        Ok(())
    })
}
