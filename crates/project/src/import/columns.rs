//! The columns of an import's table, and an element's values for them.

use pgbody_geometry::Affine;
use pgbody_ifc::Element;
use pgbody_words::css_color;
use serde_json::{Value, json};
use std::borrow::Cow;
use std::hash::{Hash, Hasher};

/// As `transform` takes it.
pub type Matrix = [[f64; 4]; 3];

pub fn matrix(map: &Affine) -> Matrix {
    [0, 1, 2].map(|axis| map.to_cols_array_2d().map(|column| column[axis] + 0.0))
}

/// The type of a column, and how to get its value.
#[derive(Clone, Copy)]
pub enum Content {
    Text(fn(&Element) -> Option<Cow<'_, str>>),
    List(fn(&Element) -> &[String]),
    Json(fn(&Element) -> &str),
    Matrix(fn(&Element) -> Option<Matrix>),
}

#[derive(Clone, Copy)]
pub struct Column {
    pub name: &'static str,
    pub content: Content,
}

const fn column(name: &'static str, content: Content) -> Column {
    Column { name, content }
}

fn text(text: Option<&String>) -> Option<Cow<'_, str>> {
    text.map(Cow::from)
}

/// Every table has these, between `id, model` and `shape`.
pub const REQUIRED: [Column; 7] = [
    column("global_id", Content::Text(|own| text(own.global_id.as_ref()))),
    column("class", Content::Text(|own| text(own.is_a.first()))),
    column("is_a", Content::List(|own| &own.is_a)),
    column("name", Content::Text(|own| text(own.name.as_ref()))),
    column("storey", Content::Text(|own| text(own.storey.as_ref()))),
    column("layer", Content::Text(|own| text(own.layer.as_ref()))),
    column("properties", Content::Json(|own| own.properties.as_deref().unwrap_or("{}"))),
];

/// These are filled where the table has them.
pub const OPTIONAL: [Column; 12] = [
    column("long_name", Content::Text(|own| text(own.long_name.as_ref()))),
    column("type_name", Content::Text(|own| text(own.type_name.as_ref()))),
    column("predefined_type", Content::Text(|own| text(own.predefined_type.as_ref()))),
    column("tag", Content::Text(|own| text(own.tag.as_ref()))),
    column("materials", Content::List(|own| &own.materials)),
    column("systems", Content::List(|own| &own.systems)),
    column("classifications", Content::List(|own| &own.classifications)),
    column("measures", Content::Json(|own| own.measures.as_deref().unwrap_or("{}"))),
    column("color", Content::Text(|own| own.color.map(|color| css_color(color).into()))),
    column("problem", Content::Text(|own| text(own.problem.as_ref()))),
    column("placement", Content::Matrix(|own| own.placement.as_ref().map(matrix))),
    column("attributes", Content::Json(|own| own.attributes.as_deref().unwrap_or("{}"))),
];

impl Column {
    pub fn sql_type(&self) -> &'static str {
        match self.content {
            Content::Text(_) => "text",
            Content::List(_) => "text[]",
            Content::Json(_) => "jsonb",
            Content::Matrix(_) => "float8[]",
        }
    }

    pub fn definition(&self) -> String {
        format!("{} {}", self.name, self.sql_type())
    }

    pub fn value(&self, element: &Element) -> serde_json::Result<Value> {
        Ok(match self.content {
            Content::Text(of) => json!(of(element)),
            Content::List(of) => json!(of(element)),
            Content::Json(of) => serde_json::from_str(of(element))?,
            Content::Matrix(of) => json!(of(element)),
        })
    }
}

/// Hashes as all that its row is made from.
pub struct AsRow<'a>(pub &'a Element);

impl Hash for AsRow<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let bits = |matrix: Matrix| matrix.map(|row| row.map(f64::to_bits));
        for column in REQUIRED.iter().chain(&OPTIONAL) {
            match column.content {
                Content::Text(of) => of(self.0).hash(hasher),
                Content::List(of) => of(self.0).hash(hasher),
                Content::Json(of) => of(self.0).hash(hasher),
                Content::Matrix(of) => of(self.0).map(bits).hash(hasher),
            }
        }
        (&self.0.shape.mesh, bits(matrix(&self.0.shape.place))).hash(hasher);
    }
}
