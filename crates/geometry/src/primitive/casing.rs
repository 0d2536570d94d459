use super::Frame;
use crate::{Aabb, Mat3, Triangle, Vec3};

/// A box with axes of its own, which fits what is long and slanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Casing {
    /// Its rows are the axes, the longest first.
    pub turn: Mat3,
    pub origin: Vec3,
    /// Along the axes, from the origin.
    pub extent: Aabb,
}

impl Casing {
    /// Holds all within `margin` of the points, which are relative to `origin`.
    #[inline]
    pub fn around(points: &[Vec3], origin: Vec3, frame: &Frame, margin: f64) -> Self {
        let turn = Mat3::from_cols(frame.along, frame.across, frame.normal).transpose();
        let extent = points.iter().fold(Aabb::EMPTY, |all, &point| all.union(&Aabb::at(turn * point)));
        let rounding = 4.0 * (extent.resolution() + Aabb::at(origin).resolution());
        Self { turn, origin, extent: extent.padded(margin + rounding) }
    }

    /// False only where the triangle is sure to miss.
    #[inline]
    pub fn may_meet(&self, triangle: &Triangle) -> bool {
        let turned = Aabb::of_triangle(&triangle.map(|corner| self.turn * (corner - self.origin)));
        turned.padded(4.0 * turned.resolution()).meets(&self.extent)
    }
}
