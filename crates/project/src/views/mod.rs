//! Pictures of findings, and their topics as BCF.

mod angle;
mod archive;
mod pictures;
mod plan;

pub use archive::{USUAL_PICTURES, archive};
pub use pictures::{Picture, pictures};
pub use plan::wall_boxes;
