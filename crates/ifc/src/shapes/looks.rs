//! The layers that items and representations are assigned to, and their colors.

use super::part::Shape;
use crate::step::{Entity, Reader};
use crate::styles::{color_among, color_of_item, color_of_map};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(crate) struct Looks {
    layers: FxHashMap<u32, Arc<str>>,
    colors: FxHashMap<u32, [u8; 4]>,
    /// By the name of the layer. They count where nothing else gives a color.
    pub layer_colors: FxHashMap<Arc<str>, [u8; 4]>,
}

impl Looks {
    pub fn read(reader: &Reader<'_>) -> Self {
        let (mut layers, mut layer_colors) = (FxHashMap::default(), FxHashMap::default());
        for layer in reader.all("IfcPresentationLayerAssignment").chain(reader.all("IfcPresentationLayerWithStyle")) {
            let Some(name) = layer.text(0).map(|name| Arc::<str>::from(name.trim())) else { continue };
            layer_colors.extend(color_among(&layer, 7).map(|color| (Arc::clone(&name), color)));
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
        Self { layers, colors, layer_colors }
    }

    /// Gives the parts of a mesh that has no color of its own that of its first colored shell or face.
    pub(super) fn dress_by_faces(&self, item: &Entity<'_>, shape: &mut Shape) {
        if self.colors.is_empty() || shape.parts.iter().all(|part| part.color.is_some()) {
            return;
        }
        let color_of = |id: u32| self.colors.get(&id).copied();
        let color = if item.class() == "IfcPolygonalFaceSet" {
            item.ids(2).find_map(color_of)
        } else if item.class().contains("Brep") || item.class().ends_with("SurfaceModel") {
            item.follow_all(0)
                .flatten()
                .find_map(|shell| [shell.id()].into_iter().chain(shell.ids(0)).find_map(color_of))
        } else {
            None
        };
        for part in &mut shape.parts {
            part.color = part.color.or(color);
        }
    }

    /// Gives the parts that have no layer or color yet those of a record.
    pub(super) fn dress(&self, id: u32, shape: &mut Shape) {
        let (layer, color) = (self.layers.get(&id), self.colors.get(&id).copied());
        for part in &mut shape.parts {
            (part.layer, part.color) = (part.layer.take().or_else(|| layer.cloned()), part.color.or(color));
        }
    }
}
