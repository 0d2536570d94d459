//! The layers that items and representations are assigned to, and their colors.

use super::part::Shape;
use crate::step::Reader;
use crate::styles::{color_of_item, color_of_map};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(crate) struct Looks {
    layers: FxHashMap<u32, Arc<str>>,
    colors: FxHashMap<u32, [u8; 4]>,
}

impl Looks {
    pub fn read(reader: &Reader<'_>) -> Self {
        let mut layers = FxHashMap::default();
        for layer in reader.all("IfcPresentationLayerAssignment").chain(reader.all("IfcPresentationLayerWithStyle")) {
            let Some(name) = layer.text(0).map(|name| Arc::<str>::from(name.trim())) else { continue };
            for item in layer.ids(2) {
                layers.entry(item).or_insert_with(|| Arc::clone(&name));
            }
        }
        let mut colors: FxHashMap<_, _> =
            reader.all("IfcIndexedColourMap").filter_map(|map| map.id_at(0).zip(color_of_map(&map))).collect();
        let mut by_style = FxHashMap::default();
        for styled in reader.all("IfcStyledItem") {
            let color = *by_style.entry(styled.ids(1).collect::<Vec<u32>>()).or_insert_with(|| color_of_item(&styled));
            colors.extend(styled.id_at(0).zip(color));
        }
        Self { layers, colors }
    }

    /// Gives the parts that have no layer or color yet those of a record.
    pub(super) fn dress(&self, id: u32, shape: &mut Shape) {
        let (layer, color) = (self.layers.get(&id), self.colors.get(&id).copied());
        for part in &mut shape.parts {
            (part.layer, part.color) = (part.layer.take().or_else(|| layer.cloned()), part.color.or(color));
        }
    }
}
