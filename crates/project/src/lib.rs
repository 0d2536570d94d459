//! The tables of a project: the connection, import and revisions, rooms, clashes, rules and findings.

mod ahead;
mod arrays;
pub mod books;
pub mod building;
pub mod check;
pub mod clash;
pub mod database;
pub mod export;
pub mod import;
mod memory;
pub mod models;
pub mod release;
pub mod rooms;
pub mod selection;
pub mod upgrade;
pub mod views;
