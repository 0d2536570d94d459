//! Triangles that name their vertices, as the program sends them to the server: a fifth the size of their WKB.
//!
//! After the mark come the counts of members and vertices, each member's count of facets, the vertices as doubles, and
//! three vertex numbers for each facet. All is little-endian, and counts and numbers have 32 bits.

use pgbody_geometry::{Dimension, Error, ErrorKind, Mesh, Result, Vec3};

/// WKB begins with 0 or 1.
const MARK: &[u8; 8] = b"pgbodyM1";

/// In bytes. `None` for a mesh that has points or lines, which cannot be packed.
pub fn packed_size(mesh: &Mesh) -> Option<usize> {
    let (vertices, facets) = mesh.indexed();
    let size = MARK.len() + 4 * (2 + mesh.members().len()) + size_of_val(vertices) + size_of_val(facets);
    mesh.members().all(|(dimension, _)| dimension == Dimension::Triangles).then_some(size)
}

pub fn write_packed(mesh: &Mesh) -> Option<Vec<u8>> {
    let (mut bytes, (vertices, facets)) = (Vec::with_capacity(packed_size(mesh)?), mesh.indexed());
    bytes.extend(MARK);
    bytes.extend([mesh.members().len(), vertices.len()].into_iter().flat_map(|count| (count as u32).to_le_bytes()));
    bytes.extend(mesh.members().flat_map(|(_, facets)| (facets.len() as u32).to_le_bytes()));
    bytes.extend(vertices.iter().flat_map(Vec3::to_array).flat_map(f64::to_le_bytes));
    bytes.extend(facets.as_flattened().iter().flat_map(|number| number.to_le_bytes()));
    Some(bytes)
}

/// `None` for bytes without the mark.
pub fn read_packed(bytes: &[u8]) -> Option<Result<Mesh>> {
    bytes.strip_prefix(MARK).map(read)
}

fn read(mut rest: &[u8]) -> Result<Mesh> {
    let number = |bytes: &[u8; 4]| u32::from_le_bytes(*bytes) as usize;
    let counts = take::<4>(&mut rest, 2)?;
    let members = take::<4>(&mut rest, number(&counts[0]))?;
    let coordinates = take::<8>(&mut rest, 3 * number(&counts[1]))?;
    let vertex = |bytes: &[u8; 4]| match coordinates.as_chunks::<3>().0.get(number(bytes)) {
        Some(point) => Ok(Vec3::from(point.map(f64::from_le_bytes))),
        None => Err(malformed(format!("names vertex {} of {}", number(bytes), coordinates.len() / 3))),
    };
    let mut mesh = Mesh::new();
    for count in members {
        pgbody_geometry::host::poll();
        for [a, b, c] in take::<4>(&mut rest, 3 * number(count))?.as_chunks::<3>().0 {
            mesh.push_triangle([vertex(a)?, vertex(b)?, vertex(c)?])?;
        }
        mesh.end_member();
    }
    if rest.is_empty() { Ok(mesh) } else { Err(malformed(format!("has {} bytes after its end", rest.len()))) }
}

fn take<'a, const SIZE: usize>(rest: &mut &'a [u8], count: usize) -> Result<&'a [[u8; SIZE]]> {
    let taken = rest.split_off(..count.saturating_mul(SIZE));
    Ok(taken.ok_or_else(|| malformed(format!("ends too early for {count} numbers")))?.as_chunks().0)
}

fn malformed(what: String) -> Error {
    Error::new(ErrorKind::MalformedBinary, format!("a packed mesh {what}"))
}
