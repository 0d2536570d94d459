//! Property and quantity sets as JSON. Values keep the file's own units.

use crate::catalog::{references, text};
use ifc_lite_core::{AttributeValue, DecodedEntity, EntityDecoder};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

/// Complex properties may hold others, and in a damaged file themselves.
const MAX_NESTING: usize = 4;

pub(crate) struct PropertySets<'a> {
    decoder: EntityDecoder<'a>,
    /// The sets of each type, which many elements share.
    of_types: FxHashMap<u32, Map<String, Value>>,
}

impl<'a> PropertySets<'a> {
    pub fn new(decoder: EntityDecoder<'a>) -> Self {
        Self { decoder, of_types: FxHashMap::default() }
    }

    /// The sets of the element's type, overridden value by value by its own.
    pub fn of_element(&mut self, type_id: Option<u32>, own: &[u32]) -> String {
        let mut sets = type_id.map(|id| self.of_type(id)).unwrap_or_default();
        own.iter().for_each(|&id| self.add_set(id, &mut sets));
        Value::Object(sets).to_string()
    }

    fn of_type(&mut self, id: u32) -> Map<String, Value> {
        if !self.of_types.contains_key(&id) {
            let mut sets = Map::new();
            let ids = self.decoder.decode_by_id(id).map(|entity| references(&entity, 5)).unwrap_or_default();
            ids.into_iter().for_each(|id| self.add_set(id, &mut sets));
            self.of_types.insert(id, sets);
        }
        self.of_types[&id].clone()
    }

    fn add_set(&mut self, id: u32, sets: &mut Map<String, Value>) {
        let Ok(set) = self.decoder.decode_by_id(id) else { return };
        let members = match set.ifc_type.name() {
            "IfcPropertySet" => references(&set, 4),
            "IfcElementQuantity" => references(&set, 5),
            _ => return,
        };
        let values = self.values(members, 0);
        if let Value::Object(known) = sets.entry(text(&set, 2).unwrap_or_default()).or_insert_with(|| json!({})) {
            known.extend(values);
        }
    }

    fn values(&mut self, ids: Vec<u32>, depth: usize) -> Map<String, Value> {
        let mut entry = |id: u32| {
            let property = self.decoder.decode_by_id(id).ok()?;
            Some((text(&property, 0)?, self.value(&property, depth)))
        };
        ids.into_iter().filter_map(&mut entry).collect()
    }

    fn value(&mut self, property: &DecodedEntity, depth: usize) -> Value {
        let at = |attribute: usize| property.get(attribute).map_or(Value::Null, plain);
        match property.ifc_type.name() {
            "IfcComplexProperty" if depth < MAX_NESTING => self.values(references(property, 3), depth + 1).into(),
            "IfcPhysicalComplexQuantity" if depth < MAX_NESTING => {
                self.values(references(property, 2), depth + 1).into()
            }
            "IfcPropertyBoundedValue" => json!({"upper": at(2), "lower": at(3)}),
            "IfcPropertyTableValue" => json!({"defining": at(2), "defined": at(3)}),
            name if name.starts_with("IfcQuantity") => at(3),
            _ => at(2),
        }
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
