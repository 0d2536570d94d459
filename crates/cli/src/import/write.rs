//! Writes rows in batches. The server builds each distinct shape once, on several cores, and moves copies of it.

use super::columns::Values;
use super::table::{Table, definitions};
use crate::database::{Database, Parameter, code_of, filled};
use crate::output::label;
use anyhow::Result;
use indicatif::ProgressBar;
use pgbody_formats::{packed_size, write_mesh_wkb, write_packed};
use pgbody_geometry::Mesh;
use pgbody_ifc::Element;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use std::cmp::Reverse;
use std::ptr::from_ref;

/// Keeps a batch within the 64 MB of shared memory that a container has by default.
const BATCH_BYTES: usize = 22_000_000;
const WKB_BYTES_A_FACET: usize = 109;
const BATCH_ROWS: usize = 5_000;
const SHARES: usize = 16;
/// Below this many facets, starting a worker costs more than it gains.
const PARALLEL_FACETS: usize = 5_000;
const LIMIT_EXCEEDED: &str = "54000";

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub element: &'a Element,
    /// `None` lets the table choose.
    pub id: Option<i64>,
    pub has_new_shape: bool,
}

#[derive(Serialize)]
struct Record<'a> {
    id: Option<i64>,
    number: Option<usize>,
    matrix: Option<[[f64; 4]; 3]>,
    #[serde(flatten)]
    values: Values<'a>,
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
    bar: ProgressBar,
    /// Whether shapes can be built into a temporary table.
    can_stage: bool,
    /// Whether the server's library reads packed meshes, which that of 0.1.0 does not.
    can_pack: bool,
    originals: Originals<'a>,
    /// The elements whose shapes are beyond the server's limits, and why.
    pub refused: Vec<(&'a Element, String)>,
}

impl<'a> Writer<'a> {
    pub fn new(database: &'a Database, table: &'a Table, model: &'a str, bar: ProgressBar) -> Result<Self> {
        let can_stage = database.has("SELECT WHERE has_database_privilege(current_database(), 'TEMP')", &[])?;
        let sample = Parameter::byte_strings(write_packed(&Mesh::new()).as_deref().into_iter());
        let can_pack = database.attempt(|| database.query_with("SELECT body_from_wkb($1[1])", &[sample]))?.is_ok();
        Ok(Self {
            database,
            table,
            model,
            bar,
            can_stage,
            can_pack,
            originals: Originals::default(),
            refused: Vec::new(),
        })
    }

    pub fn write(&mut self, action: Action, mut rows: &[Row<'a>]) -> Result<()> {
        while !rows.is_empty() {
            let (mut seen, mut bytes) = (FxHashSet::default(), 0);
            let fits = |row: &&Row<'a>| {
                let had_room = bytes < BATCH_BYTES;
                if row.has_new_shape {
                    let mesh = self.originals.of(&row.element.shape.mesh);
                    if seen.insert(from_ref(mesh)) || !self.can_stage {
                        bytes += packed_size(mesh).filter(|_| self.can_pack).unwrap_or(WKB_BYTES_A_FACET * mesh.len());
                    }
                }
                had_room
            };
            let batch;
            (batch, rows) = rows.split_at(rows.iter().take(BATCH_ROWS).take_while(fits).count());
            self.write_batch(action, batch)?;
            self.bar.inc(batch.len() as u64);
        }
        Ok(())
    }

    fn write_batch(&mut self, action: Action, rows: &[Row<'a>]) -> Result<()> {
        let database = self.database;
        let Err(error) = database.attempt(|| self.send(action, rows))? else { return Ok(()) };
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
            _ if self.can_stage && code_of(&error).starts_with("53") => {
                self.can_stage = false;
                self.write(action, rows)
            }
            _ => Err(error),
        }
    }

