//! Results for people and for other programs.

pub mod clashes;
pub mod findings;
mod page;
pub mod saved;
pub mod sheet;
