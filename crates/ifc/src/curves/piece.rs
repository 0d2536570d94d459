//! A smooth piece of a curve. Places on it are shares, from 0 at its start to 1 at its end.

use pgbody_geometry::{Affine, Vec3};
use std::f64::consts::TAU;
use std::sync::Arc;

/// How many chords stand in for a free curve where it is measured, and where it is searched.
const MEASURING_CHORDS: usize = 256;
const SEARCHING_CHORDS: usize = 12;

pub(crate) type Function<T> = Arc<dyn Fn(f64) -> T + Send + Sync>;

#[derive(Clone)]
pub(crate) enum Basis {
    /// From the first point at 0 to the second at 1.
    Line([Vec3; 2]),
    /// By the angle from `x` toward `y`, which are its half axes.
    Conic {
        center: Vec3,
        x: Vec3,
        y: Vec3,
    },
    Free(Function<Vec3>),
    /// By the distance along it in plan, with its cant.
    Alignment {
        point: Function<Vec3>,
        roll: Option<Function<f64>>,
    },
}

#[derive(Clone)]
pub(crate) struct Piece {
    pub basis: Basis,
    /// The parameters of the basis at the two ends.
    pub own: [f64; 2],
}

impl Piece {
    pub fn line(from: Vec3, to: Vec3) -> Self {
        Self { basis: Basis::Line([from, to]), own: [0.0, 1.0] }
    }

    pub fn free(own: [f64; 2], point: impl Fn(f64) -> Vec3 + Send + Sync + 'static) -> Self {
        Self { basis: Basis::Free(Arc::new(point)), own }
    }

    /// From the first point through the second to the third. `None` if they lie in a line.
    pub fn arc_through([from, via, to]: [Vec3; 3]) -> Option<Self> {
        let (a, b) = (via - from, to - from);
        let normal = a.cross(b);
        if from == to && via != from {
            return Some(Self::arc(from.midpoint(via), Vec3::Z, from, TAU));
        }
        (normal.length() > 1e-9 * a.length() * b.length()).then(|| {
            let offset =
                (b * a.length_squared() - a * b.length_squared()).cross(normal) / (2.0 * normal.length_squared());
            let angle = (-offset).cross(b - offset).dot(normal.normalize()).atan2((-offset).dot(b - offset));
            Self::arc(from + offset, normal.normalize(), from, angle.rem_euclid(TAU))
        })
    }

    /// Its axes follow those of the coordinates where they can, so that its outermost points become corners.
    pub fn arc(center: Vec3, normal: Vec3, from: Vec3, angle: f64) -> Self {
        let x =
            Vec3::AXES[normal.abs().min_position()].reject_from_normalized(normal).normalize() * center.distance(from);
        let y = normal.cross(x);
        let start = (from - center).dot(y).atan2((from - center).dot(x));
        Self { basis: Basis::Conic { center, x, y }, own: [start, start + angle] }
    }

    pub fn parameter(&self, share: f64) -> f64 {
        if share == 1.0 { self.own[1] } else { self.own[0] + (self.own[1] - self.own[0]) * share }
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        Self { basis: self.basis.clone(), own: [self.parameter(from), self.parameter(to)] }
    }

    pub fn at(&self, share: f64) -> Vec3 {
        let parameter = self.parameter(share);
        match &self.basis {
            Basis::Line([_, to]) if parameter == 1.0 => *to,
            Basis::Line([from, to]) => from + (to - from) * parameter,
            Basis::Conic { center, x, y } => {
                let (sine, cosine) = sin_cos(parameter);
                center + (x * cosine + y * sine)
            }
            Basis::Free(point) | Basis::Alignment { point, .. } => point(parameter),
        }
    }

    /// Of length 1, or 0 if the piece has no length.
    pub fn tangent(&self, share: f64) -> Vec3 {
        let sense = (self.own[1] - self.own[0]).signum();
        let way = match &self.basis {
            Basis::Line([from, to]) => (to - from) * sense,
            Basis::Conic { x, y, .. } => {
                let (sine, cosine) = sin_cos(self.parameter(share));
                (y * cosine - x * sine) * sense
            }
            _ => {
                // Toward the middle, since the basis may have a kink at the end.
                let (step, here) = (if share < 0.5 { 1e-4 } else { -1e-4 }, self.at(share));
                ((self.at(share + step) - here) * 4.0 - (self.at(share + 2.0 * step) - here)) * step.signum()
            }
        };
        way.normalize_or_zero()
    }

