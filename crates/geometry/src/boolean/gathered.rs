//! Bodies that wait to be united.

use super::thin::{Sieve, keeps_thin_parts, open_sheets, wires_in_order};
use super::{Faceted, Precision, Solid};
use crate::mesh::too_many_facets;
use crate::{Aabb, Body, BodyBuf, Dimension, MAX_FACETS, Mesh, Result, Role, Triangle, host};

#[derive(Default)]
pub struct Gathered {
    /// The box and the skin of each body.
    skins: Vec<(Aabb, Vec<Triangle>)>,
    thin: Mesh,
    facets: usize,
}

impl Gathered {
    pub fn add(&mut self, body: &Body<'_>) -> Result<()> {
        self.facets += body.boundary().len();
        if self.facets > MAX_FACETS {
            return Err(too_many_facets());
        }
        host::expect_memory::<Triangle>(body.slots(Role::Skin).len());
        self.skins.push((*body.bounds(), body.triangles(body.slots(Role::Skin)).collect()));
        if !keeps_thin_parts(body) {
            return Ok(());
        }
        self.thin.push_member(Dimension::Triangles, body.triangles(open_sheets(body)))?;
        wires_in_order(body).into_iter().try_for_each(|(from, to)| self.thin.push_wire(from, to))
    }

    pub fn unite(&self, tolerance: f64) -> Result<BodyBuf> {
        let precision = Precision::new(self.skins.iter().map(|(bounds, _)| *bounds), tolerance)?;
        // Building the thin parts together leaves each point once. It may also close them to a solid.
        let thin = self.thin.clone().build()?;
        let sealed =
            self.skins.iter().map(|(bounds, skin)| Faceted::sealed(skin, bounds.crack_width(), precision.grain));
        let solids = sealed.map(Solid::bounded_by).chain([Solid::of(&thin.body(), precision)]).collect();
        let solid = Solid::union_of(solids, precision)?.into_body(precision)?;
        if !thin.body().has_thin_parts() {
            return Ok(solid);
        }
        let mut mesh = Mesh::new();
        solid.body().append_to(&mut mesh)?;
        Sieve { solid: &solid.body(), keeps_inside: false, precision }.pass(&thin.body(), &mut mesh)?;
        mesh.build()
    }
}
