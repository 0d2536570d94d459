//! What a file's lengths and angles are measured in.

use super::{Entity, Reader};
use ifc_lite_core::get_si_prefix_multiplier;
use std::f64::consts::TAU;

const PROJECT_UNITS: usize = 8;
const DEGREE: f64 = TAU / 360.0;
/// A unit with one of these names and a size far from it is taken by its name.
const WELL_KNOWN: [(&str, f64); 6] =
    [("FOOT", 0.3048), ("FEET", 0.3048), ("INCH", 0.0254), ("YARD", 0.9144), ("MILE", 1609.344), ("DEGREE", DEGREE)];

#[derive(Clone, Copy)]
pub(crate) struct Units {
    /// `None` where the file states no unit of length.
    pub metres: Option<f64>,
    pub radians: f64,
}

impl Units {
    pub fn of(reader: &Reader<'_>) -> Self {
        let size =
            |kind: &str| assigned_units(reader).iter().filter(|unit| unit.word(1) == Some(kind)).find_map(size_in_si);
        let radians = size("PLANEANGLEUNIT").unwrap_or(1.0);
        Self {
            metres: size("LENGTHUNIT"),
            radians: if radians == 1.0 && counts_in_degrees(reader) { DEGREE } else { radians },
        }
    }
}

/// The units of the project.
pub(crate) fn assigned_units<'a>(reader: &'a Reader<'a>) -> Vec<Entity<'a>> {
    let assignment = reader.all("IfcProject").find_map(|project| project.follow(PROJECT_UNITS).ok());
    assignment.map(|all| all.follow_all(0).flatten().collect()).unwrap_or_default()
}

/// Follows a definition such as a foot of twelve inches down to SI.
pub(crate) fn size_in_si(unit: &Entity<'_>) -> Option<f64> {
    if unit.class() == "IfcSIUnit" {
        let prefix = unit.word(2).map_or(1.0, get_si_prefix_multiplier);
        return Some(match unit.word(3) {
            Some("SQUARE_METRE") => prefix.powi(2),
            Some("CUBIC_METRE") => prefix.powi(3),
            Some("GRAM") => prefix / 1000.0,
            _ => prefix,
        });
    }
    let defined = || {
        let factor = unit.follow(3).ok()?;
        Some(factor.number_if_any(0)? * size_in_si(&factor.follow(1).ok()?)?)
            .filter(|size| size.is_normal() && *size > 0.0)
    };
    let name = unit.text(2).unwrap_or_default();
    match (defined(), WELL_KNOWN.iter().find(|(known, _)| name.eq_ignore_ascii_case(known))) {
        // A degree is often given to a few digits only.
        (Some(size), Some(&(_, known))) if (size / known - 1.0).abs() < 0.01 && known != DEGREE => Some(size),
        (_, Some(&(_, known))) => Some(known),
        (size, None) => size,
    }
}

/// Some programs state radians, or nothing, and trim their circles in degrees. No arc in radians takes two turns.
fn counts_in_degrees(reader: &Reader<'_>) -> bool {
    reader.all("IfcTrimmedCurve").any(|curve| {
        let mut trims =
            [1, 2].into_iter().flat_map(|end| curve.list(end)).filter_map(|trim| trim.unwrap_typed().as_float());
        trims.any(|trim| trim.abs() > 2.0 * TAU + 0.01)
            && curve.follow(0).is_ok_and(|basis| matches!(basis.class(), "IfcCircle" | "IfcEllipse"))
    })
}
