//! What a file says about its elements, apart from their shapes.

mod attributes;
mod classifications;
mod links;
mod materials;
mod properties;
mod sets;

pub(crate) use links::{links, links_of_structure};
pub(crate) use properties::Recent;

use crate::catalog::{Catalog, relations};
use crate::conventions::{Conventions, Forms, Units};
use crate::model::{Element, Link};
use crate::remainder::{self, Remainder};
use crate::step::{Entity, Reader};
use classifications::Code;
use pgbody_geometry::Result;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use sets::Set;
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, PoisonError};

/// By the number of an element or a type.
type Assigned<T> = FxHashMap<u32, Vec<T>>;
type Sets = Vec<Arc<Set>>;

pub(crate) struct Meaning<'a> {
    catalog: &'a Catalog,
    units: Units,
    forms: Forms,
    type_classes: Mutex<BTreeMap<String, BTreeMap<String, String>>>,
    property_sets: Assigned<u32>,
    materials: Assigned<materials::Material>,
    systems: Assigned<String>,
    classifications: Assigned<Code>,
    remainders: Assigned<Arc<Remainder>>,
    /// The part of a type that a part of an element mirrors, and takes its properties from.
    declaring: FxHashMap<u32, u32>,
    /// Types and property sets, which many elements share. By their number and the class of those.
    known_sets: Mutex<FxHashMap<(u32, String), Sets>>,
    /// The JSON texts so far, by their hashes.
    texts: Mutex<FxHashMap<u64, Arc<str>>>,
}

impl<'a> Meaning<'a> {
    pub fn read(reader: &Reader<'_>, catalog: &'a Catalog, metres: f64) -> Result<Self> {
        let mut property_sets = Assigned::default();
        for class in ["IfcRelDefinesByProperties", "IfcRelOverridesProperties"] {
            for (object, set) in relations(reader, class, [4, 5])? {
                property_sets.entry(object).or_default().push(set);
            }
        }
        for relation in reader.all("IfcRelOverridesProperties") {
            for object in relation.ids(4) {
                property_sets.entry(object).or_default().push(relation.id());
            }
        }
        let system = |group: &Entity<'_>| {
            let is_system =
                group.is_a("IfcSystem") && !group.is_a("IfcZone") && !group.is_a("IfcStructuralAnalysisModel");
            group.text(2).filter(|_| is_system).into_iter().collect()
        };
        let remainder = |reference: &Entity<'_>| {
            let json = reference.text(3).filter(|_| reference.text(1).as_deref() == Some(remainder::IDENTIFICATION));
            json.and_then(|json| serde_json::from_str(&json).ok()).into_iter().collect()
        };
        let colors = materials::colors(reader);
        Ok(Self {
            catalog,
            units: Units::of(reader, metres),
            forms: Forms::default(),
            type_classes: Mutex::default(),
            property_sets,
            materials: assigned(reader, &["IfcRelAssociatesMaterial"], 5, |select| materials::of(select, &colors))?,
            systems: assigned(reader, &["IfcRelAssignsToGroup", "IfcRelAssignsToGroupByFactor"], 6, system)?,
            classifications: assigned(reader, &["IfcRelAssociatesClassification"], 5, classifications::codes)?,
            remainders: assigned(reader, &["IfcRelAssociatesLibrary"], 5, remainder)?,
            declaring: relations(reader, "IfcRelDefinesByObject", [4, 5])?.into_iter().collect(),
            known_sets: Mutex::default(),
            texts: Mutex::default(),
        })
    }

    pub fn describe(&self, product: &Entity<'_>, element: &mut Element, recent: &mut Recent) {
        let id = product.id();
        let kind = self.catalog.type_of.get(&id).and_then(|&kind| product.reader.get(kind).ok());
        let owners = [Some(id), kind.as_ref().map(Entity::id)];
        let materials = inherited(&self.materials, owners);
        element.materials = materials.iter().filter_map(|material| material.name.clone()).collect();
        element.color = element.color.or_else(|| materials.iter().find_map(|material| material.color));
        let of_wholes = self.catalog.with_wholes(id).skip(1).filter_map(|whole| self.systems.get(&whole)).flatten();
        element.systems = distinct(inherited(&self.systems, owners).iter().chain(of_wholes));
        let [own, of_type] = owners.map(|owner| inherited(&self.classifications, [owner, None]));
        element.classifications = distinct(classifications::merged(own, of_type));
        element.long_name = product.position_of("LongName").and_then(|at| product.text(at));
        element.tag = product.position_of("Tag").and_then(|at| product.text(at));
        element.type_name = kind.as_ref().and_then(|kind| kind.text(2));
        let of_type = kind.as_ref().and_then(|kind| predefined_type(kind, "ElementType"));
        element.predefined_type =
            of_type.filter(|word| word != "NOTDEFINED").or_else(|| predefined_type(product, "ObjectType"));
        element.storey = self.catalog.storey_of(id);

        // Its own values override those of its type.
        let mut sets = Vec::new();
        let holders = self.declaring.get(&id).into_iter().chain([&id]);
        for source in owners[1].iter().chain(holders.filter_map(|holder| self.property_sets.get(holder)).flatten()) {
            sets.extend(self.sets_of(product, *source, recent));
        }
        if let (Some(kind), Some(name)) = (&kind, &element.type_name) {
            let mut type_classes = self.type_classes.lock().unwrap_or_else(PoisonError::into_inner);
            let known = type_classes.entry(product.class().to_owned()).or_default().entry(name.clone()).or_default();
            // Of two types with one name, always the same one.
            *known = kind.class().max(known).to_owned();
        }
        let mut attributes = attributes::of(product, kind.as_ref(), &self.units);
        for remainder in inherited(&self.remainders, [Some(id), None]) {
            remainder.restore(element, &mut attributes);
            sets.extend(remainder.empty_sets.iter().map(|name| Set::new(name.clone(), Vec::new())));
        }
        element.attributes = Some(self.shared(&serde_json::Value::Object(attributes).to_string()));
        let texts = sets::as_json(sets);
        [element.properties, element.measures] = texts.map(|text| Some(self.shared(&text)));
    }

    fn shared(&self, text: &str) -> Arc<str> {
        let hash = FxBuildHasher.hash_one(text);
        let mut texts = self.texts.lock().unwrap_or_else(PoisonError::into_inner);
        let known = texts.entry(hash).or_insert_with(|| text.into());
        if **known == *text { Arc::clone(known) } else { text.into() }
    }

    /// Where the origin of an exported product lay, in the axes that it was written with.
    pub fn former_origin(&self, id: u32) -> Option<[f64; 3]> {
        self.remainders.get(&id)?.first()?.origin
    }

    /// Gives the ends of links the GlobalIds that an export had to replace.
    pub fn restore_global_ids(&self, links: &mut [Link]) {
        let replaced = self.remainders.values().flatten().filter_map(|remainder| remainder.global_id.as_ref());
        let former: FxHashMap<&String, &String> =
            replaced.filter_map(|own| own.written.as_ref().zip(own.was.as_ref())).collect();
        for end in links.iter_mut().flat_map(|link| [&mut link.from, &mut link.to]) {
            if let Some(was) = former.get(end) {
                end.clone_from(was);
            }
        }
    }

    /// Those of the elements that were described. They have no map so far.
    pub fn into_conventions(self) -> Conventions {
        let type_classes = self.type_classes.into_inner().unwrap_or_else(PoisonError::into_inner);
        Conventions { units: self.units, forms: self.forms.into_found(), type_classes, ..Conventions::default() }
    }

    fn sets_of(&self, owner: &Entity<'_>, source: u32, recent: &mut Recent) -> Sets {
        let key = (source, owner.class().to_owned());
        let known_sets = || self.known_sets.lock().unwrap_or_else(PoisonError::into_inner);
        let known = known_sets().get(&key).cloned();
        known.unwrap_or_else(|| {
            let Ok(entity) = owner.reader.get(source) else { return Vec::new() };
            let sets: Sets = properties::sets_of(&entity, owner.class(), &self.units, &self.forms, recent);
            if entity.class() != "IfcPropertySet" && entity.class() != "IfcElementQuantity" {
                known_sets().insert(key, sets.clone());
            }
            sets
        })
    }
}

