//! The property sets of one element, as JSON: as the file states them, and those with a unit in SI.

use serde_json::Value;
use std::sync::Arc;

/// Like elements share most of these, so each is spelled once.
pub(super) struct Property {
    name: String,
    /// As a member of a JSON object.
    stated: String,
    in_si: Option<String>,
}

impl Property {
    pub fn new(name: String, (stated, in_si): (Value, Option<Value>)) -> Arc<Self> {
        let key = Value::from(name.as_str());
        let member = |value: Value| format!("{key}:{value}");
        Arc::new(Self { name, stated: member(stated), in_si: in_si.map(member) })
    }
}

pub(super) struct Set {
    name: String,
    /// By their names.
    properties: Vec<Arc<Property>>,
    /// As a member of a JSON object.
    stated: String,
    in_si: Option<String>,
}

impl Set {
    /// The last property of a name holds.
    pub fn new(name: String, mut properties: Vec<Arc<Property>>) -> Arc<Self> {
        let has_measures = properties.iter().any(|property| property.in_si.is_some());
        properties.reverse();
        properties.sort_by(|a, b| a.name.cmp(&b.name));
        properties.dedup_by(|a, b| a.name == b.name);
        let key = Value::from(name.as_str());
        let member = |members: Vec<&str>| format!("{key}:{}", object(&members));
        let stated = member(properties.iter().map(|property| &*property.stated).collect());
        let in_si =
            has_measures.then(|| member(properties.iter().filter_map(|property| property.in_si.as_deref()).collect()));
        Arc::new(Self { name, properties, stated, in_si })
    }
}

/// Sets of one name are one set.
pub(super) fn as_json(mut sets: Vec<Arc<Set>>) -> [String; 2] {
    sets.sort_by(|a, b| a.name.cmp(&b.name));
    let merged = |namesakes: &[Arc<Set>]| match namesakes {
        [only] => Arc::clone(only),
        _ => Set::new(namesakes[0].name.clone(), namesakes.iter().flat_map(|set| &set.properties).cloned().collect()),
    };
    let sets: Vec<Arc<Set>> = sets.chunk_by(|a, b| a.name == b.name).map(merged).collect();
    let stated: Vec<&str> = sets.iter().map(|set| &*set.stated).collect();
    [object(&stated), object(&sets.iter().filter_map(|set| set.in_si.as_deref()).collect::<Vec<_>>())]
}

fn object(members: &[&str]) -> String {
    ["{", &members.join(","), "}"].concat()
}
