use super::flats::Flats;
use crate::{Body, BodyBuf, Error, Mesh, Result, Role, Vec3};

/// In radians. A face at just the given angle counts, however the body is turned.
const ROUNDING: f64 = 1e-6;

/// The faces whose outward normal is at most so many degrees from a direction. An open face looks both ways.
pub fn facing(body: &Body<'_>, direction: Vec3, degrees: f64) -> Result<BodyBuf> {
    let heading = (direction / direction.abs().max_element()).try_normalize();
    let heading = heading.ok_or_else(|| Error::invalid("the direction must be finite and not zero"))?;
    if !(0.0..=180.0).contains(&degrees) {
        return Err(Error::invalid(format!("degrees must be from 0 to 180, but is {degrees}")));
    }
    let (flats, mut mesh) = (Flats::of(body), Mesh::new());
    for face in &flats.faces {
        let is_back = face.role == Role::Sheet && face.normal.dot(heading) < 0.0;
        let normal = if is_back { -face.normal } else { face.normal };
        if normal.cross(heading).length().atan2(normal.dot(heading)) <= degrees.to_radians() + ROUNDING {
            flats.triangles(face, normal).try_for_each(|facet| mesh.push_triangle(facet))?;
        }
    }
    mesh.build()
}
