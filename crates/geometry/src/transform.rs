//! Moved, scaled and rotated copies of bodies.

use crate::construct::sin_cos_of_turns;
use crate::mesh::Dimension;
use crate::primitive::reversed;
use crate::{Aabb, Affine, Body, BodyBuf, Error, Mat3, Mesh, Result, Vec3};

/// Maps every given vertex. A mirror also turns facets over, so that they face as they did. A rigid motion
/// keeps the skin and the tree, which any other map works out anew.
pub fn transform(body: &Body<'_>, map: &Affine) -> Result<BodyBuf> {
    if !map.is_finite() {
        return Err(Error::invalid("a transform must not hold NaN or an infinite value"));
    }
    if *map == Affine::IDENTITY {
        return Ok(body.copied());
    }
    if is_rigid(map) && !body.is_empty() {
        let bounds = body.bounds_under(map)?;
        if !rounds_coarsely(body.bounds()) && !rounds_coarsely(&bounds) {
            return Ok(body.moved(map, bounds));
        }
    }
    let mut mesh = Mesh::new();
    append_mapped(&mut mesh, body.members(), map)?;
    mesh.build()
}

/// Whether the map keeps lengths, but for rounding. It may mirror.
pub fn is_rigid(map: &Affine) -> bool {
    (map.matrix3.transpose() * map.matrix3).abs_diff_eq(Mat3::IDENTITY, 1e-12)
}

/// Whether doubles are so coarse there that they decide which faces of a body coincide.
fn rounds_coarsely(bounds: &Aabb) -> bool {
    crate::build::film(bounds) <= 4.0 * bounds.resolution()
}

/// Adds mapped copies of members to a mesh.
pub fn append_mapped(
    mesh: &mut Mesh,
    mut members: impl Iterator<Item = (Dimension, impl Iterator<Item = crate::Triangle>)>,
    map: &Affine,
) -> Result<()> {
    let mirrors = map.matrix3.determinant() < 0.0;
    members.try_for_each(|(dimension, facets)| {
        let mapped = facets.map(|corners| corners.map(|corner| map.transform_point3(corner)));
        mesh.push_member(
            dimension,
            mapped
                .map(|corners| if mirrors && dimension == Dimension::Triangles { reversed(corners) } else { corners }),
        )
    })
}

/// Counter-clockwise about an axis through the origin, seen from its positive end. Quarter turns are exact.
pub fn rotation(axis: usize, degrees: f64) -> Affine {
    let (sine, cosine) = sin_cos_of_turns(degrees % 360.0 / 360.0);
    let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
    let mut columns = Vec3::AXES;
    columns[u] = Vec3::AXES[u] * cosine + Vec3::AXES[v] * sine;
    columns[v] = Vec3::AXES[v] * cosine - Vec3::AXES[u] * sine;
    Affine::from_mat3(Mat3::from_cols(columns[0], columns[1], columns[2]))
}

/// The index of the axis named x, y or z, in either case.
pub fn axis_index(name: &str) -> Result<usize> {
    ["x", "y", "z"]
        .iter()
        .position(|axis| name.eq_ignore_ascii_case(axis))
        .ok_or_else(|| Error::invalid(format!("axis must be x, y or z, but is \"{name}\"")))
}
