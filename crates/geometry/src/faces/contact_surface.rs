use crate::measure::{Contact, each_contact};
use crate::primitive::{Frame, area_vector, relative, reversed};
use crate::{Body, BodyBuf, Mesh, Result};

/// The part of the boundary of `a` that lies face to face with `b`, within the tolerance.
pub fn contact_surface(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> Result<BodyBuf> {
    let mut mesh = Mesh::new();
    each_contact(a, b, tolerance, |Contact { polygon, origin, a_slot, lies_on_a }| {
        let plane = Frame::of(&relative(&a.corners(a_slot), origin)).plane();
        let on_a = |corner| origin + if lies_on_a { corner } else { corner - plane.normal * plane.height(corner) };
        for facet in polygon.fan() {
            let facet = if area_vector(&facet).dot(plane.normal) < 0.0 { reversed(facet) } else { facet };
            mesh.push_triangle(facet.map(on_a))?;
        }
        Ok(())
    })?;
    mesh.build()
}
