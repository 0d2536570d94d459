//! The list of `pgbody clash`.

pub mod html;
mod listing;
pub mod tables;

pub use listing::Listing;
