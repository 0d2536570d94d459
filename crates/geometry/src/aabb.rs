use crate::{Triangle, Vec3};
use bytemuck::{Pod, Zeroable};

/// An axis-aligned box, its boundary included.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Aabb {
    pub min: Vec3,
    pub max: Vec3,
}

impl Aabb {
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };
    pub const EVERYWHERE: Self = Self { min: Vec3::NEG_INFINITY, max: Vec3::INFINITY };

    /// The box with two given opposite corners.
    #[inline]
    pub fn spanning(a: Vec3, b: Vec3) -> Self {
        Self { min: a.min(b), max: a.max(b) }
    }

    #[inline]
    pub fn at(point: Vec3) -> Self {
        Self { min: point, max: point }
    }

    #[inline]
    pub fn of(points: &[Vec3]) -> Self {
        points.iter().fold(Self::EMPTY, |bounds, &point| bounds.union(&Self::at(point)))
    }

    #[inline]
    pub fn of_triangle(&[a, b, c]: &Triangle) -> Self {
        Self { min: a.min(b).min(c), max: a.max(b).max(c) }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        !self.min.cmple(self.max).all()
    }

    #[inline]
    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    #[inline]
    pub fn center(&self) -> Vec3 {
        (self.min + self.max) * 0.5
    }

    #[inline]
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    /// Grown on every side, or shrunk by a negative margin.
    #[inline]
    #[must_use]
    pub fn padded(&self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    #[inline]
    #[must_use]
    pub fn shifted(&self, offset: Vec3) -> Self {
        Self { min: self.min + offset, max: self.max + offset }
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.min.max(other.min).cmple(self.max.min(other.max)).all()
    }

    #[inline]
    pub fn contains(&self, point: Vec3) -> bool {
        (self.min.cmple(point) & point.cmple(self.max)).all()
    }

    #[inline]
    pub fn covers(&self, other: &Self) -> bool {
        (self.min.cmple(other.min) & other.max.cmple(self.max)).all()
    }

    #[inline]
    pub fn distance_squared(&self, other: &Self) -> f64 {
        (self.min - other.max).max(other.min - self.max).max(Vec3::ZERO).length_squared()
    }

    /// Corner `x + 2y + 4z`, where 1 picks the high side.
    #[inline]
    pub fn corner(&self, index: usize) -> Vec3 {
        Vec3::select(glam::BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0), self.max, self.min)
    }

    /// The corners of each face, counter-clockwise from outside: low x, high x, low y and so on.
    pub(crate) fn faces(&self) -> [[Vec3; 4]; 6] {
        let faces = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
        faces.map(|face| face.map(|corner| self.corner(corner)))
    }

    /// The length below which rounding decides, for arithmetic on points of this box.
    #[inline]
    pub fn resolution(&self) -> f64 {
        4.0 * f64::EPSILON * self.min.abs().max(self.max.abs()).max_element()
    }

    /// The widest crack between facets that still counts as sealed, in a body of this extent.
    #[inline]
    pub(crate) fn crack_width(&self) -> f64 {
        let size = self.size().max_element();
        (size * 1e-5).min(1e-6).max(size * 5e-8).max(8.0 * self.resolution())
    }
}
