//! Turns a face with holes into triangles that keep its vertices and its sense of rotation.

mod delaunay;
mod ears;

pub(crate) use delaunay::winding_facets;
pub(crate) use ears::{FEW_CORNERS, simple_facets};

use crate::{Error, Result, Triangle, Vec3, host};
use delaunay::Delaunay;
use glam::DVec2;

/// Triangulates an outline and its holes. Rings may repeat their first point or not, and may be
/// slightly warped. Rings that cross are an error.
pub fn triangulate<R: AsRef<[Vec3]>>(rings: &[R]) -> Result<Vec<Triangle>> {
    let rings: Vec<&[Vec3]> = rings.iter().map(|ring| without_closing_point(ring.as_ref())).collect();
    let Some(&outline) = rings.first().filter(|outline| !outline.is_empty()) else {
        return Ok(Vec::new());
    };
    if outline.len() <= 3 && rings.len() == 1 {
        return Ok(vec![std::array::from_fn(|index| outline[index.min(outline.len() - 1)])]);
    }
    let flatten = projection(outline);
    if rings.len() == 1 && is_convex(&outline.iter().map(|&point| flatten(point)).collect::<Vec<_>>()) {
        return Ok(halve(outline));
    }
    let triangles = constrained(&rings, flatten)?;
    // A face without area is still a set of points.
    Ok(if triangles.is_empty() { edges(outline).map(|(a, b)| [a, b, b]).collect() } else { triangles })
}

fn without_closing_point(ring: &[Vec3]) -> &[Vec3] {
    match ring {
        [first, .., last] if first == last => &ring[..ring.len() - 1],
        _ => ring,
    }
}

fn edges<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> {
    (0..ring.len()).map(|index| (ring[index], ring[(index + 1) % ring.len()]))
}

/// A view that rounds nothing, in which the outline runs counter-clockwise.
fn projection(outline: &[Vec3]) -> impl Fn(Vec3) -> DVec2 + Copy + use<> {
    let spans = || edges(outline).map(|(a, b)| (a - outline[0]).cross(b - outline[0]));
    let widest = spans()
        .fold(Vec3::ZERO, |widest, span| if span.length_squared() > widest.length_squared() { span } else { widest });
    let sum: Vec3 = spans().sum();
    flattening(if sum.length() > 1e-6 * widest.length() { sum } else { widest })
}

/// Drops the coordinate along which a normal points most, and keeps the sense of rotation about it.
pub(crate) fn flattening(normal: Vec3) -> impl Fn(Vec3) -> DVec2 + Copy + use<> {
    let axis = normal.abs().max_position();
    let (u, v) = if normal[axis] >= 0.0 { (axis + 1, axis + 2) } else { (axis + 2, axis + 1) };
    move |point| DVec2::new(point[u % 3], point[v % 3])
}

fn is_convex(ring: &[DVec2]) -> bool {
    let sides: Vec<DVec2> = edges(ring).map(|(a, b)| b - a).collect();
    let turns_once = edges(&sides).filter(|(a, b)| a.y < 0.0 && b.y >= 0.0).count() == 1;
    turns_once && edges(&sides).all(|(a, b)| a.perp_dot(b) > 1e-9 * a.length() * b.length())
}

/// Cuts off every other corner, again and again: unlike a fan, this keeps most triangles small.
pub(crate) fn halve(ring: &[Vec3]) -> Vec<Triangle> {
    host::expect_memory::<Triangle>(ring.len());
    let mut triangles = Vec::with_capacity(ring.len() - 2);
    let mut step = 1;
    while 2 * step < ring.len() {
        for start in (0..ring.len() - step).step_by(2 * step) {
            let end = if start + 2 * step < ring.len() { start + 2 * step } else { 0 };
            triangles.push([ring[start], ring[start + step], ring[end]]);
        }
        step *= 2;
    }
    triangles
}

fn constrained(rings: &[&[Vec3]], flatten: impl Fn(Vec3) -> DVec2) -> Result<Vec<Triangle>> {
    let points: Vec<Vec3> = rings.concat();
    let mut delaunay = Delaunay::new(points.len(), |index| flatten(points[index]))?;
    let mut first = 0;
    for ring in rings {
        for at in 0..ring.len() {
            if delaunay.walk([first + at, first + (at + 1) % ring.len()], 1).is_none() {
                let [x, y, z] = ring[at].to_array();
                return Err(Error::invalid(format!("polygon crosses itself on the edge from ({x} {y} {z})")));
            }
        }
        first += ring.len();
    }
    // Holes may run either way, and an edge that is walked twice, such as a bridge to one, separates nothing.
    let inside = delaunay.wound().into_iter().filter(|(_, winding)| winding % 2 != 0);
    Ok(inside.map(|(facet, _)| facet.map(|index| points[index as usize])).collect())
}
