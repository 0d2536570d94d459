//! Tells that a row has not changed, without reading it: PostgreSQL writes a new version for every change.

use crate::database::{Database, Rows};
use anyhow::Result;
use serde::{Deserialize, Serialize};

/// Where a row lies, and the transaction that put it there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Version {
    pub place: [u8; 6],
    writer: [u8; 4],
}

impl Version {
    pub const COLUMNS: &str = "ctid, xmin";

    /// As many columns also for a table whose rows have none.
    pub fn columns_if(is_versioned: bool) -> &'static str {
        if is_versioned { Self::COLUMNS } else { "NULL, NULL" }
    }

    /// From the first two columns of a result.
    pub fn of(rows: &Rows, row: usize) -> Option<Self> {
        Some(Self { place: rows.bytes(row, 0)?.try_into().ok()?, writer: rows.bytes(row, 1)?.try_into().ok()? })
    }
}

/// A table whose rows have versions. Those mean something only as long as this stays the same.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Versioned(String);

impl Versioned {
    /// `None` for a view, and for a table that is missing or not plain.
    pub fn find(database: &Database, table: &str) -> Result<Option<Self>> {
        let rows = database.query(include_str!("layout.sql"), &[table])?;
        Ok((0..rows.count()).find_map(|row| rows.text(row, 0)).map(Self))
    }
}
