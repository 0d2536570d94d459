//! What travels to the page: frames of two lengths, some JSON, and the arrays that it describes. All is little-endian.

use pgbody_geometry::primitive::area_vector;
use pgbody_geometry::{Dimension, Mesh, Vec3};
use pgbody_project::database::{ServerError, code_of};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

/// An edge is drawn where its faces fold by more than the angle of this cosine.
const CREASE: f64 = 0.8;

pub fn frame(header: &Value, arrays: &[u8]) -> Vec<u8> {
    let header = header.to_string();
    [&(header.len() as u32).to_le_bytes(), &(arrays.len() as u32).to_le_bytes(), header.as_bytes(), arrays].concat()
}

pub fn failure(error: &anyhow::Error) -> Value {
    let server = error.downcast_ref::<ServerError>();
    // No code at all, or one for a broken connection or a shutdown.
    let is_lost = server.is_some()
        && ["", "08", "57P"]
            .iter()
            .any(|&start| code_of(error).starts_with(start) && start.is_empty() == code_of(error).is_empty());
    json!({ "error": format!("{error:#}"), "position": server.and_then(|error| error.position), "is_lost": is_lost })
}

/// Appends its vertices about its center in single precision, and then the numbers of its faces, lines and points.
pub fn add_shape(mesh: &Mesh, arrays: &mut Vec<u8>) -> Value {
    let (vertices, facets) = mesh.indexed();
    let (mut indices, mut facets) = ([Vec::new(), Vec::new(), Vec::new()], facets.iter());
    let mut unpaired: FxHashMap<[u32; 2], Vec3> = FxHashMap::default();
    for (dimension, corners) in mesh.members() {
        for (corners, numbers) in corners.zip(facets.by_ref()) {
            indices[2 - dimension as usize].extend(&numbers[..=dimension as usize]);
            let normal = area_vector(&corners).normalize_or_zero();
            for [from, to] in (0..3)
                .filter(|_| dimension == Dimension::Triangles)
                .map(|side| [numbers[side], numbers[(side + 1) % 3]])
            {
                match unpaired.remove(&[from.min(to), from.max(to)]) {
                    Some(other) if other.dot(normal).abs() < CREASE && other != Vec3::ZERO && normal != Vec3::ZERO => {
                        indices[1].extend([from, to])
                    }
                    Some(_) => {}
                    None => _ = unpaired.insert([from.min(to), from.max(to)], normal),
                }
            }
        }
    }
    indices[1].extend(unpaired.into_keys().flatten());
    let (center, is_wide) = (mesh.bounds().center(), vertices.len() > usize::from(u16::MAX));
    arrays
        .extend(vertices.iter().flat_map(|&vertex| (vertex - center).as_vec3().to_array()).flat_map(f32::to_le_bytes));
    for index in indices.iter().flatten() {
        arrays.extend(&u32::to_le_bytes(*index)[..if is_wide { 4 } else { 2 }]);
    }
    arrays.resize(arrays.len().next_multiple_of(4), 0);
    json!({ "center": center.to_array(), "vertices": vertices.len(), "indices": indices.map(|indices| indices.len()) })
}
