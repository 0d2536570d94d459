use super::construct::single_point;
use crate::glue::{BodyArg, Call, Output, RowsWritten};
use pgbody_geometry::{BodyBuf, Result, air};

export![enclosed_spaces, shortest_path];

fn enclosed_spaces(call: Call, body: BodyArg, gap: f64) -> Result<RowsWritten> {
    call.rows(|rows| {
        for space in air::enclosed_spaces(&body.get()?, gap)? {
            rows.push(|| [space.into_datum()]);
        }
        Ok(())
    })
}

fn shortest_path(obstacles: BodyArg, from: BodyArg, to: BodyArg, clearance: f64) -> Result<Option<BodyBuf>> {
    if from.get()?.is_empty() || to.get()?.is_empty() {
        return Ok(None);
    }
    air::shortest_path(&obstacles.get()?, single_point("from_point", &from)?, single_point("to_point", &to)?, clearance)
}
