//! What the fuzzer does with one input. An error is a right answer to bad input; a panic is a fault.

pub mod budget;
mod checks;
mod choices;
pub mod numbers;
mod operators;
mod readers;
pub mod seeds;

use anyhow::Result;

pub type Target = fn(&[u8]) -> Result<()>;

pub const TARGETS: [(&str, Target); 15] = [
    ("wkt", readers::wkt),
    ("wkb", readers::wkb),
    ("packed", readers::packed),
    ("body", readers::stored_body),
    ("octree", readers::stored_octree),
    ("pot", readers::pot),
    ("stl", readers::stl),
    ("obj", readers::obj),
    ("dxf", readers::dxf),
    ("ifc", readers::ifc),
    ("gltf", readers::gltf),
    ("cityjson", readers::city_json),
    ("bcf", readers::bcf),
    ("rules", readers::rules),
    ("operators", operators::any),
];
