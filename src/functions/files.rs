//! CAD files as bytes. No function here opens a file.

use crate::glue::{BodyArg, Bytes, Call, Output, RowsWritten, warn};
use pgbody_formats::{self as formats, Drawing, Named};
use pgbody_geometry::{Body, Result};

export![as_stl, as_obj, as_glb, read_dxf, read_stl, read_obj];

fn alone(body: Body<'_>) -> [Named<'_>; 1] {
    [Named { name: "body", body, color: None }]
}

fn as_stl(body: BodyArg, ascii: bool) -> Result<Vec<u8>> {
    let body = body.get()?;
    Ok(if ascii { formats::write_ascii_stl(&alone(body)).into_bytes() } else { formats::write_binary_stl(&body) })
}

fn as_obj(body: BodyArg) -> Result<String> {
    Ok(formats::write_obj(&alone(body.get()?)))
}

fn as_glb(body: BodyArg) -> Result<Vec<u8>> {
    formats::write_glb(&alone(body.get()?))
}

fn rows_of(call: Call, drawing: Drawing) -> Result<RowsWritten> {
    drawing.warnings.iter().for_each(|warning| warn(warning));
    call.rows(|rows| {
        for (item, number) in drawing.items.into_iter().zip(1..) {
            let body = item.mesh.build().map_err(|error| error.at(format_args!("body {number}")))?;
            rows.push(|| [item.name.into_datum(), item.layer.into_datum(), body.into_datum()]);
        }
        Ok(())
    })
}

fn read_dxf(call: Call, file: Bytes, chord_tolerance: f64) -> Result<RowsWritten> {
    rows_of(call, formats::read_dxf(file.0, chord_tolerance)?)
}

fn read_stl(call: Call, file: Bytes) -> Result<RowsWritten> {
    rows_of(call, formats::read_stl(file.0)?)
}

fn read_obj(call: Call, file: Bytes) -> Result<RowsWritten> {
    rows_of(call, formats::read_obj(file.0)?)
}
