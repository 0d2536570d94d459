//! Reads property and quantity sets.

use super::sets::{Property, Set};
use crate::conventions::{Forms, Units};
use crate::step::Entity;
use ifc_lite_core::AttributeValue;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};
use std::sync::Arc;

/// Complex properties may hold others, and in a damaged file themselves.
const MAX_NESTING: usize = 16;
const MAX_PROPERTIES: usize = 100_000;
const MAX_RECENT: usize = 20_000;

/// As stated, and in SI where it has a unit.
type Both = (Value, Option<Value>);

#[derive(Default)]
struct Known {
    /// By the number of its record. `None` is for one that has no name.
    properties: FxHashMap<u32, Option<Arc<Property>>>,
    /// By the numbers of their properties.
    sets: FxHashMap<Vec<u32>, Arc<Set>>,
}

/// The properties that one thread has read lately. Files name the same ones in the sets of many elements.
#[derive(Default)]
pub(crate) struct Recent {
    /// By the class of the owner and the name of the set, under which their forms have been noted.
    by_place: FxHashMap<[String; 2], Known>,
    count: usize,
}

/// One set, all that a type has, or what an `IfcRelOverridesProperties` changes in one.
pub(super) fn sets_of(
    source: &Entity<'_>,
    owner: &str,
    units: &Units,
    forms: &Forms,
    recent: &mut Recent,
) -> Vec<Arc<Set>> {
    if recent.count > MAX_RECENT {
        *recent = Recent::default();
    }
    let is_set =
        matches!(source.class(), "IfcPropertySet" | "IfcElementQuantity") || source.is_a("IfcPropertySetDefinition");
    let members = if is_set { vec![source.clone()] } else { source.follow_all(5).flatten().collect() };
    let mut sets = Vec::new();
    for set in members {
        let unnamed = if set.class().ends_with("Properties") { set.class() } else { "" };
        let name = set.text(2).unwrap_or_else(|| unnamed.to_owned());
        let mut reading = Reading { units, forms, owner, set_name: &name, holders: Vec::new(), count: 0 };
        let known = recent.by_place.entry([owner.to_owned(), name.clone()]).or_default();
        let read = match set.class() {
            _ if source.class() == "IfcRelOverridesProperties" => reading.listed(source, 6, known),
            "IfcPropertySet" => reading.listed(&set, 4, known),
            "IfcElementQuantity" => reading.listed(&set, 5, known),
            _ => Set::new(name.clone(), reading.attributes(&set)),
        };
        recent.count += 1 + reading.count;
        sets.push(read);
    }
    sets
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
    units: &'a Units,
    forms: &'a Forms,
    /// The class of the element that has them.
    owner: &'a str,
    set_name: &'a str,
    /// The sets and complex properties on the way here.
    holders: Vec<u32>,
    count: usize,
}

impl Reading<'_> {
    fn listed(&mut self, set: &Entity<'_>, attribute: usize, known: &mut Known) -> Arc<Set> {
        let (ids, name): (Vec<u32>, _) = (set.ids(attribute).collect(), self.set_name);
        if let Some(same) = known.sets.get(&ids) {
            return Arc::clone(same);
        }
        self.holders.push(set.id());
        let mut read = |id: u32| {
            let property = set.named(id).ok()?;
            let name = property.text(0)?;
            let value = self.property(&name, &property);
            Some(Property::new(name, value))
        };
        let properties = ids.iter().filter_map(|&id| known.properties.entry(id).or_insert_with(|| read(id)).clone());
        let set = Set::new(name.to_owned(), properties.collect());
        known.sets.insert(ids, Arc::clone(&set));
        set
    }

    fn members(&mut self, holder: &Entity<'_>, attribute: usize) -> Both {
        if self.holders.len() > MAX_NESTING || self.holders.contains(&holder.id()) || self.count > MAX_PROPERTIES {
            return (Value::Null, None);
        }
        self.holders.push(holder.id());
        let members = holder.follow_all(attribute).flatten();
        let both = object(members.filter_map(|property| {
            let name = property.text(0)?;
            let value = self.property(&name, &property);
            Some((name, value))
        }));
        self.holders.pop();
        both
    }

    fn property(&mut self, name: &str, property: &Entity<'_>) -> Both {
        self.count += 1;
        let (class, forms, names) = (property.class(), self.forms, [self.owner, self.set_name, name]);
        let at = |attribute: usize, unit: &Option<Entity<'_>>| self.value(property.raw(attribute), "", unit.as_ref());
        let measure_at = |attribute: usize| Forms::measure_of(property.raw(attribute));
        let unit = |attribute: usize| property.follow_if_any(attribute).ok().flatten();
        let plain = |unit: Option<Entity<'_>>| {
            forms.note(names, class, &[(measure_at(2), unit.as_ref())]);
            at(2, &unit)
        };
        match class {
            "IfcComplexProperty" => self.members(property, 3),
            "IfcPhysicalComplexQuantity" => {
                forms.note(names, class, &[]);
                self.members(property, 2)
            }
            "IfcPropertyBoundedValue" => {
                let (unit, measure) = (unit(4), [2, 3, 5].map(measure_at).into_iter().max().unwrap_or_default());
                forms.note(names, class, &[(measure, unit.as_ref())]);
                let bounds = [("upper", 2), ("lower", 3)].into_iter().chain(property.raw(5).map(|_| ("set_point", 5)));
                object(bounds.map(|(key, attribute)| (key, at(attribute, &unit))))
            }
            "IfcPropertyTableValue" => {
                let units = [unit(5), unit(6)];
                forms.note(names, class, &[(measure_at(2), units[0].as_ref()), (measure_at(3), units[1].as_ref())]);
                object([("defining", at(2, &units[0])), ("defined", at(3, &units[1]))])
            }
            "IfcPropertyEnumeratedValue" => plain(unit(3).and_then(|choices| choices.follow_if_any(2).ok().flatten())),
            "IfcPropertyReferenceValue" => (unit(3).and_then(|target| name_of(&target)).into(), None),
            _ => match class.strip_prefix("IfcQuantity") {
                Some(kind) => {
                    let (measure, unit) = (format!("Ifc{kind}Measure"), unit(2));
                    forms.note(names, class, &[(&measure, unit.as_ref())]);
                    self.value(property.raw(3), &measure, unit.as_ref())
                }
                None => plain(unit(3)),
            },
        }
    }

    /// Of a set whose attributes the schema fixes, such as the lining of a door.
    fn attributes(&self, set: &Entity<'_>) -> Vec<Arc<Property>> {
        let names = set.attribute_names().iter().enumerate().skip(4);
        let properties = names.filter_map(|(at, &name)| {
            let value = set.raw(at).filter(|_| set.ids(at).next().is_none())?;
            let is_ratio = name.contains("TransomOffset") && name != "TransomOffset" || name.contains("MullionOffset");
            let is_length = !is_ratio && ["Depth", "Thickness", "Offset"].iter().any(|word| name.contains(word));
            let measure = if is_length { "IfcLengthMeasure" } else { "" };
            self.forms.note([self.owner, self.set_name, name], "IfcPropertySingleValue", &[(measure, None)]);
            Some(Property::new(name.to_owned(), self.value(Some(value), measure, None)))
        });
        properties.collect()
    }

    /// `measure` is its type, where it does not state one.
    fn value(&self, value: Option<&AttributeValue>, measure: &str, unit: Option<&Entity<'_>>) -> Both {
        let Some(value) = value else { return (Value::Null, None) };
        let measure = value.as_typed().map_or(measure, |(own, _)| own);
        let number = |number: f64| self.units.in_si(number, measure, unit).map(Value::from);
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
