//! Has the server find and measure the pairs of two sets whose rows have unique ids.

use crate::arrays::Parameter;
use crate::building::numbered;
use crate::clash::{Search, Set, detail};
use crate::database::{Database, filled, id_list};
use crate::memory::Digest;
use anyhow::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// Where more than one in so many of a set are outsiders, one search on several cores is faster than two on one.
const FEW_OUTSIDERS: usize = 8;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Measured {
    pub ids: [i64; 2],
    pub relation: String,
    pub depth: f64,
    pub gap: f64,
    pub volume: f64,
    pub point: [f64; 3],
}

/// The members of two sets that are not like most. Each pair of unlike elements has one.
pub struct Outsiders {
    ids: [Vec<i64>; 2],
    /// By id, a number that is the same for those that are alike.
    numbers: FxHashMap<i64, usize>,
}

impl Outsiders {
    /// Each member comes as its id and its likeness.
    pub fn among(sets: [impl Iterator<Item = (i64, Digest)> + Clone; 2]) -> Self {
        let mut counts: FxHashMap<Digest, usize> = FxHashMap::default();
        for (_, likeness) in sets.clone().into_iter().flatten() {
            *counts.entry(likeness).or_default() += 1;
        }
        let usual = counts.into_iter().max_by_key(|&(likeness, count)| (count, likeness)).map(|(likeness, _)| likeness);
        let unusual = sets.map(|members| members.filter(|&(_, likeness)| Some(likeness) != usual));
        let ids = unusual.clone().map(|members| members.map(|(id, _)| id).collect());
        Self { ids, numbers: numbered(unusual.into_iter().flatten()) }
    }
}

pub struct Measurer<'a> {
    pub database: &'a Database,
    pub search: &'a Search,
    /// With these, two elements that are alike are not tested.
    pub outsiders: Option<&'a Outsiders>,
}

impl Measurer<'_> {
    pub fn all(&self) -> Result<Vec<Measured>> {
        let are_few = |ids: &[Vec<i64>; 2]| {
            ids.iter().zip(&self.search.sets).all(|(ids, set)| FEW_OUTSIDERS * ids.len() < set.size)
        };
        match self.outsiders {
            Some(Outsiders { ids: ids @ [a, b], .. }) if are_few(ids) => self.involving([a, b]),
            _ => self.among([None, None]),
        }
    }

    /// The pairs whose a is one of the first ids, or whose b is one of the second.
    pub fn involving(&self, [a, b]: [&[i64]; 2]) -> Result<Vec<Measured>> {
        let (mut pairs, done) = (self.among([Some(a), None])?, a.iter().collect::<FxHashSet<_>>());
        pairs.extend(self.among([None, Some(b)])?.into_iter().filter(|pair| !done.contains(&pair.ids[0])));
        Ok(pairs)
    }

    /// `only` may name the ids to take from one of the sets.
    fn among(&self, only: [Option<&[i64]>; 2]) -> Result<Vec<Measured>> {
        if only.iter().flatten().any(|ids| ids.is_empty()) {
            return Ok(Vec::new());
        }
        let Search { tolerance, clearance, .. } = *self.search;
        let numbers = serde_json::to_string(&self.outsiders.map(|outsiders| &outsiders.numbers))?;
        let parameters = [
            Parameter::text(tolerance.to_string()),
            Parameter::text(clearance.unwrap_or(tolerance).to_string()),
            Parameter::jsonb(&numbers),
            Parameter::text(id_list(only.into_iter().flatten().flatten().copied())),
        ];
        let rows = self.database.query_with(&self.statement(only.map(|ids| ids.is_some())), &parameters)?;
        let [a, b, relation, depth, gap, volume, x, y, z] =
            rows.positions(["a", "b", "relation", "depth", "gap", "volume", "x", "y", "z"])?;
        let measured = |row: usize| {
            let number = |column: usize| rows.float(row, column).unwrap_or_default();
            Measured {
                ids: [a, b].map(|column| rows.bigint(row, column).unwrap_or_default()),
                relation: rows.text(row, relation).unwrap_or_default(),
                depth: number(depth),
                gap: number(gap),
                volume: number(volume),
                point: [x, y, z].map(number),
            }
        };
        Ok((0..rows.count()).map(measured).collect())
    }

    fn statement(&self, is_narrowed: [bool; 2]) -> String {
        let sets = &self.search.sets;
        let [a, b] = [0, 1].map(|side| {
            let Set { selection, filter, .. } = &sets[side];
            let (id, shape) = (selection.column("id", 0).unwrap_or_default(), &selection.shape);
            let mut rows =
                format!("SELECT {id}::bigint AS id, {shape} AS shape FROM {} WHERE {filter}", selection.from);
            if is_narrowed[side] {
                rows += &format!(" AND {id} IN (SELECT unnest($4::bigint[]))");
            }
            rows
        });
        let is_one_set = sets[0].query == sets[1].query;
        let mut is_needed =
            if is_one_set { "a.id::text < b.id::text COLLATE \"C\"" } else { "a.id <> b.id" }.to_owned();
        if self.outsiders.is_some() {
            is_needed += " AND $3 -> a.id::text IS DISTINCT FROM $3 -> b.id::text";
        }
        let (test, detail) = (self.search.test(), detail(self.database));
        let values = [("a", &*a), ("b", &b), ("test", test), ("is_needed", &is_needed), ("detail", detail)];
        filled(include_str!("pairs.sql"), &values)
    }
}
