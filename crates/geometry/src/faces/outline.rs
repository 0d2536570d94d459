use super::flats::Flats;
use super::paths::{paths, rim_paths, wire_paths};
use crate::build::LooseEnds;
use crate::{Body, BodyBuf, Mesh, Result, Role, host};

/// The edges between the faces of a solid, and the rim of a surface. Lines and points are their own outline.
pub fn outline(body: &Body<'_>) -> Result<BodyBuf> {
    let mut mesh = Mesh::new();
    for path in [paths(body, &creases(body)), rim_paths(body), wire_paths(body)].into_iter().flatten() {
        mesh.end_member();
        match path.as_slice() {
            &[point] => mesh.push_point(point)?,
            corners => corners.windows(2).try_for_each(|ends| mesh.push_segment(ends[0], ends[1]))?,
        }
    }
    mesh.build()
}

/// The edges of the skin that lie inside no face.
fn creases(body: &Body<'_>) -> Vec<[u32; 2]> {
    if !body.is_solid() {
        return Vec::new();
    }
    let (flats, skin) = (Flats::of(body), body.slots(Role::Skin));
    let mut face_of = vec![0; body.slots(Role::Sheet).end as usize];
    for (number, face) in flats.faces.iter().enumerate() {
        host::poll();
        for &slot in flats.slots_of(face) {
            face_of[slot as usize] = number;
        }
    }
    let mut creases = Vec::new();
    for uses in flats.edges.groups() {
        let mut faces = uses.iter().filter(|used| skin.contains(&used.facet)).map(|used| face_of[used.facet as usize]);
        if let Some(first) = faces.next()
            && faces.any(|face| face != first)
        {
            creases.push(uses[0].edge);
        }
    }
    without_overlaps(&creases, body)
}

/// Where four faces meet, each two of them may part their edge at other points.
fn without_overlaps(edges: &[[u32; 2]], body: &Body<'_>) -> Vec<[u32; 2]> {
    let crack = body.bounds().crack_width();
    let ends = LooseEnds::of(edges.iter().copied(), body.vertices());
    let welds = ends.welds(crack);
    let welded = edges.iter().map(|ends| ends.map(|end| welds.target_of(end))).filter(|[from, to]| from != to);
    let mut welded: Vec<[u32; 2]> = welded.map(|[from, to]| [from.min(to), from.max(to)]).collect();
    host::sort_by_key(&mut welded, |&edge| edge);
    welded.dedup();
    let junctions = LooseEnds::of(welded.iter().copied(), body.vertices()).junctions(welded.iter().copied(), crack);
    let mut pieces = Vec::new();
    for [mut from, end] in welded {
        host::poll();
        for &to in junctions.stops_on([from, end]).iter().chain([&end]) {
            pieces.push([std::mem::replace(&mut from, to), to]);
        }
    }
    pieces
}
