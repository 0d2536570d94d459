//! The air around bodies: the pockets that they shut in, and the ways through it.

mod cells;
mod path;
mod pockets;
mod slits;
mod taut;

pub use cells::MAX_CELLS;
pub use path::shortest_path;
pub use pockets::{MAX_ENCLOSING_FACETS, enclosed_spaces};
