//! The common volume as a sum over pairs of facets, with no intersection built.
//!
//! A solid is the sum of the columns under its upward facets, less those under its downward ones.
//! So the common volume is the signed sum of what each pair of columns shares. Every term is
//! continuous in the coordinates: coplanar contact is no special case.

use crate::primitive::{Casing, Frame, Plane, Polygon, area_vector, relative, sides};
use crate::{Aabb, Body, Facet, Role, Triangle, Vec3, topology};

/// The volume that two solids share: 0 if they only touch, or if either is no solid.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, measure};
///
/// let wall = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 0.5, 3.0))?;
/// let duct = construct::cuboid(Vec3::new(1.0, 0.375, 1.0), Vec3::new(2.0, 2.0, 2.0))?;
/// assert!((measure::overlap_volume(&wall.body(), &duct.body()) - 0.125).abs() < 1e-9);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn overlap_volume(a: &Body<'_>, b: &Body<'_>) -> f64 {
    if a.is_solid() && b.is_solid() && topology::solids_interpenetrate(a, b) { common_volume(a, b) } else { 0.0 }
}

/// For bodies that are known to interpenetrate. For others it would be noise, and not 0.
pub(crate) fn common_volume(a: &Body<'_>, b: &Body<'_>) -> f64 {
    let common = a.bounds().intersection(b.bounds());
    if !a.is_solid() || !b.is_solid() || !common.size().cmpgt(Vec3::ZERO).all() {
        return 0.0;
    }
    // Columns run along the thinnest side of the larger box, and so pass the fewest facets.
    let up = a.bounds().union(b.bounds()).size().min_position();
    let view = |triangle: &Triangle| {
        relative(triangle, common.min).map(|corner| Vec3::new(corner[(up + 1) % 3], corner[(up + 2) % 3], corner[up]))
    };
    let shaft = |mut bounds: Aabb| {
        (bounds.min[up], bounds.max[up]) = (common.min[up], f64::INFINITY);
        bounds
    };
    let mut volume = 0.0;
    a.each_facet_in(&shaft(common), |a_facet| {
        let Some(a_roof) = (a_facet.role == Role::Skin).then(|| Roof::new(view(&a_facet.corners))).flatten() else {
            return;
        };
        let a_low = Aabb::of_triangle(&a_roof.corners).min.z;
        let walls =
            sides(&a_roof.corners).map(|[from, to]| Plane::through(from, (to - from).cross(Vec3::Z) * a_roof.sign));
        let mut add = |b_facet: &Facet| {
            let corners = view(&b_facet.corners);
            if walls.iter().any(|wall| corners.iter().all(|&corner| wall.height(corner) > 0.0)) {
                return;
            }
            let Some(b_roof) = (b_facet.role == Role::Skin).then(|| Roof::new(corners)).flatten() else {
                return;
            };
            let mut shared = Polygon::of(&b_roof.corners);
            if shared.clip_all(&walls) {
                if shared.corners.iter().all(|&corner| corner.z <= a_low) {
                    volume += a_roof.sign * b_roof.sign * volume_under(shared);
                    return;
                }
                // Taken as a difference: on coplanar roofs, rounding picks the higher part at will.
                let mut higher = shared.clone();
                higher.clip(&a_roof.plane.flipped());
                let lowered = higher.corners.iter().map(|&corner| corner.with_z(a_roof.height_at(corner))).collect();
                let excess = volume_under(higher) - volume_under(Polygon { corners: lowered });
                volume += a_roof.sign * b_roof.sign * (volume_under(shared) - excess);
            }
        };
        let region = shaft(Aabb::of_triangle(&a_facet.corners));
        if b.has_twins() {
            b.any_facet_in_casing(&region, &column(&a_facet.corners, up, b.bounds()), |b_facet| {
                add(b_facet);
                false
            });
        } else {
            b.each_facet_in(&region, add);
        }
    });
    volume.max(0.0)
}

/// Holds all that is under or over a facet, as far as the box reaches.
fn column(facet: &Triangle, up: usize, bounds: &Aabb) -> Casing {
    let [floor, ceiling] = [bounds.min, bounds.max].map(|level| {
        relative(facet, facet[0]).map(|mut corner| {
            corner[up] = level[up] - facet[0][up];
            corner
        })
    });
    Casing::around([floor, ceiling].as_flattened(), facet[0], &Frame::of(&floor), 0.0)
}

/// A facet that is not upright.
struct Roof {
    corners: Triangle,
    /// Faces up, whichever way the facet does.
    plane: Plane,
    sign: f64,
}

impl Roof {
    fn new(corners: Triangle) -> Option<Self> {
        let normal = area_vector(&corners);
        let sign = normal.z.signum();
        (normal.z.abs() > 1e-14 * normal.abs().max_element()).then(|| Self {
            corners,
            plane: Plane::through(corners[0], normal * sign),
            sign,
        })
    }

    /// Clamped, since on a steep facet rounding would carry it far off.
    fn height_at(&self, point: Vec3) -> f64 {
        let bounds = Aabb::of_triangle(&self.corners);
        (point.z - self.plane.height(point) / self.plane.normal.z).max(bounds.min.z).min(bounds.max.z)
    }
}

/// The volume between the floor and the part of the polygon above it.
fn volume_under(mut polygon: Polygon) -> f64 {
    polygon.clip(&Plane { normal: Vec3::NEG_Z, offset: 0.0 });
    polygon
        .fan()
        .map(|triangle| area_vector(&triangle).z.abs() * (triangle[0].z + triangle[1].z + triangle[2].z))
        .sum::<f64>()
        / 6.0
}
