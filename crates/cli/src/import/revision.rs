//! Matches the elements of a file with the rows that its model has already.

use super::columns::Values;
use super::table::Table;
use crate::database::{Database, id_list};
use crate::likeness::{Likeness, best_pairs, overlap};
use anyhow::Result;
use pgbody_ifc::Element;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::hash::Hash;

/// Without a GlobalId to go by, this much of two boxes must be common.
const LEAST_OVERLAP: f64 = 0.5;
/// In metres: how far a shape that is otherwise the same may have gone.
const FARTHEST_MOVE: f64 = 1.0;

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

/// A row or an element, as far as matching goes.
pub struct State {
    pub id: Option<i64>,
    /// By column.
    values: Value,
    digest: Vec<u8>,
    likeness: Option<Likeness>,
}

impl State {
    pub fn text(&self, column: &str) -> Option<&str> {
        self.values[column].as_str()
    }
}

pub struct Revision {
    pub rows: Vec<State>,
    /// For each element, its row and what became of it, and whether its facets differ at all.
    pub fates: Vec<(Option<usize>, Change, bool)>,
    pub removed: Vec<usize>,
}

impl Revision {
    pub fn first(elements: &[Element]) -> Self {
        Self { rows: Vec::new(), fates: vec![(None, Change::Added, true); elements.len()], removed: Vec::new() }
    }

    pub fn find(database: &Database, table: &Table, model: &str, elements: &[Element]) -> Result<Self> {
        let mut rows = stored(database, table, model)?;
        let ids: FxHashSet<i64> = rows.iter().filter_map(|row| row.id).collect();
        if rows.is_empty() || ids.len() < rows.len() {
            return Ok(Self { removed: (0..rows.len()).collect(), rows, ..Self::first(elements) });
        }
        let read = |element: &Element| {
            let mesh = element.shape.in_place()?;
            let digest = Sha256::digest(pgbody_formats::write_mesh_wkb(&mesh)).to_vec();
            Ok(State {
                id: None,
                values: serde_json::to_value(Values::of(element)?)?,
                digest,
                likeness: Some(Likeness::of(&mesh)),
            })
        };
        let states: Vec<State> = elements.par_iter().map(read).collect::<Result<_>>()?;
        let mut matching = Matching { row_of: vec![None; states.len()], is_taken: vec![false; rows.len()] };
        matching.by_key(&states, &rows, |state| Some((state.text("global_id")?, &state.digest)));
        matching.by_key(&states, &rows, |state| state.text("global_id"));
        matching.by_key(&states, &rows, |state| Some((state.text("class"), state.text("name"), &state.digest)));
        matching.by_key(&states, &rows, |state| Some((state.text("class"), &state.digest)));
        let is_same = |(state, row): (&State, &Option<usize>)| row.filter(|&row| rows[row].digest == state.digest);
        let settled: FxHashSet<usize> = states.iter().zip(&matching.row_of).filter_map(is_same).collect();
        let mut unsettled: Vec<_> =
            rows.iter_mut().enumerate().filter(|(at, _)| !settled.contains(at)).map(|(_, row)| row).collect();
        fetch_likenesses(database, table, model, &mut unsettled)?;
        matching.by_place(&states, &rows);
        let fate = |(state, row): (&State, &Option<usize>)| match *row {
            None => (None, Change::Added, true),
            Some(row) => (Some(row), change(&rows[row], state), rows[row].digest != state.digest),
        };
        let fates = states.iter().zip(&matching.row_of).map(fate).collect();
        Ok(Self { fates, removed: (0..rows.len()).filter(|&row| !matching.is_taken[row]).collect(), rows })
    }

    pub fn count(&self, change: Change) -> usize {
        if change == Change::Removed {
            self.removed.len()
        } else {
            self.fates.iter().filter(|fate| fate.1 == change).count()
        }
    }
}

fn stored(database: &Database, table: &Table, model: &str) -> Result<Vec<State>> {
    let pairs = table.columns.iter().map(|(name, _)| format!("'{name}', {name}")).collect::<Vec<_>>().join(", ");
    let query = format!(
        "SELECT id, json_build_object({pairs})::text, sha256(as_wkb(shape)) FROM {table} WHERE model = $1 ORDER BY id"
    );
    let rows = database.query(&query, &[model])?;
    let state = |row: usize| {
        let values = serde_json::from_slice(rows.bytes(row, 1).unwrap_or_default())?;
        Ok(State {
            id: rows.bigint(row, 0),
            values,
            digest: rows.bytes(row, 2).unwrap_or_default().to_vec(),
            likeness: None,
        })
    };
    (0..rows.count()).map(state).collect()
}

