//! The conditions of the standard rules. The census can tell what they select.

use crate::building::Census;

/// What is virtual is no trade's work.
const VIRTUAL: [&str; 2] = ["IfcVirtualElement", "IfcExternalSpatialElement"];

/// The name is spelled as by PostgreSQL's `quote_literal`.
pub fn of_model(model: &str) -> String {
    let prefix = if model.contains('\\') { "E" } else { "" };
    format!("model = {prefix}'{}'", model.replace('\'', "''").replace('\\', "\\\\"))
}

pub fn built_in_model(model: &str) -> String {
    format!("{} AND coalesce(class, '') NOT IN ('{}')", of_model(model), VIRTUAL.join("', '"))
}

/// The ids that a condition selects, if it is one of these for one of the models.
pub fn selected(census: &Census, models: &[String], condition: &str) -> Option<Vec<i64>> {
    let model = models.iter().find(|model| condition == of_model(model) || condition == built_in_model(model))?;
    let left_out: &[&str] = if condition == of_model(model) { &[] } else { &VIRTUAL };
    let fits: Vec<bool> = (census.kinds.iter())
        .map(|kind| {
            kind.model.as_ref() == Some(model) && !left_out.contains(&kind.class.as_deref().unwrap_or_default())
        })
        .collect();
    Some(census.entries.iter().filter(|entry| fits[entry.kind]).filter_map(|entry| entry.id).collect())
}
