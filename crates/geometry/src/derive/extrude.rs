use super::convex_hull::flat_hull;
use crate::boolean::{self, Faceted, Operation, Precision, Solid};
use crate::build::{Edges, Sets};
use crate::construct::split_quad;
use crate::mesh::VertexPool;
use crate::primitive::{Frame, is_needle, relative, reversed};
use crate::topology::facet_sticks_out;
use crate::triangulate::halve;
use crate::{Body, BodyBuf, Error, Mesh, Result, Role, Triangle, Vec2, Vec3, host};

pub const MAX_SWEPT_FACES: usize = 100_000;
/// In cracks. The two sides of a thinner one would be welded together.
const THINNEST_PRISM: f64 = 4.0;
/// A facet that meets the offset at this sine or more sweeps a solid, however small it is.
const STEEP: f64 = 0.01;

/// All points that the body passes on its way along `offset`: points give lines, lines surfaces, and
/// surfaces and solids give solids.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, derive, measure};
///
/// let cube = construct::cuboid(Vec3::ZERO, Vec3::new(1.0, 1.0, 1.0))?;
/// let swept = derive::extrude(&cube.body(), Vec3::new(2.0, 0.0, 0.0))?;
/// assert!((measure::volume(&swept.body()) - 3.0).abs() < 1e-9);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn extrude(body: &Body<'_>, offset: Vec3) -> Result<BodyBuf> {
    if !offset.is_finite() {
        return Err(Error::invalid("the offset of an extrusion must not be NaN or infinite"));
    }
    if offset == Vec3::ZERO {
        let mut mesh = Mesh::new();
        body.append_to(&mut mesh)?;
        return mesh.build();
    }
    match (body.is_solid(), boolean::has_given_thin_parts(body)) {
        (false, _) => sweep_thin_parts(body, offset),
        (true, false) => sweep_solid(body, offset),
        (true, true) => {
            boolean::unite(&[sweep_solid(body, offset)?.body(), sweep_thin_parts(body, offset)?.body()], 0.0)
        }
    }
}

/// The solid, and the prism that each of its leading faces sweeps.
fn sweep_solid(body: &Body<'_>, offset: Vec3) -> Result<BodyBuf> {
    let (start, end) = (*body.bounds(), body.bounds().shifted(offset));
    [end.min, end.max].into_iter().try_for_each(crate::mesh::check_point)?;
    let precision = Precision::new([start, end], 10.0 * start.crack_width())?;
    let solid = Solid::of(body, precision).tidied(precision)?;
    let leading: Vec<_> =
        solid.boundary.faces.iter().filter(|face| face.flat.normal.dot(offset) > precision.grain).collect();
    if leading.len() > MAX_SWEPT_FACES {
        return Err(Error::limit(format!(
            "extrude takes a solid of at most {MAX_SWEPT_FACES} leading faces; use it on the parts"
        )));
    }
    let prism = |facets: std::ops::Range<usize>| {
        let (pool, facets) = VertexPool::of(&prism(&solid.boundary.points, &solid.boundary.facets[facets], offset));
        Solid::bounded_by(Faceted::new(pool.points, &facets, precision.grain))
    };
    let prisms = Solid::union_of(leading.iter().map(|face| prism(face.facets.clone())).collect(), precision)?;
    solid.combine(Operation::Unite, prisms, precision)?.into_body(precision)
}

/// What facets sweep that all face along the offset. Their inner edges cancel.
fn prism(points: &[Vec3], lids: &[[u32; 3]], offset: Vec3) -> Vec<Triangle> {
    let point = |vertex: u32| points[vertex as usize];
    let ends = lids.iter().map(|lid| lid.map(point)).flat_map(|lid| [reversed(lid), lid.map(|corner| corner + offset)]);
    let edges = Edges::exact(lids.iter().copied());
    ends.chain(edges.unbalanced().flat_map(|edge| swept(edge.map(point), offset))).collect()
}

fn swept([from, to]: [Vec3; 2], offset: Vec3) -> [Triangle; 2] {
    split_quad([from, to, to + offset, from + offset])
}

