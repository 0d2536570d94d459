//! The units of a file, and from a value of a measure to SI.

use crate::step::{Entity, Reader, assigned_units, size_in_si};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const CELSIUS_ZERO: f64 = 273.15;
const WITHOUT_UNIT: [&str; 10] = [
    "COUNT",
    "NUMBER",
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

const PREFIXED_LENGTHS: [(&str, f64); 4] = [("MILLI", 1e-3), ("CENTI", 1e-2), ("DECI", 0.1), ("KILO", 1e3)];
const OTHER_LENGTHS: [(&str, f64); 4] =
    [("FOOT", 0.3048), ("INCH", 0.0254), ("YARD", 0.9144), ("US survey foot", 1200.0 / 3937.0)];

/// A value in SI is `factor * value + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scale {
    pub factor: f64,
    pub offset: f64,
}

impl Scale {
    pub const SI: Self = Self { factor: 1.0, offset: 0.0 };

    pub fn of(unit: &Entity<'_>) -> Option<Self> {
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
            // The standard's example gives what the zero of the base unit reads in this one.
            "IfcConversionBasedUnitWithOffset"
                if unit.number_if_any(4).is_some_and(|zero| zero != 0.0)
                    && !name.contains("FAHRENHEIT")
                    && !name.contains("CELSIUS") =>
            {
                let (factor, base) = (size_in_si(unit)?, Self::of(&unit.follow(3).ok()?.follow(1).ok()?)?);
                Self { factor, offset: base.offset - factor * unit.number_if_any(4)? }
            }
            _ if name.contains("FAHRENHEIT") => Self { factor: 1.0 / 1.8, offset: CELSIUS_ZERO - 32.0 / 1.8 },
            _ => Self { factor: size_in_si(unit)?, offset: if name.contains("CELSIUS") { CELSIUS_ZERO } else { 0.0 } },
        })
    }

    pub fn in_si(self, value: f64) -> f64 {
        // 350 mm is 0.35 m, which multiplying by 0.001 misses by a digit.
        let divisor = (1.0 / self.factor).round();
        let scaled = if (divisor * self.factor - 1.0).abs() < 1e-12 { value / divisor } else { value * self.factor };
        scaled + self.offset
    }

    /// The plainest value that is this one in SI.
    pub fn in_unit(self, in_si: f64) -> f64 {
        let value = (in_si - self.offset) / self.factor;
        let plain = format!("{value:.14e}").parse().unwrap_or(value);
        [plain, value, value.next_up(), value.next_down()]
            .into_iter()
            .find(|&own| self.in_si(own) == in_si)
            .unwrap_or(value)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Unit {
    /// Such as `LENGTHUNIT`.
    pub kind: String,
    pub scale: Scale,
    pub definition: Definition,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Definition {
    Si {
        prefix: Option<String>,
        name: String,
    },
    Converted {
        name: String,
        dimensions: [i64; 7],
        factor: f64,
        base: Box<Unit>,
        offset: Option<f64>,
    },
    /// Units and their exponents.
    Derived(Vec<(Unit, i64)>),
}

impl Unit {
    /// `None` for one that cannot be understood.
    pub fn of(unit: &Entity<'_>) -> Option<Self> {
        let scale = Scale::of(unit).filter(|scale| scale.factor.is_normal() && scale.offset.is_finite())?;
        let definition = match unit.class() {
            "IfcSIUnit" => Definition::Si { prefix: unit.word(2).map(str::to_owned), name: unit.word(3)?.to_owned() },
            "IfcDerivedUnit" => {
                let power = |element: Entity<'_>| {
                    let base = element.follow(0).ok().filter(|base| base.class() != "IfcDerivedUnit")?;
                    Some((Self::of(&base)?, element.number_if_any(1)? as i64))
                };
                Definition::Derived(unit.follow_all(0).map(|element| power(element.ok()?)).collect::<Option<_>>()?)
            }
            _ => {
                let base = Self::of(&unit.follow(3).ok()?.follow(1).ok()?)?;
                let exponents = unit.follow(0).ok();
                let exponent =
                    |at: usize| exponents.as_ref().and_then(|all| all.number_if_any(at)).unwrap_or(0.0) as i64;
                Definition::Converted {
                    name: unit.text(2).unwrap_or_default(),
                    dimensions: std::array::from_fn(exponent),
                    factor: scale.factor / base.scale.factor,
                    base: Box::new(base),
                    offset: unit.number_if_any(4),
                }
            }
        };
        Some(Self { kind: unit.word(1)?.to_owned(), scale, definition })
    }

    pub fn si(kind: &str, name: &str) -> Self {
        Self {
            kind: kind.to_owned(),
            scale: Scale::SI,
            definition: Definition::Si { prefix: None, name: name.to_owned() },
        }
    }

    pub fn length(metres: f64) -> Self {
        let metre = Self::si("LENGTHUNIT", "METRE");
        let named = |sizes: [(&str, f64); 4]| {
            sizes.into_iter().find(|(_, size)| (size / metres - 1.0).abs() < 1e-9).map(|(name, _)| name.to_owned())
        };
        let definition = match named(PREFIXED_LENGTHS) {
            None if metres != 1.0 => Definition::Converted {
                name: named(OTHER_LENGTHS).unwrap_or_else(|| format!("{metres} m")),
                dimensions: [1, 0, 0, 0, 0, 0, 0],
                factor: metres,
                base: Box::new(metre.clone()),
                offset: None,
            },
            prefix => Definition::Si { prefix, name: "METRE".to_owned() },
        };
        Self { scale: Scale { factor: metres, offset: 0.0 }, definition, ..metre }
    }
}

/// The kind of unit of a type such as `IfcPositiveLengthMeasure`, without the ending `UNIT`.
pub(crate) fn unit_kind(measure: &str) -> Option<String> {
    let measure = measure.to_ascii_uppercase();
    let kind = measure.strip_prefix("IFC")?.strip_suffix("MEASURE")?;
    let kind = kind.trim_start_matches("POSITIVE").trim_start_matches("NONNEGATIVE");
    let kind = RENAMED.iter().find(|(known, _)| *known == kind).map_or(kind, |(_, unit)| unit);
    (!WITHOUT_UNIT.contains(&kind)).then(|| kind.to_owned())
}

/// The project's units, by their kind without the ending `UNIT`. `None` for one that cannot be understood.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Units(pub BTreeMap<String, Option<Unit>>);

impl Units {
    pub fn of(reader: &Reader<'_>, metres: f64) -> Self {
        let entry = |unit: &Entity<'_>| Some((unit.word(1)?.strip_suffix("UNIT")?.to_owned(), Unit::of(unit)));
        let mut units: BTreeMap<_, _> = assigned_units(reader).iter().rev().filter_map(entry).collect();
        units.insert("LENGTH".to_owned(), Some(Unit::length(metres)));
        Self(units)
    }

    /// A unit that the project does not state is SI.
    pub fn scale_of(&self, measure: &str) -> Option<Scale> {
        match self.0.get(&unit_kind(measure)?) {
            Some(stated) => stated.as_ref().map(|unit| unit.scale),
            None => Some(Scale::SI),
        }
    }

    pub fn in_si(&self, value: f64, measure: &str, own_unit: Option<&Entity<'_>>) -> Option<f64> {
        let scale = match own_unit {
            Some(unit) => Scale::of(unit)?,
            None => self.scale_of(measure)?,
        };
        Some(scale.in_si(value))
    }
}
