//! Any model file in or out, chosen by its name.

mod city_json;
mod content;
mod dxf;
mod gltf;
pub mod grid;
mod json;
mod names;
mod read;
mod svg;
mod write;

pub use content::{Checksum, checksum_of};
pub use names::{extension, model_name};
pub use read::{Origin, Source, read, stands_alone};
pub use write::{DEFAULT_SCALE, FORMATS, encode};
