//! Makes the rows of one model those of its files.

use super::companions::{keep_origins, not_written};
use super::links::Links;
use super::reading::Named;
use super::revision::{Change, Revision};
use super::seal::{Rowset, Seal, SealedRow, Seals};
use super::stage::Stage;
use super::summary::{self, Summary};
use super::table::Table;
use super::write::{Action, Row, Writer};
use crate::arrays::Parameter;
use crate::clash::is_open;
use crate::database::Database;
use crate::memory::Version;
use anyhow::Result;
use pgbody_ifc::{Element, Link};
use pgbody_words::{Progress, counted, during, label};
use rustc_hash::FxHashSet;
use std::cell::Cell;

/// What was written to one table.
#[derive(Default)]
struct Written {
    /// On what could not be.
    notes: Vec<String>,
    /// The model's rows, if it has all of them and they have versions.
    rows: Option<Rowset>,
}

impl Written {
    fn nothing(why: String) -> Self {
        Self { notes: vec![why], rows: None }
    }
}

/// Where an import writes.
pub struct Destination<'a> {
    pub database: &'a Database,
    pub table: &'a Table,
    pub seals: Seals<'a>,
    /// Or why there is none.
    objects: Result<Table, String>,
    links: Result<Links, String>,
    stage: Stage,
    progress: Progress<'a>,
    has_changed: Cell<bool>,
}

impl<'a> Destination<'a> {
    /// With `is_fresh` it relies on nothing that an earlier import has left.
    pub fn open(database: &'a Database, table: &'a Table, is_fresh: bool, progress: Progress<'a>) -> Result<Self> {
        let name = database.table_beside(&table.quoted, "objects")?;
        let objects = database.attempt(|| table.prepare_objects(database))?.map_err(|error| not_written(&name, &error));
        let name = database.table_beside(&table.quoted, "links")?;
        let links =
            database.attempt(|| Links::prepare(database, name.clone()))?.map_err(|error| not_written(&name, &error));
        let (seals, stage) = (Seals::beside(database, &table.quoted, is_fresh)?, Stage::open(database)?);
        Ok(Self { database, table, seals, objects, links, stage, progress, has_changed: Cell::new(false) })
    }

    /// Makes the indexes and statistics of the tables. Returns what had to be left undone.
    pub fn finish(&self) -> Result<Vec<String>> {
        during(self.progress, "making indexes", || {
            if let Ok(links) = &self.links {
                links.finish(self.database, self.has_changed.get())?;
            }
            let (has_changed, mut undone) = (self.seals.have_sizes_changed()? || self.has_changed.get(), Vec::new());
            for table in [self.table].into_iter().chain(&self.objects) {
                undone.extend(table.finish(self.database, has_changed)?);
            }
            Ok(undone)
        })
    }

    pub fn revision(&self, table: &Table, model: &str, elements: &[Element]) -> Result<Revision> {
        let find = || Revision::find(self.database, table, &self.seals, model, elements);
        during(self.progress, &format!("comparing {model}"), find)
    }

    /// Also returns the seal, where all was written. It holds once `finish` has run.
    pub fn store(&self, named: &Named, revision: &Revision) -> Result<(Summary, Option<Seal>)> {
        let (Named { name, model, .. }, table) = (named, self.table);
        self.has_changed.set(true);
        let (refused, rows) = self.apply(table, name, &model.elements, revision)?;
        let mut lasting = Vec::from_iter(refusals(&refused));
        let (about_elements, others): (Vec<String>, Vec<String>) =
            model.notes.iter().cloned().partition(|note| note.contains('\n'));
        lasting.extend(about_elements);
        lasting.push(summary::open_elements(&open_elements(self.database, table, name)?));
        lasting.extend(others.into_iter().chain(summary::classes(&model.elements)));
        let (objects, links) = (self.keep_objects(name, &model.objects)?, self.keep_links(name, &model.links)?);

        let (elements, origins) = (model.elements.len() - refused.len(), serde_json::to_string(&named.origins)?);
        let mut summary = self.opening(name, elements, revision.rows.len(), |change| revision.count(change));
        summary.notes.extend(lasting.iter().cloned().chain(objects.notes).chain(links.notes));
        summary.notes.extend(keep_origins(self.database, &table.quoted, name, &origins, &summary.whole())?);
        let seal = match (named.files, rows, objects.rows, links.rows) {
            (Some(files), Some(rows), Some(objects), Some(links)) => {
                Some(Seal { files, elements, notes: lasting, origins, rows: [rows, objects, links] })
            }
            _ => None,
        };
        Ok((summary, seal))
    }

