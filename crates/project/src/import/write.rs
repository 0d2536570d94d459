//! Writes rows in batches. The server builds each distinct shape once, on several cores, and moves copies of it.

use super::cells;
use super::columns::matrix;
use super::stage::Stage;
use super::table::Table;
use crate::arrays::{Parameter, RowSource};
use crate::database::{Database, code_of, filled};
use crate::memory::Version;
use anyhow::Result;
use pgbody_formats::{packed_size, write_mesh_wkb, write_packed};
use pgbody_geometry::Mesh;
use pgbody_ifc::Element;
use pgbody_words::label;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::ptr::from_ref;

/// Keeps a batch within the 64 MB of shared memory that a container has by default.
const BATCH_BYTES: usize = 22_000_000;
const WKB_BYTES_A_FACET: usize = 109;
const BATCH_ROWS: usize = 5_000;
const LIMIT_EXCEEDED: &str = "54000";

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub element: &'a Element,
    /// Among the model's elements.
    pub position: usize,
    /// `None` lets the table choose.
    pub id: Option<i64>,
    pub has_new_shape: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Insert,
    Update,
}

pub struct Writer<'a> {
    database: &'a Database,
    table: &'a Table,
    model: &'a str,
    /// Is told how many more rows are done.
    advance: &'a dyn Fn(usize),
    stage: &'a Stage,
    originals: Originals<'a>,
    /// The numbers of the meshes that earlier batches have left on the stage.
    staged: FxHashMap<*const Mesh, usize>,
    /// The elements whose shapes are beyond the server's limits, and why.
    pub refused: Vec<(&'a Element, String)>,
    /// Of the rows that were written, each with the position of its element.
    pub versions: Vec<(usize, Version)>,
}

impl<'a> Writer<'a> {
    pub fn new(
        database: &'a Database,
        table: &'a Table,
        stage: &'a Stage,
        model: &'a str,
        advance: &'a dyn Fn(usize),
    ) -> Self {
        Self {
            database,
            table,
            model,
            advance,
            stage,
            originals: Originals::default(),
            staged: FxHashMap::default(),
            refused: Vec::new(),
            versions: Vec::new(),
        }
    }

    pub fn write(&mut self, action: Action, mut rows: &[Row<'a>]) -> Result<()> {
        while !rows.is_empty() {
            let (mut seen, mut bytes) = (FxHashSet::default(), 0);
            let fits = |row: &&Row<'a>| {
                let had_room = bytes < BATCH_BYTES;
                if row.has_new_shape {
                    let mesh = self.originals.of(&row.element.shape.mesh);
                    let is_new = !self.staged.contains_key(&from_ref(mesh)) && seen.insert(from_ref(mesh));
                    if is_new || !self.stage.is_usable() {
                        bytes +=
                            packed_size(mesh).filter(|_| self.stage.can_pack).unwrap_or(WKB_BYTES_A_FACET * mesh.len());
                    }
                }
                had_room
            };
            let batch;
            (batch, rows) = rows.split_at(rows.iter().take(BATCH_ROWS).take_while(fits).count());
            self.write_batch(action, batch)?;
            (self.advance)(batch.len());
        }
        Ok(())
    }

