//! B-splines, rational or not.

use super::curve::Curve;
use super::piece::Piece;
use crate::step::Entity;
use pgbody_geometry::{Result, Vec3};
use std::sync::Arc;

const MAX_DEGREE: usize = 25;

/// The basis functions along one direction.
pub(crate) struct Knots {
    degree: usize,
    values: Vec<f64>,
}

impl Knots {
    /// From the attributes that hold the degree, the multiplicities and the knots. Without knots they are
    /// those of Bézier segments.
    pub fn read(spline: &Entity<'_>, [degree, multiplicities, knots]: [usize; 3], points: usize) -> Result<Self> {
        let degree = spline.number(degree)? as usize;
        if !(1..=MAX_DEGREE).contains(&degree) || points <= degree {
            return Err(spline.fault(format_args!("has degree {degree} and {points} control points")));
        }
        let values: Vec<f64> = if spline.class().ends_with("WithKnots") {
            let repeated =
                spline.numbers_in(spline.list(knots))?.into_iter().zip(spline.numbers_in(spline.list(multiplicities))?);
            repeated.flat_map(|(knot, count)| std::iter::repeat_n(knot, (count as usize).min(degree + 2))).collect()
        } else {
            (0..=points + degree)
                .map(|index| (index.saturating_sub(1) / degree).min((points - 1).div_ceil(degree)) as f64)
                .collect()
        };
        let is_sound = values.len() == points + degree + 1 && values.is_sorted() && values[degree] < values[points];
        if is_sound {
            Ok(Self { degree, values })
        } else {
            Err(spline.fault("has knots that do not fit its control points"))
        }
    }

    /// The distinct knots from the start of the spline to its end.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.values[self.degree..self.values.len() - self.degree].to_vec();
        breaks.dedup();
        breaks
    }

    /// The control points that count at a parameter, and how much.
    pub fn weights(&self, at: f64) -> impl Iterator<Item = (usize, f64)> + Clone + use<> {
        let (degree, knots) = (self.degree, &self.values);
        let (start, end) = (knots[degree], knots[knots.len() - degree - 1]);
        let span = knots.partition_point(|&knot| knot <= start || knot <= at && knot < end) - 1;
        let mut weights = [0.0; MAX_DEGREE + 1];
        weights[0] = 1.0;
        for order in 1..=degree {
            let mut carried = 0.0;
            for (index, weight) in weights[..order].iter_mut().enumerate() {
                let (low, high) = (knots[span + 1 + index - order], knots[span + 1 + index]);
                let part = *weight / (high - low);
                (*weight, carried) = (carried + (high - at) * part, (at - low) * part);
            }
            weights[order] = carried;
        }
        (span - degree..=span).zip(weights)
    }
}

/// The mean of points by their weights.
pub(crate) fn blend(mut weighted: impl Iterator<Item = (Vec3, f64)>) -> Vec3 {
    let (origin, first) = weighted.next().unwrap_or_default();
    let (sum, total) = weighted
        .fold((Vec3::ZERO, first), |(sum, total), (point, weight)| (sum + (point - origin) * weight, total + weight));
    origin + sum / total
}

/// Control points with their weights, which are 1 where none are given.
pub(crate) fn weighted(spline: &Entity<'_>, points: Vec<Vec3>, weights: Option<Vec<f64>>) -> Result<Vec<(Vec3, f64)>> {
    let weights = weights.unwrap_or_else(|| vec![1.0; points.len()]);
    if weights.len() != points.len() || weights.iter().any(|&weight| weight <= 0.0) {
        return Err(spline.fault("needs a positive weight for each control point"));
    }
    Ok(points.into_iter().zip(weights).collect())
}

pub(super) fn read(spline: &Entity<'_>) -> Result<Option<Curve>> {
    let weights =
        spline.class().starts_with("IfcRational").then(|| spline.numbers_in(spline.list(spline.attribute_count() - 1)));
    let points = weighted(spline, spline.points(1)?, weights.transpose()?)?;
    let knots = Knots::read(spline, [0, 5, 6], points.len())?;
    let breaks = knots.breaks();
    let point = Arc::new(move |at: f64| {
        blend(knots.weights(at).map(|(index, weight)| (points[index].0, points[index].1 * weight)))
    });
    let piece = |span: &[f64]| {
        (Piece { basis: super::piece::Basis::Free(point.clone()), own: [span[0], span[1]] }, span[1] - span[0])
    };
    Ok(Curve::joined(breaks[0], breaks.windows(2).map(piece)))
}
