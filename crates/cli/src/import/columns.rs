//! The columns of an import's table, and an element's values for them.

use crate::output::css_color;
use pgbody_ifc::Element;
use serde::Serialize;
use serde_json::value::RawValue;

/// Every table has these, between `id, model` and `shape`.
pub const REQUIRED: [(&str, &str); 7] = [
    ("global_id", "text"),
    ("class", "text"),
    ("is_a", "text[]"),
    ("name", "text"),
    ("storey", "text"),
    ("layer", "text"),
    ("properties", "jsonb"),
];

/// These are filled where the table has them.
pub const OPTIONAL: [(&str, &str); 10] = [
    ("long_name", "text"),
    ("type_name", "text"),
    ("predefined_type", "text"),
    ("tag", "text"),
    ("materials", "text[]"),
    ("systems", "text[]"),
    ("classifications", "text[]"),
    ("measures", "jsonb"),
    ("color", "text"),
    ("problem", "text"),
];

#[derive(Serialize)]
pub struct Values<'a> {
    global_id: &'a Option<String>,
    class: Option<&'a String>,
    is_a: &'a [String],
    name: &'a Option<String>,
    storey: &'a Option<String>,
    layer: &'a Option<String>,
    properties: &'a RawValue,
    long_name: &'a Option<String>,
    type_name: &'a Option<String>,
    predefined_type: &'a Option<String>,
    tag: &'a Option<String>,
    materials: &'a [String],
    systems: &'a [String],
    classifications: &'a [String],
    measures: &'a RawValue,
    color: Option<String>,
    problem: &'a Option<String>,
}

impl<'a> Values<'a> {
    pub fn of(element: &'a Element) -> serde_json::Result<Self> {
        let object = |json: &'a Option<String>| serde_json::from_str(json.as_deref().unwrap_or("{}"));
        Ok(Self {
            global_id: &element.global_id,
            class: element.is_a.first(),
            is_a: &element.is_a,
            name: &element.name,
            storey: &element.storey,
            layer: &element.layer,
            properties: object(&element.properties)?,
            long_name: &element.long_name,
            type_name: &element.type_name,
            predefined_type: &element.predefined_type,
            tag: &element.tag,
            materials: &element.materials,
            systems: &element.systems,
            classifications: &element.classifications,
            measures: object(&element.measures)?,
            color: element.color.map(css_color),
            problem: &element.problem,
        })
    }
}
