//! Deals a row's texts and attributes out to its record and that of its type. What neither takes is its remainder.

use super::schema::{Attribute, Class, PROXY, literal};
use super::step::text;
use super::units::Declared;
use crate::remainder::{Remainder, Replaced};
use crate::row::Row;
use serde_json::Value;

/// The attributes of one record, as they are written.
pub struct Record {
    pub class: Class,
    pub values: Vec<(&'static str, String)>,
}

impl Record {
    pub fn of(class: Class) -> Self {
        Self { class, values: Vec::new() }
    }

    fn has(&self, name: &str) -> bool {
        self.values.iter().any(|(own, _)| *own == name)
    }

    /// Tells whether the class has a place for the value, which is in SI.
    fn take(&mut self, name: &str, value: &Value, declared: &mut Declared) -> bool {
        let Some(&name) = self.class.attribute_names().iter().find(|own| **own == name && !self.has(name)) else {
            return false;
        };
        let written = match self.class.attribute(name) {
            Some(Attribute::Words { .. }) => value.as_str().and_then(|word| self.class.word(name, word)),
            Some(Attribute::Value { measure }) => {
                match value.as_f64().and_then(|own| Some(declared.scale_of(measure)?.in_unit(own))) {
                    Some(number) => literal(measure, &number.into()),
                    None => literal(measure, value),
                }
            }
            None => None,
        };
        self.values.extend(written.map(|written| (name, written)));
        self.has(name)
    }
}

pub struct Dealt {
    pub own: Record,
    pub of_type: Option<Record>,
    pub remainder: Remainder,
}

impl Dealt {
    /// `type_class` is the class that its type had.
    pub fn of(row: &Row, class: &Class, type_class: Option<&str>, declared: &mut Declared) -> Self {
        let of_type = row
            .text("type_name")
            .filter(|_| class.is("IfcProduct"))
            .map(|name| Record { class: class.of_type(type_class), values: vec![("Name", text(name))] });
        let mut dealt = Self { own: Record::of(class.clone()), of_type, remainder: Remainder::default() };
        let needs_a_name = class.is(PROXY) || class.is("IfcProject");
        dealt.own.values.extend(row.text("name").or(needs_a_name.then_some("")).map(|name| ("Name", text(name))));
        let mut left_over = |attribute: &str, column: &str| {
            row.text(column).filter(|&own| !dealt.own.take(attribute, &own.into(), declared)).map(str::to_owned)
        };
        let (long_name, tag) = (left_over("LongName", "long_name"), left_over("Tag", "tag"));
        dealt.remainder =
            Remainder { long_name, tag, problem: row.text("problem").map(str::to_owned), ..Remainder::default() };
        let mut attributes = row.object("attributes").into_owned();
        attributes.retain(|name, value| !value.is_null() && name != "PredefinedType" && name != "GlobalId");
        for (name, value) in &attributes {
            if !dealt.records().any(|record| record.take(name, value, declared)) {
                dealt.remainder.attributes.insert(name.clone(), value.clone());
            }
        }
        let [object_type, element_type] =
            ["ObjectType", "ElementType"].map(|name| attributes.get(name).and_then(Value::as_str));
        dealt.name_predefined_type(row, object_type, element_type, declared);
        dealt.fill_required(|name| attributes.contains_key(name));
        let is_a: Vec<String> = match (row.texts("is_a"), row.text("class")) {
            (is_a, Some(own)) if is_a.first() == Some(&own) => is_a.into_iter().map(str::to_owned).collect(),
            (_, own) => own.map(|own| crate::lineage("IFC4", &own.to_ascii_uppercase())).unwrap_or_default(),
        };
        dealt.remainder.is_a = Replaced::if_different(class.is_a.clone(), is_a).filter(|is_a| !is_a.was.is_empty());
        dealt
    }

    fn records(&mut self) -> impl Iterator<Item = &mut Record> {
        [&mut self.own].into_iter().chain(&mut self.of_type)
    }

    /// By the schema's word, or else as the user's own. A proxy is named for the class that it stands for.
    fn name_predefined_type(
        &mut self,
        row: &Row,
        object_type: Option<&str>,
        element_type: Option<&str>,
        declared: &mut Declared,
    ) {
        let wanted = row.text("predefined_type");
        let mut is_named = false;
        for record in self.records() {
            is_named |= wanted.is_some_and(|word| record.take("PredefinedType", &word.into(), declared));
        }
        let stands_for = row.text("class").filter(|own| self.own.class.is(PROXY) && !own.eq_ignore_ascii_case(PROXY));
        let own_word = wanted.filter(|_| !is_named && wanted != element_type);
        let stand_in = stands_for
            .or(own_word)
            .filter(|&own| object_type.is_none() && self.own.take("ObjectType", &own.into(), declared));
        self.remainder.stand_ins.extend(stand_in.map(|own| ("ObjectType".to_owned(), own.into())));
        let object_type = object_type.or(stand_in).filter(|_| self.own.has("ObjectType"));
        let mut read_from_type = None;
        if let Some(kind) = &mut self.of_type {
            let element_type = element_type.filter(|_| kind.has("ElementType"));
            let has_words = kind.class.attribute("PredefinedType").is_some();
            if kind.has("PredefinedType") {
                read_from_type = wanted;
            } else if !has_words || !is_named && element_type.is_some() && wanted == element_type {
                read_from_type = element_type;
                if has_words {
                    kind.values.push(("PredefinedType", ".USERDEFINED.".to_owned()));
                }
            } else {
                kind.values.push(("PredefinedType", ".NOTDEFINED.".to_owned()));
            }
        }
        let read_from_own = if self.own.has("PredefinedType") { wanted } else { object_type };
        if !is_named
            && wanted.is_some()
            && wanted == object_type
            && self.own.class.attribute("PredefinedType").is_some()
        {
            self.own.values.push(("PredefinedType", ".USERDEFINED.".to_owned()));
        }
        let read = read_from_type.filter(|&word| word != "NOTDEFINED").or(read_from_own);
        self.remainder.predefined_type = Replaced::if_different(read.map(str::to_owned), wanted.map(str::to_owned));
    }

    fn fill_required(&mut self, is_given: impl Fn(&str) -> bool) {
        let Some(kind) = &mut self.of_type else { return };
        for &name in kind.class.attribute_names() {
            if matches!(kind.class.attribute(name), Some(Attribute::Words { is_required: true, .. })) && !kind.has(name)
            {
                kind.values.push((name, ".NOTDEFINED.".to_owned()));
                if !is_given(name) || self.remainder.attributes.contains_key(name) {
                    self.remainder.stand_ins.insert(name.to_owned(), "NOTDEFINED".into());
                }
            }
        }
    }
}
