//! Pairs the elements of a file with the rows that its model has already.

use pgbody_geometry::likeness::{Likeness, best_pairs, overlap};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Without a GlobalId to go by, this much of two boxes must be common.
const LEAST_OVERLAP: f64 = 0.5;
/// In metres: how far a shape that is otherwise the same may have gone.
const FARTHEST_MOVE: f64 = 1.0;

/// A row or an element, as far as matching goes.
#[derive(Default)]
pub struct State {
    pub global_id: Option<String>,
    pub class: Option<String>,
    pub name: Option<String>,
    /// Of its facets where they lie.
    pub digest: Vec<u8>,
    pub likeness: Option<Likeness>,
}

pub struct Matching {
    /// For each element.
    pub row_of: Vec<Option<usize>>,
    /// For each row.
    pub is_taken: Vec<bool>,
}

impl Matching {
    pub fn new(elements: usize, rows: usize) -> Self {
        Self { row_of: vec![None; elements], is_taken: vec![false; rows] }
    }

    pub fn join(&mut self, element: usize, row: usize) {
        (self.row_of[element], self.is_taken[row]) = (Some(row), true);
    }

    pub fn by_names(&mut self, states: &[State], rows: &[State]) {
        self.by_key(states, rows, |state| Some((state.global_id.as_ref()?, &state.digest)));
        self.by_key(states, rows, |state| state.global_id.as_ref());
        self.by_key(states, rows, |state| Some((&state.class, &state.name, &state.digest)));
        self.by_key(states, rows, |state| Some((&state.class, &state.digest)));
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

    pub fn by_place(&mut self, states: &[State], rows: &[State]) {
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
                    && rows[*row].class == state.class
                {
                    let bonus =
                        0.1 * f64::from(u8::from(rows[*row].name == state.name) + u8::from(old.is_congruent(&new)));
                    scored.push((common + bonus - 0.1 * way, element, *row));
                }
            }
        }
        for (element, row) in best_pairs(scored) {
            self.join(element, row);
        }
        // Formats without GlobalIds have only names.
        self.by_key(states, rows, |state| state.name.as_ref().filter(|_| state.global_id.is_none()));
    }
}
