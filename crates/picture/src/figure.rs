//! What is drawn of a body.

use pgbody_geometry::primitive::relative;
use pgbody_geometry::{Aabb, Body, Dimension, Mesh, Role, Triangle, Vec3};

/// In metres.
const ROUNDING: f64 = 1e-9;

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

    /// How far from its start a segment passes a facet for the last time.
    pub fn last_crossing(&self, from: Vec3, to: Vec3) -> Option<f64> {
        let way = to - from;
        let (across, up) = way.try_normalize()?.any_orthonormal_pair();
        // Seen along the segment, nearly every facet lies to one side of it.
        let is_beside = |facet: &Triangle, side: Vec3| {
            let [a, b, c] = facet.map(|corner| (corner - from).dot(side));
            a.min(b).min(c) > ROUNDING || a.max(b).max(c) < -ROUNDING
        };
        let share = |(facet, _): &(Triangle, Role)| {
            let [a, b, c] = relative(facet, from);
            let sides = [a.cross(b), b.cross(c), c.cross(a)].map(|normal| normal.dot(way));
            let is_inside = sides.iter().all(|side| *side >= 0.0) || sides.iter().all(|side| *side <= 0.0);
            let share = a.dot(b.cross(c)) / sides.iter().sum::<f64>();
            (is_inside && (0.0..=1.0).contains(&share)).then_some(share)
        };
        let near = self.facets.iter().filter(|(facet, _)| !is_beside(facet, across) && !is_beside(facet, up));
        near.filter_map(share).max_by(f64::total_cmp).map(|share| share * way.length())
    }

    /// Spares building the body, since buried facets do not show anyway.
    pub fn of_mesh(mesh: &Mesh) -> Self {
        let role = |dimension: Dimension| if dimension == Dimension::Triangles { Role::Skin } else { Role::Wire };
        let facets = mesh.members().flat_map(|(dimension, facets)| facets.map(move |facet| (facet, role(dimension))));
        Self { facets: facets.collect(), bounds: mesh.bounds() }
    }
}
