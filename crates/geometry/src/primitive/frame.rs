use super::{Plane, Polygon, sides};
use crate::{Aabb, Triangle, Vec3};
use arrayvec::ArrayVec;

/// Orthonormal axes that fit a triangle. They come from its longest side, so that they fit slivers,
/// segments and points too, whose cross products are noise.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// The corners in their own sense of rotation, the longest side first.
    pub corners: Triangle,
    pub along: Vec3,
    pub across: Vec3,
    pub normal: Vec3,
}

impl Frame {
    pub fn of(&[a, b, c]: &Triangle) -> Self {
        let (ab, bc, ca) = (a.distance_squared(b), b.distance_squared(c), c.distance_squared(a));
        let corners = if ab >= bc && ab >= ca {
            [a, b, c]
        } else if bc >= ca {
            [b, c, a]
        } else {
            [c, a, b]
        };
        let along = (corners[1] - corners[0]).normalize_or(Vec3::X);
        let rough = (corners[2] - corners[0]).reject_from_normalized(along);
        // Rounding leaves a share of `along` in `rough`; for collinear corners it may be all of it.
        let clean = rough.reject_from_normalized(along);
        let across = if clean.length_squared() > 0.25 * rough.length_squared() { clean.try_normalize() } else { None };
        let across = across.unwrap_or_else(|| along.any_orthonormal_vector());
        Self { corners, along, across, normal: along.cross(across) }
    }

    #[inline]
    pub fn plane(&self) -> Plane {
        Plane::through(self.corners[0], self.normal)
    }

    /// The three planes that stand on the sides and face outward, the longest side first.
    pub fn walls(&self) -> [Plane; 3] {
        let [_, second, third] = sides(&self.corners);
        let wall =
            |[from, to]: [Vec3; 2]| Plane::through(from, (to - from).cross(self.normal).normalize_or(self.across));
        [Plane::through(self.corners[0], -self.across), wall(second), wall(third)]
    }

    /// The walls, and planes that blunt the sharp corners, all moved out by `margin`.
    pub fn fence(&self, margin: f64) -> ArrayVec<Plane, 8> {
        let [first, second, apex] = self.corners;
        let mut planes: ArrayVec<Plane, 8> = self.walls().into_iter().collect();
        planes.push(Plane::through(first, -self.along));
        planes.push(Plane::through(second, self.along));
        planes.push(Plane::through(apex, self.across));
        planes.iter_mut().for_each(|plane| *plane = plane.raised(margin));
        planes
    }
}

/// A convex region given by the planes that it lies below.
#[derive(Clone, Debug)]
pub struct Sleeve {
    pub planes: ArrayVec<Plane, 8>,
    /// Holds every point that the region is meant to hold.
    pub bounds: Aabb,
}

impl Sleeve {
    /// In radii: more than how far a sleeve around a triangle reaches.
    pub const REACH: f64 = 1.75;

    /// Holds every point within `radius` of the triangle, and none farther than √3 times that.
    pub fn around(triangle: &Triangle, radius: f64) -> Self {
        let frame = Frame::of(triangle);
        let mut planes = ArrayVec::new();
        planes.extend([frame.plane().raised(radius), frame.plane().flipped().raised(radius)]);
        planes.extend(frame.fence(radius));
        Self { planes, bounds: Aabb::of_triangle(triangle).padded(radius) }
    }

    #[inline]
    pub fn contains(&self, point: Vec3) -> bool {
        self.planes.iter().all(|plane| plane.height(point) <= 0.0)
    }

    /// False only where the polygon, whose box is `bounds`, is sure to miss.
    #[inline]
    pub fn may_meet(&self, polygon: &Polygon, bounds: &Aabb) -> bool {
        self.bounds.meets(bounds) && !self.planes.iter().any(|plane| polygon.is_above(plane))
    }
}