    /// For a model whose files and rows are as they were. It says what `store` would.
    pub fn confirm(&self, name: &str, seal: &Seal) -> Result<Summary> {
        let count = |change: Change| if change == Change::None { seal.elements } else { 0 };
        let mut summary = self.opening(name, seal.elements, seal.elements, count);
        summary.notes.extend_from_slice(&seal.notes);
        summary.notes.extend(keep_origins(self.database, &self.table.quoted, name, &seal.origins, &summary.whole())?);
        Ok(summary)
    }

    fn opening(&self, name: &str, elements: usize, rows: usize, count: impl Fn(Change) -> usize) -> Summary {
        let heading = format!("{name}: loaded {} into {}", counted(elements, "element", "elements"), self.table);
        match rows {
            0 => Summary { heading, notes: Vec::new() },
            _ => Summary { heading: format!("{heading}, in place of {rows}"), notes: vec![summary::changes(count)] },
        }
    }

    /// Its notes also tell what has changed. A role that may not write them still imports.
    fn keep_objects(&self, model: &str, objects: &[Element]) -> Result<Written> {
        let table = match &self.objects {
            Ok(table) => table,
            Err(_) if objects.is_empty() => return Ok(Written::default()),
            Err(why) => return Ok(Written::nothing(why.clone())),
        };
        let keep = || {
            let revision = self.revision(table, model, objects)?;
            let (refused, rows) = self.apply(table, model, objects, &revision)?;
            let notes = summary::changed_objects(&revision, objects).into_iter().chain(refusals(&refused)).collect();
            Ok(Written { notes, rows })
        };
        Ok(self.database.attempt(keep)?.unwrap_or_else(|error| Written::nothing(not_written(&table.quoted, &error))))
    }

    fn keep_links(&self, model: &str, wanted: &[Link]) -> Result<Written> {
        let links = match &self.links {
            Ok(links) => links,
            Err(why) => return Ok(Written::nothing(why.clone())),
        };
        let replace = || self.database.attempt(|| links.replace(self.database, model, wanted));
        Ok(match during(self.progress, &format!("linking {model}"), replace)? {
            Ok(rows) => Written { notes: Vec::new(), rows },
            Err(error) => Written::nothing(not_written(&links.table, &error)),
        })
    }

