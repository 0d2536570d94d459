//! Reads a file of rules. Each error names its line.

use super::kinds::{Kind, Setting, Settings};
use super::rule::{Ready, Rule, Rules, Snippet, Test};
use anyhow::{Context, Result, anyhow, bail, ensure};
use pgbody_findings::grading::{self, Grade, Grading, Sort};
use pgbody_findings::{Reason, Severity};
use pgbody_geometry::non_negative;
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;
use toml::{Spanned, Value};

/// In metres: no clash is graded by a larger one.
const LARGEST_SIZE: f64 = 2.0;
const KEYS: [&str; 12] =
    ["name", "kind", "a", "b", "sql", "tolerance", "clearance", "severity", "fold", "ignore", "except", "rooms"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    rule: Vec<Entry>,
    #[serde(default)]
    trade: Vec<Sort>,
    #[serde(default)]
    part: Vec<Sort>,
    #[serde(default)]
    grade: Vec<Spanned<Grade>>,
    /// Whether the entries of the standard table follow its own.
    standard_table: Option<bool>,
}

/// The same once more, for the keys that only its kind knows.
#[derive(Deserialize)]
struct Keys {
    #[serde(default)]
    rule: Vec<BTreeMap<String, Spanned<Value>>>,
}

#[derive(Deserialize)]
struct Entry {
    name: Spanned<String>,
    kind: Option<Spanned<String>>,
    a: Option<Spanned<String>>,
    b: Option<Spanned<String>>,
    sql: Option<Spanned<String>>,
    tolerance: Option<Spanned<f64>>,
    clearance: Option<Spanned<f64>>,
    severity: Option<Severity>,
    #[serde(default)]
    fold: bool,
    #[serde(default)]
    ignore: Vec<Reason>,
    except: Option<Spanned<String>>,
    #[serde(default)]
    rooms: bool,
}

struct Source<'a> {
    path: &'a Path,
    text: String,
}

pub fn standard_grading() -> Result<Grading> {
    Ok(toml::from_str(grading::STANDARD)?)
}

pub fn read(path: &Path, default_tolerance: f64) -> Result<Rules> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let text = String::from_utf8(pgbody_formats::without_byte_order_mark(&bytes).into_owned());
    let source = Source { path, text: text.with_context(|| format!("{} must be saved as UTF-8", path.display()))? };
    let (File { rule: entries, trade, part, grade, standard_table }, keys) =
        (source.parsed()?, source.parsed::<Keys>()?);
    ensure!(!entries.is_empty(), "{} has no [[rule]], so nothing would be checked", path.display());
    let mut rules: Vec<Rule> = Vec::new();
    for (entry, keys) in entries.into_iter().zip(keys.rule) {
        let rule = source.rule(entry, &keys, default_tolerance)?;
        let Rule { name, place, .. } = &rule;
        ensure!(
            !name.trim().is_empty() && !name.contains(char::is_control),
            "{place}: a rule needs a name on one line"
        );
        ensure!(rules.iter().all(|rule| rule.name != *name), "{place}: an earlier rule is called {name:?} too");
        rules.push(rule);
    }
    let mut grading = Grading { trades: trade, parts: part, grades: Vec::new() };
    let mut standard_grades = Vec::new();
    if standard_table.unwrap_or(true) {
        let standard = standard_grading()?;
        grading.trades.extend(standard.trades);
        grading.parts.extend(standard.parts);
        standard_grades = standard.grades;
    }
    let own_grades: Vec<Grade> = grade.into_iter().map(|grade| source.grade(grade, &grading)).collect::<Result<_>>()?;
    grading.grades = own_grades.into_iter().chain(standard_grades).collect();
    Ok(Rules { rules, grading, warnings: Vec::new() })
}