    fn write_batch(&mut self, action: Action, rows: &[Row<'a>]) -> Result<()> {
        let database = self.database;
        let error = match database.attempt(|| self.send(action, rows))? {
            Ok(versions) => {
                self.versions.extend(versions);
                return Ok(());
            }
            Err(error) => error,
        };
        self.staged.clear();
        // The program has the server's kernel, and so can tell which shapes that refuses.
        if code_of(&error) == LIMIT_EXCEEDED {
            let refusal = |row: &Row<'a>| row.has_new_shape.then(|| row.element.shape.build().err()).flatten();
            let refusals: Vec<_> = rows.par_iter().map(refusal).collect();
            let others: Vec<Row<'a>> =
                rows.iter().zip(&refusals).filter(|(_, why)| why.is_none()).map(|(row, _)| *row).collect();
            if others.len() < rows.len() {
                self.refused
                    .extend(rows.iter().zip(refusals).filter_map(|(row, why)| Some((row.element, why?.message))));
                return self.write(action, &others);
            }
        }
        // Classes 22, 23 and P0 are about data. Halving finds the row.
        let is_about_a_row = ["22", "23", "P0", LIMIT_EXCEEDED].iter().any(|class| code_of(&error).starts_with(class));
        match rows {
            [row] if is_about_a_row => Err(error.context(label(
                row.element.is_a.first(),
                row.element.global_id.as_ref(),
                row.element.name.as_ref(),
            ))),
            _ if is_about_a_row => {
                rows.chunks(rows.len().div_ceil(2)).try_for_each(|half| self.write_batch(action, half))
            }
            // Class 53 is a lack of resources, such as shared memory.
            _ if self.stage.is_usable() && code_of(&error).starts_with("53") => {
                self.stage.give_up();
                self.write(action, rows)
            }
            _ => Err(error),
        }
    }

    fn send(&mut self, action: Action, rows: &[Row<'a>]) -> Result<Vec<(usize, Version)>> {
        let has_a_new_body = |row: &Row<'_>| row.has_new_shape && !row.element.shape.mesh.is_empty();
        let meshes = rows.iter().map(|row| has_a_new_body(row).then(|| self.originals.of(&row.element.shape.mesh)));
        let meshes: Vec<Option<&Mesh>> = meshes.collect();
        let can_pack = self.stage.can_pack;
        let encoded =
            |mesh: &Mesh| can_pack.then(|| write_packed(mesh)).flatten().unwrap_or_else(|| write_mesh_wkb(mesh));
        let mut source = RowSource::default();
        let local_shape = if self.stage.is_usable() {
            let new = largest_first(
                meshes.iter().flatten().copied().filter(|&mesh| !self.staged.contains_key(&from_ref(mesh))),
            );
            let shapes: Vec<Vec<u8>> = new.par_iter().map(|mesh| encoded(mesh)).collect();
            let first = self.stage.take_numbers(shapes.len());
            self.stage.build(self.database, first, &shapes, new.iter().map(|mesh| mesh.len()).sum())?;
            self.staged.extend(new.into_iter().map(from_ref).zip(first..));
            let numbers = meshes.iter().map(|mesh| mesh.map(|mesh| self.staged[&from_ref(mesh)] as i64));
            Stage::shape(&source.column(Parameter::bigints(numbers)))
        } else {
            let shapes: Vec<Vec<u8>> = meshes.par_iter().map(|mesh| mesh.map(encoded).unwrap_or_default()).collect();
            let shape = source.column(Parameter::byte_strings(shapes.iter().map(Vec::as_slice)));
            format!("body_from_wkb(nullif({shape}, ''))")
        };
        let statement = self.statement(action, rows, &local_shape, &mut source);
        let written = self.database.query_with(&statement, &source.parameters)?;
        // Rows are inserted in their order.
        let position = |at: usize| match action {
            Action::Update => written.bigint(at, 2).map(|position| position as usize),
            Action::Insert => Some(rows[at].position),
        };
        Ok((0..written.count()).filter_map(|at| position(at).zip(Version::of(&written, at))).collect())
    }

    fn statement(&self, action: Action, rows: &[Row<'a>], local_shape: &str, source: &mut RowSource<'a>) -> String {
        let elements: Vec<&Element> = rows.iter().map(|row| row.element).collect();
        let columns = self.table.columns.iter();
        let (mut names, mut values): (Vec<&str>, Vec<String>) =
            columns.map(|column| (column.name, cells::add(source, column.content, &elements))).unzip();
        let id = source.column(Parameter::bigints(rows.iter().map(|row| row.id)));
        if action == Action::Insert && rows[0].id.is_some() {
            names.push("id");
            values.push(id.clone());
        }
        let places = rows.iter().map(|row| row.has_new_shape.then(|| matrix(&row.element.shape.place)));
        let (place, model) = (cells::add_matrices(source, places), source.constant(Parameter::text(self.model)));
        let (template, returned) = match action {
            Action::Insert => (include_str!("insert.sql"), Version::COLUMNS.to_owned()),
            Action::Update => {
                let position = source.column(Parameter::bigints(rows.iter().map(|row| Some(row.position as i64))));
                (include_str!("update.sql"), format!("{}, {position}", Version::COLUMNS))
            }
        };
        let values = [
            ("table", &*self.table.quoted),
            ("names", &names.join(", ")),
            ("values", &values.join(", ")),
            ("id", &id),
            ("model", &model),
            ("matrix", &place),
            ("shape", &format!("transform({local_shape}, {place})")),
            ("rows", &source.sql()),
        ];
        let statement = filled(template, &values);
        if self.table.is_versioned { format!("{statement} RETURNING {returned}") } else { statement }
    }
}

/// The distinct ones. A large one that began last would leave the other workers idle.
fn largest_first<'a>(meshes: impl Iterator<Item = &'a Mesh>) -> Vec<&'a Mesh> {
    let mut seen = FxHashSet::default();
    let mut distinct: Vec<&Mesh> = meshes.filter(|&mesh| seen.insert(from_ref(mesh))).collect();
    distinct.sort_by_key(|mesh| Reverse(mesh.len()));
    distinct
}

/// The first of each set of equal meshes.
#[derive(Default)]
struct Originals<'a> {
    by_address: FxHashMap<usize, &'a Mesh>,
    by_content: FxHashMap<&'a Mesh, &'a Mesh>,
}

impl<'a> Originals<'a> {
    fn of(&mut self, mesh: &'a Mesh) -> &'a Mesh {
        self.by_address.entry(from_ref(mesh).addr()).or_insert_with(|| self.by_content.entry(mesh).or_insert(mesh))
    }
}
