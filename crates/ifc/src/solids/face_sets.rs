//! Meshes whose faces name their corners in one list.

use crate::step::Entity;
use ifc_lite_core::AttributeValue;
use pgbody_geometry::boolean::span_rings;
use pgbody_geometry::{Error, Result, Triangle, Vec3, host};

/// The corners, in the order of a second list where there is one.
fn corners(set: &Entity<'_>, detour: usize) -> Result<Vec<Vec3>> {
    let points = set.point_list(0)?;
    // The first edition of IFC4 has lists of normals' numbers in that place.
    let detour = set
        .value(detour)
        .filter(|places| places.as_list().and_then(<[_]>::first).is_some_and(|first| first.as_list().is_none()));
    detour.map(|places| set.pick(places, &points)).unwrap_or(Ok(points))
}

pub(super) fn triangulated(set: &Entity<'_>, faults: &mut Vec<Error>) -> Result<Vec<Triangle>> {
    let (points, flags) = (corners(set, 4)?, set.list(5));
    // In a terrain, a negative flag marks a void or a hole.
    let shows = |index: usize| flags.get(index).and_then(AttributeValue::as_int).is_none_or(|flag| flag >= 0);
    let mut facets = Vec::with_capacity(set.list(3).len());
    for (_, face) in set.list(3).iter().enumerate().filter(|&(index, _)| shows(index)) {
        host::poll();
        match set
            .pick(face, &points)
            .and_then(|corners| Triangle::try_from(corners).map_err(|_| set.fault("has a face that is no triangle")))
        {
            Ok(facet) => facets.push(facet),
            Err(error) => faults.push(error),
        }
    }
    Ok(facets)
}

pub(super) fn polygonal(set: &Entity<'_>, faults: &mut Vec<Error>) -> Result<Vec<Triangle>> {
    let (points, mut facets) = (corners(set, 3)?, Vec::new());
    for face in set.follow_all(2) {
        let add = |face: Entity<'_>| {
            let rings: Vec<Vec<Vec3>> = face
                .value(0)
                .into_iter()
                .chain(face.list(1))
                .map(|ring| face.pick(ring, &points))
                .collect::<Result<_>>()?;
            span_rings(&rings, &mut facets).map_err(|error| face.blame(error))
        };
        faults.extend(face.and_then(add).err());
    }
    Ok(facets)
}
