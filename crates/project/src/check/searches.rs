//! The searches of rules whose sets are conditions on the table. A pair of rows that have not changed is what it was.

use super::conditions;
use super::duplicates::{self, Copies};
use super::hit::Hit;
use super::measurer::{Measured, Measurer, Outsiders};
use crate::building::Building;
use crate::clash::{Search, Set, Tallies, is_room, room_test};
use crate::database::Database;
use crate::memory::{Digest, Version, digest_of};
use crate::selection::Selection;
use anyhow::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Where more than one in so many of a set have changed, one whole search is faster than two in part.
const FEW_CHANGES: usize = 3;

/// All of an element that decides whether a search finds it, and how.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Member {
    id: i64,
    version: Option<Version>,
    likeness: Digest,
}

/// What the searches of one check have found.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Results {
    /// By the key of each set, in the order of their ids.
    sets: BTreeMap<Digest, Vec<Member>>,
    /// By the keys of two sets and the test.
    pairs: BTreeMap<Digest, Vec<Measured>>,
    /// By the SQL of a standard rule for duplicates.
    copies: BTreeMap<Digest, Copies>,
}

struct Known {
    set: Set,
    /// All that its condition has selected, where the server was asked.
    ids: Option<Vec<i64>>,
    /// Those of its members that were not in it last time as they are now.
    changed: Vec<i64>,
    unchanged: FxHashSet<i64>,
}

pub struct Searches {
    pub earlier: Results,
    pub results: Results,
    known: FxHashMap<Digest, Known>,
    has_unique_ids: bool,
}

fn key_of(query: &str, keeps_rooms: bool) -> Digest {
    digest_of(&(query, keeps_rooms))
}

fn selected(database: &Database, selection: &Selection) -> Result<Vec<i64>> {
    let id = selection.column("id", 0).unwrap_or_default();
    let rows = database.query(&format!("SELECT {id}::bigint FROM {}", selection.from), &[])?;
    let mut ids: Vec<i64> = (0..rows.count()).filter_map(|row| rows.bigint(row, 0)).collect();
    ids.sort_unstable();
    Ok(ids)
}

impl Searches {
    pub fn new(building: &Building<'_>, earlier: Results) -> Self {
        let has_unique_ids = building.census.has_unique_ids();
        Self { earlier, results: Results::default(), known: FxHashMap::default(), has_unique_ids }
    }

    /// The set of a condition, which `query` applies to the table.
    pub fn set(&mut self, building: &Building<'_>, condition: &str, query: &str, keeps_rooms: bool) -> Result<Set> {
        let (database, census, key) = (building.database, &building.census, key_of(query, keeps_rooms));
        if let Some(known) = self.known.get(&key) {
            return Ok(known.set.clone());
        }
        let selection = Selection::new(database, query)?;
        if !self.has_unique_ids || !selection.has_stored_id {
            return Set::new(database, query, &building.table, keeps_rooms);
        }
        let plain = conditions::selected(census, &building.models, condition);
        let is_asked = plain.is_none();
        let ids = plain.map_or_else(|| selected(database, &selection), Ok)?;
        let places = ids.iter().map(|&id| census.places_of(id).next()).collect::<Option<Vec<usize>>>();
        // Another connection may have added a row since the census.
        let Some(places) = places else {
            return Set::new(database, query, &building.table, keeps_rooms);
        };
        let (mut tallies, mut rooms, mut others) = (Tallies::default(), Vec::new(), Vec::new());
        for (&id, place) in ids.iter().zip(places) {
            let entry = &census.entries[place];
            let (tally, members) = if entry.corners.is_none() {
                tallies.shapeless += 1;
                continue;
            } else if !keeps_rooms && is_room(census.kinds[entry.kind].class.as_deref()) {
                (&mut tallies.rooms, &mut rooms)
            } else {
                (&mut tallies.others, &mut others)
            };
            tally.rows += 1;
            tally.ids += 1;
            tally.with_problem += usize::from(entry.problem.is_some());
            tally.open += usize::from(entry.is_open);
            members.push(Member { id, version: entry.version, likeness: building.roles.likeness(place) });
        }
        let is_room = room_test(database, &selection, &building.table, keeps_rooms)?;
        let set = Set::tallied(selection, query.to_owned(), &is_room, &tallies)?;
        let members = if others.is_empty() { rooms } else { others };
        let earlier: FxHashSet<&Member> = self.earlier.sets.get(&key).into_iter().flatten().collect();
        let mut known = Known {
            set: set.clone(),
            ids: is_asked.then_some(ids),
            changed: Vec::new(),
            unchanged: FxHashSet::default(),
        };
        for member in &members {
            if earlier.contains(member) {
                known.unchanged.insert(member.id);
            } else {
                known.changed.push(member.id);
            }
        }
        self.known.insert(key, known);
        self.results.sets.insert(key, members);
        Ok(set)
    }

