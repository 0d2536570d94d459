//! A facet of a solid, with the other half of its quadrilateral if it has one. Long faces would otherwise
//! have to be searched along their diagonals.

use crate::primitive::{Frame, Plane, closest_on_segment, is_needle, relative};
use crate::{Aabb, Body, Vec3};
use arrayvec::ArrayVec;

/// Flat and convex, so the distance to it is a convex function.
pub(crate) struct Face {
    pub plane: Plane,
    /// Each side, and the plane that stands on it facing outward.
    sides: ArrayVec<([Vec3; 2], Plane), 4>,
    is_needle: bool,
}

impl Face {
    /// Relative to `origin`. Also gives the slot of the other half.
    pub fn at(body: &Body<'_>, slot: u32, origin: Vec3, rounding: f64) -> (Self, Option<u32>) {
        let frame = Frame::of(&body.corners(slot));
        let [from, to, apex] = frame.corners;
        let local = Frame { corners: relative(&frame.corners, origin), ..frame };
        let (plane, [_, second, third]) = (local.plane(), local.walls());
        let is_needle = is_needle(&local.corners, rounding);
        let mut other_half = None;
        body.any_facet_in(&Aabb::at(from.midpoint(to)), |other| {
            let far = (0..3).find(|&at| other.corners[(at + 1) % 3] == to && other.corners[(at + 2) % 3] == from);
            let fits = |far: &Vec3| {
                plane.height(*far).abs() <= rounding
                    && second.height(*far) < 0.0
                    && third.height(*far) < 0.0
                    && (*far - local.corners[0]).dot(frame.across) < -rounding
            };
            let far = far.filter(|_| other.role == body.role(slot) && !is_needle).map(|at| other.corners[at] - origin);
            other_half = far.filter(fits).map(|far| (other.slot, far));
            other_half.is_some()
        });
        let ring: ArrayVec<Vec3, 4> =
            [to, apex, from].map(|corner| corner - origin).into_iter().chain(other_half.map(|(_, far)| far)).collect();
        let side = |at: usize| {
            let [start, end] = [ring[at], ring[(at + 1) % ring.len()]];
            ([start, end], Plane::through(start, (end - start).cross(plane.normal).normalize_or_zero()))
        };
        (Self { plane, sides: (0..ring.len()).map(side).collect(), is_needle }, other_half.map(|(slot, _)| slot))
    }

    #[inline]
    pub fn closest(&self, point: Vec3) -> Vec3 {
        let (mut least, mut closest) = (f64::MAX, point - self.plane.normal * self.plane.height(point));
        for (side, wall) in &self.sides {
            if self.is_needle || wall.height(point) > 0.0 {
                let on_side = closest_on_segment(*side, point);
                if on_side.distance_squared(point) < least {
                    (least, closest) = (on_side.distance_squared(point), on_side);
                }
            }
        }
        closest
    }

    #[inline]
    pub fn distance(&self, point: Vec3) -> f64 {
        self.closest(point).distance(point)
    }

    /// Its own plane both ways, and those on its sides. All of it lies below each.
    pub fn supports(&self) -> impl Iterator<Item = Plane> {
        [self.plane, self.plane.flipped()]
            .into_iter()
            .chain(self.sides.iter().filter(|_| !self.is_needle).map(|(_, wall)| *wall))
    }

    /// The plane that has all of it below, and the point as far above as can be.
    pub fn support_toward(&self, point: Vec3) -> Option<Plane> {
        let normal = (point - self.closest(point)).try_normalize()?;
        Some(Plane {
            normal,
            offset: self.sides.iter().map(|([corner, _], _)| corner.dot(normal)).fold(f64::MIN, f64::max),
        })
    }

    pub fn footing(&self, point: Vec3, rounding: f64) -> Footing {
        let foot = self.closest(point);
        let depth = point.distance(foot);
        Footing {
            point,
            foot,
            depth,
            up: if depth > 16.0 * rounding { (point - foot) / depth } else { -self.plane.normal },
        }
    }
}

/// How a point stands to a face.
pub(crate) struct Footing {
    point: Vec3,
    foot: Vec3,
    pub depth: f64,
    /// The way in which the distance grows.
    up: Vec3,
}

impl Footing {
    /// Planes that part this point, a center, from a corner, which has the `rival` footing on its nearest face and
    /// its `own` on this one. All run along the ridges of equal depth in long bodies, so that a ridge stays one cell.
    pub fn knives(&self, own: &Self, rival: &Self) -> [Option<Plane>; 3] {
        let (center, corner) = (self.point, rival.point);
        let height = self.up.dot(corner - self.foot);
        // Where the corner overhangs the face, cut along its edge.
        let overhang = (corner - own.foot).reject_from_normalized(self.up).try_normalize();
        let along_edge = overhang
            .filter(|_| own.depth - height > (own.depth - rival.depth) / 8.0)
            .map(|out| Plane::through(own.foot, out));
        // Or else where the two faces are equally far.
        let tilt = self.up - rival.up;
        let bisector = (tilt.length() > 1e-3).then(|| Plane {
            normal: tilt.normalize(),
            offset: (self.up.dot(self.foot) - rival.up.dot(rival.foot)) / tilt.length(),
        });
        let parts_them = |plane: &Plane| plane.height(center) < 0.0 && plane.height(corner) > 0.0;
        // Or else through the center, so that the cell shrinks across the ridge.
        let ridge =
            Some(self.up.cross(rival.up)).filter(|ridge| ridge.length() > 1e-3).map_or(Vec3::ZERO, Vec3::normalize);
        let across = (corner - center - ridge * ridge.dot(corner - center))
            .try_normalize()
            .map(|normal| Plane::through(center, normal));
        [along_edge, bisector.filter(parts_them), across]
    }
}
