//! Closes the cracks that exporters leave in their meshes.

use pgbody_geometry::{Triangle, mend};

/// In metres, narrowest first. The widest is the default tolerance, under which no gap counts anyway.
const CRACK_WIDTHS: [f64; 3] = [2e-6, 2e-5, 1e-4];
/// In metres. Wider gaps are left open, as faces that are missing.
const SLIT_WIDTH: f64 = 3e-3;

/// The mesh as one run, or as two where it is given twice over.
pub(super) fn mended(triangles: Vec<Triangle>, metres: f64) -> Vec<Vec<Triangle>> {
    // The cracks of two copies would hide each other.
    let close_each =
        |start: usize| [&triangles[..start], &triangles[start..]].map(|copy| closed(copy.to_vec(), metres));
    match mend::second_copy(&triangles).map(close_each) {
        Some([Ok(first), Ok(second)]) => vec![first, second],
        _ => vec![closed(triangles, metres).unwrap_or_else(|open| open)],
    }
}

/// The triangles with the least mending that closes them, or else unchanged as the error.
pub(crate) fn closed(triangles: Vec<Triangle>, metres: f64) -> Result<Vec<Triangle>, Vec<Triangle>> {
    if mend::unpaired_edges(&triangles) == 0 {
        return Ok(triangles);
    }
    let welded = |width: f64| Some(mend::mend(&triangles, width / metres)).filter(|mended| !mended.is_empty());
    let covered = || {
        let mended = welded(CRACK_WIDTHS[0])?;
        mend::slit_covers(&mended, SLIT_WIDTH / metres).map(|covers| [mended, covers].concat())
    };
    let closed = CRACK_WIDTHS.into_iter().filter_map(welded).find(|mended| mend::unpaired_edges(mended) == 0);
    closed.or_else(covered).ok_or(triangles)
}
