//! Where things are.

pub(crate) mod axes;
mod grid;
pub(crate) mod linear;
pub(crate) mod map;
pub(crate) mod object;
