//! The units that the file declares.

use super::step::{Step, list, real, text};
use crate::conventions::{Definition, Scale, Unit, Units, unit_kind};
use std::collections::BTreeSet;

/// Every file declares these. Files often give their dimensions wrongly.
const USUAL: [(&str, &str, i64); 4] =
    [("LENGTH", "METRE", 1), ("AREA", "SQUARE_METRE", 2), ("VOLUME", "CUBIC_METRE", 3), ("PLANEANGLE", "RADIAN", 0)];

/// Those of one model, so that its values stay as it stated them.
pub struct Declared {
    units: Units,
    used: BTreeSet<String>,
}

impl Declared {
    pub fn new(mut units: Units) -> Self {
        units.0.retain(|_, unit| unit.is_some());
        for (kind, name, _) in USUAL {
            units.0.entry(kind.to_owned()).or_insert_with(|| Some(Unit::si(&format!("{kind}UNIT"), name)));
        }
        Self { units, used: USUAL.map(|(kind, ..)| kind.to_owned()).into() }
    }

    /// How long the unit of length is.
    pub fn metres(&self) -> f64 {
        self.units.scale_of("IfcLengthMeasure").map_or(1.0, |scale| scale.factor)
    }

    /// `None` for a type that has no unit.
    pub fn scale_of(&mut self, measure: &str) -> Option<Scale> {
        self.used.insert(unit_kind(measure)?);
        self.units.scale_of(measure)
    }

    pub fn write(&self, step: &mut Step) -> String {
        let used = self.used.iter().filter_map(|kind| self.units.0.get(kind)?.as_ref());
        let units: Vec<String> = used.map(|unit| write_unit(step, unit)).collect();
        step.add("IfcUnitAssignment", &list(units))
    }
}

pub fn write_unit(step: &mut Step, Unit { kind, definition, .. }: &Unit) -> String {
    let own_kind = if kind == "USERDEFINED" { "'Own'" } else { "$" };
    match definition {
        Definition::Si { prefix, name } => {
            let prefix = prefix.as_ref().map_or("$".to_owned(), |prefix| format!(".{prefix}."));
            step.share("IfcSIUnit", &format!("*,.{kind}.,{prefix},.{name}."))
        }
        Definition::Converted { name, dimensions, factor, base, offset } => {
            let usual = USUAL.iter().find(|(usual, ..)| kind.strip_suffix("UNIT") == Some(usual));
            let dimensions = usual.map_or(*dimensions, |&(.., power)| [power, 0, 0, 0, 0, 0, 0]);
            let dimensions = step.share("IfcDimensionalExponents", &dimensions.map(|own| own.to_string()).join(","));
            let base = write_unit(step, base);
            let size = step.share("IfcMeasureWithUnit", &format!("IFCRATIOMEASURE({}),{base}", real(*factor)));
            let attributes = format!("{dimensions},.{kind}.,{},{size}", text(name));
            match offset {
                Some(offset) => {
                    step.share("IfcConversionBasedUnitWithOffset", &format!("{attributes},{}", real(*offset)))
                }
                None => step.share("IfcConversionBasedUnit", &attributes),
            }
        }
        Definition::Derived(powers) => {
            let mut elements = Vec::new();
            for (base, exponent) in powers {
                let base = write_unit(step, base);
                elements.push(step.share("IfcDerivedUnitElement", &format!("{base},{exponent}")));
            }
            step.share("IfcDerivedUnit", &format!("{},.{kind}.,{own_kind}", list(elements)))
        }
    }
}
