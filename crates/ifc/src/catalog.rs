//! Every product in the file, with a body or without, so that none can go missing unnoticed.

use crate::Element;
use crate::properties::PropertySets;
use crate::records::line_at;
use ifc_lite_core::{
    AttributeValue, DecodedEntity, EntityDecoder, EntityIndex, EntityScanner, IfcType, entity_info_for_schema,
};
use pgbody_geometry::{Error, ErrorKind, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// More steps than any real spatial tree has. A damaged one may loop.
const MAX_ANCESTORS: usize = 64;
/// Representations that are drawings or aids, not the thing itself.
const AIDS: [&str; 10] =
    ["Axis", "FootPrint", "Box", "Annotation", "Profile", "Plan", "CoG", "Lighting", "Boundary", "Clearance"];

pub(crate) struct Product {
    pub id: u32,
    pub has_body: bool,
    pub has_parts: bool,
    pub element: Element,
}

pub(crate) struct Catalog {
    pub products: Vec<Product>,
}

#[derive(Default)]
struct Relations {
    parent: FxHashMap<u32, u32>,
    wholes: FxHashSet<u32>,
    type_of: FxHashMap<u32, u32>,
    property_sets: FxHashMap<u32, Vec<u32>>,
}

/// The entities that an attribute names, be it one or a list.
pub(crate) fn references(entity: &DecodedEntity, attribute: usize) -> Vec<u32> {
    match entity.get(attribute).map(AttributeValue::unwrap_typed) {
        Some(AttributeValue::List(items)) => items.iter().filter_map(AttributeValue::as_entity_ref).collect(),
        other => other.and_then(AttributeValue::as_entity_ref).into_iter().collect(),
    }
}

pub(crate) fn text(entity: &DecodedEntity, attribute: usize) -> Option<String> {
    entity.get_string(attribute).map(|text| text.replace('\0', "")).filter(|text| !text.is_empty())
}

/// The class and its supertypes. Some files use classes of another schema than the one they declare.
fn lineage(schema: &str, keyword: &str) -> Vec<String> {
    let in_schema = |schema: &str| {
        let first = entity_info_for_schema(schema, keyword)?;
        Some(
            std::iter::successors(Some(first), |class| entity_info_for_schema(schema, class.parent?))
                .map(|class| IfcType::from_str(class.name).name().to_owned())
                .collect(),
        )
    };
    [schema, "IFC4X3", "IFC4", "IFC2X3"].into_iter().find_map(in_schema).unwrap_or_default()
}

impl Relations {
    fn note(&mut self, class: &str, relation: &DecodedEntity) {
        let (fifth, sixth) = (references(relation, 4), references(relation, 5));
        let link = |map: &mut FxHashMap<u32, u32>, many: &[u32], one: &[u32]| {
            map.extend(many.iter().flat_map(|&from| one.first().map(|&to| (from, to))))
        };
        match class {
            "IfcRelContainedInSpatialStructure" => link(&mut self.parent, &fifth, &sixth),
            "IfcRelDefinesByType" => link(&mut self.type_of, &fifth, &sixth),
            "IfcRelDefinesByProperties" => {
                fifth.iter().for_each(|&object| self.property_sets.entry(object).or_default().extend(&sixth))
            }
            // Being contained says more about the storey than being a part does.
            _ => {
                self.wholes.extend(&fifth);
                sixth
                    .iter()
                    .zip(fifth.iter().cycle())
                    .for_each(|(&part, &whole)| _ = self.parent.entry(part).or_insert(whole))
            }
        }
    }
}

impl Catalog {
    pub fn read(content: &[u8], schema: &str, index: &Arc<EntityIndex>) -> Result<Self> {
        let mut decoder = EntityDecoder::with_arc_index(content, Arc::clone(index));
        let mut scanner = EntityScanner::new(content);
        let (mut lineages, mut relations) = (FxHashMap::<&str, (Vec<String>, bool)>::default(), Relations::default());
        let (mut products, mut storeys) = (Vec::new(), FxHashMap::default());
        while let Some((id, keyword, start, end)) = scanner.next_entity() {
            let (is_a, is_product) = lineages.entry(keyword).or_insert_with(|| {
                let is_a = lineage(schema, keyword);
                let is_product = is_a.iter().any(|class| class == "IfcProduct");
                (is_a, is_product)
            });
            let class = is_a.first().map_or("", String::as_str);
            let is_relation = matches!(
                class,
                "IfcRelContainedInSpatialStructure"
                    | "IfcRelDefinesByType"
                    | "IfcRelDefinesByProperties"
                    | "IfcRelAggregates"
                    | "IfcRelNests"
            );
            let is_stranger = is_a.is_empty() && !keyword.is_empty();
            if !is_relation && !*is_product && !is_stranger {
                continue;
            }
            let entity = decoder.decode_at_uncached(start, end).map_err(|_| {
                let class = if is_stranger { keyword } else { class };
                let message = format!("{class} #{id} is malformed at line {}", line_at(content, start));
                Error::new(ErrorKind::MalformedText, message)
            })?;
            if is_stranger && !has_shape(&mut decoder, &entity) {
                continue;
            }
            if is_relation {
                relations.note(class, &entity);
                continue;
            }
            if class == "IfcBuildingStorey" {
                storeys.insert(id, text(&entity, 2));
            }
            let element = Element {
                global_id: text(&entity, 0),
                name: text(&entity, 2),
                is_a: if is_stranger { vec![keyword.to_owned()] } else { is_a.clone() },
                ..Element::default()
            };
            products.push(Product { id, has_body: has_body(&mut decoder, &entity), has_parts: false, element });
        }
        let mut sets = PropertySets::new(decoder);
        for product in &mut products {
            let ancestors = std::iter::successors(Some(product.id), |id| relations.parent.get(id).copied());
            product.element.storey = ancestors.take(MAX_ANCESTORS).find_map(|id| storeys.get(&id)).cloned().flatten();
            product.has_parts = relations.wholes.contains(&product.id);
            let own = relations.property_sets.get(&product.id).map_or(&[][..], Vec::as_slice);
            product.element.properties = Some(sets.of_element(relations.type_of.get(&product.id).copied(), own));
        }
        Ok(Self { products })
    }
}

/// Whether the product claims a 3D shape. One whose shape cannot be followed does.
fn has_body(decoder: &mut EntityDecoder<'_>, product: &DecodedEntity) -> bool {
    let Some(shape) = product.get_ref(6) else { return false };
    let Ok(shape) = decoder.decode_by_id(shape) else { return true };
    references(&shape, 2).into_iter().any(|id| !decoder.decode_by_id(id).is_ok_and(|one| is_aid(&one)))
}

/// Tells a product among the entities of a class that no schema knows.
fn has_shape(decoder: &mut EntityDecoder<'_>, entity: &DecodedEntity) -> bool {
    let shape = entity.get_ref(6).and_then(|id| decoder.decode_by_id(id).ok());
    shape.is_some_and(|shape| shape.ifc_type == IfcType::IfcProductDefinitionShape)
}

pub(crate) fn is_aid(representation: &DecodedEntity) -> bool {
    representation.get_string(1).is_some_and(|name| AIDS.iter().any(|known| name.eq_ignore_ascii_case(known)))
}
