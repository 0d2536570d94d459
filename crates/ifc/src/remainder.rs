//! What a row holds and IFC4 has no place for, such as a class of another schema.
//!
//! An export attaches it as a library reference, which other programs pass over, and an import puts it back. Whatever
//! another program has changed in between stays as it was changed.

use crate::model::Element;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// The `Identification` of the reference, whose `Description` is the remainder as JSON.
pub(crate) const IDENTIFICATION: &str = "pgbody remainder";

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Remainder {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub global_id: Option<Replaced<Option<String>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_a: Option<Replaced<Vec<String>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub predefined_type: Option<Replaced<Option<String>>>,
    /// Where its own origin lies in the axes that were written, in metres.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<[f64; 3]>,
    /// Those that were left out.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub attributes: Map<String, Value>,
    /// The attributes that were made up, since the schema or other programs need them.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub stand_ins: Map<String, Value>,
    /// IFC4 allows no set without properties.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub empty_sets: Vec<String>,
    /// Only elements may have any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub materials: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub long_name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tag: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Replaced<T> {
    pub written: T,
    pub was: T,
}

impl<T: Clone + PartialEq> Replaced<T> {
    pub fn if_different(written: T, was: T) -> Option<Self> {
        (written != was).then_some(Self { written, was })
    }

    fn restore(&self, read: &mut T) {
        if *read == self.written {
            read.clone_from(&self.was);
        }
    }
}

impl Remainder {
    pub fn restore(&self, element: &mut Element, attributes: &mut Map<String, Value>) {
        if let Some(global_id) = &self.global_id {
            global_id.restore(&mut element.global_id);
        }
        if let Some(is_a) = self.is_a.as_ref().filter(|is_a| !is_a.was.is_empty() && is_a.written == *element.is_a) {
            element.is_a = is_a.was.as_slice().into();
        }
        if let Some(predefined_type) = &self.predefined_type {
            predefined_type.restore(&mut element.predefined_type);
        }
        attributes.retain(|name, value| self.stand_ins.get(name) != Some(value));
        for (name, value) in &self.attributes {
            attributes.entry(name).or_insert_with(|| value.clone());
        }
        if element.materials.is_empty() {
            element.materials.clone_from(&self.materials);
        }
        let texts = [
            (&mut element.long_name, &self.long_name),
            (&mut element.tag, &self.tag),
            (&mut element.problem, &self.problem),
        ];
        for (read, left_out) in texts {
            *read = read.take().or_else(|| left_out.clone());
        }
    }
}
