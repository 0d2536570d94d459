//! Sets of properties and of quantities, in the forms that their models gave them.

use super::schema::literal;
use super::step::{Step, list, real, text};
use super::units::{Declared, write_unit};
use crate::conventions::{Conventions, Form, Scale, Typing, Units};
use serde_json::{Map, Value};

const QUANTITIES: [&str; 6] = ["Length", "Area", "Volume", "Count", "Weight", "Time"];

/// Writes the members of one set.
pub struct SetWriter<'a> {
    pub step: &'a mut Step,
    pub declared: &'a mut Declared,
    /// Of the files that the row may come from.
    pub conventions: &'a [&'a Conventions],
    /// The row's class.
    pub owner: &'a str,
    pub set_name: &'a str,
}

/// As the row has it.
#[derive(Clone, Copy)]
struct Given<'v> {
    stated: &'v Value,
    /// Null where it has no unit, or the query no measures.
    in_si: &'v Value,
}

impl Given<'_> {
    fn part(self, key: impl serde_json::value::Index) -> Self {
        Self { stated: &self.stated[&key], in_si: &self.in_si[&key] }
    }
}

/// A type of values, and the units of the file that had it.
#[derive(Clone, Copy)]
struct Typed<'f> {
    typing: &'f Typing,
    units: &'f Units,
}

impl Typed<'_> {
    fn scale(self) -> Option<Scale> {
        self.typing.own_unit.as_ref().map(|unit| unit.scale).or_else(|| self.units.scale_of(&self.typing.measure))
    }

    /// Whether it makes of a number what the import made of it.
    fn explains(self, given: Given<'_>) -> bool {
        match (given.stated.as_f64(), given.in_si.as_f64()) {
            (Some(stated), in_si) => self.scale().map(|scale| scale.in_si(stated)) == in_si,
            _ => true,
        }
    }
}

impl SetWriter<'_> {
    /// A set of properties and one of quantities, as far as there are any.
    pub fn write(&mut self, stated: &Map<String, Value>, in_si: &Value) -> Vec<String> {
        let (mut properties, mut quantities) = (Vec::new(), Vec::new());
        for (name, stated) in stated {
            let given = Given { stated, in_si: &in_si[name] };
            match self.quantity(name, given) {
                Some(quantity) => quantities.push(quantity),
                None => properties.push(self.property(name, given)),
            }
        }
        let mut sets = Vec::new();
        for (class, attribute, members) in
            [("IfcPropertySet", "HasProperties", properties), ("IfcElementQuantity", "Quantities", quantities)]
        {
            if !members.is_empty() {
                sets.push(self.step.rooted(class, &[("Name", text(self.set_name)), (attribute, list(members))]));
            }
        }
        sets
    }
}

impl<'a> SetWriter<'a> {
    /// The forms that a property of this name has had, the likeliest first.
    fn forms(&self, name: &str, given: Given<'_>) -> Vec<(&'a Form, &'a Units)> {
        let mut forms = Vec::new();
        for &conventions in self.conventions {
            let known = conventions.forms.get(self.set_name).and_then(|forms| forms.get(name));
            forms.extend(known.into_iter().flatten().map(|form| (form, &conventions.units)));
        }
        forms.sort_by_key(|&(form, units)| {
            let is_explained = form.typings.iter().all(|typing| Typed { typing, units }.explains(given));
            (!is_explained, !form.owners.contains(self.owner))
        });
        forms
    }

    fn quantity(&mut self, name: &str, given: Given<'_>) -> Option<String> {
        let (form, units) = self.forms(name, given).into_iter().next()?;
        if form.class == "IfcPhysicalComplexQuantity" {
            let names = given.stated.as_object().filter(|members| !members.is_empty())?.keys();
            let members: Vec<String> = names.map(|own| self.quantity(own, given.part(own))).collect::<Option<_>>()?;
            return Some(self.step.share(&form.class, &format!("{0},$,{1},{0},$,$", text(name), list(members))));
        }
        let typed = Typed { typing: form.typings.first()?, units };
        let is_known =
            QUANTITIES.contains(&form.class.strip_prefix("IfcQuantity")?) && !typed.typing.measure.is_empty();
        let value = self.number(typed, given.stated.as_f64()?).filter(|&value| is_known && value >= 0.0)?;
        let unit = self.unit(Some(typed));
        Some(self.step.share(&form.class, &format!("{},$,{unit},{},$", text(name), real(value))))
    }

    fn property(&mut self, name: &str, given: Given<'_>) -> String {
        let forms = self.forms(name, given);
        let typed = forms.into_iter().find_map(|(form, units)| self.in_form(form, units, given));
        let (class, rest) = typed.unwrap_or_else(|| self.untyped(name, given));
        self.step.share(class, &format!("{},$,{rest}", text(name)))
    }