/// What the relations of some classes give to the objects that they relate.
fn assigned<T: Clone>(
    reader: &Reader<'_>,
    classes: &[&str],
    side: usize,
    read: impl Fn(&Entity<'_>) -> Vec<T>,
) -> Result<Assigned<T>> {
    let (mut all, mut known) = (Assigned::<T>::default(), Assigned::<T>::default());
    let pairs = classes.iter().map(|class| relations(reader, class, [4, side])).collect::<Result<Vec<_>>>()?;
    for (object, source) in pairs.into_iter().flatten() {
        let items =
            known.entry(source).or_insert_with(|| reader.get(source).map(|source| read(&source)).unwrap_or_default());
        all.entry(object).or_default().extend_from_slice(items);
    }
    Ok(all)
}

/// Those of the first owner that has any.
fn inherited<T>(assigned: &Assigned<T>, owners: [Option<u32>; 2]) -> &[T] {
    owners
        .iter()
        .flatten()
        .filter_map(|owner| assigned.get(owner))
        .find(|items| !items.is_empty())
        .map_or(&[], Vec::as_slice)
}

fn distinct<'n>(names: impl Iterator<Item = &'n String>) -> Vec<String> {
    let mut seen = FxHashSet::default();
    names.filter(|name| seen.insert(*name)).cloned().collect()
}

/// The schema's word, or else the user's own from the named attribute.
fn predefined_type(entity: &Entity<'_>, fallback: &str) -> Option<String> {
    let word =
        entity.position_of("PredefinedType").and_then(|at| entity.word(at)).filter(|word| *word != "USERDEFINED");
    word.map(str::to_owned).or_else(|| entity.text(entity.position_of(fallback)?))
}