    /// Makes the model's rows in one table these. Returns those whose bodies the server refuses, each with the reason.
    fn apply(
        &self,
        table: &Table,
        model: &str,
        elements: &[Element],
        revision: &Revision,
    ) -> Result<(Vec<String>, Option<Rowset>)> {
        let database = self.database;
        // A role that may only delete and insert replaces what has changed.
        let can_update = database.has("SELECT WHERE has_table_privilege($1, 'UPDATE')", &[&table.quoted])?;
        let mut next_id = table.first_free_id(database)?;
        let (mut gone, mut updated, mut added) = (revision.removed.clone(), Vec::new(), Vec::new());
        let mut versions: Vec<(usize, Version)> = Vec::new();
        for (position, (element, fate)) in elements.iter().zip(&revision.fates).enumerate() {
            let has_new_shape = fate.has_new_shape;
            match fate.row.map(|row| revision.keys[row]) {
                Some(key) if fate.change == Change::None && !has_new_shape => {
                    versions.extend(key.version.map(|version| (position, version)));
                }
                Some(key) if can_update => updated.push(Row { element, position, id: key.id, has_new_shape }),
                _ => {
                    gone.extend(fate.row);
                    added.push(Row { element, position, id: next_id, has_new_shape: true });
                    next_id = next_id.map(|id| id + 1);
                }
            }
        }
        let untouched = lock_as_compared(database, table, model, revision, &updated)?;
        for row in &mut updated {
            row.has_new_shape |= table.is_versioned && !untouched.contains(&row.position);
        }
        let delete = |ids: Parameter<'_>| {
            let statement = format!("DELETE FROM {table} WHERE model = $1 AND (id IS NULL OR id = ANY ($2))");
            database.query_with(&statement, &[Parameter::text(model), ids])
        };
        if !gone.is_empty() {
            delete(Parameter::ids(gone.iter().filter_map(|&row| revision.keys[row].id)))?;
        }
        let (work, done) = (format!("loading {model}"), Cell::new(0));
        let advance = |count: usize| {
            done.update(|done| done + count);
            (self.progress)(&work, done.get(), updated.len() + added.len());
        };
        advance(0);
        let mut writer = Writer::new(database, table, &self.stage, model, &advance);
        writer.write(Action::Update, &updated)?;
        // A row must not keep a shape that its element no longer has.
        if !writer.refused.is_empty() {
            let is_refused =
                |row: &&Row<'_>| writer.refused.iter().any(|(element, _)| std::ptr::eq(*element, row.element));
            delete(Parameter::ids(updated.iter().filter(is_refused).filter_map(|row| row.id)))?;
        }
        writer.write(Action::Insert, &added)?;
        let line = |(element, why): &(&Element, String)| {
            format!("{}: {why}", label(element.is_a.first(), element.global_id.as_ref(), element.name.as_ref()))
        };
        versions.extend(writer.versions);
        let sealed =
            |&(position, version): &(usize, Version)| SealedRow { version, digest: revision.digests[position] };
        self.seals.keep_rows(&table.quoted, model, &versions.iter().map(sealed).collect::<Vec<_>>())?;
        let is_whole = table.is_versioned && versions.len() == elements.len();
        let rows = is_whole.then(|| Rowset::of(versions.into_iter().map(|(_, version)| version).collect()));
        Ok((writer.refused.iter().map(line).collect(), rows))
    }
}

/// The positions of the elements whose rows nobody has written since they were compared. The others may have lost
/// their shapes, and must not be sealed with those.
fn lock_as_compared(
    database: &Database,
    table: &Table,
    model: &str,
    revision: &Revision,
    rows: &[Row<'_>],
) -> Result<FxHashSet<usize>> {
    let keeping: Vec<&Row<'_>> = rows.iter().filter(|row| table.is_versioned && !row.has_new_shape).collect();
    if keeping.is_empty() {
        return Ok(FxHashSet::default());
    }
    let query =
        format!("SELECT {} FROM {table} WHERE model = $1 AND id = ANY ($2) FOR NO KEY UPDATE", Version::COLUMNS);
    let found = database
        .query_with(&query, &[Parameter::text(model), Parameter::ids(keeping.iter().filter_map(|row| row.id))])?;
    let present: FxHashSet<Option<Version>> = (0..found.count()).map(|row| Version::of(&found, row)).collect();
    let is_as_compared = |position: &usize| {
        revision.fates[*position].row.is_some_and(|row| present.contains(&revision.keys[row].version))
    };
    Ok(keeping.iter().map(|row| row.position).filter(is_as_compared).collect())
}

fn refusals(refused: &[String]) -> Option<String> {
    (!refused.is_empty())
        .then(|| format!("skipped {} whose body the server refuses:\n  {}", refused.len(), refused.join("\n  ")))
}

fn open_elements(database: &Database, table: &Table, model: &str) -> Result<Vec<String>> {
    let is_open = is_open("shape");
    let query = format!(
        "SELECT class, coalesce(global_id, 'id ' || id), name FROM {table} WHERE model = $1 AND {is_open} ORDER BY id"
    );
    let rows = database.query(&query, &[model])?;
    Ok((0..rows.count())
        .map(|row| label(rows.text(row, 0).as_ref(), rows.text(row, 1).as_ref(), rows.text(row, 2).as_ref()))
        .collect())
}