impl Source<'_> {
    fn place<T>(&self, value: &Spanned<T>) -> String {
        self.line(value.span().start)
    }

    fn line(&self, at: usize) -> String {
        format!(
            "{}, line {}",
            self.path.display(),
            self.text.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1
        )
    }

    fn parsed<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        let line = |error: &toml::de::Error| self.line(error.span().map_or(0, |span| span.start));
        toml::from_str(&self.text).map_err(|error| anyhow!("{}: {}", line(&error), error.message()))
    }

    fn snippet(&self, sql: Spanned<String>) -> Snippet {
        Snippet { place: self.place(&sql), sql: sql.into_inner() }
    }

    fn length(&self, key: &str, value: Option<Spanned<f64>>) -> Result<Option<f64>> {
        value.map(|value| non_negative(key, *value.get_ref()).with_context(|| self.place(&value))).transpose()
    }

    fn rule(&self, entry: Entry, keys: &BTreeMap<String, Spanned<Value>>, default_tolerance: f64) -> Result<Rule> {
        let place = self.place(&entry.name);
        let kind = entry.kind.map(|name| Kind::named(name.get_ref()).with_context(|| self.place(&name))).transpose()?;
        let settings = self.settings(kind, keys)?;
        let mut tolerance = self.length("tolerance", entry.tolerance)?;
        let [a, b, sql] = [entry.a, entry.b, entry.sql].map(|sql| sql.map(|sql| self.snippet(sql)));
        let test = match (kind, a, b, sql, self.length("clearance", entry.clearance)?) {
            (Some(kind), a, b, None, None) => {
                match kind.second_set() {
                    Some(what) => ensure!(b.is_some(), "{place}: a rule of the kind {} needs b: {what}", kind.name),
                    None => ensure!(b.is_none(), "{place}: a rule of the kind {} has no b", kind.name),
                }
                // What a kind lets pass is not also by how much an accepted finding may grow.
                tolerance = tolerance.filter(|_| !settings.contains_key("tolerance"));
                Test::Ready(Ready { kind, settings, a, b })
            }
            (Some(_), ..) => bail!("{place}: a rule with a kind has no sql and no clearance"),
            (.., Some(0.0)) => {
                bail!("{place}: nothing is closer than 0; for what touches, set the clearance to {DEFAULT_TOLERANCE}")
            }
            (None, Some(a), Some(b), None, clearance) => {
                Test::Pairs { sets: [a, b], clearance, keeps_rooms: entry.rooms }
            }
            (None, None, None, Some(sql), None) => Test::Query(sql),
            _ => bail!("{place}: a rule needs either a and b, or sql without a clearance, or a kind"),
        };
        Ok(Rule {
            name: entry.name.into_inner(),
            place,
            test,
            tolerance: tolerance.unwrap_or(default_tolerance),
            severity: entry.severity,
            folds: entry.fold,
            ignore: entry.ignore,
            except: entry.except.map(|sql| self.snippet(sql)),
        })
    }

    fn settings(&self, kind: Option<Kind>, keys: &BTreeMap<String, Spanned<Value>>) -> Result<Settings> {
        let (own, mut settings) = (kind.map(Kind::keys).unwrap_or_default(), Settings::new());
        for (name, value) in keys {
            let place = self.place(value);
            let Some(key) = own.iter().find(|key| key.name == name) else {
                let known: Vec<&str> = own.iter().map(|key| key.name).chain(KEYS).collect();
                ensure!(
                    known.contains(&&**name),
                    "{place}: unknown field `{name}`, expected one of `{}`",
                    known.join("`, `")
                );
                continue;
            };
            let setting = match (&key.default, value.get_ref()) {
                (Setting::Text(_), Value::String(text)) => Setting::Text(text.clone()),
                (Setting::Condition(_), Value::String(sql)) => {
                    Setting::Condition(Some(Snippet { sql: sql.clone(), place }))
                }
                (Setting::Text(_) | Setting::Condition(_), _) => bail!("{place}: {name} must be a text"),
                (_, Value::Float(number)) => Setting::Number(non_negative(name, *number).context(place)?),
                (_, Value::Integer(number)) => Setting::Number(non_negative(name, *number as f64).context(place)?),
                _ => bail!("{place}: {name} must be a number: {}", key.meaning),
            };
            settings.insert(name.clone(), setting);
        }
        Ok(settings)
    }

    fn grade(&self, grade: Spanned<Grade>, grading: &Grading) -> Result<Grade> {
        let (place, grade) = (self.place(&grade), grade.into_inner());
        for name in grade.a.iter().chain(&grade.b).flatten() {
            ensure!(grading.knows(name), "{place}: no trade or part is called {name:?}");
        }
        for (key, size) in [("from", grade.from), ("under", grade.under)] {
            let size = non_negative(key, size.unwrap_or(0.0)).context(place.clone())?;
            ensure!(
                size < LARGEST_SIZE,
                "{place}: {key} is in metres; for {size} millimetres, write {}",
                size / 1000.0
            );
        }
        non_negative("under_volume", grade.under_volume.unwrap_or(0.0)).context(place.clone())?;
        if let Some(word) = grade.unknown_word() {
            bail!("{place}: a fold may hold {{trades}}, {{models}} and {{storey}}, but not {{{word}}}");
        }
        ensure!(grade.fold.as_ref().is_none_or(|title| !title.trim().is_empty()), "{place}: a fold needs a title");
        Ok(grade)
    }
}
