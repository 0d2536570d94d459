//! Property and quantity sets as JSON: as the file states them, and those with a unit in SI.

use super::measures::Measures;
use crate::step::Entity;
use ifc_lite_core::AttributeValue;
use serde_json::{Map, Value};

/// Complex properties may hold others, and in a damaged file themselves.
const MAX_NESTING: usize = 16;
const MAX_PROPERTIES: usize = 100_000;

/// As stated, and in SI where it has a unit.
type Both = (Value, Option<Value>);

#[derive(Default)]
pub(super) struct Sets([Map<String, Value>; 2]);

impl Sets {
    /// Of one set, or of all that a type has.
    pub fn of(source: &Entity<'_>, measures: &Measures) -> Self {
        let mut sets = Self::default();
        let is_set = matches!(source.class(), "IfcPropertySet" | "IfcElementQuantity")
            || source.is_a("IfcPropertySetDefinition");
        let members = if is_set { vec![source.clone()] } else { source.follow_all(5).flatten().collect() };
        for set in members {
            let mut reading = Reading { measures, holders: Vec::new(), count: 0 };
            let (stated, in_si) = match set.class() {
                "IfcPropertySet" => reading.members(&set, 4),
                "IfcElementQuantity" => reading.members(&set, 5),
                _ => reading.attributes(&set),
            };
            let name = set
                .text(2)
                .unwrap_or_else(|| if set.class().ends_with("Properties") { set.class() } else { "" }.to_owned());
            sets.override_with(&Self(
                [Some(stated), in_si].map(|values| values.map(|values| (name.clone(), values)).into_iter().collect()),
            ));
        }
        sets
    }

    pub fn override_with(&mut self, other: &Self) {
        let [stated, in_si] = &mut self.0;
        for (name, values) in &other.0[0] {
            // A value without a unit may take the place of one that had one.
            if let (Some(Value::Object(known)), Value::Object(values)) = (in_si.get_mut(name), values) {
                known.retain(|key, _| !values.contains_key(key));
            }
        }
        for (own, other) in [stated, in_si].into_iter().zip(&other.0) {
            for (name, values) in other {
                match (own.get_mut(name), values.clone()) {
                    (Some(Value::Object(known)), Value::Object(values)) => known.extend(values),
                    (_, values) => _ = own.insert(name.clone(), values),
                }
            }
        }
    }

    pub fn into_json(self) -> [String; 2] {
        self.0.map(|sets| Value::Object(sets).to_string())
    }
}

fn object<Key: Into<String>>(entries: impl IntoIterator<Item = (Key, Both)>) -> Both {
    let (mut stated, mut in_si) = (Map::new(), Map::new());
    for (key, (value, measure)) in entries {
        let key = key.into();
        in_si.extend(measure.map(|measure| (key.clone(), measure)));
        stated.insert(key, value);
    }
    (stated.into(), (!in_si.is_empty()).then(|| in_si.into()))
}

struct Reading<'a> {
    measures: &'a Measures,
    /// The sets and complex properties on the way here.
    holders: Vec<u32>,
    count: usize,
}

impl Reading<'_> {
    fn members(&mut self, holder: &Entity<'_>, attribute: usize) -> Both {
        if self.holders.len() > MAX_NESTING || self.holders.contains(&holder.id()) || self.count > MAX_PROPERTIES {
            return (Value::Null, None);
        }
        self.holders.push(holder.id());
        let members = holder.follow_all(attribute).flatten();
        let both = object(members.filter_map(|property| Some((property.text(0)?, self.property(&property)))));
        self.holders.pop();
        both
    }

    fn property(&mut self, property: &Entity<'_>) -> Both {
        self.count += 1;
        let at = |attribute: usize, unit: Option<Entity<'_>>| self.value(property.raw(attribute), "", unit.as_ref());
        let unit = |attribute: usize| property.follow_if_any(attribute).ok().flatten();
        match property.class() {
            "IfcComplexProperty" => self.members(property, 3),
            "IfcPhysicalComplexQuantity" => self.members(property, 2),
            "IfcPropertyBoundedValue" => {
                let set_point = property.raw(5).map(|_| ("set_point", 5));
                object(
                    [("upper", 2), ("lower", 3)]
                        .into_iter()
                        .chain(set_point)
                        .map(|(key, attribute)| (key, at(attribute, unit(4)))),
                )
            }
            "IfcPropertyTableValue" => object([("defining", at(2, unit(5))), ("defined", at(3, unit(6)))]),
            "IfcPropertyEnumeratedValue" => at(2, unit(3).and_then(|choices| choices.follow_if_any(2).ok().flatten())),
            "IfcPropertyReferenceValue" => (unit(3).and_then(|target| name_of(&target)).into(), None),
            class => match class.strip_prefix("IfcQuantity") {
                Some(kind) => self.value(property.raw(3), &format!("Ifc{kind}Measure"), unit(2).as_ref()),
                None => at(2, unit(3)),
            },
        }
    }

    /// Of a set whose attributes the schema fixes, such as the lining of a door.
    fn attributes(&self, set: &Entity<'_>) -> Both {
        let names = set.attribute_names().iter().enumerate().skip(4);
        object(names.filter_map(|(at, &name)| {
            let value = set.raw(at).filter(|_| set.ids(at).next().is_none())?;
            let is_ratio = name.contains("TransomOffset") && name != "TransomOffset" || name.contains("MullionOffset");
            let is_length = !is_ratio && ["Depth", "Thickness", "Offset"].iter().any(|word| name.contains(word));
            Some((name, self.value(Some(value), if is_length { "IfcLengthMeasure" } else { "" }, None)))
        }))
    }

    /// `measure` is its type, where it does not state one.
    fn value(&self, value: Option<&AttributeValue>, measure: &str, unit: Option<&Entity<'_>>) -> Both {
        let Some(value) = value else { return (Value::Null, None) };
        let measure = value.as_typed().map_or(measure, |(own, _)| own);
        let number = |number: f64| self.measures.in_si(number, measure, unit).map(Value::from);
        match value.unwrap_typed() {
            AttributeValue::String(text) | AttributeValue::Binary(text) => (text.replace('\0', "").into(), None),
            &AttributeValue::Integer(whole) => (whole.into(), number(whole as f64)),
            &AttributeValue::Float(real) => (real.into(), number(real)),
            AttributeValue::Enum(word) if word.eq_ignore_ascii_case("U") => (Value::Null, None),
            AttributeValue::Enum(word) => (value.as_bool().map_or_else(|| word.as_str().into(), Value::Bool), None),
            AttributeValue::List(items) => {
                let (stated, in_si): (Vec<_>, Vec<_>) =
                    items.iter().map(|item| self.value(Some(item), measure, unit)).unzip();
                (stated.into(), in_si.iter().any(Option::is_some).then(|| in_si.into()))
            }
            _ => (Value::Null, None),
        }
    }
}

/// What a person would call the record that a property refers to.
fn name_of(target: &Entity<'_>) -> Option<String> {
    let named =
        ["Name", "Identification", "ItemReference"].into_iter().find_map(|name| target.text(target.position_of(name)?));
    named
        .or_else(|| (0..target.attribute_count()).find_map(|at| target.text(at)))
        .or_else(|| Some(target.class().to_owned()))
}
