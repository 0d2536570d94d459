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

    /// The facets of several, as far as they meet a box.
    pub fn merged<'a>(figures: impl Iterator<Item = &'a Self>, bounds: &Aabb) -> Self {
        let facets =
            figures.flat_map(|figure| &figure.facets).filter(|(facet, _)| Aabb::of_triangle(facet).meets(bounds));
        Self { facets: facets.copied().collect(), bounds: *bounds }
    }

    /// Spares building the body, since buried facets do not show anyway.
    pub fn of_mesh(mesh: &Mesh) -> Self {
        let role = |dimension: Dimension| if dimension == Dimension::Triangles { Role::Skin } else { Role::Wire };
        let facets = mesh.members().flat_map(|(dimension, facets)| facets.map(move |facet| (facet, role(dimension))));
        Self { facets: facets.collect(), bounds: mesh.bounds() }
    }
}
