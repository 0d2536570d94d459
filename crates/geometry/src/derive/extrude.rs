use crate::boolean::{self, Faceted, Operation, Precision, Solid};
use crate::build::Edges;
use crate::construct::split_quad;
use crate::mesh::VertexPool;
use crate::primitive::{area_vector, is_needle, reversed};
use crate::{Body, BodyBuf, Error, Mesh, Result, Role, Triangle, Vec3};

pub const MAX_SWEPT_FACES: usize = 100_000;

/// All points that the body passes on its way along `offset`: points give lines, lines surfaces, and
/// surfaces and solids give solids.
pub fn extrude(body: &Body<'_>, offset: Vec3) -> Result<BodyBuf> {
    if !offset.is_finite() {
        return Err(Error::invalid("the offset of an extrusion must not be NaN or infinite"));
    }
    if offset == Vec3::ZERO {
        let mut mesh = Mesh::new();
        body.append_to(&mut mesh)?;
        return mesh.build();
    }
    match (body.is_solid(), body.has_thin_parts()) {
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
    Mesh::from_triangles(solid.combine(Operation::Unite, prisms, precision)?.into_triangles(precision)?)?.build()
}

/// What facets sweep that all face along the offset. Their inner edges cancel, and folds remain.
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
    let mut mesh = Mesh::new();
    let (mut lids, mut edge_on) = (Vec::new(), Vec::new());
    for slot in body.slots(Role::Sheet) {
        let normal = area_vector(&body.corners(slot));
        let lean = normal.normalize_or_zero().dot(offset);
        match lean.abs() > 1e-12 * offset.length() {
            true => lids.push(if lean > 0.0 { body.vertex_numbers(slot) } else { reversed(body.vertex_numbers(slot)) }),
            false => edge_on.push(body.corners(slot)),
        }
    }
    mesh.push_member(crate::Dimension::Triangles, prism(body.vertices(), &lids, offset))?;
    let wires = body.triangles(body.slots(Role::Wire)).map(|[from, to, _]| [from, to]);
    let (dots, segments): (Vec<_>, Vec<_>) =
        wires.chain(edge_on.iter().flat_map(crate::primitive::sides)).partition(|[from, to]| from == to);
    let strips = segments
        .iter()
        .flat_map(|&ends| swept(ends, offset))
        .filter(|facet| edge_on.is_empty() || !is_needle(facet, 0.0));
    edge_on.iter().copied().chain(strips).try_for_each(|facet| mesh.push_triangle(facet))?;
    dots.iter().try_for_each(|&[dot, _]| mesh.push_segment(dot, dot + offset))?;
    mesh.build()
}