    /// Each pair once, the worst first. `None` if a set did not come from [`Self::set`].
    pub fn run(
        &mut self,
        building: &Building<'_>,
        search: &Search,
        keeps_rooms: bool,
        skips_alike: bool,
    ) -> Result<Option<Vec<Measured>>> {
        let keys = search.sets.each_ref().map(|set| key_of(&set.query, keeps_rooms));
        let [Some(a), Some(b)] = keys.map(|key| self.known.get(&key)) else { return Ok(None) };
        let key = digest_of(&(keys, search.tolerance.to_bits(), search.clearance.map(f64::to_bits), skips_alike));
        let has_few_changes = [a, b].iter().all(|own| FEW_CHANGES * own.changed.len() < own.set.size);
        let members = keys.map(|key| self.results.sets[&key].iter().map(|member| (member.id, member.likeness)));
        let outsiders = skips_alike.then(|| Outsiders::among(members));
        let measurer = Measurer { database: building.database, search, outsiders: outsiders.as_ref() };
        let mut pairs = match self.earlier.pairs.get(&key).filter(|_| has_few_changes) {
            None => measurer.all()?,
            Some(earlier) => {
                let stands =
                    |pair: &&Measured| a.unchanged.contains(&pair.ids[0]) && b.unchanged.contains(&pair.ids[1]);
                let mut pairs = measurer.involving([&a.changed, &b.changed])?;
                pairs.extend(earlier.iter().filter(stands).cloned());
                pairs
            }
        };
        pairs.sort_by_key(|pair| pair.ids);
        let ranked = ranked(&pairs);
        self.results.pairs.insert(key, pairs);
        Ok(Some(ranked))
    }

    /// `None` if `sql` is not the standard rule for duplicates.
    pub fn duplicates(&mut self, building: &Building<'_>, sql: &str, tolerance: f64) -> Option<Result<Vec<Hit>>> {
        let (model, key) =
            (duplicates::model_of(building, sql, tolerance).filter(|_| self.has_unique_ids)?, digest_of(&sql));
        let found =
            duplicates::find(building, &model, tolerance, self.earlier.copies.get(&key).unwrap_or(&Copies::default()));
        Some(found.map(|copies| self.results.copies.entry(key).or_insert(copies).hits.clone()))
    }

    /// A condition may ask other tables or the clock, and so have selected other rows during a search than before it.
    pub fn have_sets_held(&self, database: &Database) -> Result<bool> {
        for known in self.known.values() {
            if let Some(ids) = &known.ids
                && selected(database, &known.set.selection)? != *ids
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// In the order of a [`Search`], and like it with one way of each pair. `pairs` are sorted by their ids.
fn ranked(pairs: &[Measured]) -> Vec<Measured> {
    let is_second_way = |&Measured { ids: [a, b], .. }: &Measured| {
        pairs.binary_search_by_key(&[b, a], |pair| pair.ids).is_ok() && b.to_string() < a.to_string()
    };
    let mut ranked: Vec<Measured> = pairs.iter().filter(|pair| !is_second_way(pair)).cloned().collect();
    ranked.sort_by_cached_key(|pair| {
        let sizes = [-pair.depth * 1e6, pair.gap * 1e6, -pair.volume * 1e9].map(|size| size.round() as i64);
        (matches!(&*pair.relation, "disjoint" | "touch"), sizes, pair.ids.map(|id| id.to_string()))
    });
    ranked
}
