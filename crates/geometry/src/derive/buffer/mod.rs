//! All points within a distance are the body and, for each convex piece of its faces, the hull of that piece
//! and of the points that are nearest to it. The ball is a polytope, so neighbouring hulls fit exactly.

mod ball;
mod carve;
pub(super) mod convex;
mod nearest;

use super::convex_hull::Hull;
use crate::boolean::{Faceted, Operation, Precision, Solid, wires_in_order};
use crate::mesh::VertexPool;
use crate::primitive::{area_vector, reversed, sides};
use crate::topology::leaves_boundary;
use crate::{Body, BodyBuf, Error, Mat3, Mesh, Result, Role, Triangle, Vec3, host};
use ball::{BALL, Corners};
use carve::carve;
use convex::{convex_rings, convex_shells};
use nearest::Nearest;
use rustc_hash::FxHashMap;

pub const MAX_BUFFER_FACETS: usize = 100_000;
/// As a share of the distance. It is what the ball leaves of 2%, less room for several Booleans.
const TOLERANCE: f64 = 2e-4;
/// As a share of the distance, too.
const LOST: f64 = 1e-3;
/// Corners well inside the ball, round its center. With them neighbouring hulls overlap, where they would
/// only abut and rounding could leave a slit.
const CORE: [Vec3; 4] = [
    Vec3::new(0.11, 0.13, 0.11),
    Vec3::new(0.13, -0.11, -0.12),
    Vec3::new(-0.12, 0.11, -0.13),
    Vec3::new(-0.11, -0.12, 0.13),
];

/// All points within `distance` of the body, to 2% of that. For a negative distance, all points that lie
/// deeper in a solid.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, derive, measure};
///
/// let cube = construct::cuboid(Vec3::ZERO, Vec3::new(1.0, 1.0, 1.0))?;
/// let core = derive::buffer(&cube.body(), -0.25)?;
/// assert!((measure::volume(&core.body()) - 0.125).abs() < 0.01);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn buffer(body: &Body<'_>, distance: f64) -> Result<BodyBuf> {
    if !distance.is_finite() {
        return Err(Error::invalid(format!("distance must be finite, but is {distance}")));
    }
    let mut mesh = Mesh::new();
    if distance == 0.0 || body.is_empty() {
        return body.append_to(&mut mesh).and_then(|()| mesh.build());
    }
    if distance < 0.0 && !body.is_solid() {
        let kind = body.kind().name();
        return Err(Error::invalid(format!(
            "only a solid can be shrunk, but this is a {kind}; make it one with fill_holes or extrude"
        )));
    }
    if body.boundary().len() > MAX_BUFFER_FACETS {
        return Err(Error::limit(format!(
            "buffer takes at most {MAX_BUFFER_FACETS} facets; use it on the parts or on the convex_hull"
        )));
    }
    let (bounds, radius) = (*body.bounds(), distance.abs());
    if -distance >= bounds.size().min_element() / 2.0 && distance < 0.0 {
        return mesh.build();
    }
    // Refuses coordinates past the limit before any work is done.
    [bounds.min - radius, bounds.max + radius].into_iter().try_for_each(crate::mesh::check_point)?;
    let precision = Precision::new([bounds, bounds.padded(radius)], TOLERANCE * radius.min(bounds.size().length()))?;
    if radius < 50.0 * precision.grain {
        return Err(Error::invalid(format!(
            "a distance of {distance:e} is lost in rounding here; the least is {:.1e}",
            50.0 * precision.grain
        )));
    }
    let solid = Solid::of(body, precision).tidied(precision)?;
    let mut sheets = lost_facets(body, &solid, LOST * radius)?;
    if distance > 0.0 {
        sheets.extend(body.triangles(body.slots(Role::Sheet)));
    }
    let (pool, facets) = VertexPool::of(&sheets);
    let sheets = Faceted::new(pool.points, &facets, precision.grain);
    let axes = own_axes(if solid.is_empty() { &sheets } else { &solid.boundary });
    let mut layer = Layer { axes, radius, precision, hulls: Vec::new() };
    let result = if distance < 0.0 {
        layer.cover(&inverted(solid.boundary.clone()), false);
        let core = carve(solid, std::mem::take(&mut layer.hulls), precision)?;
        layer.cover(&sheets, true);
        core.combine(Operation::Subtract, Solid::union_of(layer.hulls, precision)?, precision)?
    } else {
        let is_all_convex = layer.cover(&solid.boundary, false);
        layer.cover(&sheets, true);
        for (from, to) in wires_in_order(body) {
            layer.add_hull([(from, Corners::ALL), (to, Corners::ALL)]);
        }
        let layer = Solid::union_of(layer.hulls, precision)?;
        if is_all_convex { layer } else { layer.combine(Operation::Unite, solid, precision)? }
    };
    result.into_body(precision)
}

