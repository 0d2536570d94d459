//! Whether an edge of one operand passes through a facet of the other, decided without rounding.
//!
//! Points are whole numbers of 52 bits. Ties are broken as if the second operand were moved by (ε, ε², ε³),
//! so all answers fit one arrangement in which nothing merely touches.

use crate::{Aabb, Vec3};

pub(crate) type Point = [i64; 3];

const HALF_BITS: u32 = 54;

pub(crate) struct Grid {
    origin: Vec3,
    steps_per_unit: f64,
}

impl Grid {
    /// More than any coordinate, in steps.
    pub const BEYOND: i64 = 1 << 52;

    pub fn over(bounds: &Aabb) -> Self {
        let power = bounds.size().max_element().max(1e-200).log2().ceil();
        Self { origin: bounds.center(), steps_per_unit: (52.0 - power).exp2() }
    }

    #[inline]
    pub fn point(&self, point: Vec3) -> Point {
        ((point - self.origin) * self.steps_per_unit).to_array().map(|steps| steps as i64)
    }
}

/// Which operand an edge belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operand {
    First = -1,
    Second = 1,
}

#[inline]
fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// The cross product of two differences of points.
#[derive(Clone, Copy)]
struct Normal([i128; 3]);

impl Normal {
    #[inline]
    fn of(a: Point, b: Point) -> Self {
        let term = |u: usize, v: usize| i128::from(a[u]) * i128::from(b[v]) - i128::from(a[v]) * i128::from(b[u]);
        Self([term(1, 2), term(2, 0), term(0, 1)])
    }

    /// The dot product, as a high part and a low part that is never negative.
    #[inline]
    fn dot(&self, offset: Point) -> (i128, i64) {
        const MASK: i128 = (1 << HALF_BITS) - 1;
        let (mut high, mut low) = (0_i128, 0_i128);
        for (component, step) in self.0.into_iter().zip(offset) {
            high += i128::from((component >> HALF_BITS) as i64) * i128::from(step);
            low += i128::from((component & MASK) as i64) * i128::from(step);
        }
        (high + (low >> HALF_BITS), (low & MASK) as i64)
    }

    /// The sign of the dot product with an offset that moves with `operand`. It is 0 only for a zero normal.
    #[inline]
    fn side(&self, offset: Point, operand: Operand) -> i32 {
        match self.dot(offset) {
            (0, 0) => self.0.iter().find(|&&part| part != 0).map_or(0, |part| part.signum() as i32 * operand as i32),
            (high, _) => {
                if high < 0 {
                    -1
                } else {
                    1
                }
            }
        }
    }

    fn distance(&self, offset: Point) -> f64 {
        let (high, low) = self.dot(offset);
        if high.unsigned_abs() < 1 << 64 {
            ((high << HALF_BITS) + i128::from(low)).abs() as f64
        } else {
            high.abs() as f64 * (1_u64 << HALF_BITS) as f64
        }
    }
}

/// A facet, as the edges of the other operand see it.
pub(crate) struct Screen {
    pub corners: [Point; 3],
    normal: Normal,
    other: Operand,
}

impl Screen {
    #[inline]
    pub fn new(corners @ [a, b, c]: [Point; 3], other: Operand) -> Self {
        Self { corners, normal: Normal::of(minus(b, a), minus(c, a)), other }
    }

    /// For questions in which a tie is an answer.
    pub fn fixed(corners: [Point; 3]) -> Self {
        Self::new(corners, Operand::First)
    }

    /// Whether the point lies in front, and not in the plane.
    #[inline]
    pub fn is_under(&self, point: Point) -> bool {
        self.normal.dot(minus(point, self.corners[0])) > (0, 0)
    }

    /// Right to the last digits, also for a needle.
    pub fn unit_normal(&self) -> Vec3 {
        Vec3::from(self.normal.0.map(|part| part as f64)).normalize_or_zero()
    }

    /// 1 in front and -1 behind. A facet without area has no sides, and nothing passes through it.
    #[inline]
    pub fn side(&self, point: Point) -> i32 {
        self.normal.side(minus(point, self.corners[0]), self.other)
    }

    /// Whether the line through two points on different sides meets the facet.
    #[inline]
    pub fn is_pierced(&self, from: Point, to: Point) -> bool {
        let passes = |side: usize| {
            let (start, end) = (self.corners[side], self.corners[(side + 1) % 3]);
            Normal::of(minus(to, from), minus(end, start)).side(minus(from, start), self.other)
        };
        let first = passes(0);
        first == passes(1) && first == passes(2)
    }

    /// How far two points lie from the plane, in a common unit.
    pub fn distances(&self, points: [Point; 2]) -> [f64; 2] {
        points.map(|point| self.normal.distance(minus(point, self.corners[0])))
    }
}
