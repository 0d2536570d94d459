//! From a value of a measure to SI.

use crate::step::{Entity, Reader, assigned_units, size_in_si};
use rustc_hash::FxHashMap;

const CELSIUS_ZERO: f64 = 273.15;
const WITHOUT_UNIT: [&str; 9] = [
    "COUNT",
    "RATIO",
    "NORMALISEDRATIO",
    "NUMERIC",
    "DESCRIPTIVE",
    "CONTEXTDEPENDENT",
    "MONETARY",
    "PH",
    "COMPOUNDPLANEANGLE",
];
/// The measures whose unit is named differently.
const RENAMED: [(&str, &str); 3] = [
    ("THERMALCONDUCTIVITY", "THERMALCONDUCTANCE"),
    ("SECTIONALAREAINTEGRAL", "SECTIONAREAINTEGRAL"),
    ("WEIGHT", "MASS"),
];

/// A value in SI is `factor * value + offset`.
#[derive(Clone, Copy)]
struct Scale {
    factor: f64,
    offset: f64,
}

impl Scale {
    fn of(unit: &Entity<'_>) -> Option<Self> {
        let name = unit.text(2).or_else(|| unit.word(3).map(str::to_owned)).unwrap_or_default().to_ascii_uppercase();
        Some(match unit.class() {
            "IfcDerivedUnit" => {
                let power =
                    |element: Entity<'_>| Some(size_in_si(&element.follow(0).ok()?)?.powf(element.number_if_any(1)?));
                Self {
                    factor: unit.follow_all(0).map(|element| power(element.ok()?)).product::<Option<f64>>()?,
                    offset: 0.0,
                }
            }
            _ if name.contains("FAHRENHEIT") => Self { factor: 1.0 / 1.8, offset: CELSIUS_ZERO - 32.0 / 1.8 },
            _ => Self { factor: size_in_si(unit)?, offset: if name.contains("CELSIUS") { CELSIUS_ZERO } else { 0.0 } },
        })
    }
}

/// The project's units, by their kind without the ending `UNIT`. `None` for one that cannot be understood.
pub(super) struct Measures(FxHashMap<String, Option<Scale>>);

impl Measures {
    pub fn of(reader: &Reader<'_>, metres: f64) -> Self {
        let entry = |unit: &Entity<'_>| Some((unit.word(1)?.strip_suffix("UNIT")?.to_owned(), Scale::of(unit)));
        let mut units: FxHashMap<_, _> = assigned_units(reader).iter().rev().filter_map(entry).collect();
        units.insert("LENGTH".to_owned(), Some(Scale { factor: metres, offset: 0.0 }));
        Self(units)
    }

    /// `measure` is a type such as `IfcPositiveLengthMeasure`. A unit that the project does not state is SI.
    pub fn in_si(&self, value: f64, measure: &str, own_unit: Option<&Entity<'_>>) -> Option<f64> {
        let Scale { factor, offset } = match own_unit {
            Some(unit) => Scale::of(unit)?,
            None => {
                let measure = measure.to_ascii_uppercase();
                let kind = measure.strip_prefix("IFC")?.strip_suffix("MEASURE")?;
                let kind = kind.trim_start_matches("POSITIVE").trim_start_matches("NONNEGATIVE");
                let kind = RENAMED.iter().find(|(known, _)| *known == kind).map_or(kind, |(_, unit)| unit);
                let stated = (!WITHOUT_UNIT.contains(&kind)).then(|| self.0.get(kind))?;
                stated.copied().unwrap_or(Some(Scale { factor: 1.0, offset: 0.0 }))?
            }
        };
        // 350 mm is 0.35 m, which multiplying by 0.001 misses by a digit.
        let divisor = (1.0 / factor).round();
        Some(if (divisor * factor - 1.0).abs() < 1e-12 { value / divisor } else { value * factor } + offset)
    }
}
