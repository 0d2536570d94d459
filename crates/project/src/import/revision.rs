//! Tells how the elements of a file differ from the rows that its model has already.

use super::columns::{Column, Matrix};
use super::matching::{Matching, State};
use super::seal::{Seals, digests};
use super::table::Table;
use crate::arrays::Parameter;
use crate::database::Database;
use crate::memory::{Digest, Version};
use anyhow::Result;
use pgbody_geometry::likeness::Likeness;
use pgbody_ifc::Element;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde_json::Value;
use sha2::{Digest as _, Sha256};

/// In metres or radians: a placement that differs by less has only been rounded otherwise.
const SLIGHTEST_MOVE: f64 = 1e-7;
/// As a share of a property's value.
const ROUNDING: f64 = 1e-11;
/// Bounds the memory for shapes and values.
const ROWS_AT_ONCE: usize = 2_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Added,
    Removed,
    Moved,
    Reshaped,
    Data,
    None,
}

impl Change {
    pub const ALL: [Self; 6] = [Self::Added, Self::Removed, Self::Moved, Self::Reshaped, Self::Data, Self::None];

    pub fn name(self) -> &'static str {
        ["added", "removed", "moved", "reshaped", "changed only in data", "unchanged"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub struct Key {
    pub id: Option<i64>,
    pub version: Option<Version>,
}

/// What became of an element.
#[derive(Clone, Copy)]
pub struct Fate {
    pub row: Option<usize>,
    pub change: Change,
    /// Whether its facets or its placement differ at all.
    pub has_new_shape: bool,
}

pub struct Revision {
    /// Of each row, in the order in which they were stored.
    pub keys: Vec<Key>,
    /// Of each row. Those that a seal vouches for are not read.
    pub rows: Vec<State>,
    pub removed: Vec<usize>,
    /// Of each element.
    pub fates: Vec<Fate>,
    pub digests: Vec<Digest>,
}

/// The rows of one model.
struct Stored<'a> {
    database: &'a Database,
    table: &'a Table,
    model: &'a str,
}

impl Revision {
    pub fn first(elements: &[Element]) -> Self {
        let fates = vec![Fate { row: None, change: Change::Added, has_new_shape: true }; elements.len()];
        Self { keys: Vec::new(), rows: Vec::new(), removed: Vec::new(), fates, digests: digests(elements) }
    }

    pub fn find(
        database: &Database,
        table: &Table,
        seals: &Seals<'_>,
        model: &str,
        elements: &[Element],
    ) -> Result<Self> {
        let stored = Stored { database, table, model };
        let mut revision = Self { keys: stored.keys()?, ..Self::first(elements) };
        if revision.keys.iter().filter_map(|key| key.id).collect::<FxHashSet<_>>().len() < revision.keys.len() {
            (revision.keys, revision.rows) = stored.states("true", std::iter::empty())?.into_iter().unzip();
            revision.removed.extend(0..revision.rows.len());
        } else if !revision.keys.is_empty() {
            let mut matching = revision.match_by_seal(seals, &stored)?;
            let states = revision.match_others(&mut matching, &stored, elements)?;
            revision.compare_data(&matching, &stored, elements, &states)?;
            revision.removed.extend((0..revision.rows.len()).filter(|&row| !matching.is_taken[row]));
        }
        Ok(revision)
    }

    /// Pairs each row that nobody has touched with an element that is just what the row was made from.
    fn match_by_seal(&mut self, seals: &Seals<'_>, stored: &Stored<'_>) -> Result<Matching> {
        let sealed = seals.rows(&stored.table.quoted, stored.model)?;
        let digest_of: FxHashMap<Version, Digest> = sealed.iter().map(|row| (row.version, row.digest)).collect();
        let mut free: FxHashMap<Digest, Vec<usize>> = FxHashMap::default();
        for (row, key) in self.keys.iter().enumerate().rev() {
            if let Some(digest) = key.version.and_then(|version| digest_of.get(&version)) {
                free.entry(*digest).or_default().push(row);
            }
        }
        let mut matching = Matching::new(self.digests.len(), self.keys.len());
        for (element, digest) in self.digests.iter().enumerate() {
            if let Some(row) = free.get_mut(digest).and_then(Vec::pop) {
                matching.join(element, row);
                self.fates[element] = Fate { row: Some(row), change: Change::None, has_new_shape: false };
            }
        }
        Ok(matching)
    }

