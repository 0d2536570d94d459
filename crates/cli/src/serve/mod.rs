//! The server behind the page.

mod findings;
mod frames;
mod guard;
mod job;
mod project;
mod query;
mod routes;

pub use guard::Guard;
pub use job::install_hooks;
pub use query::Limits;
pub use routes::{Site, response};
