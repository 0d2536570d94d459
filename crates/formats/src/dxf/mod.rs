//! DXF, from group codes to bodies.
//!
//! This runs inside backends, so it allocates nothing on a file's say-so, can be cancelled, and makes a
//! number that it cannot read an error.

mod as_text;
mod assemble;
mod cavities;
mod decoder;
mod document;
mod entities;
mod outline;
mod owned;
mod owner;
mod records;
mod spline;

pub use as_text::dxf_as_text;
pub use owner::{APPLICATION as DXF_APPLICATION, Owner};

use crate::{Drawing, without_byte_order_mark};
use pgbody_geometry::{Result, non_negative};

/// Reads the model space. Curves stray at most `chord_tolerance` from their facets; 0 stands for a
/// thousandth of each curve's size.
pub fn read_dxf(bytes: &[u8], chord_tolerance: f64) -> Result<Drawing> {
    non_negative("chord tolerance", chord_tolerance)?;
    let document = document::Document::read(&without_byte_order_mark(bytes))?;
    assemble::drawing(&document, chord_tolerance)?.finish("DXF")
}

/// The tolerance for a curve of the given size.
fn chord_for(chord_tolerance: f64, size: f64) -> f64 {
    if chord_tolerance > 0.0 { chord_tolerance } else { size / 1000.0 }
}
