//! The tessellator works in single precision within each shape, so one that is drawn in map coordinates
//! comes out rounded to half a metre. Such a shape is copied near its origin, and its product moved instead.

mod frames;
mod mover;

use super::rewriter::{Rewriter, list};
use crate::catalog::references;
use ifc_lite_core::{DecodedEntity, EntityScanner, IfcType};
use mover::Mover;
use pgbody_geometry::Vec3;
use rustc_hash::{FxHashMap, FxHashSet};

const PLACEMENT: usize = 5;
const SHAPE: usize = 6;
const LAYER_ITEMS: usize = 2;

/// Returns the shapes that lie far out and cannot be moved.
pub(super) fn bring_near(rewriter: &mut Rewriter<'_>, shapes: &[u32]) -> FxHashSet<u32> {
    let mut mover = Mover::new(rewriter);
    let (mut moved, mut stuck) = (FxHashMap::default(), FxHashSet::default());
    for &shape in shapes {
        let offset = mover.offset_of(shape);
        let copy = mover.is_on_earth(offset).then(|| mover.moved(shape, offset)).flatten();
        if copy.is_none() && offset != Vec3::ZERO || mover.is_scattered(shape) {
            stuck.insert(shape);
        } else if let Some(copy) = copy.filter(|&copy| copy != shape) {
            moved.insert(shape, (copy, offset));
        }
    }
    if !moved.is_empty() {
        let copies = mover.into_copies();
        let mut scanner = EntityScanner::new(rewriter.text());
        while let Some((id, keyword, ..)) = scanner.next_entity() {
            if keyword.starts_with("IFCPRESENTATIONLAYER") {
                add_to_layer(rewriter, id, &copies);
            } else if !IfcType::from_str(keyword).is_subtype_of(IfcType::IfcRepresentationItem)
                && let Some(product) = rewriter.glance(id)
                && let Some((&shape, &(copy, offset))) =
                    product.get_ref(SHAPE).and_then(|shape| moved.get_key_value(&shape))
                && move_product(rewriter, &product, copy, offset).is_none()
            {
                stuck.insert(shape);
            }
        }
    }
    stuck
}

fn move_product(rewriter: &mut Rewriter<'_>, product: &DecodedEntity, copy: u32, offset: Vec3) -> Option<()> {
    let old = product.get_ref(PLACEMENT).map_or("$".to_owned(), |old| format!("#{old}"));
    let axes = rewriter.add_placement(offset, 3)?;
    let new = rewriter.add(&format!("IFCLOCALPLACEMENT({old},{axes})"))?;
    rewriter.replace_attributes(product.id, &[(PLACEMENT, new), (SHAPE, format!("#{copy}"))])
}

fn add_to_layer(rewriter: &mut Rewriter<'_>, id: u32, copies: &FxHashMap<u32, Vec<u32>>) -> Option<()> {
    let items = references(&rewriter.glance(id)?, LAYER_ITEMS);
    let all = items.iter().chain(items.iter().filter_map(|item| copies.get(item)).flatten());
    rewriter.replace_attributes(id, &[(LAYER_ITEMS, list(all.map(|item| format!("#{item}"))))])
}