    fn send(&mut self, action: Action, rows: &[Row<'a>]) -> Result<()> {
        let meshes = rows.iter().map(|row| row.has_new_shape.then(|| self.originals.of(&row.element.shape.mesh)));
        let (distinct, numbers) = largest_first(&meshes.collect::<Vec<_>>());
        let can_pack = self.can_pack;
        let encoded =
            |mesh: &&Mesh| can_pack.then(|| write_packed(mesh)).flatten().unwrap_or_else(|| write_mesh_wkb(mesh));
        let shapes: Vec<Vec<u8>> = distinct.par_iter().map(encoded).collect();
        // The records are written while the server builds.
        let mut json = Ok(String::new());
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| json = records(rows, &numbers));
            if self.can_stage { self.stage(&shapes, distinct.iter().map(|mesh| mesh.len()).sum()) } else { Ok(()) }
        })?;
        let json = json?;
        let mut parameters = vec![Parameter::text(&json), Parameter::text(self.model)];
        let record_set = format!(
            "jsonb_to_recordset($1::jsonb) AS (id bigint, number int, matrix float8[], {})",
            definitions(&self.table.columns)
        );
        let (source, local_shape) = if self.can_stage {
            (record_set, "(SELECT s.shape FROM pg_temp.pgbody_shapes s WHERE s.number = r.number)")
        } else {
            parameters.push(Parameter::byte_strings(
                numbers.iter().map(|number| number.map_or(&[][..], |number| &shapes[number])),
            ));
            (format!("{record_set}, unnest($3)"), "body_from_wkb(r.unnest)")
        };
        let list = |prefix: &str| {
            self.table.columns.iter().map(|(name, _)| format!("{prefix}{name}")).collect::<Vec<_>>().join(", ")
        };
        let statement = filled(
            if action == Action::Insert { include_str!("insert.sql") } else { include_str!("update.sql") },
            &[
                ("table", &self.table.quoted),
                ("id", if rows[0].id.is_some() { "id," } else { "" }),
                ("names", &list("")),
                ("new_values", &list("r.")),
                ("rows", &format!("ROWS FROM ({source}) r")),
                ("local_shape", local_shape),
            ],
        );
        self.database.query_with(&statement, &parameters)?;
        if self.can_stage { self.database.run("DROP TABLE pg_temp.pgbody_shapes") } else { Ok(()) }
    }

    fn stage(&self, shapes: &[Vec<u8>], facets: usize) -> Result<()> {
        let shares = if facets < PARALLEL_FACETS { 1 } else { SHARES };
        let query = |share: usize| {
            let [shares, parameter, share] = [shares, share + 1, share].map(|number| number.to_string());
            filled(include_str!("share.sql"), &[("shares", &shares), ("parameter", &parameter), ("share", &share)])
        };
        let parameter =
            |share: usize| Parameter::byte_strings(shapes.iter().skip(share).step_by(shares).map(Vec::as_slice));
        let union = (0..shares).map(query).collect::<Vec<_>>().join("UNION ALL\n");
        // The planner cannot see how much work the parameters hold.
        self.database.run("SET LOCAL parallel_setup_cost = 0")?;
        self.database.query_with(
            &format!("CREATE TEMPORARY TABLE pgbody_shapes WITH (toast_tuple_target = 8160) AS\n{union}"),
            &(0..shares).map(parameter).collect::<Vec<_>>(),
        )?;
        self.database.run("SET LOCAL parallel_setup_cost TO DEFAULT; CREATE INDEX ON pg_temp.pgbody_shapes (number)")
    }
}

fn records(rows: &[Row<'_>], numbers: &[Option<usize>]) -> serde_json::Result<String> {
    let mut records = Vec::with_capacity(rows.len());
    for (&Row { element, id, .. }, &number) in rows.iter().zip(numbers) {
        let columns = element.shape.place.to_cols_array_2d();
        let matrix = number.map(|_| [0, 1, 2].map(|axis| columns.map(|column| column[axis])));
        records.push(Record { id, number, matrix, values: Values::of(element)? });
    }
    serde_json::to_string(&records)
}

/// The distinct meshes, and the number of each given one among them. A large one that began last would leave the
/// other workers idle.
fn largest_first<'a>(meshes: &[Option<&'a Mesh>]) -> (Vec<&'a Mesh>, Vec<Option<usize>>) {
    let mut seen = FxHashSet::default();
    let mut distinct: Vec<&Mesh> =
        meshes.iter().flatten().copied().filter(|&mesh| seen.insert(from_ref(mesh))).collect();
    distinct.sort_by_key(|mesh| Reverse(mesh.len()));
    let number_of: FxHashMap<*const Mesh, usize> = distinct.iter().map(|&mesh| from_ref(mesh)).zip(0..).collect();
    (distinct, meshes.iter().map(|mesh| mesh.map(|mesh| number_of[&from_ref(mesh)])).collect())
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
