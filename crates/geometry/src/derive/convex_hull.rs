use super::quickhull::hull_facets;
use crate::boolean::{Faceted, Precision, Solid};
use crate::primitive::Frame;
use crate::triangulate::halve;
use crate::{Body, BodyBuf, Mesh, Result, Vec3, construct, host};
use glam::DVec2;

/// In grains. Tidying welds the two sides of a thinner solid together, and then drops them.
const THINNEST_LASTING: f64 = 8.0;

/// The least convex body that holds all of a body. That of a flat one is a surface, and so on down.
///
/// ```
/// use pgbody_geometry::{Vec3, boolean, construct, derive, measure};
///
/// let cube = construct::cuboid(Vec3::ZERO, Vec3::new(1.0, 1.0, 1.0))?;
/// let other = construct::cuboid(Vec3::new(4.0, 0.0, 0.0), Vec3::new(5.0, 1.0, 1.0))?;
/// let both = boolean::unite(&[cube.body(), other.body()], 1e-4)?;
/// assert!((measure::volume(&derive::convex_hull(&both.body())?.body()) - 5.0).abs() < 1e-9);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn convex_hull(body: &Body<'_>) -> Result<BodyBuf> {
    let precision = Precision::finest(*body.bounds());
    match Hull::lasting(body.vertices(), precision) {
        Hull::Empty => Mesh::new().build(),
        Hull::Line([from, to]) => construct::segment(from, to),
        Hull::Flat(ring, _) => Mesh::from_triangles(halve(&ring))?.build(),
        Hull::Solid(solid) => Mesh::from_triangles(solid.into_triangles(precision)?)?.build(),
    }
}

pub(crate) enum Hull {
    Empty,
    /// Or a point, twice.
    Line([Vec3; 2]),
    /// Counter-clockwise about the normal.
    Flat(Vec<Vec3>, Vec3),
    Solid(Solid),
}

impl Hull {
    pub fn into_solid(self) -> Option<Solid> {
        if let Self::Solid(solid) = self { Some(solid) } else { None }
    }

    pub fn of(points: &[Vec3], precision: Precision) -> Self {
        Self::thicker_than(precision.grain, points, precision)
    }

    /// Flat unless it is thick enough to keep all its corners when it is tidied.
    pub fn lasting(points: &[Vec3], precision: Precision) -> Self {
        Self::thicker_than(THINNEST_LASTING * precision.grain, points, precision)
    }

    fn thicker_than(thinnest: f64, points: &[Vec3], precision: Precision) -> Self {
        let Some(&first) = points.first() else { return Self::Empty };
        let farthest = |measure: &dyn Fn(Vec3) -> f64| {
            host::poll();
            let measured = points.iter().zip(0..).map(|(&point, index)| (index, point, measure(point)));
            measured.fold((0, first, 0.0), |best, other| if other.2 > best.2 { other } else { best })
        };
        let (a_index, a, _) = farthest(&|point| point.distance_squared(first));
        let (b_index, b, _) = farthest(&|point| point.distance_squared(a));
        let along = (b - a).normalize_or(Vec3::X);
        let (c_index, c, width) = farthest(&|point| (point - a).cross(along).length());
        if width <= thinnest {
            return Self::Line([b, a]);
        }
        let frame = Frame::of(&[a, b, c]);
        let (d_index, _, height) = farthest(&|point| (point - a).dot(frame.normal).abs());
        if height <= thinnest {
            let flatten = |point: Vec3| DVec2::new((point - a).dot(frame.along), (point - a).dot(frame.across));
            return Self::Flat(flat_hull(points, flatten, precision.grain), frame.normal);
        }
        let facets = hull_facets(points, [a_index, b_index, c_index, d_index], precision.grain / 16.0);
        let mut boundary = Faceted::new(points.to_vec(), &facets, precision.grain);
        boundary.retain(|_| true);
        Self::Solid(Solid::bounded_by(boundary))
    }
}

/// The corners of the hull in a plane, counter-clockwise, less those within `margin` of a side.
pub(super) fn flat_hull(points: &[Vec3], flatten: impl Fn(Vec3) -> DVec2, margin: f64) -> Vec<Vec3> {
    let mut sorted: Vec<(DVec2, Vec3)> = points.iter().map(|&point| (flatten(point), point)).collect();
    host::sort_by_key(&mut sorted, |(place, _)| place.to_array().map(crate::sortable_bits));
    let bulge = |[a, b, c]: [DVec2; 3]| (b - a).perp_dot(c - a);
    let mut ring: Vec<(DVec2, Vec3)> = Vec::new();
    for _ in 0..2 {
        let start = ring.len();
        for &corner in &sorted {
            while matches!(ring[start..], [.., a, b] if bulge([a.0, b.0, corner.0]) <= 0.0) {
                ring.pop();
            }
            ring.push(corner);
        }
        ring.pop();
        sorted.reverse();
    }
    let mut kept: Vec<(DVec2, Vec3)> = Vec::new();
    for (index, &corner) in ring.iter().enumerate() {
        let before = kept.last().unwrap_or(&ring[ring.len() - 1]).0;
        let after = ring.get(index + 1).or(kept.first()).unwrap_or(&corner).0;
        let is_between = (corner.0 - before).dot(after - corner.0) >= 0.0;
        if !is_between || bulge([before, corner.0, after]) > margin * before.distance(after) {
            kept.push(corner);
        }
    }
    if kept.len() < 3 { ring } else { kept }.into_iter().map(|(_, point)| point).collect()
}
