//! A body that is to be written, with what is known of it.

use pgbody_geometry::transform::is_rigid;
use pgbody_geometry::{Affine, BodyBuf};
use serde_json::{Map, Value};
use std::borrow::Cow;

/// The columns that describe a row's body, where the query has them: those that are read as text, and as JSON.
pub const TEXTS: [&str; 13] = [
    "name",
    "global_id",
    "id",
    "class",
    "color",
    "model",
    "storey",
    "layer",
    "long_name",
    "type_name",
    "predefined_type",
    "tag",
    "problem",
];
pub const STRUCTURED: [&str; 8] =
    ["is_a", "properties", "measures", "attributes", "placement", "materials", "systems", "classifications"];

pub struct Row {
    /// Never missing, unlike the column.
    pub name: String,
    pub columns: Map<String, Value>,
    pub color: Option<[u8; 4]>,
    pub body: BodyBuf,
}

impl Row {
    pub fn text(&self, column: &str) -> Option<&str> {
        self.columns.get(column)?.as_str()
    }

    /// The items of an array, or the one text that stands in its place.
    pub fn texts(&self, column: &str) -> Vec<&str> {
        match self.columns.get(column) {
            Some(Value::Array(items)) => items.iter().filter_map(Value::as_str).collect(),
            _ => self.text(column).into_iter().collect(),
        }
    }

    /// A JSON object, also one that is given as text.
    pub fn object(&self, column: &str) -> Cow<'_, Map<String, Value>> {
        match self.columns.get(column) {
            Some(Value::Object(object)) => Cow::Borrowed(object),
            _ => Cow::Owned(self.text(column).and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default()),
        }
    }

    /// `None` also for a matrix that does more than turn and move.
    pub fn placement(&self) -> Option<Affine> {
        let rows: [[f64; 4]; 3] = serde::Deserialize::deserialize(self.columns.get("placement")?).ok()?;
        let placement = Affine::from_cols_array_2d(&[0, 1, 2, 3].map(|column| rows.map(|row| row[column])));
        (is_rigid(&placement) && placement.matrix3.determinant() > 0.0).then_some(placement)
    }
}
