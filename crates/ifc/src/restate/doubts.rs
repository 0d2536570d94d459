//! Which products hold a record that is drawn wrongly all the same.

use super::representations::part_attributes;
use crate::catalog::references;
use ifc_lite_core::EntityDecoder;
use rustc_hash::FxHashSet;

pub(crate) struct Doubts {
    /// Solids and shapes.
    pub(super) records: FxHashSet<u32>,
    /// The relations that cut an opening into a product.
    pub(super) voids: Vec<u32>,
}

impl Doubts {
    /// Those of the products that are in doubt themselves, and the hosts of openings that are.
    pub fn among(&self, decoder: &mut EntityDecoder<'_>, products: impl Iterator<Item = u32>) -> FxHashSet<u32> {
        if self.records.is_empty() {
            return FxHashSet::default();
        }
        let voids = self.voids.iter().filter_map(|&id| decoder.decode_by_id(id).ok());
        let hosts: Vec<(u32, u32)> = voids.filter_map(|void| void.get_ref(4).zip(void.get_ref(5))).collect();
        let causes = products.map(|product| (product, product)).chain(hosts);
        causes.filter(|&(_, cause)| holds_any(decoder, cause, &self.records)).map(|(product, _)| product).collect()
    }
}

/// Whether one of these records is the product's shape, or part of it.
fn holds_any(decoder: &mut EntityDecoder<'_>, product: u32, solids: &FxHashSet<u32>) -> bool {
    let mut pending = decoder.decode_by_id(product).map(|product| references(&product, 6)).unwrap_or_default();
    let mut seen = FxHashSet::default();
    while let Some(id) = pending.pop() {
        let Some(entity) = seen.insert(id).then(|| decoder.decode_by_id(id).ok()).flatten() else { continue };
        let parts = part_attributes(&entity).unwrap_or_default();
        pending.extend(parts.iter().flat_map(|&attribute| references(&entity, attribute)));
    }
    !seen.is_disjoint(solids)
}
