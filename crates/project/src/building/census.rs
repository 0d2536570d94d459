//! What a check needs to know about each row, short of its shape.

use crate::arrays::Parameter;
use crate::clash::is_open;
use crate::database::{Database, Rows, filled};
use crate::memory::{Memory, Version};
use anyhow::Result;
use pgbody_findings::Subject;
use pgbody_findings::grading::Role;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::hash::Hash;

pub const SERVICE: &str = "IfcDistributionElement";
const MEMORY_KEY: &str = "elements";

/// What like elements have in common.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Kind {
    pub model: Option<String>,
    pub class: Option<String>,
    pub type_name: Option<String>,
    pub classes: Vec<String>,
    pub names: String,
    pub systems: Option<Vec<String>>,
    pub is_service: bool,
    pub bears_load: Option<bool>,
}

impl Kind {
    const COLUMNS: [&str; 7] = ["model", "class", "type_name", "is_a", "systems", "names", "bears_load"];

    fn of(rows: &Rows, row: usize, columns: [usize; 7]) -> Self {
        let [model, class, type_name, is_a, systems, names, bears_load] = columns;
        let (class, is_a) = (rows.text(row, class), rows.texts(row, is_a).unwrap_or_default());
        let mut systems = rows.texts(row, systems);
        if let Some(systems) = &mut systems {
            systems.sort();
        }
        Self {
            model: rows.text(row, model),
            type_name: rows.text(row, type_name),
            is_service: is_a.iter().any(|own| own == SERVICE),
            classes: class.iter().cloned().chain(is_a).collect(),
            class,
            names: rows.text(row, names).unwrap_or_default(),
            systems,
            bears_load: rows.bytes(row, bears_load).map(|_| rows.is_true(row, bears_load)),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub version: Option<Version>,
    pub id: Option<i64>,
    pub global_id: Option<String>,
    name: Option<String>,
    long_name: Option<String>,
    storey: Option<String>,
    pub problem: Option<String>,
    pub is_open: bool,
    /// `None` where it has no shape.
    pub corners: Option<[f64; 6]>,
    volume: Option<f64>,
    thickness: Option<f64>,
    /// Its place among the kinds.
    pub kind: usize,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Census {
    /// By their ids.
    pub entries: Vec<Entry>,
    pub kinds: Vec<Kind>,
}

impl Census {
    pub fn of_ids(database: &Database, table: &str, ids: impl Iterator<Item = i64>) -> Result<Self> {
        Self::read(database, table, false, "id = ANY ($1)", Parameter::ids(ids))
    }

    pub fn without_versions(database: &Database, table: &str) -> Result<Self> {
        Self::read(database, table, false, "true", Parameter::text(""))
    }

    /// Reads only the rows that have changed since the memory was kept. Also tells whether any have.
    pub fn with_memory(
        database: &Database,
        table: &str,
        memory: &Memory<'_>,
        premises: &impl Hash,
    ) -> Result<(Self, bool)> {
        let read_all = || Ok((Self::read(database, table, true, "true", Parameter::text(""))?, true));
        let Some(mut census) = memory.recall::<Self>(MEMORY_KEY, premises)? else { return read_all() };
        let rows = database.query(&format!("SELECT {} FROM {table}", Version::COLUMNS), &[])?;
        let mut unknown: FxHashSet<Version> = (0..rows.count()).filter_map(|row| Version::of(&rows, row)).collect();
        let remembered = census.entries.len();
        census.entries.retain(|entry| entry.version.is_some_and(|version| unknown.remove(&version)));
        // One pass over the table runs on several cores.
        if unknown.len() > census.entries.len() {
            return read_all();
        }
        let places = Parameter::places(unknown.iter().map(|version| version.place));
        let fresh = Self::read(database, table, true, "ctid = ANY ($1)", places)?;
        // Another connection has written meanwhile.
        if fresh.entries.len() != unknown.len() {
            return read_all();
        }
        let has_changed = census.entries.len() < remembered || !unknown.is_empty();
        Ok((census.joined_by(fresh), has_changed))
    }

    pub fn keep(&self, memory: &Memory<'_>, premises: &impl Hash) -> Result<()> {
        memory.keep(MEMORY_KEY, premises, self)
    }

    /// The tables of earlier releases lack some columns.
    fn read(
        database: &Database,
        table: &str,
        has_versions: bool,
        condition: &str,
        value: Parameter<'_>,
    ) -> Result<Self> {
        let or_null = |column: &str, value: &'static str| {
            anyhow::Ok(if database.has_column(table, column)? { value } else { "NULL::text" })
        };
        let values = [
            ("table", table),
            ("condition", condition),
            ("version", Version::columns_if(has_versions)),
            ("is_open", &is_open("shape")),
            ("problem", or_null("problem", "problem::text")?),
            ("long_name", or_null("long_name", "long_name::text")?),
            ("type_name", or_null("type_name", "type_name::text")?),
            ("predefined_type", or_null("predefined_type", "predefined_type")?),
            ("systems", or_null("systems", "coalesce(systems::text[], '{}')")?),
            ("service", SERVICE),
        ];
        let rows = database.query_with(&filled(include_str!("census.sql"), &values), &[value])?;
        Ok(Self::default().joined_by(Self::of_rows(&rows)?))
    }

    fn of_rows(rows: &Rows) -> Result<Self> {
        let [id, global_id, name, long_name, storey, problem] =
            rows.positions(["id", "global_id", "name", "long_name", "storey", "problem"])?;
        let [is_open, volume, area] = rows.positions(["is_open", "volume", "area"])?;
        let of_kind = rows.positions(Kind::COLUMNS)?;
        let corners = rows.positions(["x0", "y0", "z0", "x1", "y1", "z1"])?;
        let (mut census, mut places) = (Self::default(), FxHashMap::default());
        for row in 0..rows.count() {
            let kind = *places.entry(of_kind.map(|column| rows.bytes(row, column))).or_insert(census.kinds.len());
            if kind == census.kinds.len() {
                census.kinds.push(Kind::of(rows, row, of_kind));
            }
            let (volume, area) = (rows.float(row, volume), rows.float(row, area).filter(|area| *area != 0.0));
            census.entries.push(Entry {
                version: Version::of(rows, row),
                id: rows.bigint(row, id),
                global_id: rows.text(row, global_id),
                name: rows.text(row, name),
                long_name: rows.text(row, long_name),
                storey: rows.text(row, storey),
                problem: rows.text(row, problem),
                is_open: rows.is_true(row, is_open),
                corners: rows.float(row, corners[0]).map(|_| corners.map(|at| rows.float(row, at).unwrap_or_default())),
                volume,
                thickness: volume.zip(area).map(|(volume, area)| 2.0 * volume / area),
                kind,
            });
        }
        Ok(census)
    }

    /// The result has no unused kinds, and is the same however its rows were read.
    fn joined_by(mut self, other: Self) -> Self {
        let offset = self.kinds.len();
        self.entries.extend(other.entries.into_iter().map(|entry| Entry { kind: offset + entry.kind, ..entry }));
        self.kinds.extend(other.kinds);
        self.entries.sort_by_key(|entry| (entry.id, entry.version));
        let (mut kinds, mut by_content, mut new_places) =
            (Vec::new(), FxHashMap::default(), vec![None; self.kinds.len()]);
        for entry in &mut self.entries {
            let kind = &self.kinds[entry.kind];
            entry.kind = *new_places[entry.kind].get_or_insert_with(|| {
                *by_content.entry(kind).or_insert_with(|| {
                    kinds.push(kind.clone());
                    kinds.len() - 1
                })
            });
        }
        Self { entries: self.entries, kinds }
    }

    /// The places of the entries with that id.
    pub fn places_of(&self, id: i64) -> std::ops::Range<usize> {
        let first = self.entries.partition_point(|entry| entry.id < Some(id));
        first..first + self.entries[first..].iter().take_while(|entry| entry.id == Some(id)).count()
    }

    pub fn has_unique_ids(&self) -> bool {
        self.entries.iter().all(|entry| entry.id.is_some()) && self.entries.is_sorted_by(|a, b| a.id < b.id)
    }

    pub fn subject(&self, place: usize, role: Option<&Role>) -> Subject {
        let entry = &self.entries[place];
        let kind = &self.kinds[entry.kind];
        Subject {
            id: entry.id.unwrap_or_default(),
            model: kind.model.clone(),
            former_model: None,
            global_id: entry.global_id.clone(),
            class: kind.class.clone(),
            name: entry.name.clone(),
            long_name: entry.long_name.clone(),
            storey: entry.storey.clone(),
            problem: entry.problem.clone().or_else(|| entry.is_open.then(|| "not closed".to_owned())),
            corners: entry.corners,
            systems: kind.systems.clone(),
            is_service: kind.is_service,
            trade: role.map(|role| role.trade.clone()),
            part: role.map(|role| role.part.clone()),
            is_open: entry.is_open,
            volume: entry.volume,
            thickness: entry.thickness,
        }
    }
}
