//! Facets for outlines as files give them: rings may run either way, touch, cross and repeat corners.

use super::{Flat, Outlines, Precision, Wear};
use crate::mesh::{VertexPool, check_point};
use crate::primitive::{reversed, ring_sides, ring_span};
use crate::triangulate::{FEW_CORNERS, flattening, simple_facets};
use crate::{Aabb, Result, Triangle, Vec3};
use glam::DVec2;

/// Facets whose boundary is exactly the rings, so that faces which share edges stay closed. The largest
/// ring is the outline, and gives the sense.
pub fn span_rings<R: AsRef<[Vec3]>>(rings: &[R], facets: &mut Vec<Triangle>) -> Result<()> {
    let rings = || rings.iter().map(AsRef::as_ref);
    rings().flatten().try_for_each(|&point| check_point(point))?;
    let normal =
        rings().map(ring_span).max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default();
    let grain = Aabb::of(rings().next().unwrap_or_default()).crack_width();
    if let (Some(ring), None) = (rings().next(), rings().nth(1))
        && (3..=FEW_CORNERS).contains(&ring.len())
    {
        let (flatten, numbers) = (flattening(normal), std::array::from_fn::<u32, FEW_CORNERS, _>(|at| at as u32));
        let emit = |facet: [u32; 3]| facets.push(facet.map(|at| ring[at as usize]));
        if simple_facets(&numbers[..ring.len()], |at| flatten(ring[at as usize]), grain, emit) {
            return Ok(());
        }
    }
    let mut pool = VertexPool::default();
    let mut outlines = Outlines::in_plane(Flat { point: Vec3::ZERO, normal: normal.normalize_or(Vec3::Z) }, Wear::None);
    let mut has_outline = false;
    for ring in rings() {
        let is_outline = !has_outline && ring_span(ring) == normal;
        has_outline |= is_outline;
        let weight = if is_outline || ring_span(ring).dot(normal) < 0.0 { 1 } else { -1 };
        for side in ring_sides(ring) {
            outlines.add(0, side.map(|end| pool.number(end)), weight);
        }
    }
    outlines.points = pool.points;
    let wound = outlines.wound(&[], grain)?;
    let facing = |(facet, winding): ([u32; 3], i32)| if winding < 0 { reversed(facet) } else { facet };
    facets.extend(wound.into_iter().map(|wound| facing(wound).map(|vertex| outlines.points[vertex as usize])));
    Ok(())
}

/// Facets for what an odd number of rings in one plane enclose, whichever way those run.
pub fn fill_rims(rings: &[Vec<Vec3>]) -> Result<Vec<Triangle>> {
    rings.iter().flatten().try_for_each(|&point| check_point(point))?;
    let largest = rings.iter().max_by_key(|ring| ring_span(ring).length_squared().to_bits());
    let Some(normal) = largest.and_then(|ring| ring_span(ring).try_normalize()) else { return Ok(Vec::new()) };
    let bounds = rings.iter().fold(Aabb::EMPTY, |all, ring| all.union(&Aabb::of(ring)));
    let (mut outlines, mut pool) =
        (Outlines::in_plane(Flat { point: bounds.center(), normal }, Wear::None), VertexPool::default());
    for side in rings.iter().flat_map(|ring| ring_sides(ring)) {
        outlines.add(0, side.map(|end| pool.number(end)), 1);
    }
    outlines.points = pool.points;
    let odd = outlines.wound(&[], bounds.crack_width())?.into_iter().filter(|(_, winding)| winding % 2 != 0);
    Ok(odd.map(|(facet, _)| facet.map(|vertex| outlines.points[vertex as usize])).collect())
}

/// The same as `span_rings` in a plane, on the numbers of the points. Points that end no edge become corners inside.
/// Each facet is counter-clockwise, and comes with how often the edges wind round it.
pub fn span_edges(points: &[DVec2], edges: &[[u32; 2]], inner: &[u32]) -> Result<Vec<([u32; 3], i32)>> {
    let mut outlines = Outlines::in_plane(Flat::GROUND, Wear::None);
    outlines.points = points.iter().map(|point| point.extend(0.0)).collect();
    outlines.points.iter().try_for_each(|&point| check_point(point))?;
    for &edge in edges {
        outlines.add(0, edge, 1);
    }
    outlines.wound(inner, 0.0)
}

/// Counter-clockwise facets for what the outline encloses and no hole does, at z = 0. They never overlap.
pub fn fill_area(outline: &[Vec3], holes: &[Vec<Vec3>]) -> Result<Vec<Triangle>> {
    let rings = || [outline].into_iter().chain(holes.iter().map(Vec::as_slice));
    rings().flatten().try_for_each(|&point| check_point(point))?;
    let grain = Precision::new([Aabb::of(outline)], f64::MAX)?.grain;
    let (mut outlines, mut pool) = (Outlines::in_plane(Flat::GROUND, Wear::Overlaid), VertexPool::default());
    for (index, ring) in rings().enumerate() {
        let weight = if index == 0 { 1 } else { HOLE_WEIGHT * ring_span(ring).z.signum() as i32 };
        for side in ring_sides(ring) {
            outlines.add(0, side.map(|end| pool.number(end.with_z(0.0))), weight);
        }
    }
    outlines.points = pool.points;
    outlines.tidy(grain)?;
    Ok(outlines
        .filled(grain, |winding| i32::from(winding != 0 && winding.abs() < HOLE_WEIGHT / 2))?
        .triangles()
        .collect())
}

/// More than twice as often as an outline winds round any point, so that the sum tells what lies in a hole.
const HOLE_WEIGHT: i32 = 64;