/// `rows` are in the order of their ids.
fn fetch_likenesses(database: &Database, table: &Table, model: &str, rows: &mut [&mut State]) -> Result<()> {
    for some in rows.chunks_mut(1000) {
        let query = format!("SELECT shape FROM {table} WHERE model = $1 AND id = ANY ($2::bigint[]) ORDER BY id");
        let shapes = database.query(&query, &[model, &id_list(some.iter().filter_map(|row| row.id))])?;
        let encoded: Vec<_> = (0..shapes.count()).map(|row| shapes.bytes(row, 0)).collect();
        some.par_iter_mut().zip(encoded).for_each(|(row, bytes)| {
            let mesh = bytes.and_then(|bytes| pgbody_formats::read_wkb(bytes).ok()).filter(|mesh| !mesh.is_empty());
            row.likeness = mesh.as_ref().map(Likeness::of);
        });
    }
    Ok(())
}

fn change(row: &State, new: &State) -> Change {
    match (row.likeness, new.likeness) {
        _ if row.digest == new.digest => {}
        (Some(old), Some(new)) if old.is_congruent(&new) && old.is_in_place_of(&new) => {}
        (Some(old), Some(new)) if old.is_congruent(&new) => return Change::Moved,
        _ => return Change::Reshaped,
    }
    let mut columns = row.values.as_object().into_iter().flatten();
    if columns.all(|(column, value)| is_alike(value, &new.values[column])) { Change::None } else { Change::Data }
}

/// As `jsonb` compares: 1 is 1.0.
fn is_alike(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a.as_f64() == b.as_f64(),
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_alike(a, b)),
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| is_alike(a, b)))
        }
        _ => a == b,
    }
}

struct Matching {
    row_of: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl Matching {
    fn join(&mut self, element: usize, row: usize) {
        (self.row_of[element], self.is_taken[row]) = (Some(row), true);
    }

    /// Those with the same key are paired in their order.
    fn by_key<'a, Key: Hash + Eq>(
        &mut self,
        states: &'a [State],
        rows: &'a [State],
        key: impl Fn(&'a State) -> Option<Key>,
    ) {
        let mut free: FxHashMap<Key, Vec<usize>> = FxHashMap::default();
        for row in (0..rows.len()).rev().filter(|&row| !self.is_taken[row]) {
            if let Some(key) = key(&rows[row]) {
                free.entry(key).or_default().push(row);
            }
        }
        for (element, state) in states.iter().enumerate() {
            if self.row_of[element].is_none()
                && let Some(row) = key(state).and_then(|key| free.get_mut(&key)?.pop())
            {
                self.join(element, row);
            }
        }
    }

    fn by_place(&mut self, states: &[State], rows: &[State]) {
        let free = (0..rows.len()).filter(|&row| !self.is_taken[row]);
        let mut free: Vec<(usize, Likeness)> = free.filter_map(|row| Some((row, rows[row].likeness?))).collect();
        free.sort_by(|a, b| a.1.center.x.total_cmp(&b.1.center.x));
        let mut scored = Vec::new();
        for (element, state) in states.iter().enumerate().filter(|(element, _)| self.row_of[*element].is_none()) {
            let Some(new) = state.likeness else { continue };
            let reach = new.bounds.size().x + FARTHEST_MOVE;
            let near = free[free.partition_point(|(_, old)| old.center.x < new.center.x - reach)..].iter();
            for (row, old) in near.take_while(|(_, old)| old.center.x <= new.center.x + reach) {
                let (common, way) = (overlap(&old.bounds, &new.bounds), old.center.distance(new.center));
                if (common >= LEAST_OVERLAP || way <= FARTHEST_MOVE && old.is_congruent(&new))
                    && rows[*row].text("class") == state.text("class")
                {
                    let bonus = 0.1
                        * f64::from(
                            u8::from(rows[*row].text("name") == state.text("name")) + u8::from(old.is_congruent(&new)),
                        );
                    scored.push((common + bonus - 0.1 * way, element, *row));
                }
            }
        }
        for (element, row) in best_pairs(scored) {
            self.join(element, row);
        }
        // Formats without GlobalIds have only names.
        self.by_key(states, rows, |state| state.text("name").filter(|_| state.text("global_id").is_none()));
    }
}