    /// A class, and its attributes after the name and the description. `None` if the value does not fit the form.
    fn in_form(&mut self, form: &Form, units: &Units, given: Given<'_>) -> Option<(&'static str, String)> {
        let typed = |at: usize| form.typings.get(at).map(|typing| Typed { typing, units });
        let has_only =
            |keys: &[&str]| given.stated.as_object().is_some_and(|own| own.keys().all(|key| keys.contains(&&**key)));
        let (first, unit) = (typed(0)?, self.unit(typed(0)));
        Some(match form.class.as_str() {
            "IfcPropertyBoundedValue" if has_only(&["upper", "lower", "set_point"]) => {
                let [upper, lower, set_point] =
                    ["upper", "lower", "set_point"].map(|key| self.value(first, &given.stated[key]));
                ("IfcPropertyBoundedValue", format!("{},{},{unit},{}", upper?, lower?, set_point?))
            }
            "IfcPropertyTableValue" if has_only(&["defining", "defined"]) => {
                let [defining, defined] = ["defining", "defined"].map(|key| &given.stated[key]);
                let is_even = defining.as_array().map(Vec::len) == defined.as_array().map(Vec::len);
                let columns = [self.values(first, defining).filter(|_| is_even)?, self.values(typed(1)?, defined)?];
                ("IfcPropertyTableValue", format!("{},$,{unit},{},$", columns.join(","), self.unit(typed(1))))
            }
            "IfcPropertyEnumeratedValue" if first.typing.own_unit.is_none() => {
                ("IfcPropertyEnumeratedValue", format!("{},$", self.values(first, given.stated)?))
            }
            "IfcPropertyEnumeratedValue" | "IfcPropertyListValue" => {
                ("IfcPropertyListValue", format!("{},{unit}", self.values(first, given.stated)?))
            }
            _ => ("IfcPropertySingleValue", format!("{},{unit}", self.value(first, given.stated)?)),
        })
    }

    /// Of what no model has told the type. A measure goes in SI, since its own unit is not known.
    fn untyped(&mut self, name: &str, given: Given<'_>) -> (&'static str, String) {
        match given.stated {
            Value::Object(members) if !members.is_empty() => {
                let members: Vec<String> = members.keys().map(|own| self.property(own, given.part(own))).collect();
                ("IfcComplexProperty", format!("{},{}", text(name), list(members)))
            }
            Value::Array(items) if !items.is_empty() && !items.contains(&Value::Null) => {
                let items: Vec<&Value> = (0..items.len()).map(|at| best(given.part(at))).collect();
                let fits_all = |measure: &&str| items.iter().all(|item| literal(measure, item).is_some());
                let measure = PLAIN.into_iter().find(fits_all);
                let items = items
                    .iter()
                    .map(|item| measure.and_then(|own| as_type(own, item)).unwrap_or_else(|| as_text(item)));
                ("IfcPropertyListValue", format!("{},$", list(items)))
            }
            Value::Null => ("IfcPropertySingleValue", "$,$".to_owned()),
            _ => {
                let value = PLAIN.into_iter().find_map(|measure| as_type(measure, best(given)));
                ("IfcPropertySingleValue", format!("{},$", value.unwrap_or_else(|| as_text(given.stated))))
            }
        }
    }

    fn unit(&mut self, typed: Option<Typed<'_>>) -> String {
        let own = typed.and_then(|typed| typed.typing.own_unit.as_ref());
        own.map_or("$".to_owned(), |unit| write_unit(self.step, unit))
    }

    /// In the declared unit, unless it has its own. `None` if its model's unit is not understood.
    fn number(&mut self, typed: Typed<'_>, stated: f64) -> Option<f64> {
        if typed.typing.own_unit.is_some() {
            return Some(stated);
        }
        match (typed.scale(), self.declared.scale_of(&typed.typing.measure)) {
            (own, declared) if own == declared => Some(stated),
            (own, declared) => Some(declared?.in_unit(own?.in_si(stated))).filter(|value| value.is_finite()),
        }
    }

    fn value(&mut self, typed: Typed<'_>, stated: &Value) -> Option<String> {
        let converted = match stated.as_f64() {
            Some(number) => Some(self.number(typed, number)?).filter(|&own| own != number).map(Value::from),
            None => None,
        };
        let (value, measure) = (converted.as_ref().unwrap_or(stated), &typed.typing.measure);
        if value.is_null() && measure == "IFCLOGICAL" {
            return Some("IFCLOGICAL(.U.)".to_owned());
        }
        // Files give widths of 0 as positive lengths.
        let wider = measure.replace("POSITIVE", "").replace("NONNEGATIVE", "").replace("NORMALISED", "");
        as_type(measure, value).or_else(|| as_type(&wider, value)).or_else(|| value.is_null().then(|| "$".to_owned()))
    }

    fn values(&mut self, typed: Typed<'_>, stated: &Value) -> Option<String> {
        if stated.is_null() {
            return Some("$".to_owned());
        }
        let items = stated.as_array().filter(|items| !items.is_empty())?;
        let items: Vec<String> = items.iter().map(|item| self.value(typed, item)).collect::<Option<_>>()?;
        let type_of = |item: &'_ String| item.split('(').next().map(str::to_owned);
        items.iter().all(|item| item != "$" && type_of(item) == type_of(&items[0])).then(|| list(items))
    }
}

const PLAIN: [&str; 4] = ["IFCBOOLEAN", "IFCINTEGER", "IFCREAL", "IFCTEXT"];

fn best(given: Given<'_>) -> &Value {
    if given.stated.is_number() && given.in_si.is_number() { given.in_si } else { given.stated }
}

fn as_type(measure: &str, value: &Value) -> Option<String> {
    Some(format!("{measure}({})", literal(measure, value)?))
}

fn as_text(value: &Value) -> String {
    format!("IFCTEXT({})", text(&value.as_str().map_or_else(|| value.to_string(), str::to_owned)))
}
