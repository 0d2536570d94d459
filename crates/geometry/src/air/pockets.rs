//! The pockets of air in a solid are the parts of its boundary that face inward.

use super::slits::shut_slits;
use crate::boolean::{Faceted, Operation, Precision, Solid};
use crate::build::{Edges, Sets, Use};
use crate::derive::Hull;
use crate::primitive::{Frame, area_vector, cone_volume, is_needle, midpoint, reversed};
use crate::topology::DEFAULT_TOLERANCE;
use crate::transform::{append_mapped, transform};
use crate::{
    Aabb, Affine, Body, BodyBuf, Error, Mesh, Result, Role, Triangle, Vec3, host, non_negative, sortable_bits,
};

pub const MAX_ENCLOSING_FACETS: usize = 1_000_000;
const MAX_SHEETS: usize = 100_000;

/// Each pocket of air that the body shuts in, as a solid that reaches up to its faces, the largest first.
/// Slits narrower than `gap` count as shut.
///
/// ```
/// use pgbody_geometry::{Vec3, air, boolean, construct, measure};
///
/// let block = construct::cuboid(Vec3::new(-1.0, -1.0, -1.0), Vec3::new(5.0, 4.0, 3.0))?;
/// let room = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 3.0, 2.0))?;
/// let walls = boolean::subtract(&block.body(), &room.body(), 1e-4)?;
/// let found = air::enclosed_spaces(&walls.body(), 0.01)?;
/// assert_eq!(found.len(), 1);
/// assert!((measure::volume(&found[0].body()) - 24.0).abs() < 1e-6);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn enclosed_spaces(body: &Body<'_>, gap: f64) -> Result<Vec<BodyBuf>> {
    let gap = non_negative("gap", gap)?;
    if body.boundary().len() > MAX_ENCLOSING_FACETS || body.slots(Role::Sheet).len() > MAX_SHEETS {
        let limits = format!("{MAX_ENCLOSING_FACETS} facets, of which {MAX_SHEETS} may be open");
        return Err(Error::limit(format!(
            "a body that encloses spaces may have at most {limits}; take one storey at a time"
        )));
    } else if body.is_empty() || gap >= body.bounds().size().min_element() {
        return Ok(Vec::new());
    }
    // Near the origin, where doubles are finer.
    let origin = body.bounds().center().round();
    let (mut local, is_far) = (Mesh::new(), origin.length() > 1e4);
    append_mapped(&mut local, body.members().filter(|_| is_far), &Affine::from_translation(-origin))?;
    let local = local.build()?;
    let body = if is_far { &local.body() } else { body };
    let precision = Precision::new([*body.bounds()], DEFAULT_TOLERANCE.min(1e-4 * body.bounds().size().max_element()))?;
    let solid = Solid::of(body, precision).combine(Operation::Unite, thickened_sheets(body, precision)?, precision)?;
    let solid = if gap > precision.snap { shut_slits(solid, gap, precision)? } else { solid };
    let boundary = Faceted::sealed(&solid.into_triangles(precision)?, body.bounds().crack_width(), precision.grain);
    let spaces = spaces(sides_of_air(&boundary), gap.max(precision.snap))?;
    if is_far {
        spaces.iter().map(|space| transform(&space.body(), &Affine::from_translation(origin))).collect()
    } else {
        Ok(spaces)
    }
}

/// Open faces shut air in too.
fn thickened_sheets(body: &Body<'_>, precision: Precision) -> Result<Solid> {
    let plate = |facet: Triangle| {
        let step = Frame::of(&facet).normal * 1.2 * precision.snap;
        Hull::of(facet.map(|corner| [corner - step, corner + step]).as_flattened(), precision).into_solid()
    };
    Solid::union_of(
        body.triangles(body.slots(Role::Sheet))
            .filter(|facet| !is_needle(facet, precision.snap))
            .filter_map(plate)
            .collect(),
        precision,
    )
}

/// The facets that face one stretch of air. Where solids meet along an edge, the air on its two sides stays apart.
fn sides_of_air(boundary: &Faceted) -> Vec<Vec<Triangle>> {
    let mut sets = Sets::new(boundary.facets.len());
    for uses in Edges::exact(boundary.facets.iter().copied()).groups() {
        host::poll();
        let [from, to] = uses[0].edge.map(|vertex| boundary.points[vertex as usize]);
        let along = (to - from).normalize_or(Vec3::X);
        let across = along.any_orthonormal_vector();
        let angle = |used: &Use| {
            let wing = midpoint(&boundary.corners(used.facet as usize)) - from;
            sortable_bits(wing.dot(along.cross(across)).atan2(wing.dot(across)))
        };
        let mut fan: Vec<&Use> = uses.iter().collect();
        if fan.len() > 2 {
            fan.sort_by_key(|used| angle(used));
        }
        // A facet that walks the edge forward has its air on the side of greater angles.
        for (at, used) in fan.iter().enumerate().filter(|(_, used)| used.forward) {
            if let Some(next) = fan.iter().cycle().skip(at).take(fan.len()).find(|next| !next.forward) {
                sets.join(used.facet, next.facet);
            }
        }
    }
    let groups = sets.groups(0..boundary.facets.len() as u32, |facet| facet);
    groups
        .into_iter()
        .map(|facets| facets.into_iter().map(|facet| reversed(boundary.corners(facet as usize))).collect())
        .collect()
}

/// The sides face out of the air. Those with a negative volume are things that stand free in it.
fn spaces(sides: Vec<Vec<Triangle>>, least_width: f64) -> Result<Vec<BodyBuf>> {
    let volume = |facets: &[Triangle]| facets.iter().map(|facet| cone_volume(facet, facets[0][0])).sum::<f64>();
    let (mut pockets, islands): (Vec<_>, Vec<_>) = sides.into_iter().partition(|facets| volume(facets) > 0.0);
    pockets.retain(|facets| {
        let area: f64 = facets.iter().map(|facet| area_vector(facet).length() / 2.0).sum();
        6.0 * volume(facets) >= 0.999 * least_width * area
    });
    pockets.sort_by_cached_key(|facets| !sortable_bits(volume(facets)));
    let mut spaces = pockets
        .iter()
        .map(|facets| Mesh::from_triangles(facets.iter().copied())?.build())
        .collect::<Result<Vec<_>>>()?;
    let mut changed = vec![false; spaces.len()];
    for island in islands {
        host::poll();
        let bounds = Aabb::of(island.as_flattened());
        let largest =
            island.iter().max_by_key(|facet| sortable_bits(area_vector(facet).length())).unwrap_or(&island[0]);
        let holds = |space: &BodyBuf| space.body().bounds().covers(&bounds) && space.body().encloses(midpoint(largest));
        if let Some(smallest) = spaces.iter().rposition(holds) {
            pockets[smallest].extend(island);
            changed[smallest] = true;
        }
    }
    for (space, facets) in
        spaces.iter_mut().zip(pockets).zip(changed).filter_map(|(pair, changed)| changed.then_some(pair))
    {
        *space = Mesh::from_triangles(facets)?.build()?;
    }
    Ok(spaces)
}
