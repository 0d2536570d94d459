//! What IFC4 allows: its classes, the words of their attributes, and the types of values.
//!
//! A line of `ifc4.txt` is a type and its base, or an attribute and either its type or its words. A required attribute
//! ends in `!`.

use super::step::{list, real, text};
use crate::lineage;
use ifc_lite_core::entity_info_for_schema;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::sync::LazyLock;

pub const PROXY: &str = "IfcBuildingElementProxy";
/// In letters.
const LONGEST_LABEL: usize = 255;

/// By the first word, in upper case.
static FACTS: LazyLock<FxHashMap<String, &str>> = LazyLock::new(|| {
    let lines = include_str!("ifc4.txt").lines().filter_map(|line| line.split_once(' '));
    lines.map(|(name, fact)| (name.to_ascii_uppercase(), fact)).collect()
});

fn fact(name: &str) -> Option<&'static str> {
    FACTS.get(&name.to_ascii_uppercase()).copied()
}

/// A class of IFC4 that records can have.
#[derive(Clone)]
pub struct Class {
    /// It, and then its supertypes.
    pub is_a: Vec<String>,
}

pub enum Attribute {
    Words { words: &'static str, is_required: bool },
    Value { measure: &'static str },
}

impl Class {
    pub fn named(name: &str) -> Option<Self> {
        let is_concrete = entity_info_for_schema("IFC4", name).is_some_and(|known| !known.is_abstract);
        is_concrete.then(|| Self { is_a: lineage("IFC4", &name.to_ascii_uppercase()) })
    }

    pub fn known(name: &str) -> Self {
        Self::named(name).expect("IFC4 has the class")
    }

    /// The nearest class that needs nothing which a row lacks. A standard case needs the layers or profile of its material.
    pub fn for_row(name: &str, is_object: bool) -> Self {
        let own = lineage("IFC4", &name.to_ascii_uppercase());
        let is = |wanted: &str| own.iter().any(|class| class == wanted);
        let stands_alone = is("IfcElement") && !is("IfcFeatureElement")
            || is("IfcAnnotation")
            || is("IfcSpatialElement")
            || is_object && (is("IfcOpeningElement") || is("IfcVoidingFeature") || is("IfcGroup") || is("IfcGrid"));
        if is("IfcFacility") || is("IfcFacilityPart") {
            return Self::known("IfcBuilding");
        } else if is_object && is("IfcFeatureElementSubtraction") && !stands_alone {
            return Self::known("IfcOpeningElement");
        } else if is_object && own.iter().any(|class| class.starts_with("IfcStructural")) {
            return Self::known("IfcGroup");
        }
        let mut plain = own.iter().filter(|class| stands_alone && !class.ends_with("Case"));
        plain.find_map(|class| Self::named(class)).unwrap_or_else(|| Self::known(PROXY))
    }

    /// The class of its type: the one that the model had, if that is allowed.
    pub fn of_type(&self, original: Option<&str>) -> Self {
        let usual = format!("{}Type", self.name());
        let original = original.and_then(Self::named).filter(|class| class.is(&usual));
        original.or_else(|| Self::named(&usual)).unwrap_or_else(|| Self::known("IfcTypeProduct"))
    }

    pub fn name(&self) -> &str {
        &self.is_a[0]
    }

    pub fn is(&self, class: &str) -> bool {
        self.is_a.iter().any(|own| own == class)
    }

    pub fn attribute_names(&self) -> &'static [&'static str] {
        ifc_lite_core::attribute_names_for_schema("IFC4", self.name()).unwrap_or_default()
    }

    /// `None` also for one that refers to other records.
    pub fn attribute(&self, name: &str) -> Option<Attribute> {
        let declared = |mark: &str| self.is_a.iter().find_map(|class| fact(&format!("{class}.{name}{mark}")));
        let (fact, is_required) = declared("").map(|fact| (fact, false)).or_else(|| Some((declared("!")?, true)))?;
        Some(if fact.starts_with("Ifc") {
            Attribute::Value { measure: fact }
        } else {
            Attribute::Words { words: fact, is_required }
        })
    }

    /// A word as an attribute's value, if it may have it. `USERDEFINED` would need a name beside it.
    pub fn word(&self, attribute: &str, word: &str) -> Option<String> {
        let Some(Attribute::Words { words, .. }) = self.attribute(attribute) else { return None };
        let is_bare = attribute == "PredefinedType" && word == "USERDEFINED";
        (!is_bare && words.split(' ').any(|own| own == word)).then(|| format!(".{word}."))
    }
}

/// A value as one of a type such as `IfcLabel`, if the type and its rules allow it.
pub fn literal(measure: &str, value: &Value) -> Option<String> {
    let measure = measure.to_ascii_uppercase();
    let is_label = ["IFCLABEL", "IFCIDENTIFIER"].contains(&measure.as_str());
    match (fact(&measure)?, value) {
        ("string", Value::String(words)) if !is_label || words.chars().count() <= LONGEST_LABEL => Some(text(words)),
        ("boolean" | "logical", Value::Bool(flag)) => Some(if *flag { ".T." } else { ".F." }.to_owned()),
        ("logical", Value::Null) => Some(".U.".to_owned()),
        (base, Value::Number(number)) => {
            let own = number.as_f64().filter(|&own| is_in_range(&measure, own))?;
            match base {
                "integer" => number.as_i64().map(|whole| whole.to_string()),
                "real" | "number" => Some(real(own)),
                _ => None,
            }
        }
        ("list", Value::Array(items)) if measure == "IFCCOMPLEXNUMBER" => {
            let parts: Vec<String> = items.iter().map(|item| item.as_f64().map(real)).collect::<Option<_>>()?;
            (parts.len() == 2).then(|| list(parts))
        }
        ("list", Value::Array(items)) => {
            let parts: Vec<i64> = items.iter().map(Value::as_i64).collect::<Option<_>>()?;
            is_compound_angle(&parts).then(|| list(parts))
        }
        _ => None,
    }
}

fn is_in_range(measure: &str, value: f64) -> bool {
    match measure {
        "IFCNORMALISEDRATIOMEASURE" => (0.0..=1.0).contains(&value),
        "IFCPHMEASURE" => (0.0..=14.0).contains(&value),
        "IFCHEATINGVALUEMEASURE" => value > 0.0,
        _ if measure.starts_with("IFCPOSITIVE") => value > 0.0,
        _ => value >= 0.0 || !measure.starts_with("IFCNONNEGATIVE"),
    }
}

/// Degrees, minutes, seconds and maybe millionths, all of one sign.
fn is_compound_angle(parts: &[i64]) -> bool {
    let is_small = parts.iter().skip(1).zip([60, 60, 1_000_000]).all(|(part, limit)| part.unsigned_abs() < limit);
    (3..=4).contains(&parts.len())
        && is_small
        && (parts.iter().all(|&part| part >= 0) || parts.iter().all(|&part| part <= 0))
}
