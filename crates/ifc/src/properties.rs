//! Property and quantity sets as JSON. Values keep the file's own units.

use crate::step::{Entity, Reader};
use ifc_lite_core::AttributeValue;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

/// Complex properties may hold others, and in a damaged file themselves.
const MAX_NESTING: usize = 4;

#[derive(Default)]
pub(crate) struct PropertySets {
    /// The sets of each type, which many elements share.
    of_types: FxHashMap<u32, Map<String, Value>>,
}

impl PropertySets {
    /// The sets of the element's type, overridden value by value by its own.
    pub fn of_element(&mut self, reader: &Reader<'_>, type_id: Option<u32>, own: &[u32]) -> String {
        let of_type = |id: u32| {
            let mut sets = Map::new();
            for set in reader.get(id).iter().flat_map(|kind| kind.follow_all(5)).flatten() {
                add_set(&set, &mut sets);
            }
            sets
        };
        let mut sets =
            type_id.map(|id| self.of_types.entry(id).or_insert_with(|| of_type(id)).clone()).unwrap_or_default();
        for set in own.iter().filter_map(|&id| reader.get(id).ok()) {
            add_set(&set, &mut sets);
        }
        Value::Object(sets).to_string()
    }
}

fn add_set(set: &Entity<'_>, sets: &mut Map<String, Value>) {
    let values = match set.class() {
        "IfcPropertySet" => values(set, 4, 0),
        "IfcElementQuantity" => values(set, 5, 0),
        _ => return,
    };
    if let Value::Object(known) = sets.entry(set.text(2).unwrap_or_default()).or_insert_with(|| json!({})) {
        known.extend(values);
    }
}

fn values(holder: &Entity<'_>, attribute: usize, depth: usize) -> Map<String, Value> {
    holder
        .follow_all(attribute)
        .flatten()
        .filter_map(|property| Some((property.text(0)?, value(&property, depth))))
        .collect()
}

fn value(property: &Entity<'_>, depth: usize) -> Value {
    let at = |attribute: usize| property.raw(attribute).map_or(Value::Null, plain);
    match property.class() {
        "IfcComplexProperty" if depth < MAX_NESTING => values(property, 3, depth + 1).into(),
        "IfcPhysicalComplexQuantity" if depth < MAX_NESTING => values(property, 2, depth + 1).into(),
        "IfcPropertyBoundedValue" => json!({"upper": at(2), "lower": at(3)}),
        "IfcPropertyTableValue" => json!({"defining": at(2), "defined": at(3)}),
        name if name.starts_with("IfcQuantity") => at(3),
        _ => at(2),
    }
}

fn plain(value: &AttributeValue) -> Value {
    match value.unwrap_typed() {
        AttributeValue::String(text) | AttributeValue::Binary(text) => text.replace('\0', "").into(),
        &AttributeValue::Integer(number) => number.into(),
        &AttributeValue::Float(number) => number.into(),
        AttributeValue::Enum(word) if word.eq_ignore_ascii_case("U") => Value::Null,
        AttributeValue::Enum(word) => value.as_bool().map_or_else(|| word.as_str().into(), Value::Bool),
        AttributeValue::List(items) => items.iter().map(plain).collect(),
        _ => Value::Null,
    }
}
