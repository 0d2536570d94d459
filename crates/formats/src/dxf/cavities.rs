//! Loose faces are sorted into bodies by their shared corners, which would make a cavity a body of its own.

use pgbody_geometry::primitive::{area_vector, relative};
use pgbody_geometry::{Aabb, BodyBuf, Mesh, Result, Triangle, host, mend};

/// Adds each closed shell to the smallest one around it, if they face opposite ways and that is no cavity itself.
pub(super) fn joined_with_cavities(mut shells: Vec<Vec<Triangle>>) -> Result<Vec<Vec<Triangle>>> {
    let measure = |(index, facets): (usize, &Vec<Triangle>)| {
        let bounds = Aabb::of(facets.as_flattened());
        let cones =
            facets.iter().map(|facet| relative(facet, bounds.min)).map(|facet| area_vector(&facet).dot(facet[0]));
        (mend::unpaired_edges(facets) == 0).then(|| (index, bounds, cones.sum::<f64>()))
    };
    let mut closed: Vec<(usize, Aabb, f64)> = shells.iter().enumerate().filter_map(measure).collect();
    if closed.iter().all(|shell| shell.2 > 0.0) || closed.iter().all(|shell| shell.2 < 0.0) {
        return Ok(shells);
    }
    host::sort_by_key(&mut closed, |shell| !shell.2.abs().to_bits());
    let mut bodies: Vec<Option<BodyBuf>> = vec![None; closed.len()];
    let mut owners: Vec<Option<usize>> = vec![None; closed.len()];
    for (rank, &(index, bounds, volume)) in closed.iter().enumerate() {
        host::poll();
        for (outer_rank, &(outer, _, outer_volume)) in
            closed[..rank].iter().enumerate().rev().filter(|(_, outer)| outer.1.covers(&bounds))
        {
            let body = match &mut bodies[outer_rank] {
                Some(body) => body,
                unbuilt => unbuilt.insert(Mesh::from_triangles(shells[outer].iter().copied())?.build()?),
            };
            if shells[index].as_flattened().iter().all(|&corner| body.body().encloses(corner)) {
                owners[rank] = (volume * outer_volume < 0.0 && owners[outer_rank].is_none()).then_some(outer);
                break;
            }
        }
    }
    for (&(index, ..), owner) in closed.iter().zip(owners) {
        if let Some(owner) = owner {
            let cavity = std::mem::take(&mut shells[index]);
            shells[owner].extend(cavity);
        }
    }
    shells.retain(|facets| !facets.is_empty());
    Ok(shells)
}
