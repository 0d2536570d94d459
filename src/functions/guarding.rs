use crate::glue::{Bodies, BodyArg, Call, Output, RowsWritten};
use pgbody_geometry::Result;
use pgbody_geometry::guarding::{self as kernel, Guarding, UnguardedEdge};

export![unguarded_edges];

#[expect(clippy::too_many_arguments, reason = "they are those of the SQL function")]
fn unguarded_edges(
    call: Call,
    floor: BodyArg,
    landings: Bodies,
    barriers: Bodies,
    ground: f64,
    max_drop: f64,
    min_height: f64,
    max_gap: f64,
) -> Result<RowsWritten> {
    let (landings, barriers) = (landings.get()?, barriers.get()?);
    let guarding = Guarding { landings: &landings, barriers: &barriers, ground, max_drop, min_height, max_gap };
    call.rows(|rows| {
        for UnguardedEdge { edge, fall, height, gap } in kernel::unguarded_edges(&floor.get()?, &guarding)? {
            rows.push(|| [edge.into_datum(), fall.into_datum(), height.into_datum(), gap.into_datum()]);
        }
        Ok(())
    })
}
