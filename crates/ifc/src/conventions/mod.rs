//! How a file says things: its units, the types of its values and its map.
//!
//! Rows hold bare values. This is kept beside them, once for each file, so that an export can say the same.

mod forms;
mod units;

pub(crate) use forms::{Form, Forms, Typing};
pub(crate) use units::{Definition, Scale, Unit, Units, unit_kind};

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Conventions {
    pub(crate) units: Units,
    /// By the names of a set and of a property.
    pub(crate) forms: BTreeMap<String, BTreeMap<String, Vec<Form>>>,
    /// By the class of an element and the name of its type. In IFC2X3 only this tells a duct from a pipe.
    pub type_classes: BTreeMap<String, BTreeMap<String, String>>,
    /// Whether or not it was applied.
    pub(crate) map: Option<Map>,
    /// Whether it names a coordinate system that no map conversion leads to, such as one in degrees.
    pub(crate) has_other_georeference: bool,
    /// In the project's plan.
    pub(crate) true_north: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Map {
    /// From the project to the map, both in metres, column by column.
    pub to_map: [f64; 12],
    /// In metres.
    pub unit: f64,
    pub grid_scale: f64,
    /// The texts of its `IfcProjectedCRS`, by attribute.
    pub system: BTreeMap<String, String>,
}
