//! Every product in the file, with a body or without, so that none can go missing unnoticed.

use crate::step::{Entity, Reader};
use ifc_lite_core::{IfcType, entity_info_for_schema};
use pgbody_geometry::{Error, ErrorKind, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

/// More steps than any real spatial tree has. A damaged one may loop.
const MAX_ANCESTORS: usize = 64;
/// Relations whose sixth attribute is fitted to their fifth.
const HOSTING: [&str; 6] = [
    "IfcRelVoidsElement",
    "IfcRelFillsElement",
    "IfcRelCoversBldgElements",
    "IfcRelCoversSpaces",
    "IfcRelAdheresToElement",
    "IfcRelProjectsElement",
];

pub(crate) struct Product {
    pub id: u32,
    /// The class, then its supertypes. Only its keyword, if no schema knows it.
    pub is_a: Arc<[String]>,
}

impl Product {
    pub fn is(&self, class: &str) -> bool {
        self.is_a.iter().any(|own| own == class)
    }
}

#[derive(Default)]
pub(crate) struct Catalog {
    /// In the order of the file.
    pub products: Vec<Product>,
    /// Projects, zones, systems and other groups, which are no products.
    pub groups: Vec<Product>,
    container: FxHashMap<u32, u32>,
    whole: FxHashMap<u32, u32>,
    wholes: FxHashSet<u32>,
    openings: FxHashMap<u32, Vec<u32>>,
    /// Doors, windows and whatever else fills an opening.
    fillers: FxHashSet<u32>,
    storeys: FxHashMap<u32, Option<String>>,
    pub type_of: FxHashMap<u32, u32>,
    /// What an opening is in, and what a door or a covering is fitted to.
    host: FxHashMap<u32, u32>,
    /// How many records each keyword has that no schema knows.
    pub unknown: BTreeMap<String, usize>,
}

/// The class and its supertypes. Some files use classes of another schema than the one they declare.
pub fn lineage(schema: &str, keyword: &str) -> Vec<String> {
    let in_schema = |schema: &str| {
        let first = entity_info_for_schema(schema, keyword)?;
        let classes = std::iter::successors(Some(first), |class| entity_info_for_schema(schema, class.parent?));
        Some(classes.map(|class| IfcType::from_str(class.name).name().to_owned()).collect())
    };
    [schema, "IFC4X3", "IFC4", "IFC2X3"].into_iter().find_map(in_schema).unwrap_or_default()
}

/// A record that cannot be read may be an element, or what ties one in, so it stops the import.
fn demand<'a>(reader: &'a Reader<'a>, class: &str, id: u32) -> Result<Entity<'a>> {
    let malformed = |_| {
        Error::new(ErrorKind::MalformedText, format!("{class} #{id} is malformed at line {}", reader.file.line_of(id)))
    };
    reader.get(id).map_err(malformed)
}

/// The pairs of records that the relations of one class name in two of their attributes.
pub(crate) fn relations(reader: &Reader<'_>, class: &str, [first, second]: [usize; 2]) -> Result<Vec<(u32, u32)>> {
    let mut pairs = Vec::new();
    for &id in reader.file.all(class) {
        let relation = demand(reader, class, id)?;
        pairs.extend(relation.ids(first).flat_map(|one| relation.ids(second).map(move |other| (one, other))));
    }
    Ok(pairs)
}

impl Catalog {
    pub fn read(reader: &Reader<'_>) -> Result<Self> {
        let mut catalog = Self::default();
        catalog.list_objects(reader)?;
        let pairs = |class: &str| relations(reader, class, [4, 5]);
        catalog.container.extend(pairs("IfcRelContainedInSpatialStructure")?);
        catalog.type_of.extend(pairs("IfcRelDefinesByType")?);
        for class in HOSTING {
            catalog.host.extend(relations(reader, class, [5, 4])?);
        }
        let is_fitting = |product: &&Product| product.is("IfcDoor") || product.is("IfcWindow");
        catalog.fillers.extend(catalog.products.iter().filter(is_fitting).map(|product| product.id));
        catalog.fillers.extend(pairs("IfcRelFillsElement")?.into_iter().map(|(_, filler)| filler));
        for (host, opening) in pairs("IfcRelVoidsElement")? {
            catalog.openings.entry(host).or_default().push(opening);
        }
        for (whole, part) in pairs("IfcRelAggregates")? {
            catalog.wholes.insert(whole);
            catalog.whole.entry(part).or_insert(whole);
        }
        for (host, nested) in pairs("IfcRelNests")? {
            catalog.wholes.insert(host);
            catalog.container.entry(nested).or_insert(host);
        }
        for &id in reader.file.all("IfcBuildingStorey") {
            catalog.storeys.insert(id, demand(reader, "IfcBuildingStorey", id)?.text(2));
        }
        Ok(catalog)
    }

    pub fn has_parts(&self, id: u32) -> bool {
        self.wholes.contains(&id)
    }

    /// Being contained says more about the storey than being a part does, and that more than a host.
    pub fn storey_of(&self, id: u32) -> Option<String> {
        let mut pending = vec![id];
        for _ in 0..MAX_ANCESTORS {
            let next = pending.pop()?;
            if let Some(name) = self.storeys.get(&next) {
                return name.clone();
            }
            pending.extend(
                [&self.host, &self.whole, &self.container].into_iter().filter_map(|parents| parents.get(&next)),
            );
        }
        None
    }

    /// The element, and then each that it is a part of.
    pub fn with_wholes(&self, id: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(id), |id| self.whole.get(id).copied()).take(MAX_ANCESTORS)
    }

    /// Its own, and those of the elements that it is a part of. A window is not cut by those of its wall.
    pub fn openings_of(&self, id: u32) -> Vec<u32> {
        let mut openings: Vec<u32> = Vec::new();
        for owner in self.with_wholes(id) {
            openings.extend(self.openings.get(&owner).into_iter().flatten());
            if self.fillers.contains(&owner) {
                break;
            }
        }
        openings.sort_unstable();
        openings.dedup();
        openings
    }

    fn list_objects(&mut self, reader: &Reader<'_>) -> Result<()> {
        for (keyword, ids) in reader.file.keywords() {
            let is_a: Arc<[String]> = lineage(&reader.file.schema, keyword).into();
            let is = |wanted: &str| is_a.iter().any(|class| class == wanted);
            let all = ids.iter().map(|&id| Product { id, is_a: Arc::clone(&is_a) });
            if is("IfcProduct") {
                self.products.extend(all);
            } else if is("IfcGroup") || is("IfcProject") {
                self.groups.extend(all);
            } else if is_a.is_empty() {
                // Among the records of a class that no schema knows, a product is told by its shape.
                for &id in ids {
                    if demand(reader, keyword, id)?
                        .follow(6)
                        .is_ok_and(|shape| shape.class() == "IfcProductDefinitionShape")
                    {
                        self.products.push(Product { id, is_a: [keyword.to_owned()].into() });
                    } else {
                        *self.unknown.entry(keyword.to_owned()).or_default() += 1;
                    }
                }
            }
        }
        for list in [&mut self.products, &mut self.groups] {
            list.sort_by_key(|product| reader.file.start_of(product.id));
        }
        Ok(())
    }
}

impl Product {
    pub fn entity<'a>(&self, reader: &'a Reader<'a>) -> Result<Entity<'a>> {
        demand(reader, &self.is_a[0], self.id)
    }
}
