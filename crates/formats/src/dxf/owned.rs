//! Puts the bodies of an exported drawing together again, from their paths.

use super::owner::Owner;
use crate::Item;
use pgbody_geometry::boolean::fill_rims;
use pgbody_geometry::{Dimension, Mesh, Result, Triangle, Vec3};

struct Gathered<'a> {
    owner: &'a Owner,
    layer: &'a str,
    rims: Vec<Vec<Vec3>>,
    others: Mesh,
}

#[derive(Default)]
pub(super) struct Owned<'a>(Vec<Gathered<'a>>);

impl<'a> Owned<'a> {
    pub fn add(&mut self, owner: &'a Owner, layer: &'a str, dimension: Dimension, facets: Vec<Triangle>) -> Result<()> {
        if self.0.last().is_none_or(|last| (last.owner.number, &last.owner.name) != (owner.number, &owner.name)) {
            self.0.push(Gathered { owner, layer, rims: Vec::new(), others: Mesh::new() });
        }
        let last = self.0.len() - 1;
        let is_closed = facets.len() > 2 && facets[0][0] == facets[facets.len() - 1][1];
        if owner.is_rim && dimension == Dimension::Segments && is_closed {
            self.0[last].rims.push(facets.iter().map(|&[from, ..]| from).collect());
            return Ok(());
        }
        self.0[last].others.push_member(dimension, facets)
    }

    pub fn into_items(self) -> Result<Vec<Item>> {
        let item = |Gathered { owner, layer, rims, others: mut mesh }| {
            mesh.push_member(Dimension::Triangles, fill_rims(&rims)?)?;
            Ok(Item { name: Some(owner.name.clone()), layer: Some(layer.to_owned()), mesh })
        };
        self.0.into_iter().map(item).collect()
    }
}
