use super::convex_hull::{Hull, flat_hull};
use crate::boolean::Precision;
use crate::primitive::sides;
use crate::{Aabb, Body, BodyBuf, Mat3, Result, Vec3, construct, host};
use glam::DVec2;

/// How many of the hull's largest faces are tried as a side of the box, and how many of its longest edges in pairs.
const FACES_TRIED: usize = 48;
const EDGES_TRIED: usize = 8;
/// The search uses no more corners than about this, and the box is then widened to hold all.
const CORNERS_USED: usize = 600;

/// A box of nearly least volume round a body.
pub struct OrientedBox {
    origin: Vec3,
    /// Its columns are the directions of the sides.
    axes: Mat3,
    /// Along those axes, from the origin.
    extent: Aabb,
}

impl OrientedBox {
    fn around(points: &[Vec3], axes: Mat3) -> Self {
        host::poll();
        let is_square =
            [axes.x_axis, axes.y_axis, axes.z_axis].iter().all(|axis| axis.abs().element_sum() < 1.0 + 1e-14);
        let (origin, axes) = if is_square { (Vec3::ZERO, Mat3::IDENTITY) } else { (points[0], axes) };
        let local = |point: &Vec3| Aabb::at(axes.transpose() * (point - origin));
        Self { origin, axes, extent: points.iter().fold(Aabb::EMPTY, |extent, point| extent.union(&local(point))) }
    }

    /// The least one that has a side square to `normal`. Another side then lies along an edge of the shadow.
    fn standing_on(points: &[Vec3], normal: Vec3) -> Self {
        let (u, v) = normal.any_orthonormal_pair();
        let flatten = |point: Vec3| DVec2::new((point - points[0]).dot(u), (point - points[0]).dot(v));
        let ring: Vec<DVec2> = flat_hull(points, flatten, 0.0).into_iter().map(flatten).collect();
        let (mut farthest, mut best) = ([1; 3], (f64::INFINITY, DVec2::X));
        for start in 0..ring.len() {
            let Some(along) = (ring[(start + 1) % ring.len()] - ring[start]).try_normalize() else { continue };
            let reach = |at: usize, way: DVec2| (ring[at % ring.len()] - ring[start]).dot(way);
            let (mut reaches, mut at) = ([0.0; 3], start + 1);
            for (index, way) in [along, along.perp(), -along].into_iter().enumerate() {
                at = at.max(farthest[index]);
                while at < start + ring.len() && reach(at + 1, way) >= reach(at, way) {
                    at += 1;
                }
                (farthest[index], reaches[index]) = (at, reach(at, way));
            }
            let area = (reaches[0] + reaches[2]) * reaches[1];
            if area < best.0 {
                best = (area, along);
            }
        }
        let along = u * best.1.x + v * best.1.y;
        Self::around(points, Mat3::from_cols(along, normal.cross(along), normal))
    }

    /// Longest first.
    pub fn sides(&self) -> [f64; 3] {
        let mut sides = self.extent.size().to_array();
        sides.sort_by(|a, b| b.total_cmp(a));
        sides
    }

    pub fn to_body(&self) -> Result<BodyBuf> {
        construct::placed_box(&self.extent, |local| self.origin + self.axes * local)
    }

    #[must_use]
    fn flattened(mut self, grain: f64) -> Self {
        let (is_flat, center) = (self.extent.size().cmple(Vec3::splat(2.0 * grain)), self.extent.center());
        self.extent = Aabb {
            min: Vec3::select(is_flat, center, self.extent.min),
            max: Vec3::select(is_flat, center, self.extent.max),
        };
        self
    }
}

/// `None` for an empty body.
pub fn oriented_box(body: &Body<'_>) -> Result<Option<OrientedBox>> {
    let (precision, all) = (Precision::finest(*body.bounds()), body.vertices());
    let axes = match Hull::lasting(&outermost(all), precision) {
        Hull::Empty => return Ok(None),
        Hull::Line([from, to]) => {
            let along = (to - from).normalize_or(Vec3::X);
            let across = along.any_orthonormal_vector();
            Mat3::from_cols(along, across, along.cross(across))
        }
        Hull::Flat(_, normal) => OrientedBox::standing_on(all, normal).axes,
        Hull::Solid(hull) => {
            let best = least_box(&hull.tidied(precision)?.boundary);
            let settled = (0..3).map(|axis| OrientedBox::standing_on(all, best.axes.col(axis)));
            settled.fold(OrientedBox::around(all, best.axes), smaller).axes
        }
    };
    Ok(Some(OrientedBox::around(all, axes).flattened(precision.grain)))
}

