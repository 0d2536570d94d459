use crate::boolean::{Faceted, Flat, Outlines, Precision, Wear, wires_in_order};
use crate::mesh::VertexPool;
use crate::primitive::{Frame, area_vector, is_needle, reversed};
use crate::topology::DEFAULT_TOLERANCE;
use crate::{Aabb, Body, BodyBuf, Dimension, Mesh, Result, Role, Triangle, host};

/// No more facets than this are overlaid at once, since their edges may cross each with each.
const AT_ONCE: usize = 256;

/// The shadow of a body from straight above, at z = 0. That of a line or an upright sheet is a line.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, derive, measure};
///
/// let wall = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 0.5, 3.0))?;
/// assert!((measure::area(&derive::footprint(&wall.body())?.body()) - 2.0).abs() < 1e-9);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn footprint(body: &Body<'_>) -> Result<BodyBuf> {
    let grain = Precision::new([*body.bounds()], DEFAULT_TOLERANCE)?.grain;
    let (mut shadows, mut wires) = (Vec::new(), wires_in_order(body));
    for slot in 0..body.slots(Role::Sheet).end {
        host::poll();
        let shadow = body.corners(slot).map(|corner| corner.with_z(0.0));
        let (is_sheet, faces_up) = (body.role(slot) == Role::Sheet, area_vector(&shadow).z > 0.0);
        if is_sheet && is_needle(&shadow, grain) {
            let [from, to, _] = Frame::of(&shadow).corners;
            wires.push((from, to));
        } else if is_sheet || faces_up {
            shadows.push(if faces_up { shadow } else { reversed(shadow) });
        }
    }
    let mut mesh = Mesh::new();
    mesh.push_member(Dimension::Triangles, overlaid(&mut shadows, grain)?.triangles())?;
    for (from, to) in wires {
        mesh.push_wire(from.with_z(0.0), to.with_z(0.0))?;
    }
    mesh.build()
}

/// What is left of counter-clockwise triangles in the plane without some others. Within each of the two, none may overlap.
pub(super) fn without(kept: &[Triangle], removed: &[Triangle], grain: f64) -> Result<BodyBuf> {
    let (pool, facets) = VertexPool::of(kept.iter().chain(removed));
    let mut outlines = Outlines { points: pool.points, ..Outlines::in_plane(Flat::GROUND, Wear::Overlaid) };
    for (number, facet) in facets.iter().enumerate() {
        outlines.add_facet(0, facet, if number < kept.len() { 1 } else { -1 });
    }
    Mesh::from_triangles(outlines.finish_covered(grain)?.triangles())?.build()
}

/// The triangles of a footprint, counter-clockwise.
pub(super) fn upward_triangles(plan: &Body<'_>) -> Vec<Triangle> {
    let upward = |facet: Triangle| if area_vector(&facet).z < 0.0 { reversed(facet) } else { facet };
    plan.triangles(plan.slots(Role::Sheet)).map(upward).collect()
}

/// The union of counter-clockwise triangles in the plane, half by half.
pub(super) fn overlaid(shadows: &mut [Triangle], grain: f64) -> Result<Faceted> {
    let (pool, facets) = if shadows.len() <= AT_ONCE {
        VertexPool::of(&*shadows)
    } else {
        let middles =
            shadows.iter().fold(Aabb::EMPTY, |all, shadow| all.union(&Aabb::at(shadow[0] + shadow[1] + shadow[2])));
        let (axis, half) = (middles.size().max_position(), shadows.len() / 2);
        shadows.select_nth_unstable_by_key(half, |[a, b, c]| crate::sortable_bits((a + b + c)[axis]));
        let (low, high) = shadows.split_at_mut(half);
        let halves: Vec<Triangle> =
            overlaid(low, grain)?.triangles().chain(overlaid(high, grain)?.triangles()).collect();
        VertexPool::of(&halves)
    };
    let mut outlines = Outlines { points: pool.points, ..Outlines::in_plane(Flat::GROUND, Wear::Overlaid) };
    for facet in &facets {
        outlines.add_facet(0, facet, 1);
    }
    outlines.finish_covered(grain)
}
