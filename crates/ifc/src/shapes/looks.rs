//! The layers that items and representations are assigned to.

use super::part::Shape;
use crate::step::Reader;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(crate) struct Looks {
    layers: FxHashMap<u32, Arc<str>>,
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
        Self { layers }
    }

    /// Gives the parts that have no layer yet that of a record.
    pub(super) fn dress(&self, id: u32, shape: &mut Shape) {
        if let Some(layer) = self.layers.get(&id) {
            for part in &mut shape.parts {
                part.layer.get_or_insert_with(|| Arc::clone(layer));
            }
        }
    }
}