/// The way that the longer side of the least rectangle round its shadow runs, in degrees from the x axis, from 0 up to 180.
pub fn plan_angle(body: &Body<'_>) -> Option<f64> {
    body.vertices().first()?;
    let OrientedBox { axes, extent, .. } = OrientedBox::standing_on(body.vertices(), Vec3::Z);
    let along = if extent.size().x >= extent.size().y { axes.x_axis } else { axes.y_axis };
    // Rounding must not make 179.999… of 0.
    Some(((along.truncate().to_angle().to_degrees() * 1e9).round() / 1e9).rem_euclid(180.0) + 0.0)
}

/// The earlier one, unless the other is smaller by more than rounding.
fn smaller(best: OrientedBox, other: OrientedBox) -> OrientedBox {
    if other.extent.size().element_product() < best.extent.size().element_product() * (1.0 - 1e-7) {
        other
    } else {
        best
    }
}

fn least_box(hull: &crate::boolean::Faceted) -> OrientedBox {
    let points = &hull.points;
    let mut faces: Vec<_> = hull.faces.iter().collect();
    faces.sort_by(|a, b| b.area.total_cmp(&a.area));
    let mut edges: Vec<Vec3> = (0..hull.facets.len())
        .flat_map(|facet| sides(&hull.facets[facet]))
        .filter(|[from, to]| from < to)
        .map(|[from, to]| points[to as usize] - points[from as usize])
        .collect();
    edges.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
    edges.truncate(EDGES_TRIED);
    let across_edges = edges
        .iter()
        .enumerate()
        .flat_map(|(index, a)| edges[..index].iter().filter_map(|b| a.cross(*b).try_normalize()));
    let normals =
        faces.iter().take(FACES_TRIED).map(|face| face.flat.normal).chain(principal_axes(points)).chain(across_edges);
    let mut best = OrientedBox::around(points, Mat3::IDENTITY);
    let mut tried: Vec<Vec3> = Vec::new();
    for normal in [Vec3::Z].into_iter().chain(normals) {
        if tried.iter().all(|known| known.cross(normal).length_squared() > 1e-16) {
            tried.push(normal);
            best = smaller(best, OrientedBox::standing_on(points, normal));
        }
    }
    // The least box need not lie on any face, so its sides are also tilted by ever less.
    for tilt in [0.2, 0.1, 0.05, 0.02, 0.01, 0.003] {
        for (axis, toward, sign) in (0..12).map(|turn| (turn % 3, (turn + 1 + turn / 3 % 2) % 3, [1.0, -1.0][turn / 6]))
        {
            let normal = (best.axes.col(axis) + best.axes.col(toward) * (sign * tilt)).normalize();
            best = smaller(best, OrientedBox::standing_on(points, normal));
        }
    }
    best
}

fn principal_axes(points: &[Vec3]) -> [Vec3; 3] {
    let mean = points.iter().map(|point| point - points[0]).sum::<Vec3>() / points.len() as f64;
    let offsets = points.iter().map(|point| nalgebra::Vector3::from((point - points[0] - mean).to_array()));
    let spread: nalgebra::Matrix3<f64> = offsets.map(|offset| offset * offset.transpose()).sum();
    let axes =
        spread.try_symmetric_eigen(f64::EPSILON, 100).map_or(nalgebra::Matrix3::identity(), |eigen| eigen.eigenvectors);
    [0, 1, 2].map(|axis| Vec3::from_slice(axes.column(axis).as_slice()).normalize_or(Vec3::Z))
}

/// All the points if they are few, or else the farthest in many directions, spread to fit their shape.
fn outermost(points: &[Vec3]) -> Vec<Vec3> {
    if points.len() <= CORNERS_USED {
        return points.to_vec();
    }
    let [u, v, _] = principal_axes(points);
    let rough = OrientedBox::around(points, Mat3::from_cols(u, v, u.cross(v)));
    let stretch = rough.extent.size().max(Vec3::splat(1e-9 * rough.extent.size().max_element())).recip();
    let farthest = |index: usize| {
        host::poll();
        // A spiral of golden angles covers the sphere evenly.
        let z = 1.0 - (2 * index + 1) as f64 / CORNERS_USED as f64;
        let around =
            DVec2::from_angle(index as f64 * std::f64::consts::PI * (3.0 - 5_f64.sqrt())) * (1.0 - z * z).sqrt();
        let way = rough.axes * (around.extend(z) * stretch);
        points.iter().copied().max_by_key(|&point| crate::sortable_bits((point - points[0]).dot(way)))
    };
    (0..CORNERS_USED).filter_map(farthest).collect()
}