/// The facets of the skin that have a point farther than `reach` from the tidied solid's boundary. Tidying shuts
/// hairline slits between parts, from which depth is measured all the same.
fn lost_facets(body: &Body<'_>, tidied: &Solid, reach: f64) -> Result<Vec<Triangle>> {
    let skin = body.triangles(body.slots(Role::Skin));
    let area = |facet: Triangle| area_vector(&facet).length() / 2.0;
    if skin.clone().map(area).sum::<f64>() - tidied.boundary.triangles().map(area).sum::<f64>() < reach * reach {
        return Ok(Vec::new());
    }
    let kept = Mesh::from_triangles(tidied.boundary.triangles())?.build()?;
    Ok(skin.filter(|facet| leaves_boundary(facet, &kept.body(), reach)).collect())
}

fn inverted(mut boundary: Faceted) -> Faceted {
    for facet in &mut boundary.facets {
        *facet = reversed(*facet);
    }
    for face in &mut boundary.faces {
        face.flat.normal = -face.flat.normal;
    }
    boundary
}

/// Axes along the largest faces, which then move by exactly the distance.
fn own_axes(faceted: &Faceted) -> Mat3 {
    let largest = |is_fit: &dyn Fn(Vec3) -> bool| {
        let fit = faceted.faces.iter().filter(|face| is_fit(face.flat.normal));
        fit.max_by(|a, b| a.area.total_cmp(&b.area))
    };
    let Some(first) = largest(&|_| true) else { return Mat3::IDENTITY };
    let z = first.flat.normal;
    let second = largest(&|normal| normal.dot(z).abs() < 1e-3).map(|face| face.flat.normal);
    // The longest side of a rectangle's facet is its diagonal, and the shortest is its own.
    let shortest_side = || {
        sides(&faceted.corners(first.facets.start))
            .map(|[from, to]| to - from)
            .into_iter()
            .min_by_key(|side| side.length().to_bits())
    };
    let x = second
        .or_else(shortest_side)
        .and_then(|way| way.reject_from_normalized(z).try_normalize())
        .unwrap_or(z.any_orthonormal_vector());
    let is_square = [x, z].iter().all(|axis| axis.abs().element_sum() < 1.0 + 1e-12);
    if is_square { Mat3::IDENTITY } else { Mat3::from_cols(x, z.cross(x), z) }
}

struct Layer {
    /// Those of the ball.
    axes: Mat3,
    radius: f64,
    precision: Precision,
    hulls: Vec<Solid>,
}

impl Layer {
    fn local(&self, way: Vec3) -> Vec3 {
        (self.axes.transpose() * way).normalize_or_zero()
    }

    /// The hull of some points, and of these corners of the ball round each.
    fn add_hull(&mut self, reaches: impl IntoIterator<Item = (Vec3, Corners)>) {
        let mut points = Vec::new();
        for (point, corners) in reaches {
            host::poll();
            points.extend(corners.points().chain(CORE).map(|corner| point + self.axes * corner * self.radius));
        }
        if let Hull::Solid(hull) = Hull::of(&points, self.precision) {
            self.hulls.push(hull);
        }
    }

    /// Covers the front of the faces, and with `both_sides` their back. Returns whether that covered the inside too.
    fn cover(&mut self, faceted: &Faceted, both_sides: bool) -> bool {
        let mut nearest = Nearest::new(faceted, |way| self.local(way), both_sides);
        let shells = convex_shells(faceted, &nearest.hollow_vertices, self.precision);
        let mut whole_shells: FxHashMap<u32, FxHashMap<u32, Corners>> = FxHashMap::default();
        for face in &faceted.faces {
            let mut straight_out = BALL.farthest(self.local(face.flat.normal));
            if both_sides {
                straight_out |= BALL.farthest(self.local(-face.flat.normal));
            }
            for ring in convex_rings(faceted, face.facets.clone(), face.flat.normal) {
                let mut reaches: Vec<(u32, Corners)> = ring.iter().map(|&vertex| (vertex, straight_out)).collect();
                for (at, next) in (0..ring.len()).map(|at| (at, (at + 1) % ring.len())) {
                    let of_edge =
                        nearest.edges.remove(&[ring[at].min(ring[next]), ring[at].max(ring[next])]).unwrap_or_default();
                    reaches[at].1 |= std::mem::take(&mut nearest.vertices[ring[at] as usize]);
                    reaches[at].1 |= of_edge;
                    reaches[next].1 |= of_edge;
                }
                if let Some(shell) = shells[ring[0] as usize] {
                    for (vertex, corners) in reaches {
                        *whole_shells.entry(shell).or_default().entry(vertex).or_default() |= corners;
                    }
                } else {
                    self.add_hull(
                        reaches.into_iter().map(|(vertex, corners)| (faceted.points[vertex as usize], corners)),
                    );
                }
            }
        }
        for reaches in whole_shells.into_values() {
            self.add_hull(reaches.into_iter().map(|(vertex, corners)| (faceted.points[vertex as usize], corners)));
        }
        shells.iter().all(Option::is_some)
    }
}
