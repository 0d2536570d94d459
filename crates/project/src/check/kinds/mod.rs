//! The ready-made kinds of rule. Each is one file of SQL, whose first comments say what it finds and which keys it has:
//!
//! - `@a NOUN: CLASSES` is what it checks, and `@where CONDITION` narrows that. `@b WHAT` says that it needs a second set.
//! - `@KEY DEFAULT: WHAT` is a number, `none` or a 'text'. For a `condition`, a table of that name has the ids that meet it.
//!
//! The query reads the keys from `asked`, what it checks from `a`, and the rest from `things`, `b`, `ground` and `doorways`.

mod choice;

use anyhow::{Result, anyhow};
use std::collections::BTreeMap;

macro_rules! kinds {
    ($($name:literal),* $(,)?) => { [$(Kind { name: $name, file: include_str!(concat!($name, ".sql")) }),*] };
}

pub const KINDS: [Kind; 16] = kinds![
    "free-space",
    "door-width",
    "headroom",
    "stairs",
    "ramps",
    "guarding",
    "turning-circle",
    "support",
    "rooms-clear",
    "unallocated",
    "room-doors",
    "daylight",
    "openings",
    "storeys",
    "deviation",
    "escape",
];

pub use choice::{Choice, condition};

#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    file: &'static str,
}

pub struct Key {
    pub name: &'static str,
    pub default: Setting,
    pub meaning: &'static str,
}

/// SQL, and where it stands.
#[derive(Clone)]
pub struct Snippet {
    pub sql: String,
    pub place: String,
}

#[derive(Clone)]
pub enum Setting {
    None,
    Number(f64),
    Text(String),
    Condition(Option<Snippet>),
}

pub type Settings = BTreeMap<String, Setting>;

impl Setting {
    fn as_sql(&self) -> String {
        match self {
            Self::None => "NULL::float8".to_owned(),
            Self::Number(number) => format!("{number:?}::float8"),
            Self::Text(text) => format!("E'{}'", text.replace('\\', "\\\\").replace('\'', "\\'")),
            Self::Condition(given) => given.as_ref().map_or("false".to_owned(), |given| condition(&given.sql)),
        }
    }
}

impl Kind {
    pub fn named(name: &str) -> Result<Self> {
        let known = || KINDS.map(|kind| kind.name).join(", ");
        KINDS
            .into_iter()
            .find(|kind| kind.name == name)
            .ok_or_else(|| anyhow!("no kind is called {name:?}; there are {}", known()))
    }

    fn heading(self) -> impl Iterator<Item = &'static str> {
        self.file.lines().map_while(|line| line.strip_prefix("-- "))
    }

    fn entry(self, name: &str) -> Option<&'static str> {
        self.heading().find_map(|line| line.strip_prefix('@')?.strip_prefix(name)?.strip_prefix(' '))
    }

    pub fn finds(self) -> &'static str {
        self.heading().next().unwrap_or_default()
    }

    /// What it checks, such as "doors", and their classes.
    pub fn own_set(self) -> (&'static str, &'static str) {
        self.entry("a").and_then(|entry| entry.split_once(": ")).unwrap_or_default()
    }

    /// What its second set is, if it needs one.
    pub fn second_set(self) -> Option<&'static str> {
        self.entry("b")
    }

    pub fn keys(self) -> Vec<Key> {
        let key = |line: &'static str| {
            let (name, rest) = line.strip_prefix('@')?.split_once(' ')?;
            let (default, meaning) = rest.rsplit_once(": ").filter(|_| !["a", "b", "where"].contains(&name))?;
            let default = match default.strip_prefix('\'').and_then(|text| text.strip_suffix('\'')) {
                Some(text) => Setting::Text(text.to_owned()),
                None if default == "condition" => Setting::Condition(None),
                None => default.parse().map_or(Setting::None, Setting::Number),
            };
            Some(Key { name, default, meaning })
        };
        self.heading().filter_map(key).collect()
    }

    /// The query, and one that counts what it checks.
    pub fn queries(self, settings: &Settings, choice: &Choice, b: Option<&str>) -> [String; 2] {
        let (conditions, keys): (Vec<Key>, Vec<Key>) =
            self.keys().into_iter().partition(|key| matches!(key.default, Setting::Condition(_)));
        let value = |key: &Key| (key.name, settings.get(key.name).unwrap_or(&key.default).as_sql());
        let values: Vec<(&str, String)> = keys.iter().map(value).collect();
        let asked: Vec<String> = values.iter().map(|(name, value)| format!("{value} AS {name}")).collect();
        let body: Vec<&str> = self.file.lines().skip(self.heading().count()).collect();
        let body = body.join("\n");
        let mut tables = vec![
            format!("asked AS NOT MATERIALIZED (\n    SELECT {}\n)", asked.join(", ")),
            include_str!("things.sql").trim_end().to_owned(),
            choice.tables(self.own_set().1, self.entry("where").map(str::to_owned)),
        ];
        let count = format!("WITH {}\nSELECT count(DISTINCT unit) FROM chosen", tables.join(", "));
        for (name, test) in conditions.iter().map(value) {
            tables.push(format!("{name} AS (\n    SELECT id FROM elements WHERE {test}\n)"));
        }
        if let Some(b) = b {
            tables.push(format!("b AS NOT MATERIALIZED (\n    SELECT * FROM elements WHERE {}\n)", condition(b)));
        }
        for (sign, table) in [("ground.z", include_str!("ground.sql")), ("JOIN doorways", include_str!("doorways.sql"))]
        {
            if body.contains(sign) {
                tables.push(table.trim_end().to_owned());
            }
        }
        let joint = body.strip_prefix("WITH ").map_or_else(|| format!("\n{body}"), |rest| format!(", {rest}"));
        [format!("WITH {}{joint}\n", tables.join(", ")), count]
    }

    /// A file of rules that says what its keys mean, and has its SQL with their defaults.
    pub fn as_file(self) -> String {
        let (noun, classes) = self.own_set();
        let mut lines = vec![format!("# {}", self.finds()), "#\n# [[rule]]".to_owned()];
        lines.push(format!("# name = \"{0}\"\n# kind = \"{0}\"", self.name));
        for Key { name, default, meaning } in self.keys() {
            let default = match default {
                Setting::None => "…".to_owned(),
                Setting::Condition(_) => "\"…\"".to_owned(),
                Setting::Number(number) => number.to_string(),
                Setting::Text(text) => format!("'{text}'"),
            };
            lines.push(format!("# {:24}  # {meaning}", format!("{name} = {default}")));
        }
        lines.push(format!("# {:24}  # narrows or replaces its {noun} ({classes})", "a = \"…\""));
        lines.extend(self.second_set().map(|what| format!("# {:24}  # {what}", "b = \"…\"")));
        let [query, _] = self.queries(&Settings::new(), &Choice::Own, self.second_set().map(|_| "model = 'other'"));
        lines.push(format!(
            "\n# The same in SQL, to change:\n[[rule]]\nname = \"{}\"\nsql = '''\n{query}'''",
            self.name
        ));
        lines.join("\n")
    }
}
