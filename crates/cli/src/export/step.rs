//! The text of a STEP file in the schema IFC4.

use pgbody_geometry::Vec3;
use std::fmt::Display;

#[derive(Default)]
pub struct Step {
    records: String,
    count: usize,
}

impl Step {
    /// Returns the reference to the new record.
    pub fn add(&mut self, class: &str, attributes: &str) -> String {
        self.count += 1;
        self.records += &format!("#{}={}({attributes});\n", self.count, class.to_ascii_uppercase());
        format!("#{}", self.count)
    }

    /// Attributes that are not given are left out, and those that the class lacks are ignored.
    pub fn add_named(&mut self, class: &str, attributes: &[(&str, String)]) -> String {
        let value = |name: &&str| attributes.iter().find(|(own, _)| own == name).map_or("$", |(_, value)| value);
        let names = ifc_lite_core::attribute_names_for_schema("IFC4", class).unwrap_or_default();
        self.add(class, &names.iter().map(value).collect::<Vec<_>>().join(","))
    }

    pub fn finish(self) -> String {
        let (program, now) = (concat!("pgbody ", env!("CARGO_PKG_VERSION")), jiff::Timestamp::now().strftime("%FT%T"));
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [ReferenceView_V1.2]'),'2;1');\n\
             FILE_NAME('','{now}',(''),(''),'{program}','{program}','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\n\
             DATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.records
        )
    }
}

pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("({})", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

/// With every digit, and the point that STEP demands.
pub fn real(value: f64) -> String {
    let digits = format!("{value:?}");
    digits.split_once('e').map_or(digits.clone(), |(head, exponent)| {
        format!("{head}{}E{exponent}", if head.contains('.') { "" } else { "." })
    })
}

pub fn triple(point: Vec3) -> String {
    list(point.to_array().map(real))
}

pub fn text(words: &str) -> String {
    let letter = |letter: char| match letter {
        '\'' | '\\' => format!("{letter}{letter}"),
        ' '..='~' => letter.to_string(),
        '\0'..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", u32::from(letter)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(letter)),
    };
    format!("'{}'", words.chars().map(letter).collect::<String>())
}
