//! Curves that are given in the parameters of an elementary surface.

use super::curve::Curve;
use super::piece::{Piece, sin_cos};
use crate::drawing::Drawing;
use crate::placements::axes::position;
use crate::step::Entity;
use pgbody_geometry::{Result, Vec3};

pub(super) fn lifted(surface: &Entity<'_>, flat: Curve, drawing: &Drawing) -> Result<Option<Curve>> {
    let (major, minor) = match surface.class() {
        "IfcPlane" => return Ok(Some(flat.mapped(&position(surface, 0)?))),
        "IfcCylindricalSurface" => (surface.positive(1)?, None),
        "IfcSphericalSurface" => (0.0, Some(surface.positive(1)?)),
        "IfcToroidalSurface" => (surface.positive(1)?, Some(surface.positive(2)?)),
        _ => return Err(surface.fault("cannot carry a curve that is given only in its parameters")),
    };
    let (place, radians, start) = (position(surface, 0)?, drawing.radians, flat.start());
    let lift = move |at: Vec3| {
        let (reach, height) = minor.map_or((major, at.y), |minor| {
            let (sine, cosine) = sin_cos(at.y * radians);
            (major + minor * cosine, minor * sine)
        });
        let (sine, cosine) = sin_cos(at.x * radians);
        place.transform_point3(Vec3::new(reach * cosine, reach * sine, height))
    };
    Ok(Curve::joined(
        start,
        flat.into_spans().map(|(piece, span)| (Piece::free([0.0, 1.0], move |share| lift(piece.at(share))), span)),
    ))
}
