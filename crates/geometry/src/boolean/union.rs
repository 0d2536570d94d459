//! The union of many solids, in few Booleans of about equal operands.

use super::{Operation, Precision, Solid};
use crate::tree::OwnedTree;
use crate::{Aabb, Result, host};

/// Solids that can be dealt into this many layers, within which none touch, are united layer by layer.
const MAX_LAYERS: u32 = 8;

impl Solid {
    pub fn union_of(mut solids: Vec<Self>, precision: Precision) -> Result<Self> {
        solids.retain(|solid| !solid.is_empty());
        let Some(layers) = layers(&solids, precision.snap) else {
            // Crowded solids bury most of each other, so neighbours go first.
            let centers = solids.iter().fold(Aabb::EMPTY, |all, solid| all.union(&Aabb::at(solid.bounds().center())));
            let (axis, half) = (centers.size().max_position(), solids.len() / 2);
            solids.select_nth_unstable_by_key(half, |solid| crate::sortable_bits(solid.bounds().center()[axis]));
            let upper = Self::union_of(solids.split_off(half), precision)?;
            return Self::union_of(solids, precision)?.combine(Operation::Unite, upper, precision);
        };
        let mut united = vec![Self::EMPTY; MAX_LAYERS as usize];
        for (solid, layer) in solids.into_iter().zip(layers) {
            united[layer as usize].append(&solid);
        }
        united.retain(|layer| !layer.is_empty());
        loop {
            united.sort_by_key(|layer| std::cmp::Reverse(layer.boundary.facets.len()));
            match (united.pop(), united.pop()) {
                (Some(smallest), Some(next)) => united.push(next.combine(Operation::Unite, smallest, precision)?),
                (last, _) => return Ok(last.unwrap_or(Self::EMPTY)),
            }
        }
    }
}

/// A layer for each solid that none of its neighbours has, if so few are enough.
fn layers(solids: &[Solid], reach: f64) -> Option<Vec<u32>> {
    let bounds = solids.iter().fold(Aabb::EMPTY, |all, solid| all.union(solid.bounds()));
    let tree = OwnedTree::new(solids.iter().map(|solid| *solid.bounds()), bounds);
    let mut layers: Vec<u32> = Vec::with_capacity(solids.len());
    for solid in solids {
        host::poll();
        let (around, mut taken) = (solid.bounds().padded(reach), 0_u32);
        tree.any_in_box(&around, |other| {
            if let Some(layer) = layers.get(other as usize).filter(|_| solids[other as usize].bounds().meets(&around)) {
                taken |= 1 << layer;
            }
            false
        });
        layers.push(Some(taken.trailing_ones()).filter(|&layer| layer < MAX_LAYERS)?);
    }
    Some(layers)
}
