use super::flats::Flats;
use crate::{Body, BodyBuf, Kind, Mesh, Result, Vec3};

pub struct FlatFace {
    pub shape: BodyBuf,
    pub area: f64,
    /// Outward on a solid. An open face keeps the side that it was given.
    pub normal: Vec3,
}

/// Visits each connected flat part of the boundary, the largest first.
pub fn each_face(body: &Body<'_>, mut visit: impl FnMut(FlatFace)) -> Result<()> {
    let flats = Flats::of(body);
    for face in &flats.faces {
        let shape = Mesh::from_triangles(flats.triangles(face, face.normal))?.build()?;
        // Needles alone make a line.
        if !matches!(shape.body().kind(), Kind::Line | Kind::Point) {
            visit(FlatFace { shape, area: face.area, normal: face.normal + 0.0 });
        }
    }
    Ok(())
}
