//! What is drawn of a body.

use pgbody_geometry::{Aabb, Body, Dimension, Mesh, Role, Triangle};

pub struct Figure {
    pub facets: Vec<(Triangle, Role)>,
    pub bounds: Aabb,
}

impl Figure {
    pub fn of_body(body: &Body<'_>) -> Self {
        Self {
            facets: body.boundary().map(|slot| (body.corners(slot), body.role(slot))).collect(),
            bounds: *body.bounds(),
        }
    }

    /// Spares building the body, since buried facets do not show anyway.
    pub fn of_mesh(mesh: &Mesh) -> Self {
        let role = |dimension: Dimension| if dimension == Dimension::Triangles { Role::Skin } else { Role::Wire };
        let facets = mesh.members().flat_map(|(dimension, facets)| facets.map(move |facet| (facet, role(dimension))));
        Self { facets: facets.collect(), bounds: mesh.bounds() }
    }
}
