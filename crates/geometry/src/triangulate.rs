//! Turns a face with holes into triangles that keep its vertices and its sense of rotation.

use crate::{Error, Result, Triangle, Vec3, host};
use glam::DVec2;
use rustc_hash::FxHashSet;
use spade::handles::{FixedUndirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, HierarchyHintGenerator, Point2, Triangulation};

struct Corner {
    flat: Point2<f64>,
    point: Vec3,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.flat
    }
}

type Cdt = ConstrainedDelaunayTriangulation<Corner, (), (), (), HierarchyHintGenerator<f64>>;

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

/// Drops the coordinate along which the face is flattest, which rounds nothing, and leaves the
/// outline counter-clockwise.
fn projection(outline: &[Vec3]) -> impl Fn(Vec3) -> DVec2 + Copy + use<> {
    let spans = || edges(outline).map(|(a, b)| (a - outline[0]).cross(b - outline[0]));
    let widest = spans()
        .fold(Vec3::ZERO, |widest, span| if span.length_squared() > widest.length_squared() { span } else { widest });
    let sum: Vec3 = spans().sum();
    let normal = if sum.length() > 1e-6 * widest.length() { sum } else { widest };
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
    // Points inserted in ring order take quadratic time.
    let mut order: Vec<usize> = (0..points.len()).collect();
    host::sort_by_key(&mut order, |&index| std::cmp::Reverse((index.trailing_zeros(), index)));
    let mut cdt = Cdt::default();
    let mut handles = vec![FixedVertexHandle::from_index(0); points.len()];
    for index in order {
        host::poll();
        let flat = flatten(points[index]);
        let corner = Corner { flat: spade::mitigate_underflow(Point2::new(flat.x, flat.y)), point: points[index] };
        handles[index] =
            cdt.insert(corner).map_err(|error| Error::invalid(format!("polygon corner is unusable: {error}")))?;
    }
    // An edge that is walked twice, such as a bridge to a hole, separates nothing.
    let mut walls: FxHashSet<FixedUndirectedEdgeHandle> = FxHashSet::default();
    let mut rest = handles.as_slice();
    for ring in rings {
        let ring_handles;
        (ring_handles, rest) = rest.split_at(ring.len());
        for (from, to) in edges(ring_handles).filter(|(from, to)| from != to) {
            host::poll();
            let added = cdt.try_add_constraint(from, to);
            if added.is_empty() {
                let near = cdt.vertex(from).data().point;
                return Err(Error::invalid(format!(
                    "polygon crosses itself on the edge from ({} {} {})",
                    near.x, near.y, near.z
                )));
            }
            for edge in added.into_iter().map(|edge| edge.as_undirected()) {
                if !walls.insert(edge) {
                    walls.remove(&edge);
                }
            }
        }
    }
    Ok(enclosed_faces(&cdt, &walls))
}

/// The faces that lie behind an odd number of walls.
fn enclosed_faces(cdt: &Cdt, walls: &FxHashSet<FixedUndirectedEdgeHandle>) -> Vec<Triangle> {
    let mut seen = vec![false; cdt.num_all_faces()];
    let mut pending: Vec<_> = cdt.convex_hull().map(|edge| (edge, false)).collect();
    let mut triangles = Vec::new();
    while let Some((edge, was_inside)) = pending.pop() {
        host::poll();
        let Some(face) = edge.rev().face().as_inner() else { continue };
        if std::mem::replace(&mut seen[face.fix().index()], true) {
            continue;
        }
        let inside = was_inside != walls.contains(&edge.fix().as_undirected());
        if inside {
            triangles.push(face.vertices().map(|vertex| vertex.data().point));
        }
        pending.extend(face.adjacent_edges().map(|next| (next, inside)));
    }
    triangles
}
