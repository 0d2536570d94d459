//! The placement of a product, through all those that it is relative to.

use super::{axes, grid, linear};
use crate::drawing::Drawing;
use crate::step::Entity;
use pgbody_geometry::{Affine, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

const OBJECT_PLACEMENT: usize = 5;

#[derive(Clone, Default)]
pub(crate) struct Place {
    /// From the product's coordinates to the project's.
    pub map: Affine,
    /// Why that may be wrong.
    pub doubt: Option<Arc<str>>,
}

/// The placements that one thread has worked out so far.
#[derive(Default)]
pub(crate) struct Placements {
    known: FxHashMap<u32, Place>,
    grids: grid::Grids,
    curves: linear::Curves,
}

impl Placements {
    pub fn of_product(&mut self, product: &Entity<'_>, drawing: &Drawing) -> Result<Place> {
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
            chain.push((placement.id(), own, placement.reader.take_doubts().pop()));
        }
        let mut place = next.map(|known| self.known[&known.id()].clone()).unwrap_or_default();
        for (id, own, doubt) in chain.into_iter().rev() {
            place = Place { map: place.map * own, doubt: doubt.map(Arc::from).or(place.doubt) };
            self.known.insert(id, place.clone());
        }
        Ok(place)
    }
}
