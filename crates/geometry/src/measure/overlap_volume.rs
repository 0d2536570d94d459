//! The common volume as a sum over pairs of facets, with no intersection built.
//!
//! A solid is the sum of the columns under its upward facets, less those under its downward ones.
//! So the common volume is the signed sum of what each pair of columns shares. Every term is
//! continuous in the coordinates: coplanar contact is no special case.

use crate::primitive::{Casing, Frame, Plane, Polygon, area_vector, relative, sides};
use crate::{Aabb, Body, Facet, Role, Triangle, Vec3, topology};
use arrayvec::ArrayVec;

/// A list of so many is searched faster than their tree, which also holds all the upright facets.
const FEW_ROOFS: usize = 32;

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
    let roof_of = |facet: &Facet| if facet.role == Role::Skin { Roof::new(view(&facet.corners)) } else { None };
    let mut listed = ArrayVec::<(Aabb, Triangle), FEW_ROOFS>::new();
    let has_many = b.has_twins()
        || b.any_facet_in(&shaft(common), |facet| {
            roof_of(facet)
                .is_some_and(|roof| listed.try_push((Aabb::of_triangle(&facet.corners), roof.corners)).is_err())
        });
    let mut volume = 0.0;
    a.each_facet_in(&shaft(common), |a_facet| {
        let Some(own) = roof_of(a_facet).map(Column::under) else { return };
        let region = shaft(Aabb::of_triangle(&a_facet.corners));
        let mut add = |b_facet: &Facet| {
            if b_facet.role == Role::Skin {
                volume += own.shared_with(&view(&b_facet.corners));
            }
        };
        if b.has_twins() {
            b.any_facet_in_casing(&region, &casing(&a_facet.corners, up, b.bounds()), |b_facet| {
                add(b_facet);
                false
            });
        } else if has_many {
            b.each_facet_in(&region, add);
        } else {
            for (_, roof) in listed.iter().filter(|(bounds, _)| bounds.meets(&region)) {
                volume += own.shared_with(roof);
            }
        }
    });
    volume.max(0.0)
}

/// What lies under a roof.
struct Column {
    roof: Roof,
    lowest: f64,
    walls: [Plane; 3],
}

impl Column {
    fn under(roof: Roof) -> Self {
        let walls = sides(&roof.corners).map(|[from, to]| Plane::through(from, (to - from).cross(Vec3::Z) * roof.sign));
        Self { lowest: Aabb::of_triangle(&roof.corners).min.z, walls, roof }
    }

    /// The volume that it shares with the column under a facet. It is negative if just one of the two faces down.
    #[inline]
    fn shared_with(&self, facet: &Triangle) -> f64 {
        if self.walls.iter().any(|wall| facet.iter().all(|&corner| wall.height(corner) > 0.0)) {
            return 0.0;
        }
        let Some(other) = Roof::new(*facet) else { return 0.0 };
        let (mut shared, sign) = (Polygon::of(facet), self.roof.sign * other.sign);
        if !shared.clip_all(&self.walls) {
            return 0.0;
        }
        if shared.corners.iter().all(|&corner| corner.z <= self.lowest) {
            return sign * volume_under(&mut shared);
        }
        // Taken as a difference: on coplanar roofs, rounding picks the higher part at will.
        let mut higher = shared.clone();
        higher.clip(&self.roof.plane.flipped());
        let lowered = higher.corners.iter().map(|&corner| corner.with_z(self.roof.height_at(corner))).collect();
        let excess = volume_under(&mut higher) - volume_under(&mut Polygon { corners: lowered });
        sign * (volume_under(&mut shared) - excess)
    }
}

/// Holds all that is under or over a facet, as far as the box reaches.
fn casing(facet: &Triangle, up: usize, bounds: &Aabb) -> Casing {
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
fn volume_under(polygon: &mut Polygon) -> f64 {
    polygon.clip(&Plane { normal: Vec3::NEG_Z, offset: 0.0 });
    polygon
        .fan()
        .map(|triangle| area_vector(&triangle).z.abs() * (triangle[0].z + triangle[1].z + triangle[2].z))
        .sum::<f64>()
        / 6.0
}
