//! The building, in axes that lie along its walls. So a building that is turned or far away gives the same answers.

use super::plan;
use super::walker::{LEAST_UPWARD, Walker};
use crate::primitive::{area_vector, closest_between, midpoint, relative};
use crate::tree::OwnedTree;
use crate::{Aabb, Body, Error, Facet, Result, Role, Triangle, Vec2, Vec3, host};

/// In square metres: of all faces that are flat enough to stand on, for a walker with a radius of at least 0.1.
pub const MAX_FLOOR_AREA: f64 = 200_000.0;

pub struct Scene<'a> {
    pub walker: Walker,
    pub bodies: &'a [Body<'a>],
    /// In its own axes, as all that the search sees.
    pub bounds: Aabb,
    index: OwnedTree,
    origin: Vec3,
    along: Vec2,
}

/// An open face looks both ways.
pub fn is_floor(facet: &Facet) -> bool {
    let normal = area_vector(&facet.corners);
    let upward = match facet.role {
        Role::Skin => normal.z,
        Role::Sheet => normal.z.abs(),
        _ => return false,
    };
    upward > 1e-12 && upward * upward >= LEAST_UPWARD * LEAST_UPWARD * normal.length_squared()
}

fn around(corner: impl Fn(usize) -> Vec3) -> Aabb {
    Aabb::of(&std::array::from_fn::<_, 8, _>(corner))
}

impl<'a> Scene<'a> {
    pub fn new(bodies: &'a [Body<'a>], walker: Walker) -> Result<Self> {
        let all = bodies.iter().fold(Aabb::EMPTY, |all, body| all.union(body.bounds()));
        let all = if all.is_empty() { Aabb::at(Vec3::ZERO) } else { all };
        let (mut area, mut moment, mut heading) = (0.0, Vec3::ZERO, Vec2::ZERO);
        for facet in bodies.iter().flat_map(|body| body.boundary().map(|slot| body.facet(slot))) {
            host::poll();
            let normal = area_vector(&facet.corners);
            if is_floor(&facet) {
                area += normal.length() / 2.0;
                moment += midpoint(&relative(&facet.corners, all.center())) * normal.length() / 2.0;
            } else if let Some(way) = normal.truncate().try_normalize() {
                // Four times the angle, which is the same for all walls of a square room.
                heading += way.rotate(way).rotate(way.rotate(way)) * normal.truncate().length();
            }
        }
        let limit = MAX_FLOOR_AREA * (walker.cell / 0.0617).powi(2);
        if area > limit {
            return Err(Error::limit(format!(
                "the building has {area:.0} m² of floors, but the limit for walking is {limit:.0}"
            )));
        }
        let center = all.center() + if area > 0.0 { moment / area } else { Vec3::ZERO };
        let boxes = bodies.iter().map(|body| if body.is_empty() { Aabb::at(all.min) } else { *body.bounds() });
        let (index, along) = (OwnedTree::new(boxes, all), Vec2::from_angle(heading.to_angle() / 4.0));
        // Floors at round heights then lie inside their blocks.
        let mut scene = Self { walker, bodies, bounds: all, index, origin: center.with_z(all.min.z - 0.371), along };
        scene.bounds = scene.local_box(&all);
        Ok(scene)
    }

    #[inline]
    pub fn local(&self, point: Vec3) -> Vec3 {
        let way = point - self.origin;
        Vec3::new(self.along.dot(way.truncate()), self.along.perp_dot(way.truncate()), way.z)
    }

    #[inline]
    pub fn global(&self, point: Vec3) -> Vec3 {
        self.origin + self.along.rotate(point.truncate()).extend(point.z)
    }

    pub fn local_box(&self, bounds: &Aabb) -> Aabb {
        around(|corner| self.local(bounds.corner(corner)))
    }

    pub fn local_facet(&self, facet: &Facet) -> Facet {
        Facet { corners: facet.corners.map(|corner| self.local(corner)), ..*facet }
    }

    /// Visits the faces and lines whose boxes meet a box.
    pub fn each_facet_in(&self, space: &Aabb, mut visit: impl FnMut(Facet)) {
        let query = around(|corner| self.global(space.corner(corner)));
        self.index.any_in_box(&query, |number| {
            let body = &self.bodies[number as usize];
            if body.bounds().meets(&query) {
                body.each_facet_in(&query, |facet| {
                    host::poll();
                    let facet = self.local_facet(facet);
                    if Aabb::of_triangle(&facet.corners).meets(space) {
                        visit(facet);
                    }
                });
            }
            false
        });
    }

    /// How near the walker's body comes to anything on the straight way from a spot, up to its radius.
    pub fn clearance_along(&self, from: Vec3, to: Vec2) -> f64 {
        let (walker, mut least) = (self.walker, self.walker.radius);
        let [low, high] = [walker.knee(), walker.top(false)].map(|height| from.z + height);
        let line = [from.with_z(0.0), to.extend(0.0), to.extend(0.0)];
        self.each_facet_in(&Aabb::spanning(from.with_z(low), to.extend(high)).padded(walker.radius), |facet| {
            for [start, end] in plan::between(&facet.corners, low, high).sides() {
                let [one, other] = closest_between(&line, &[start, end, end].map(|corner| corner.with_z(0.0)), 0.0);
                least = least.min(one.distance(other));
            }
        });
        least
    }

    /// Whether nothing stands between two places of a floor, from a step up to the knee. The second may lie on a face.
    pub fn is_open_between(&self, from: Vec3, to: Vec3) -> bool {
        let to = to.move_towards(from, 0.001);
        let [low, high] = [self.walker.step + 0.001, self.walker.knee() + 0.01].map(|height| Vec3::Z * height);
        let curtain: [Triangle; 2] = [[from + low, to + low, to + high], [from + low, to + high, from + high]];
        let mut is_open = true;
        self.each_facet_in(&Aabb::spanning(from + low, to + high).padded(1e-6), |facet| {
            for half in &curtain {
                let [one, other] = closest_between(half, &facet.corners, 0.0);
                is_open &= one.distance(other) > 1e-6;
            }
        });
        is_open
    }

    /// Whether a place lies in the solid part of something.
    pub fn is_buried(&self, place: Vec3) -> bool {
        let place = self.global(place);
        self.index.any_in_box(&Aabb::at(place), |number| self.bodies[number as usize].encloses(place))
    }
}
