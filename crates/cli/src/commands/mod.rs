//! Each command reads its arguments, calls the libraries and prints. None uses another.

pub mod check;
pub mod clash;
pub mod describe;
pub mod export;
pub mod import;
pub mod models;
pub mod octree;
pub mod render;
pub mod report;
pub mod review;
pub mod rooms;
pub mod rules;
pub mod serve;
pub mod upgrade;
