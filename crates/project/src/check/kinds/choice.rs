//! What a rule's `a` makes of the set that its kind checks.

use crate::clash::is_query;
use crate::database::filled;
use crate::selection::without_semicolon;

/// The columns that say what an element is, and not where.
const NAMING: [&str; 9] =
    ["id", "global_id", "name", "long_name", "type_name", "predefined_type", "tag", "properties", "layer"];

pub enum Choice {
    Own,
    Narrowed(String),
    Replaced(String),
}

/// Of a condition or a query.
pub fn condition(sql: &str) -> String {
    if is_query(sql) {
        format!("id IN (SELECT id FROM (\n{}\n) given)", without_semicolon(sql))
    } else {
        format!("({sql}\n)")
    }
}

/// Those outside its strings, in lower case.
fn words(sql: &str) -> Vec<String> {
    let code = sql.split('\'').step_by(2);
    code.flat_map(|piece| piece.split(|own: char| !own.is_alphanumeric() && own != '_'))
        .map(str::to_lowercase)
        .collect()
}

impl Choice {
    /// A query replaces it, and so does a condition that asks for a class.
    pub fn of(a: Option<&str>) -> Self {
        let Some(sql) = a else { return Self::Own };
        let sql_words = words(&["<>", "!=", "!~"].iter().fold(sql.to_owned(), |sql, sign| sql.replace(sign, " not ")));
        let has = |clause: &[String], wanted: [&str; 2]| clause.iter().any(|word| wanted.contains(&&**word));
        let mut clauses = sql_words.split(|word| word == "and" || word == "or");
        let asks_for_class = clauses.any(|clause| has(clause, ["class", "is_a"]) && !has(clause, ["not", "distinct"]));
        if is_query(sql) || asks_for_class { Self::Replaced(sql.to_owned()) } else { Self::Narrowed(sql.to_owned()) }
    }

    /// What is meant where narrowing leaves nothing: `name = 'Panel'` is no door, but `model = 'hvac'` just has none.
    pub fn widened(&self) -> Option<Self> {
        match self {
            Self::Narrowed(sql) if words(sql).iter().any(|word| NAMING.contains(&&**word)) => {
                Some(Self::Replaced(sql.clone()))
            }
            _ => None,
        }
    }

    /// `chosen` and `a`.
    pub(super) fn tables(&self, classes: &str, own_condition: Option<String>) -> String {
        let own = match (self, classes) {
            (Self::Replaced(sql), _) => condition(sql),
            // No whole has a shape, so all parts stay apart.
            (_, "any") => "shape IS NOT NULL".to_owned(),
            _ => format!("class || is_a && '{{{}}}'", classes.replace(' ', "")),
        };
        let mut narrowed = Vec::new();
        if !matches!(self, Self::Replaced(_)) {
            narrowed.extend(own_condition);
            if classes.contains("IfcSpace") {
                narrowed.push("coalesce(predefined_type, '') NOT IN ('GFA', 'EXTERNAL')".to_owned());
            }
        }
        if let Self::Narrowed(sql) = self {
            narrowed.push(format!(
                "({0} OR whole IN (SELECT id FROM elements_objects elements WHERE {0}))",
                condition(sql)
            ));
        }
        let narrowed: String = narrowed.iter().map(|condition| format!("\n      AND {condition}")).collect();
        filled(include_str!("chosen.sql").trim_end(), &[("own", &own), ("narrowed", &narrowed)])
    }
}
