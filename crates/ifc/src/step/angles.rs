//! Which unit an angle is in. Programs state radians and write degrees, or the reverse, and some do both in one file.

use super::{Entity, Reader};
use std::f64::consts::{PI, TAU};

pub(super) const DEGREE: f64 = TAU / 360.0;

/// What some angles say about their unit by their values alone.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Evidence {
    Degrees,
    Radians,
    None,
}

impl Evidence {
    /// Of the two ends of an arc, which in radians lie within two turns.
    pub fn of_trims(trims: impl IntoIterator<Item = f64>) -> Self {
        Self::of(trims, 2.0 * TAU + 0.01)
    }

    /// Of an angle that a solid turns by, which is at most one turn.
    pub fn of_turn(angle: f64) -> Self {
        Self::of([angle], 1.01 * TAU)
    }

    /// Of the slope of a flange or a web, which is far under 45°.
    pub fn of_slope(angle: f64) -> Self {
        if angle.abs() > PI / 4.0 { Self::Degrees } else { Self::None }
    }

    fn of(angles: impl IntoIterator<Item = f64>, most_radians: f64) -> Self {
        let is_share_of_pi = |angle: f64| {
            let twelfths = 12.0 * angle / PI;
            twelfths.abs() > 0.5 && (twelfths - twelfths.round()).abs() < 1e-6 * twelfths.abs()
        };
        angles.into_iter().fold(Self::None, |known, angle| match known {
            _ if angle.abs() > most_radians => Self::Degrees,
            Self::None if is_share_of_pi(angle) => Self::Radians,
            known => known,
        })
    }

    /// Of an `IfcTrimmedCurve`. `None` unless it is an arc with angles at its ends.
    pub fn of_arc(curve: &Entity<'_>) -> Option<Self> {
        let trims =
            [1, 2].into_iter().flat_map(|end| curve.list(end)).filter_map(|trim| trim.unwrap_typed().as_float());
        let is_conic = || curve.id_at(0).is_some_and(|basis| curve.reader.file.is_conic(basis));
        (trims.clone().next().is_some() && is_conic()).then(|| Self::of_trims(trims))
    }

    /// The size of the unit, where the angles would otherwise be taken to be in one of `usual` radians.
    pub fn unit(self, usual: f64) -> f64 {
        match self {
            Self::Degrees if usual == 1.0 => DEGREE,
            Self::Radians if usual == DEGREE => 1.0,
            _ => usual,
        }
    }
}

/// The unit of those angles of a file that do not speak for themselves.
pub(crate) struct AngleUnit {
    pub radians: f64,
    pub note: Option<String>,
}

impl AngleUnit {
    /// The stated one, unless that is radians and most arcs can only be in degrees.
    pub(super) fn of(reader: &Reader<'_>, stated: f64) -> Self {
        let (mut in_degrees, mut all) = (0, 0);
        if stated == 1.0 {
            let arcs = reader.all("IfcTrimmedCurve").filter_map(|curve| Evidence::of_arc(&curve));
            let turns = reader.all("IfcRevolvedAreaSolid").filter_map(|solid| solid.number_if_any(3));
            for evidence in arcs.chain(turns.map(Evidence::of_turn)) {
                (in_degrees, all) = (in_degrees + usize::from(evidence == Evidence::Degrees), all + 1);
            }
        }
        let is_degrees = 2 * in_degrees > all && in_degrees > 1;
        let note = (in_degrees > 0).then(|| {
            let rest = if is_degrees { "so are those that could be either" } else { "the others are read in radians" };
            format!("angles should be in radians, but {in_degrees} of {all} arcs are in degrees; {rest}")
        });
        Self { radians: if is_degrees { DEGREE } else { stated }, note }
    }

    /// Degrees for radians, and radians for degrees.
    pub fn other_than(radians: f64) -> f64 {
        if radians == 1.0 { DEGREE } else { 1.0 }
    }
}
