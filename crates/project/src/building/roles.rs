//! The trade of each element of a table, and the part that it plays.

use super::census::{Census, SERVICE};
use crate::database::{Database, filled};
use crate::memory::{Digest, digest_of};
use anyhow::Result;
use pgbody_findings::grading::{Grading, Role, Traits};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// By the class of an element and the name of its type.
type TypeClasses = BTreeMap<String, BTreeMap<String, String>>;

/// The classes of a whole, and whether it bears load.
type Whole = (Option<Vec<String>>, Option<bool>);

#[derive(Default)]
pub struct Roles {
    /// Of like elements in like wholes. The digest is of their trade, and of their systems if they are services.
    sorts: Vec<(Role, Digest)>,
    /// For each entry of the census.
    sort_of: Vec<usize>,
}

impl Roles {
    pub fn read(database: &Database, table: &str, census: &Census, grading: &Grading) -> Result<Self> {
        let (type_classes, parts) = (type_classes(database, table)?, parts(database, table)?);
        let wholes: FxHashMap<[Option<&String>; 2], &Whole> =
            parts.iter().map(|(ends, whole)| (ends.each_ref().map(Some), whole)).collect();
        let (mut sort_of, mut sorts, mut known) = (Vec::new(), Vec::<Traits>::new(), FxHashMap::default());
        for entry in &census.entries {
            let kind = &census.kinds[entry.kind];
            let whole = wholes.get(&[kind.model.as_ref(), entry.global_id.as_ref()]).copied();
            let sort = *known.entry((entry.kind, whole)).or_insert(sorts.len());
            if sort == sorts.len() {
                let (of_whole, whole_bears_load) = whole.cloned().unwrap_or_default();
                let mut own = type_classes.iter().filter(|(model, _)| Some(model) == kind.model.as_ref());
                let of_type =
                    own.find_map(|(_, classes)| classes.get(kind.class.as_ref()?)?.get(kind.type_name.as_ref()?));
                let of_type = of_type.map(|class| class.trim_end_matches("Type").to_owned());
                sorts.push(Traits {
                    count: 0,
                    model: kind.model.clone(),
                    classes: kind
                        .classes
                        .iter()
                        .cloned()
                        .chain(of_whole.into_iter().flatten())
                        .chain(of_type)
                        .collect(),
                    names: kind.names.clone(),
                    systems: kind.systems.clone().unwrap_or_default(),
                    bears_load: if kind.is_service { None } else { kind.bears_load.or(whole_bears_load) },
                });
            }
            sorts[sort].count += 1;
            sort_of.push(sort);
        }
        let with_likeness = |(role, traits): (Role, &Traits)| {
            let is_service = traits.classes.iter().any(|class| class == SERVICE);
            let likeness = digest_of(&(&role.trade, if is_service { &traits.systems[..] } else { &[] }));
            (role, likeness)
        };
        Ok(Self { sorts: grading.roles(&sorts).into_iter().zip(&sorts).map(with_likeness).collect(), sort_of })
    }

    /// Of the entry at a place of the census.
    pub fn of(&self, place: usize) -> &Role {
        &self.sorts[self.sort_of[place]].0
    }

    /// The same for two whose trade and systems are.
    pub fn likeness(&self, place: usize) -> Digest {
        self.sorts[self.sort_of[place]].1
    }
}

/// By id, a number that is the same where the likeness is.
pub fn numbered(likenesses: impl Iterator<Item = (i64, Digest)>) -> FxHashMap<i64, usize> {
    let (mut numbers, mut by_id) = (FxHashMap::default(), FxHashMap::default());
    for (id, likeness) in likenesses {
        let next = numbers.len();
        by_id.insert(id, *numbers.entry(likeness).or_insert(next));
    }
    by_id
}

/// The model and GlobalId of each, and its whole. The tables of earlier releases have no wholes.
fn parts(database: &Database, table: &str) -> Result<Vec<([String; 2], Whole)>> {
    let (links, objects) = (database.table_beside(table, "links")?, database.table_beside(table, "objects")?);
    if !database.may_read(&links)? || !database.may_read(&objects)? {
        return Ok(Vec::new());
    }
    database.query(&filled(include_str!("wholes.sql"), &[("links", &links), ("objects", &objects)]), &[])?.parsed()
}

/// In IFC2X3 only the class of its type tells a duct from a pipe.
fn type_classes(database: &Database, table: &str) -> Result<Vec<(String, TypeClasses)>> {
    let models = database.table_beside(table, "models")?;
    if !database.may_read(&models)? || !database.has_column(&models, "conventions")? {
        return Ok(Vec::new());
    }
    let query = format!(
        "SELECT json_build_array(model, conventions -> 'type_classes')::text FROM {models} WHERE conventions ? 'type_classes' ORDER BY file"
    );
    database.query(&query, &[])?.parsed()
}