    pub fn roll(&self, share: f64) -> f64 {
        match &self.basis {
            Basis::Alignment { roll: Some(roll), .. } => {
                roll(self.parameter(share)) * (self.own[1] - self.own[0]).signum()
            }
            _ => 0.0,
        }
    }

    /// The length, if that grows evenly with the share.
    fn even_length(&self) -> Option<f64> {
        let pace = match &self.basis {
            Basis::Line([from, to]) => from.distance(*to),
            Basis::Conic { x, y, .. } if (x.length() - y.length()).abs() <= 1e-9 * x.length() => x.length(),
            Basis::Alignment { .. } => 1.0,
            _ => return None,
        };
        Some(pace * (self.own[1] - self.own[0]).abs())
    }

    fn chords(&self) -> impl Iterator<Item = f64> {
        let at = |step: usize| self.at(step as f64 / MEASURING_CHORDS as f64);
        (0..MEASURING_CHORDS).map(move |step| at(step).distance(at(step + 1)))
    }

    pub fn length(&self) -> f64 {
        self.even_length().unwrap_or_else(|| self.chords().sum())
    }

    pub fn share_at_length(&self, mut length: f64) -> f64 {
        if let Some(whole) = self.even_length() {
            return if whole > 0.0 { length / whole } else { 0.0 };
        }
        for (step, chord) in self.chords().enumerate() {
            if length < chord {
                return (step as f64 + length / chord) / MEASURING_CHORDS as f64;
            }
            length -= chord;
        }
        1.0
    }

    /// For an ellipse it is right only for points on the curve.
    pub fn nearest(&self, point: Vec3, is_endless: bool) -> f64 {
        let away = |share: f64| self.at(share).distance_squared(point);
        match &self.basis {
            Basis::Line(_) => {
                let (from, way) = (self.at(0.0), self.at(1.0) - self.at(0.0));
                let share = (point - from).dot(way) / way.length_squared().max(f64::MIN_POSITIVE);
                if is_endless { share } else { share.clamp(0.0, 1.0) }
            }
            Basis::Conic { center, x, y } => {
                let angle = ((point - center).dot(*y) / y.length_squared())
                    .atan2((point - center).dot(*x) / x.length_squared());
                let turn = self.own[1] - self.own[0];
                let share = ((angle - self.own[0]) * turn.signum()).rem_euclid(TAU) / turn.abs();
                if share <= 1.0 { share } else { f64::from(u8::from(away(1.0) < away(0.0))) }
            }
            _ if is_endless => {
                // Along the tangent, again and again, from where the curve begins.
                let step = |share: f64| {
                    let pace = self.at(share + 1e-4).distance(self.at(share)) / 1e-4;
                    share + (point - self.at(share)).dot(self.tangent(share)) / pace.max(f64::MIN_POSITIVE)
                };
                (0..40).fold(0.0, |share, _| step(share))
            }
            _ => {
                let step = 1.0 / SEARCHING_CHORDS as f64;
                let rough =
                    (0..=SEARCHING_CHORDS).map(|index| index as f64 * step).min_by_key(|&share| away(share).to_bits());
                let [mut low, mut high] = [-step, step].map(|side| (rough.unwrap_or(0.0) + side).clamp(0.0, 1.0));
                for _ in 0..40 {
                    let (middle, hair) = (low.midpoint(high), 1e-3 * (high - low));
                    if away(middle - hair) < away(middle + hair) { high = middle + hair } else { low = middle - hair }
                }
                low.midpoint(high)
            }
        }
    }

    pub fn mapped(self, &map: &Affine) -> Self {
        let after = |point: Function<Vec3>| -> Function<Vec3> { Arc::new(move |at| map.transform_point3(point(at))) };
        let basis = match self.basis {
            Basis::Line(ends) => Basis::Line(ends.map(|end| map.transform_point3(end))),
            Basis::Conic { center, x, y } => {
                Basis::Conic { center: map.transform_point3(center), x: map.matrix3 * x, y: map.matrix3 * y }
            }
            Basis::Free(point) => Basis::Free(after(point)),
            Basis::Alignment { point, roll } => Basis::Alignment { point: after(point), roll },
        };
        Self { basis, ..self }
    }
}

/// Exact at the quarters.
pub(crate) fn sin_cos(angle: f64) -> (f64, f64) {
    pgbody_geometry::construct::sin_cos_of_turns(angle / TAU)
}
