//! What a file's lengths and angles are measured in.

use super::angles::{AngleUnit, DEGREE};
use super::{Entity, Reader};
use ifc_lite_core::get_si_prefix_multiplier;

const PROJECT_UNITS: usize = 8;
/// A unit with one of these names and a size far from it is taken by its name.
const WELL_KNOWN: [(&str, f64); 6] =
    [("FOOT", 0.3048), ("FEET", 0.3048), ("INCH", 0.0254), ("YARD", 0.9144), ("MILE", 1609.344), ("DEGREE", DEGREE)];

pub(crate) struct Units {
    /// `None` where the file states no unit of length.
    pub metres: Option<f64>,
    pub angles: AngleUnit,
}

impl Units {
    pub fn of(reader: &Reader<'_>) -> Self {
        let size =
            |kind: &str| assigned_units(reader).iter().filter(|unit| unit.word(1) == Some(kind)).find_map(size_in_si);
        Self { metres: size("LENGTHUNIT"), angles: AngleUnit::of(reader, size("PLANEANGLEUNIT").unwrap_or(1.0)) }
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

/// In metres, for a unit that is only spelt out, such as `MILLIMETRE` or `US survey foot`.
pub(crate) fn length_unit_named(name: &str) -> Option<f64> {
    let name: String = name.to_ascii_uppercase().replace("METER", "METRE").matches(char::is_alphabetic).collect();
    match name.trim_end_matches('S') {
        "M" | "METRE" => Some(1.0),
        "MM" | "MILLIMETRE" => Some(1e-3),
        "CM" | "CENTIMETRE" => Some(1e-2),
        "DM" | "DECIMETRE" => Some(0.1),
        "KM" | "KILOMETRE" => Some(1e3),
        "FT" => Some(0.3048),
        name if name.contains("SURVEY") || ["FTU", "USFT", "USFOOT", "FOOTU"].contains(&name) => Some(1200.0 / 3937.0),
        name => WELL_KNOWN.iter().find(|(known, _)| *known == name && name != "DEGREE").map(|&(_, size)| size),
    }
}
