//! One side of a search.

use super::DETAILS;
use crate::database::Database;
use crate::selection::{Selection, first_word};
use anyhow::{Result, bail};

pub const ROOM_CLASSES: &str = "('IfcSpace', 'IfcSpatialZone')";

pub struct Set {
    pub selection: Selection,
    /// As a query, also where it was given as a condition.
    pub query: String,
    /// Which of its rows take part.
    filter: String,
    pub size: usize,
    pub rooms_left_out: usize,
    /// Rows whose shape is NULL or empty.
    pub shapeless: usize,
    pub with_problem: usize,
    pub open: usize,
    /// Whether no two of its rows have the same id.
    pub has_unique_ids: bool,
}

pub fn is_open(shape: &str) -> String {
    format!("(NOT is_closed({shape}) AND kind({shape}) IN ('solid', 'surface'))")
}

impl Set {
    /// `sql` is a query, or a condition on the quoted table.
    pub fn new(database: &Database, sql: &str, table: &str, keeps_rooms: bool) -> Result<Self> {
        let query = if ["select", "with", "table", "values"].contains(&first_word(sql).as_str()) {
            sql.to_owned()
        } else {
            format!("SELECT * FROM {table} WHERE {sql}")
        };
        let selection = Selection::new(database, &query)?;
        let Selection { from, shape, .. } = &selection;
        let is_room = if keeps_rooms {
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
        };
        let [id, problem, is_open] = [selection.text("id"), selection.text("problem"), is_open(shape)];
        let tallies = format!(
            "count(*), count({problem}), count(*) FILTER (WHERE {is_open}), count(DISTINCT {id} COLLATE \"C\")"
        );
        // One row for those without a shape, then one for rooms, and one for all others.
        let part = format!("CASE WHEN bbox({shape}) IS NULL THEN 0 WHEN {is_room} THEN 1 ELSE 2 END::bigint");
        let rows = database.query(&format!("SELECT {tallies}, {part} FROM {from} GROUP BY 5"), &[])?;
        let [shapeless, rooms, others] = [0, 1, 2].map(|part| {
            let row = (0..rows.count()).find(|&row| rows.bigint(row, 4) == Some(part));
            [0, 1, 2, 3].map(|column| row.and_then(|row| rows.bigint(row, column)).unwrap_or(0) as usize)
        });
        let ([size, with_problem, open, ids], rooms_left_out) =
            if others[0] > 0 { (others, rooms[0]) } else { (rooms, 0) };
        if size == 0 {
            bail!(
                "it selects no elements{}, so nothing would be checked",
                if shapeless[0] > 0 { " with a shape" } else { "" }
            );
        }
        let has_unique_ids = selection.has_stored_id && ids == size;
        let filter = if rooms_left_out > 0 { format!("NOT {is_room}") } else { "true".to_owned() };
        Ok(Self {
            selection,
            query,
            filter,
            size,
            rooms_left_out,
            shapeless: shapeless[0],
            with_problem,
            open,
            has_unique_ids,
        })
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
