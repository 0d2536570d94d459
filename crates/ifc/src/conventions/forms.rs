//! The classes, types and units in which a file gives its properties.

use super::units::Unit;
use crate::step::Entity;
use ifc_lite_core::AttributeValue;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError, RwLock};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Form {
    /// Such as `IfcQuantityArea` or `IfcPropertyListValue`.
    pub class: String,
    /// A table has two.
    pub typings: Vec<Typing>,
    /// The classes of the elements that have it, where the property has other forms too.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub owners: BTreeSet<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Typing {
    /// In upper case, such as `IFCLABEL`. Empty where it is not known.
    pub measure: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub own_unit: Option<Unit>,
}

/// Gathers forms from all threads. Nearly every property has a form that is known already.
#[derive(Default)]
pub(crate) struct Forms {
    seen: RwLock<FxHashSet<u64>>,
    found: Mutex<BTreeMap<String, BTreeMap<String, Vec<Form>>>>,
}

impl Forms {
    /// The type of a value, or of the items of a list.
    pub fn measure_of(value: Option<&AttributeValue>) -> &str {
        let first = value.and_then(|value| value.as_typed().or_else(|| value.as_list()?.first()?.as_typed()));
        first.map_or("", |(measure, _)| measure)
    }

    pub fn note(&self, [owner, set, name]: [&str; 3], class: &str, typings: &[(&str, Option<&Entity<'_>>)]) {
        let hash = typings.iter().fold(FxBuildHasher.hash_one((owner, set, name, class)), |hash, (measure, unit)| {
            FxBuildHasher.hash_one((hash, measure, unit.map(Entity::id)))
        });
        if self.seen.read().unwrap_or_else(PoisonError::into_inner).contains(&hash) {
            return;
        }
        self.seen.write().unwrap_or_else(PoisonError::into_inner).insert(hash);
        let typing = |&(measure, unit): &(&str, Option<&Entity<'_>>)| match unit.map(Unit::of) {
            // A number in a unit that nobody knows is just a number.
            Some(None) => Typing::default(),
            own_unit => Typing { measure: measure.to_ascii_uppercase(), own_unit: own_unit.flatten() },
        };
        let typings: Vec<Typing> = typings.iter().map(typing).collect();
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let known = found.entry(set.to_owned()).or_default().entry(name.to_owned()).or_default();
        match known.iter_mut().find(|form| form.class == class && form.typings == typings) {
            Some(form) => _ = form.owners.insert(owner.to_owned()),
            None => {
                known.push(Form { class: class.to_owned(), typings, owners: [owner.to_owned()].into() });
                known.sort_by_cached_key(|form| format!("{:?}", (&form.class, &form.typings)));
            }
        }
    }

    pub fn into_found(self) -> BTreeMap<String, BTreeMap<String, Vec<Form>>> {
        let mut found = self.found.into_inner().unwrap_or_else(PoisonError::into_inner);
        for forms in found.values_mut().flat_map(BTreeMap::values_mut) {
            if let [only] = forms.as_mut_slice() {
                only.owners.clear();
            }
        }
        found
    }
}