fn sweep_thin_parts(body: &Body<'_>, offset: Vec3) -> Result<BodyBuf> {
    let (start, end) = (*body.bounds(), body.bounds().shifted(offset));
    let crack = start.union(&end).crack_width();
    let (mut lids, mut strips, mut grazing) = (Vec::new(), Vec::new(), Vec::new());
    for slot in boolean::open_sheets(body) {
        host::poll();
        let (frame, vertices) = (Frame::of(&body.corners(slot)), body.vertex_numbers(slot));
        let sine = frame.normal.dot(offset.normalize());
        if sine.abs() < STEEP && sweeps_nothing(&frame, offset, THINNEST_PRISM * crack) {
            strips.extend(swept_in_plane(&frame, offset));
            continue;
        }
        lids.push(if sine > 0.0 { vertices } else { reversed(vertices) });
        if sine.abs() < STEEP {
            grazing.push(frame);
        }
    }
    let mut mesh = Mesh::new();
    match patches(&lids).as_slice() {
        [] => {}
        [lids] => mesh.push_member(crate::Dimension::Triangles, prism(body.vertices(), lids, offset))?,
        several => {
            [end.min, end.max].into_iter().try_for_each(crate::mesh::check_point)?;
            let precision = Precision::new([start, end], 0.0)?;
            let solid = |lids: &Vec<[u32; 3]>| {
                Ok(Solid::of(&Mesh::from_triangles(prism(body.vertices(), lids, offset))?.build()?.body(), precision))
            };
            let solids = several.iter().map(solid).collect::<Result<_>>()?;
            let united = Solid::union_of(solids, precision)?.into_body(precision)?;
            united.body().append_to(&mut mesh)?;
            // A cut can shorten the thin edge of a wedge.
            let is_lost = |strip: &Triangle| facet_sticks_out(strip, &united.body(), THINNEST_PRISM * crack);
            strips.extend(grazing.iter().flat_map(|frame| swept_in_plane(frame, offset)).filter(is_lost));
        }
    }
    let wires = body.triangles(body.slots(Role::Wire)).map(|[from, to, _]| [from, to]);
    let (dots, segments): (Vec<_>, Vec<_>) = wires.partition(|[from, to]| from == to);
    strips.extend(segments.iter().flat_map(|&ends| swept(ends, offset)));
    strips.into_iter().try_for_each(|facet| mesh.push_triangle(facet))?;
    dots.iter().try_for_each(|&[dot, _]| mesh.push_segment(dot, dot + offset))?;
    mesh.build()
}

/// Lids that hang together without a fold. Where the prisms of several overlap, their walls cross at angles so small
/// that only a Boolean unites them surely.
fn patches(lids: &[[u32; 3]]) -> Vec<Vec<[u32; 3]>> {
    let mut sets = Sets::new(lids.len());
    for uses in Edges::exact(lids.iter().copied()).groups() {
        if let [one, other] = uses
            && one.forward != other.forward
        {
            sets.join(one.facet, other.facet);
        }
    }
    let groups = sets.groups(0..lids.len() as u32, |lid| lid);
    groups.into_iter().map(|group| group.into_iter().map(|lid| lids[lid as usize]).collect()).collect()
}

/// Whether what a facet sweeps is too thin for a solid.
fn sweeps_nothing(frame: &Frame, offset: Vec3, least_thickness: f64) -> bool {
    let shadow = relative(&frame.corners, frame.corners[0]).map(|corner| corner.reject_from(offset));
    frame.normal.dot(offset).abs() <= least_thickness || is_needle(&shadow, least_thickness)
}

/// The outline of a facet at both ends of its way, filled.
fn swept_in_plane(frame: &Frame, offset: Vec3) -> Vec<Triangle> {
    let points = [frame.corners, frame.corners.map(|corner| corner + offset)];
    let flatten =
        |point: Vec3| Vec2::from([frame.along, frame.across].map(|axis| (point - frame.corners[0]).dot(axis)));
    halve(&flat_hull(points.as_flattened(), flatten, 0.0)).into_iter().collect()
}
