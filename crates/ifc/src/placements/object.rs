//! The placement of a product, through all those that it is relative to.

use super::{axes, grid, linear};
use crate::drawing::Drawing;
use crate::step::Entity;
use pgbody_geometry::{Affine, Result};
use rustc_hash::{FxHashMap, FxHashSet};

const OBJECT_PLACEMENT: usize = 5;

/// The placements that one thread has worked out so far.
#[derive(Default)]
pub(crate) struct Placements {
    known: FxHashMap<u32, Affine>,
    grids: grid::Grids,
    curves: linear::Curves,
}

impl Placements {
    /// From the product's coordinates to the project's.
    pub fn of_product(&mut self, product: &Entity<'_>, drawing: &Drawing) -> Result<Affine> {
        let (mut next, mut chain, mut seen) =
            (product.follow_if_any(OBJECT_PLACEMENT)?, Vec::new(), FxHashSet::default());
        while let Some(placement) = next.take_if(|placement| !self.known.contains_key(&placement.id())) {
            if !seen.insert(placement.id()) {
                return Err(placement.fault("is placed relative to itself"));
            }
            let own;
            (own, next) = match placement.class() {
                "IfcLocalPlacement" => (axes::position(&placement, 1)?, placement.follow_chain(0)?),
                "IfcLinearPlacement" => (self.curves.placement(&placement, drawing)?, linear::parent(&placement)?),
                "IfcGridPlacement" => (grid::placement(&placement, drawing)?, self.grids.parent(&placement)?),
                _ => return Err(placement.unexpected("placement")),
            };
            chain.push((placement.id(), own));
        }
        let mut map = next.map_or(Affine::IDENTITY, |known| self.known[&known.id()]);
        for (id, own) in chain.into_iter().rev() {
            map *= own;
            self.known.insert(id, map);
        }
        Ok(map)
    }
}
