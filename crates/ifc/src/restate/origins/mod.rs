//! The tessellator works in single precision within each shape, so one that is drawn in map coordinates
//! comes out rounded to half a metre. Such a shape is copied near its origin, and its product moved instead.

mod frames;
mod mover;

use super::rewriter::{Rewriter, list};
use crate::catalog::references;
use ifc_lite_core::EntityScanner;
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
        match mover.moved(shape, offset) {
            Some(copy) if copy != shape => _ = moved.insert(shape, (copy, offset)),
            None if offset != Vec3::ZERO => _ = stuck.insert(shape),
            _ => {}
        }
    }
    let copies = mover.into_copies();
    if !moved.is_empty() {
        let mut scanner = EntityScanner::new(rewriter.text());
        while let Some((id, keyword, ..)) = scanner.next_entity() {
            if keyword.starts_with("IFCPRESENTATIONLAYER") {
                add_to_layer(rewriter, id, &copies);
            } else if !keyword.starts_with("IFCCARTESIANPOINT") {
                move_product(rewriter, id, &moved);
            }
        }
    }
    stuck
}

fn move_product(rewriter: &mut Rewriter<'_>, id: u32, moved: &FxHashMap<u32, (u32, Vec3)>) -> Option<()> {
    let product = rewriter.glance(id)?;
    let &(copy, offset) = moved.get(&product.get_ref(SHAPE)?)?;
    let old = product.get_ref(PLACEMENT).map_or("$".to_owned(), |old| format!("#{old}"));
    let axes = rewriter.add_placement(offset, 3)?;
    let new = rewriter.add(&format!("IFCLOCALPLACEMENT({old},{axes})"))?;
    rewriter.replace_attributes(id, &[(PLACEMENT, new), (SHAPE, format!("#{copy}"))])
}

fn add_to_layer(rewriter: &mut Rewriter<'_>, id: u32, copies: &FxHashMap<u32, Vec<u32>>) -> Option<()> {
    let items = references(&rewriter.glance(id)?, LAYER_ITEMS);
    let all = items.iter().chain(items.iter().filter_map(|item| copies.get(item)).flatten());
    rewriter.replace_attributes(id, &[(LAYER_ITEMS, list(all.map(|item| format!("#{item}"))))])
}
