//! The plain attributes of an object and of its type, in SI.

use crate::conventions::Units;
use crate::step::Entity;
use ifc_lite_core::AttributeValue;
use serde_json::{Map, Value};

/// These have columns, or mean nothing outside the file.
const ELSEWHERE: [&str; 5] = ["GlobalId", "Name", "LongName", "Tag", "PredefinedType"];

/// The schemas give an attribute the same measure wherever it turns up, and its name tells which.
const ENDINGS: [(&str, &[&str]); 5] = [
    ("IfcAreaMeasure", &["Area"]),
    ("IfcForceMeasure", &["Force"]),
    ("IfcMassMeasure", &["Weight"]),
    ("IfcPressureMeasure", &["Stress"]),
    (
        "IfcLengthMeasure",
        &[
            "Diameter",
            "Distance",
            "Elevation",
            "Flooring",
            "Height",
            "Length",
            "Radius",
            "Slip",
            "Spacing",
            "Terrain",
            "Thickness",
            "Width",
        ],
    ),
];

/// Its own value overrides that of its type, unless it says nothing.
pub(super) fn of(object: &Entity<'_>, kind: Option<&Entity<'_>>, units: &Units) -> Map<String, Value> {
    let mut attributes = Map::new();
    for entity in kind.into_iter().chain([object]) {
        for (at, &name) in entity.attribute_names().iter().enumerate().filter(|(_, name)| !ELSEWHERE.contains(name)) {
            if let Some(value) = entity.value(at).and_then(|value| plain(value, name, units))
                && !(value == "NOTDEFINED" && attributes.contains_key(name))
            {
                attributes.insert(name.to_owned(), value);
            }
        }
    }
    attributes
}

fn plain(value: &AttributeValue, name: &str, units: &Units) -> Option<Value> {
    let measure = || ENDINGS.iter().find(|(_, endings)| endings.iter().any(|ending| name.ends_with(ending)));
    let in_si = |number: f64| {
        let measure = match value.as_typed() {
            Some((own, _)) => own,
            None => measure()?.0,
        };
        units.in_si(number, measure, None).map(Value::from)
    };
    match value.unwrap_typed() {
        AttributeValue::String(text) if !text.is_empty() => Some(text.replace('\0', "").into()),
        &AttributeValue::Integer(whole) => in_si(whole as f64).or(Some(whole.into())),
        &AttributeValue::Float(real) => in_si(real).or(Some(real.into())),
        AttributeValue::Enum(word) if word.eq_ignore_ascii_case("U") => None,
        AttributeValue::Enum(word) => Some(value.as_bool().map_or_else(|| word.as_str().into(), Value::Bool)),
        AttributeValue::List(items) if !items.is_empty() => items.iter().map(|item| plain(item, name, units)).collect(),
        _ => None,
    }
}
