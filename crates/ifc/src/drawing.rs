//! How shapes are drawn: the file's units, and how closely facets follow curves.

use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use std::f64::consts::FRAC_PI_4;

/// As a share of the radius: how far a chord may stray by default. That gives a circle 24 chords.
const CHORD_SHARE: f64 = 0.01;
/// In metres: a circle whose chords would stray farther than the first gets chords that stray by the second.
const COARSE: f64 = 0.002;
const FINE: f64 = 0.001;
/// Chords may take this share of the area of a cross-section that they thin from both sides.
const THINNING: f64 = 0.0008;

/// Lengths are in the unit of the shape that is being drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Drawing {
    /// How long that unit is.
    pub metres: f64,
    /// How large the file's unit of angles is.
    pub radians: f64,
    /// How far a chord may stray.
    pub sag: f64,
    /// How far it may stray before that is enforced on a circle.
    pub coarse: f64,
    /// The most that a curve may turn along one chord.
    pub turn: f64,
    /// Whether the shape will be cut out of another. Its chords then go round its curves, and not across them.
    pub is_void: bool,
    /// Allplan and Revit sweep from 0 to 1 where they mean a whole curve.
    pub sweeps_whole_curves: bool,
}

impl Drawing {
    /// A chord tolerance replaces both limits of the default.
    pub fn new(metres: f64, radians: f64, chord_tolerance: Option<f64>, sweeps_whole_curves: bool) -> Self {
        let default = (FINE / metres, COARSE / metres, turn_for(CHORD_SHARE));
        let (sag, coarse, turn) = chord_tolerance.map_or(default, |sag| (sag, sag, FRAC_PI_4));
        Self { metres, radians, sag, coarse, turn, is_void: false, sweeps_whole_curves }
    }

    /// For a shape that will be enlarged by this factor.
    pub fn before_scaling(self, factor: f64) -> Self {
        if (factor - 1.0).abs() < 1e-6 {
            self
        } else {
            Self { metres: self.metres * factor, sag: self.sag / factor, coarse: self.coarse / factor, ..self }
        }
    }

    /// For a surface that curves both ways, whose facets stray by the sum of what their two chords do.
    pub fn curved_both_ways(self) -> Self {
        Self {
            sag: self.sag / 2.0,
            coarse: self.coarse / 2.0,
            turn: self.turn * std::f64::consts::FRAC_1_SQRT_2,
            ..self
        }
    }

    /// For a cross-section with this area and this length of curves, some of which its chords go round. Also tells
    /// whether they still need to: chords that stray by under half the tolerance may run across every curve.
    pub fn for_thin_walls(self, area: f64, curved_length: f64) -> (Self, bool) {
        let (wanted, slight) = (2.0 * THINNING * area / curved_length, self.tolerance() / 2.0);
        let sag = wanted.max(slight);
        (Self { sag: sag.min(self.sag), coarse: sag.min(self.coarse), ..self }, wanted > slight)
    }

    pub fn inverted(self) -> Self {
        Self { is_void: !self.is_void, ..self }
    }

    /// Faces closer than this coincide.
    pub fn tolerance(&self) -> f64 {
        DEFAULT_TOLERANCE / self.metres
    }

    /// Points closer than this are one.
    pub fn grain(&self) -> f64 {
        1e-6 / self.metres
    }

    /// How far a circle may turn along one chord.
    pub fn turn_at(&self, radius: f64) -> f64 {
        if self.turn <= turn_for(self.coarse / radius) { self.turn } else { turn_for(self.sag / radius) }
    }
}

/// The turn at which a chord, and two tangents too, stray by this share of the radius.
fn turn_for(share: f64) -> f64 {
    2.0 * (share * (2.0 + share)).sqrt().atan()
}