    /// Reads the other rows, and returns the states of the other elements.
    fn match_others(
        &mut self,
        matching: &mut Matching,
        stored: &Stored<'_>,
        elements: &[Element],
    ) -> Result<Vec<State>> {
        let others = self.keys.iter().zip(&matching.is_taken).filter(|(_, is_taken)| !**is_taken);
        let found = stored.states("id = ANY ($2)", others.filter_map(|(key, _)| key.id))?;
        let mut found: FxHashMap<Option<i64>, State> = found.into_iter().map(|(key, row)| (key.id, row)).collect();
        self.rows = self.keys.iter().map(|key| found.remove(&key.id).unwrap_or_default()).collect();
        let state = |(element, row): (&Element, &Option<usize>)| match row {
            Some(_) => Ok(State::default()),
            None => state_of(element),
        };
        let states: Vec<State> = elements.par_iter().zip(&matching.row_of).map(state).collect::<Result<_>>()?;
        matching.by_names(&states, &self.rows);
        let is_same = |(state, row): (&State, &Option<usize>)| row.filter(|&row| self.rows[row].digest == state.digest);
        let settled: FxHashSet<usize> = states.iter().zip(&matching.row_of).filter_map(is_same).collect();
        let unsettled: Vec<usize> = (0..self.rows.len()).filter(|row| !settled.contains(row)).collect();
        for (row, likeness) in stored.each("shape", &self.keys, &unsettled, |_, wkb| Ok(likeness_of(wkb)))? {
            self.rows[row].likeness = likeness;
        }
        matching.by_place(&states, &self.rows);
        Ok(states)
    }

    fn compare_data(
        &mut self,
        matching: &Matching,
        stored: &Stored<'_>,
        elements: &[Element],
        states: &[State],
    ) -> Result<()> {
        let undecided = (0..elements.len()).filter(|&element| self.fates[element].row.is_none());
        let element_of: FxHashMap<usize, usize> =
            undecided.filter_map(|element| Some((matching.row_of[element]?, element))).collect();
        let matched: Vec<usize> = (0..self.rows.len()).filter(|row| element_of.contains_key(row)).collect();
        let columns = &stored.table.columns;
        let names: Vec<&str> = columns.iter().map(|column| column.name).collect();
        let fate = |row: usize, json: &[u8]| {
            let (element, values) = (element_of[&row], serde_json::from_slice::<Vec<Value>>(json)?);
            Ok(Data::compare(columns, &values, &elements[element])?.fate(row, &self.rows[row], &states[element]))
        };
        let values = format!("json_build_array({})::text", names.join(", "));
        let mut fates: FxHashMap<usize, Fate> = stored.each(&values, &self.keys, &matched, fate)?.into_iter().collect();
        for (row, element) in element_of {
            // Another connection may have deleted it meanwhile.
            self.fates[element] = fates.remove(&row).unwrap_or(self.fates[element]);
        }
        Ok(())
    }

    pub fn count(&self, change: Change) -> usize {
        if change == Change::Removed {
            self.removed.len()
        } else {
            self.fates.iter().filter(|fate| fate.change == change).count()
        }
    }
}

impl Stored<'_> {
    fn keys(&self) -> Result<Vec<Key>> {
        let (table, version) = (self.table, Version::columns_if(self.table.is_versioned));
        let rows =
            self.database.query(&format!("SELECT {version}, id FROM {table} WHERE model = $1"), &[self.model])?;
        let mut keys: Vec<Key> =
            (0..rows.count()).map(|row| Key { id: rows.bigint(row, 2), version: Version::of(&rows, row) }).collect();
        keys.sort_by_key(|key| key.id.map(|id| (id.unsigned_abs(), id)));
        Ok(keys)
    }

    /// The condition may use `ids` as `$2`.
    fn states(&self, condition: &str, ids: impl Iterator<Item = i64>) -> Result<Vec<(Key, State)>> {
        let columns = "id, global_id, class, name, sha256(as_wkb(shape))";
        let query = format!("SELECT {columns} FROM {} WHERE model = $1 AND {condition}", self.table);
        let rows = self.database.query_with(&query, &[Parameter::text(self.model), Parameter::ids(ids)])?;
        let read = |row: usize| {
            let [global_id, class, name] = [1, 2, 3].map(|column| rows.text(row, column));
            let digest = rows.bytes(row, 4).unwrap_or_default().to_vec();
            (Key { id: rows.bigint(row, 0), version: None }, State { global_id, class, name, digest, likeness: None })
        };
        Ok((0..rows.count()).map(read).collect())
    }

