//! The result of a user's query, on its way into a file.

mod bodies;
mod cells;
mod sources;
mod surroundings;

pub use bodies::{Bodies, Limit, bodies};
pub use cells::{Cells, Field, cells};
