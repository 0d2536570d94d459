//! What a file says about its elements, apart from their shapes.

mod links;
mod materials;
mod measures;
mod properties;

pub(crate) use links::links;

use crate::catalog::{Catalog, relations};
use crate::model::Element;
use crate::step::{Entity, Reader};
use measures::Measures;
use pgbody_geometry::Result;
use properties::Sets;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// By the number of an element or a type.
type Assigned<T> = FxHashMap<u32, Vec<T>>;

pub(crate) struct Meaning<'a> {
    catalog: &'a Catalog,
    measures: Measures,
    property_sets: Assigned<u32>,
    materials: Assigned<materials::Material>,
    systems: Assigned<String>,
    classifications: Assigned<String>,
    /// Types and property sets, which many elements share.
    known_sets: Mutex<FxHashMap<u32, Arc<Sets>>>,
}

impl<'a> Meaning<'a> {
    pub fn read(reader: &Reader<'_>, catalog: &'a Catalog, metres: f64) -> Result<Self> {
        let mut property_sets = Assigned::default();
        for (object, set) in relations(reader, "IfcRelDefinesByProperties", [4, 5])? {
            property_sets.entry(object).or_default().push(set);
        }
        let system = |group: &Entity<'_>| {
            let is_system =
                group.is_a("IfcSystem") && !group.is_a("IfcZone") && !group.is_a("IfcStructuralAnalysisModel");
            group.text(2).filter(|_| is_system).into_iter().collect()
        };
        let code = |reference: &Entity<'_>| match reference.class() {
            "IfcClassificationReference" => reference.text(1).or_else(|| reference.text(2)).into_iter().collect(),
            _ => reference.follow_all(0).flatten().filter_map(|facet| facet.text(0)).collect(),
        };
        let colors = materials::colors(reader);
        Ok(Self {
            catalog,
            measures: Measures::of(reader, metres),
            property_sets,
            materials: assigned(reader, "IfcRelAssociatesMaterial", 5, |select| materials::of(select, &colors))?,
            systems: assigned(reader, "IfcRelAssignsToGroup", 6, system)?,
            classifications: assigned(reader, "IfcRelAssociatesClassification", 5, code)?,
            known_sets: Mutex::default(),
        })
    }

    pub fn describe(&self, product: &Entity<'_>, element: &mut Element) {
        let id = product.id();
        let kind = self.catalog.type_of.get(&id).and_then(|&kind| product.reader.get(kind).ok());
        let owners = [Some(id), kind.as_ref().map(Entity::id)];
        let materials = inherited(&self.materials, owners);
        element.materials = materials.iter().filter_map(|material| material.name.clone()).collect();
        element.color = element.color.or_else(|| materials.iter().find_map(|material| material.color));
        element.systems = distinct(inherited(&self.systems, owners));
        element.classifications = distinct(inherited(&self.classifications, owners));
        element.long_name = product.position_of("LongName").and_then(|at| product.text(at));
        element.tag = product.position_of("Tag").and_then(|at| product.text(at));
        element.type_name = kind.as_ref().and_then(|kind| kind.text(2));
        let of_type = kind.as_ref().and_then(|kind| predefined_type(kind, "ElementType"));
        element.predefined_type =
            of_type.filter(|word| word != "NOTDEFINED").or_else(|| predefined_type(product, "ObjectType"));
        element.storey = self.catalog.storey_of(id);

        // Its own values override those of its type.
        let mut sets = Sets::default();
        for source in owners[1].iter().chain(self.property_sets.get(&id).into_iter().flatten()) {
            sets.override_with(&self.sets_of(product.reader, *source));
        }
        [element.properties, element.measures] = sets.into_json().map(Some);
    }

    fn sets_of(&self, reader: &Reader<'_>, source: u32) -> Arc<Sets> {
        let known_sets = || self.known_sets.lock().unwrap_or_else(PoisonError::into_inner);
        let known = known_sets().get(&source).cloned();
        known.unwrap_or_else(|| {
            let Ok(entity) = reader.get(source) else { return Arc::default() };
            let sets = Arc::new(Sets::of(&entity, &self.measures));
            if entity.class() != "IfcPropertySet" && entity.class() != "IfcElementQuantity" {
                known_sets().insert(source, Arc::clone(&sets));
            }
            sets
        })
    }
}

/// What the relations of one class give to the objects that they relate.
fn assigned<T: Clone>(
    reader: &Reader<'_>,
    class: &str,
    side: usize,
    read: impl Fn(&Entity<'_>) -> Vec<T>,
) -> Result<Assigned<T>> {
    let (mut all, mut known) = (Assigned::<T>::default(), Assigned::<T>::default());
    for (object, source) in relations(reader, class, [4, side])? {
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

fn distinct(names: &[String]) -> Vec<String> {
    names.iter().enumerate().filter(|&(at, name)| !names[..at].contains(name)).map(|(_, name)| name.clone()).collect()
}

/// The schema's word, or else the user's own from the named attribute.
fn predefined_type(entity: &Entity<'_>, fallback: &str) -> Option<String> {
    let word =
        entity.position_of("PredefinedType").and_then(|at| entity.word(at)).filter(|word| *word != "USERDEFINED");
    word.map(str::to_owned).or_else(|| entity.text(entity.position_of(fallback)?))
}
