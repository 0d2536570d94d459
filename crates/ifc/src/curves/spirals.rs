//! The curves of which alignments are made, each in its own plane and by its length.

use super::curve::Curve;
use super::piece::{Basis, Function, Piece};
use crate::placements::axes::position;
use crate::step::Entity;
use pgbody_geometry::{Result, Vec2};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// Gauss's rule of five points: each place in −1 to 1, and its weight.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189),
    (-0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.0, 0.568_888_888_888_889),
    (0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.906_179_845_938_664, 0.236_926_885_056_189),
];
const PANELS: usize = 6;

fn integral(of: impl Fn(f64) -> Vec2, from: f64, to: f64) -> Vec2 {
    let half = (to - from) / (2 * PANELS) as f64;
    let places = (0..PANELS)
        .flat_map(|panel| GAUSS.map(|(place, weight)| (from + half * ((2 * panel + 1) as f64 + place), weight)));
    places.map(|(place, weight)| of(place) * weight).sum::<Vec2>() * half
}

/// A curve that is known by the direction that it has at each length along it.
#[derive(Clone)]
pub(super) struct Spiral {
    pub heading: Function<f64>,
}

impl Spiral {
    /// `length` is that of the segment, which some spirals depend on. `None` for a curve of another kind.
    pub fn read(curve: &Entity<'_>, length: f64) -> Result<Option<Self>> {
        // A term A of power n adds sⁿ / Aⁿ⁺¹ to the curvature, with the sign of A.
        let factor = |attribute: usize, power: usize| {
            curve
                .number_if_any(attribute)
                .filter(|term| *term != 0.0)
                .map_or(0.0, |term| term.signum() / term.abs().powi(power as i32 + 1))
        };
        let descending = |highest: usize| (0..=highest).map(|power| factor(1 + highest - power, power)).collect();
        let (factors, wave): (Vec<f64>, Option<Function<f64>>) = match curve.class() {
            "IfcLine" => (Vec::new(), None),
            "IfcCircle" => (vec![curve.positive(1)?.recip()], None),
            "IfcClothoid" => (vec![0.0, factor(1, 1)], None),
            "IfcSecondOrderPolynomialSpiral" => (descending(2), None),
            "IfcThirdOrderPolynomialSpiral" => (descending(3), None),
            "IfcSeventhOrderPolynomialSpiral" => (descending(7), None),
            "IfcCosineSpiral" => {
                let size = factor(1, 0) * length / PI;
                (vec![factor(2, 0)], Some(Arc::new(move |at| size * (PI * at / length).sin())))
            }
            "IfcSineSpiral" => {
                let size = factor(1, 0) * length / TAU;
                (vec![factor(3, 0), factor(2, 1)], Some(Arc::new(move |at| size * (1.0 - (TAU * at / length).cos()))))
            }
            _ => return Ok(None),
        };
        let heading = move |at: f64| {
            let powers = factors
                .iter()
                .enumerate()
                .rev()
                .fold(0.0, |sum, (power, factor)| (sum + factor / (power + 1) as f64) * at);
            powers + wave.as_ref().map_or(0.0, |wave| wave(at))
        };
        Ok(Some(Self { heading: Arc::new(heading) }))
    }

    /// The way from one length to another.
    pub fn way(&self, from: f64, to: f64) -> Vec2 {
        integral(|at| Vec2::from_angle((self.heading)(at)), from, to)
    }

    pub fn curvature(&self, at: f64, step: f64) -> f64 {
        ((self.heading)(at + step) - (self.heading)(at - step)) / (2.0 * step)
    }
}

/// A spiral or a polynomial as a curve of its own, which something must trim. `None` for a curve of another kind.
pub(super) fn endless(curve: &Entity<'_>) -> Result<Option<Curve>> {
    let piece = match curve.class() {
        "IfcPolynomialCurve" => {
            let (flat, heights) = (Polynomial::read(curve)?, curve.numbers_in(curve.list(3))?);
            Piece::free([0.0, 1.0], move |at| flat.at(at).extend(horner(&heights, at)))
        }
        // The others depend on the length of a segment.
        class if class == "IfcClothoid" || class.ends_with("PolynomialSpiral") => {
            let Some(spiral) = Spiral::read(curve, 1.0)? else { return Ok(None) };
            let pace = if class == "IfcClothoid" { curve.number(1)?.abs() * PI.sqrt() } else { 1.0 };
            let point = Arc::new(move |at| spiral.way(0.0, at).extend(0.0));
            Piece { basis: Basis::Alignment { point, roll: None }, own: [0.0, pace] }
        }
        _ => return Ok(None),
    };
    let mut curve = Curve::of(piece, [0.0, 1.0]).mapped(&position(curve, 0)?);
    curve.is_endless = true;
    Ok(Some(curve))
}

fn horner(factors: &[f64], at: f64) -> f64 {
    factors.iter().rev().fold(0.0, |sum, factor| sum * at + factor)
}

/// An `IfcPolynomialCurve` in its plane.
pub(super) struct Polynomial([Vec<f64>; 2]);

impl Polynomial {
    pub fn read(curve: &Entity<'_>) -> Result<Self> {
        Ok(Self([curve.numbers_in(curve.list(1))?, curve.numbers_in(curve.list(2))?]))
    }

    pub fn at(&self, at: f64) -> Vec2 {
        self.0.each_ref().map(|factors| horner(factors, at)).into()
    }

    pub fn pace(&self, at: f64) -> Vec2 {
        let slope = |factors: &Vec<f64>| {
            factors.iter().enumerate().skip(1).rev().fold(0.0, |sum, (power, factor)| sum * at + factor * power as f64)
        };
        self.0.each_ref().map(slope).into()
    }

    pub fn length_to(&self, parameter: f64) -> f64 {
        integral(|at| Vec2::splat(self.pace(at).length()), 0.0, parameter).x
    }

    pub fn parameter_at_length(&self, length: f64) -> f64 {
        let step = |at: f64| at + (length - self.length_to(at)) / self.pace(at).length().max(1e-12);
        (0..6).fold(0.0, |at, _| step(at))
    }
}
