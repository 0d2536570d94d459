//! The text of a STEP file in the schema IFC4.

use crate::global_id;
use pgbody_geometry::Vec3;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Display;

#[derive(Default)]
pub struct Step {
    records: String,
    count: usize,
    /// The records that others may share, by their text.
    shared: FxHashMap<String, String>,
    global_ids: FxHashSet<String>,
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

    /// Adds a record once, however often it is asked for.
    pub fn share(&mut self, class: &str, attributes: &str) -> String {
        let key = format!("{class}({attributes})");
        let reference = self.shared.get(&key).cloned().unwrap_or_else(|| self.add(class, attributes));
        self.shared.entry(key).or_insert(reference).clone()
    }

    /// The wanted GlobalId if that is valid and free, or else one that lasts as long as it does.
    pub fn global_id(&mut self, wanted: &[u8]) -> String {
        let valid = str::from_utf8(wanted).ok().filter(|id| pgbody_words::is_global_id(id));
        let mut id = valid.map_or_else(|| global_id::lasting(wanted), str::to_owned);
        while !self.global_ids.insert(id.clone()) {
            id = global_id::lasting(id.as_bytes());
        }
        id
    }

    /// A relation, set or type, whose GlobalId is made up. Equal ones are one.
    pub fn rooted(&mut self, class: &str, attributes: &[(&str, String)]) -> String {
        let key = format!("{class} {attributes:?}");
        if let Some(known) = self.shared.get(&key) {
            return known.clone();
        }
        let id = self.global_id(key.as_bytes());
        let reference = self.add_named(class, &[attributes, &[("GlobalId", text(&id))]].concat());
        self.shared.insert(key, reference.clone());
        reference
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