    /// What `read` makes of an expression's value in each of some rows.
    fn each<T: Send>(
        &self,
        expression: &str,
        keys: &[Key],
        wanted: &[usize],
        read: impl Fn(usize, &[u8]) -> Result<T> + Sync,
    ) -> Result<Vec<(usize, T)>> {
        let query = format!("SELECT id, {expression} FROM {} WHERE model = $1 AND id = ANY ($2)", self.table);
        let mut results = Vec::new();
        for some in wanted.chunks(ROWS_AT_ONCE) {
            let row_of: FxHashMap<i64, usize> = some.iter().filter_map(|&row| Some((keys[row].id?, row))).collect();
            let rows = self
                .database
                .query_with(&query, &[Parameter::text(self.model), Parameter::ids(row_of.keys().copied())])?;
            let value = |at: usize| Some((*row_of.get(&rows.bigint(at, 0)?)?, rows.bytes(at, 1)?));
            let values: Vec<(usize, &[u8])> = (0..rows.count()).filter_map(value).collect();
            let read = values.into_par_iter().map(|(row, bytes)| Ok((row, read(row, bytes)?)));
            results.extend(read.collect::<Result<Vec<_>>>()?);
        }
        Ok(results)
    }
}

fn state_of(element: &Element) -> Result<State> {
    // An object without a body has NULL for it.
    let mesh = Some(element.shape.in_place()?).filter(|mesh| !mesh.is_empty());
    let digest = mesh.as_ref().map(|mesh| Sha256::digest(pgbody_formats::write_mesh_wkb(mesh)).to_vec());
    Ok(State {
        global_id: element.global_id.clone(),
        class: element.is_a.first().cloned(),
        name: element.name.clone(),
        digest: digest.unwrap_or_default(),
        likeness: mesh.as_ref().map(Likeness::of),
    })
}

fn likeness_of(wkb: &[u8]) -> Option<Likeness> {
    pgbody_formats::read_wkb(wkb).ok().filter(|mesh| !mesh.is_empty()).as_ref().map(Likeness::of)
}

/// How the values of a row stand to those of its element.
struct Data {
    is_alike: bool,
    /// Another export may draw the same body from another origin.
    has_same_placement: bool,
}

impl Data {
    fn compare(columns: &[Column], stored: &[Value], element: &Element) -> Result<Self> {
        let mut data = Self { is_alike: true, has_same_placement: true };
        for (column, old) in columns.iter().zip(stored) {
            match column.name {
                "placement" => data.has_same_placement = is_in_place(old, &column.value(element)?),
                _ => data.is_alike &= is_alike(old, &column.value(element)?),
            }
        }
        Ok(data)
    }

    fn fate(&self, row: usize, old: &State, new: &State) -> Fate {
        let in_data = if self.is_alike { Change::None } else { Change::Data };
        let change = match (old.likeness, new.likeness) {
            _ if old.digest == new.digest => in_data,
            (Some(old), Some(new)) if old.is_congruent(&new) && old.is_in_place_of(&new) => in_data,
            (Some(old), Some(new)) if old.is_congruent(&new) => Change::Moved,
            _ => Change::Reshaped,
        };
        Fate { row: Some(row), change, has_new_shape: old.digest != new.digest || !self.has_same_placement }
    }
}

fn is_in_place(a: &Value, b: &Value) -> bool {
    match [a, b].map(Matrix::deserialize) {
        [Ok(a), Ok(b)] => a.as_flattened().iter().zip(b.as_flattened()).all(|(a, b)| (a - b).abs() <= SLIGHTEST_MOVE),
        _ => a == b,
    }
}

/// 1 is 1.0, and so is a number that differs only by the rounding of another export.
fn is_alike(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => match (a.as_f64(), b.as_f64()) {
            // Whole numbers may be keys, of which every digit counts.
            (Some(a), Some(b)) if a.fract() != 0.0 || b.fract() != 0.0 => {
                (a - b).abs() <= ROUNDING * a.abs().max(b.abs()).max(1e-3)
            }
            (a, b) => a == b,
        },
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_alike(a, b)),
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| is_alike(a, b)))
        }
        _ => a == b,
    }
}
