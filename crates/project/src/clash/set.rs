//! One side of a search.

use super::pair::DETAILS;
use crate::database::Database;
use crate::selection::{Selection, first_word};
use anyhow::Result;

pub fn is_room(class: Option<&str>) -> bool {
    matches!(class, Some("IfcSpace" | "IfcSpatialZone"))
}

pub const ROOM_CLASSES: &str = "('IfcSpace', 'IfcSpatialZone')";

/// Of the rooms of a set, or of its other rows that have a shape.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub rows: usize,
    pub with_problem: usize,
    pub open: usize,
    pub ids: usize,
}

#[derive(Default)]
pub struct Tallies {
    pub shapeless: usize,
    pub rooms: Tally,
    pub others: Tally,
}

#[derive(Clone)]
pub struct Set {
    pub selection: Selection,
    /// As a query, also where it was given as a condition.
    pub query: String,
    /// Which of its rows take part.
    pub(crate) filter: String,
    pub size: usize,
    pub rooms_left_out: usize,
    /// Rows whose shape is NULL or empty.
    pub shapeless: usize,
    pub with_problem: usize,
    pub open: usize,
    /// Whether no two of its rows have the same id.
    pub has_unique_ids: bool,
}

/// The error of a set that selects nothing.
#[derive(Debug)]
pub struct EmptySet {
    pub has_shapeless: bool,
}

impl std::fmt::Display for EmptySet {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let which = if self.has_shapeless { " with a shape" } else { "" };
        write!(out, "it selects no elements{which}, so nothing would be checked")
    }
}

impl std::error::Error for EmptySet {}

/// Or else it is a condition.
pub fn is_query(sql: &str) -> bool {
    ["select", "with", "table", "values"].contains(&first_word(sql).as_str())
}

/// `sql` is a query, or a condition on the quoted table.
pub fn as_query(sql: &str, table: &str) -> String {
    if is_query(sql) { sql.to_owned() } else { format!("SELECT * FROM {table} WHERE {sql}") }
}

pub fn is_open(shape: &str) -> String {
    format!("(NOT is_closed({shape}) AND kind({shape}) IN ('solid', 'surface'))")
}

/// The condition for the rows that count as rooms.
pub fn room_test(database: &Database, selection: &Selection, table: &str, keeps_rooms: bool) -> Result<String> {
    let shape = &selection.shape;
    Ok(if keeps_rooms {
        "false".to_owned()
    } else if selection.has("class") {
        format!("coalesce({} IN {ROOM_CLASSES}, false)", selection.text("class"))
    } else if database.has_column(table, "class")? && database.has_column(table, "shape")? {
        // The query does not say what its rows are, but the table knows its rooms by their shapes.
        format!(
            "coalesce((SELECT bool_and(room.class IN {ROOM_CLASSES}) FROM {table} room WHERE room.shape && {shape} AND room.shape = {shape}), false)"
        )
    } else {
        "false".to_owned()
    })
}

impl Set {
    /// `sql` is a query, or a condition on the quoted table.
    pub fn new(database: &Database, sql: &str, table: &str, keeps_rooms: bool) -> Result<Self> {
        let query = as_query(sql, table);
        let selection = Selection::new(database, &query)?;
        let Selection { from, shape, .. } = &selection;
        let is_room = room_test(database, &selection, table, keeps_rooms)?;
        let [id, problem, is_open] = [selection.text("id"), selection.text("problem"), is_open(shape)];
        let counts = format!(
            "count(*), count({problem}), count(*) FILTER (WHERE {is_open}), count(DISTINCT {id} COLLATE \"C\")"
        );
        // One row for those without a shape, then one for rooms, and one for all others.
        let part = format!("CASE WHEN bbox({shape}) IS NULL THEN 0 WHEN {is_room} THEN 1 ELSE 2 END::bigint");
        let found = database.query(&format!("SELECT {counts}, {part} FROM {from} GROUP BY 5"), &[])?;
        let [shapeless, rooms, others] = [0, 1, 2].map(|part| {
            let row = (0..found.count()).find(|&row| found.bigint(row, 4) == Some(part));
            let [rows, with_problem, open, ids] =
                [0, 1, 2, 3].map(|column| row.and_then(|row| found.bigint(row, column)).unwrap_or(0) as usize);
            Tally { rows, with_problem, open, ids }
        });
        Self::tallied(selection, query, &is_room, &Tallies { shapeless: shapeless.rows, rooms, others })
    }

    /// A set of nothing but rooms keeps them.
    pub(crate) fn tallied(selection: Selection, query: String, is_room: &str, tallies: &Tallies) -> Result<Self> {
        let &Tallies { shapeless, rooms, others } = tallies;
        let (Tally { rows: size, with_problem, open, ids }, rooms_left_out) =
            if others.rows > 0 { (others, rooms.rows) } else { (rooms, 0) };
        if size == 0 {
            return Err(EmptySet { has_shapeless: shapeless > 0 }.into());
        }
        let has_unique_ids = selection.has_stored_id && ids == size;
        let filter = if rooms_left_out > 0 { format!("NOT {is_room}") } else { "true".to_owned() };
        Ok(Self { selection, query, filter, size, rooms_left_out, shapeless, with_problem, open, has_unique_ids })
    }

    /// Whether a row that is alike in both sets is sure to be one element, and not a copy.
    pub fn can_recognise(&self, other: &Self) -> bool {
        let both_have = |name: &str| self.selection.has(name) && other.selection.has(name);
        self.query == other.query || both_have("id") || both_have("model") && both_have("global_id")
    }

    /// The set's rows. An element has the same key in both sets, made of the columns that both have.
    pub fn rows(&self, other: &Self) -> String {
        let Selection { from, shape, .. } = &self.selection;
        let is_shared = |name: &&&str| other.selection.has(name) && self.selection.has(name);
        let shared: String = DETAILS.iter().filter(is_shared).map(|name| self.selection.text(name) + ", ").collect();
        let details: String = DETAILS.iter().map(|name| format!("{} AS {name}, ", self.selection.text(name))).collect();
        let key = format!("ROW({shared}body_hash_extended({shape}, 0))::text COLLATE \"C\"");
        let doubt =
            format!("coalesce({}, CASE WHEN {} THEN 'not closed' END)", self.selection.text("problem"), is_open(shape));
        format!("SELECT {details}{key} AS key, {doubt} AS doubt, {shape} AS shape FROM {from} WHERE {}", self.filter)
    }
}
