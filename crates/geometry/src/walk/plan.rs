//! Convex polygons as they are seen from above.

use crate::primitive::{Plane, Polygon, area_vector};
use crate::{Aabb, Result, Triangle, Vec2, Vec3, host};

/// In metres.
const TILE: f64 = 16.0;

/// The point of a polygon that is nearest to a place in plan. Inside it, that has the height of its first corner.
#[inline]
pub fn nearest(corners: &[Vec3], at: Vec2) -> Vec3 {
    let (mut best, mut least) = (corners[0], f64::INFINITY);
    let (mut left, mut right, mut from) = (0.0, 0.0, corners[corners.len() - 1]);
    for &to in corners {
        let (side, offset) = ((to - from).truncate(), at - from.truncate());
        let turn = side.perp_dot(offset);
        (left, right) = (left + turn.max(0.0), right - turn.min(0.0));
        let share = if side == Vec2::ZERO { 0.0 } else { (offset.dot(side) / side.length_squared()).clamp(0.0, 1.0) };
        let squared = (offset - side * share).length_squared();
        if squared < least {
            (best, least) = (from.lerp(to, share), squared);
        }
        from = to;
    }
    let is_inside = left.min(right) == 0.0 && left.max(right) > 1e-12;
    if is_inside { at.extend(corners[0].z) } else { best }
}

/// The part of a triangle from one height to another.
pub fn between(triangle: &Triangle, low: f64, high: f64) -> Polygon {
    let mut part = Polygon::of(triangle);
    part.clip_all(&[Plane { normal: Vec3::Z, offset: high }, Plane { normal: -Vec3::Z, offset: -low }]);
    part
}

/// How high the rim of a polygon gets at one of its points.
pub fn top_at(part: &Polygon, point: Vec3) -> f64 {
    let on_sides = part.sides().flat_map(|[from, to]| [from, nearest(&[from, to], point.truncate())]);
    on_sides.filter(|own| own.truncate().distance(point.truncate()) < 1e-6).fold(point.z, |top, own| top.max(own.z))
}

/// Visits small boxes that hold what a triangle has in a space. The one box of a long slanted triangle is mostly empty.
pub fn each_tile(triangle: &Triangle, space: &Aabb, mut visit: impl FnMut(Aabb) -> Result<()>) -> Result<()> {
    let mut tiles = vec![*space];
    while let Some(tile) = tiles.pop() {
        host::poll();
        let mut part = Polygon::of(triangle);
        if !part.clip_all(&Plane::around(&tile)) {
            continue;
        }
        let bounds = Aabb::of(&part.corners);
        let size = (bounds.max - bounds.min).truncate();
        if size.max_element() <= TILE {
            visit(bounds)?;
            continue;
        }
        let (axis, mut halves) = (size.max_position(), [bounds.padded(1e-6); 2]);
        (halves[0].max[axis], halves[1].min[axis]) = (bounds.center()[axis], bounds.center()[axis]);
        tiles.extend(halves);
    }
    Ok(())
}

/// A triangle that is not upright, as a height over each place.
#[derive(Clone, Copy)]
pub struct Incline {
    pub corners: Triangle,
    pub rise: Vec2,
}

impl Incline {
    pub fn of(corners: Triangle) -> Self {
        let normal = area_vector(&corners);
        Self { corners, rise: -normal.truncate() / normal.z }
    }

    /// Its point that is nearest to a place in plan.
    #[inline]
    pub fn nearest(&self, at: Vec2) -> Vec3 {
        let place = nearest(&self.corners, at).truncate();
        place.extend(self.corners[0].z + self.rise.dot(place - self.corners[0].truncate()))
    }
}
