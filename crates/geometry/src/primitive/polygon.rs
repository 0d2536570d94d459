use crate::{Aabb, Triangle, Vec3};
use arrayvec::ArrayVec;
use smallvec::SmallVec;

/// The points where `normal · p = offset`. The normal points to the side called above.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub normal: Vec3,
    pub offset: f64,
}

impl Plane {
    #[inline]
    pub fn through(point: Vec3, normal: Vec3) -> Self {
        Self { normal, offset: normal.dot(point) }
    }

    #[inline]
    pub fn height(&self, point: Vec3) -> f64 {
        self.normal.dot(point) - self.offset
    }

    #[inline]
    #[must_use]
    pub fn raised(self, by: f64) -> Self {
        Self { offset: self.offset + by, ..self }
    }

    #[inline]
    #[must_use]
    pub fn flipped(self) -> Self {
        Self { normal: -self.normal, offset: -self.offset }
    }

    /// The six planes that the box lies below, in the order of its faces.
    #[inline]
    pub fn around(bounds: &Aabb) -> [Self; 6] {
        std::array::from_fn(|side| {
            let (axis, normal) = (side / 2, Vec3::AXES[side / 2]);
            if side % 2 == 1 {
                Self { normal, offset: bounds.max[axis] }
            } else {
                Self { normal: -normal, offset: -bounds.min[axis] }
            }
        })
    }
}

/// A flat convex polygon, a segment or a point.
#[derive(Clone, Debug, Default)]
pub struct Polygon {
    pub corners: SmallVec<[Vec3; 8]>,
}

impl Polygon {
    #[inline]
    pub fn of(triangle: &Triangle) -> Self {
        let mut polygon = Self::default();
        triangle.iter().for_each(|&corner| polygon.push(corner));
        polygon
    }

    /// Where the triangle meets a plane over which its corners have these heights. Corners within
    /// `snap` of the plane count as lying in it.
    pub fn section(triangle: &Triangle, heights: [f64; 3], snap: f64) -> Self {
        let mut section = Self::default();
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            if heights[from].abs() <= snap {
                section.push(triangle[from]);
            } else if heights[to].abs() > snap && (heights[from] < 0.0) != (heights[to] < 0.0) {
                section.push(crossing(triangle[from], heights[from], triangle[to], heights[to]));
            }
        }
        section
    }

    #[inline]
    pub fn push(&mut self, corner: Vec3) {
        if self.corners.last() != Some(&corner) && self.corners.first() != Some(&corner) {
            self.corners.push(corner);
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    #[inline]
    pub fn bounds(&self) -> Aabb {
        Aabb::of(&self.corners)
    }

    /// The mean of the corners, which lies inside.
    #[inline]
    pub fn center(&self) -> Vec3 {
        self.corners.iter().sum::<Vec3>() / self.corners.len() as f64
    }

    /// A point well inside that no symmetry favours. Tips and ridges of other parts often touch a face at its very center.
    #[inline]
    pub fn off_center(&self) -> Vec3 {
        let [first, second] = [0, self.corners.len() / 3].map(|at| self.corners[at]);
        self.center().lerp(first, 0.137_9).lerp(second, 0.061_3)
    }

    /// Axes that fit it. It must not be empty.
    pub fn frame(&self) -> super::Frame {
        super::Frame::of(&[0, 1, 2].map(|third| self.corners[third * self.corners.len() / 3]))
    }

    pub fn sides(&self) -> impl Iterator<Item = [Vec3; 2]> {
        let count = self.corners.len();
        (0..count).map(move |index| [self.corners[index], self.corners[(index + 1) % count]])
    }

    pub fn fan(&self) -> impl Iterator<Item = Triangle> {
        (2..self.corners.len()).map(|index| [self.corners[0], self.corners[index - 1], self.corners[index]])
    }

    /// The center, the middles of the sides and the corners.
    pub fn landmarks(&self) -> impl Iterator<Item = Vec3> {
        let center = (!self.is_empty()).then(|| self.center());
        center.into_iter().chain(self.sides().map(|[a, b]| a.midpoint(b))).chain(self.corners.iter().copied())
    }

    pub fn area(&self) -> f64 {
        self.fan().map(|triangle| super::area_vector(&triangle)).sum::<Vec3>().length() / 2.0
    }

    pub fn is_narrower_than(&self, width: f64) -> bool {
        2.0 * self.area() <= width * self.bounds().size().length()
    }

    #[inline]
    pub fn is_above(&self, plane: &Plane) -> bool {
        self.corners.iter().all(|&corner| plane.height(corner) > 0.0)
    }

    /// Keeps the part at or below the plane.
    #[inline]
    pub fn clip(&mut self, plane: &Plane) {
        if self.corners.iter().any(|&corner| plane.height(corner) > 0.0) {
            self.keep_below(plane);
        }
    }

    /// Keeps the part at or below all planes, and tells whether there is one.
    #[inline]
    pub fn clip_all(&mut self, planes: &[Plane]) -> bool {
        planes.iter().all(|plane| {
            self.clip(plane);
            !self.is_empty()
        })
    }

    /// Keeps the part at or below the plane, and returns the part above it, if any.
    #[inline]
    pub fn split_off(&mut self, plane: &Plane) -> Option<Self> {
        if !self.corners.iter().any(|&corner| plane.height(corner) > 0.0) {
            return None;
        }
        let mut above = Self::default();
        self.divide(plane, |corner| above.push(corner));
        Some(above)
    }

    fn keep_below(&mut self, plane: &Plane) {
        self.divide(plane, |_| {});
    }

    /// In place, since moving a polygon costs more than clipping it.
    #[inline]
    fn divide(&mut self, plane: &Plane, above: impl FnMut(Vec3)) {
        const FEW: usize = 12;
        if self.corners.len() > FEW {
            return divide_ring(&std::mem::take(&mut self.corners), plane, |corner| self.push(corner), above);
        }
        let mut kept = ArrayVec::<Vec3, { 2 * FEW }>::new();
        let keep = |corner: Vec3| {
            if kept.last() != Some(&corner) && kept.first() != Some(&corner) {
                kept.push(corner);
            }
        };
        divide_ring(&self.corners, plane, keep, above);
        self.corners.clear();
        self.corners.extend(kept.iter().copied());
    }
}

/// Visits the corners of the two parts. Those in the plane belong to both.
#[inline(always)]
fn divide_ring(ring: &[Vec3], plane: &Plane, mut below: impl FnMut(Vec3), mut above: impl FnMut(Vec3)) {
    let Some(&(mut from)) = ring.last() else { return };
    let mut from_height = plane.height(from);
    for &to in ring {
        let to_height = plane.height(to);
        if (from_height < 0.0 && to_height > 0.0) || (from_height > 0.0 && to_height < 0.0) {
            let middle = crossing(from, from_height, to, to_height);
            below(middle);
            above(middle);
        }
        if to_height <= 0.0 {
            below(to);
        }
        if to_height >= 0.0 {
            above(to);
        }
        (from, from_height) = (to, to_height);
    }
}

/// Gives the same bits whichever way the edge is walked and whichever way the plane faces.
#[inline]
fn crossing(a: Vec3, a_height: f64, b: Vec3, b_height: f64) -> Vec3 {
    if a.to_array() < b.to_array() {
        a + (b - a) * (a_height / (a_height - b_height))
    } else {
        b + (a - b) * (b_height / (b_height - a_height))
    }
}
