//! What an import has left in the tables for one model, so that the next can tell what is still as it was.

use super::columns::AsRow;
use crate::database::Database;
use crate::memory::{Digest, Memory, Shelf, Version, Versioned, digest_of};
use anyhow::Result;
use pgbody_ifc::Element;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Stands for the versions of all of a model's rows in one table.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Rowset(Digest);

impl Rowset {
    pub fn of(mut versions: Vec<Version>) -> Self {
        versions.par_sort_unstable();
        Self(digest_of(&versions))
    }

    fn present(database: &Database, table: &str, model: &str) -> Result<Self> {
        let rows = database.query(&format!("SELECT {} FROM {table} WHERE model = $1", Version::COLUMNS), &[model])?;
        Ok(Self::of((0..rows.count()).filter_map(|row| Version::of(&rows, row)).collect()))
    }
}

/// A row that is what an element with this digest would make it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct SealedRow {
    pub version: Version,
    pub digest: Digest,
}

pub fn digests(elements: &[Element]) -> Vec<Digest> {
    elements.par_iter().map(|element| digest_of(&AsRow(element))).collect()
}

/// Of an import that wrote all that its files hold.
#[derive(Serialize, Deserialize)]
pub struct Seal {
    /// Of the names and the contents of the files.
    pub files: Digest,
    pub elements: usize,
    /// The summary's lines on the model, without those on what had changed.
    pub notes: Vec<String>,
    /// As JSON.
    pub origins: String,
    /// In the tables of elements, of objects and of links.
    pub rows: [Rowset; 3],
}

/// The seals beside one table.
pub struct Seals<'a> {
    database: &'a Database,
    memory: Memory<'a>,
    /// Those of elements, of objects and of links.
    tables: [String; 3],
}

impl<'a> Seals<'a> {
    pub fn beside(database: &'a Database, table: &str, is_fresh: bool) -> Result<Self> {
        let tables =
            [table.to_owned(), database.table_beside(table, "objects")?, database.table_beside(table, "links")?];
        Ok(Self { database, memory: Memory::beside(database, table, Shelf::Import, is_fresh)?, tables })
    }

    fn layouts(&self) -> Result<Vec<Option<Versioned>>> {
        self.tables.iter().map(|table| Versioned::find(self.database, table)).collect()
    }

    /// `given` is what the user has given for the files: their names and sizes, and the options.
    pub fn find(&self, model: &str, given: &Digest) -> Result<Option<Seal>> {
        self.memory.recall(&format!("files of {model}"), &(given, self.layouts()?))
    }

    pub fn keep(&self, model: &str, given: &Digest, seal: &Seal) -> Result<()> {
        self.memory.keep(&format!("files of {model}"), &(given, self.layouts()?), seal)
    }

    /// Whether nobody has added, changed or deleted a row of the model since.
    pub fn is_unbroken(&self, model: &str, seal: &Seal) -> Result<bool> {
        for (table, sealed) in self.tables.iter().zip(&seal.rows) {
            if Rowset::present(self.database, table, model)? != *sealed {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the table has other models, or these other sizes, than when this was last asked.
    pub fn have_sizes_changed(&self) -> Result<bool> {
        let query = format!(
            "SELECT json_build_array(model, count(*))::text FROM {} GROUP BY model ORDER BY model",
            self.tables[0]
        );
        let sizes: Vec<(Option<String>, usize)> = self.database.query(&query, &[])?.parsed()?;
        let premises = (sizes, self.layouts()?);
        let is_known = self.memory.recall::<()>("sizes", &premises)?.is_some();
        if !is_known {
            self.memory.keep("sizes", &premises, &())?;
        }
        Ok(!is_known)
    }

    pub fn rows(&self, table: &str, model: &str) -> Result<Vec<SealedRow>> {
        let layout = Versioned::find(self.database, table)?;
        Ok(self.memory.recall(&format!("rows of {model} in {table}"), &layout)?.unwrap_or_default())
    }

    pub fn keep_rows(&self, table: &str, model: &str, rows: &[SealedRow]) -> Result<()> {
        match Versioned::find(self.database, table)? {
            layout @ Some(_) => self.memory.keep(&format!("rows of {model} in {table}"), &layout, &rows),
            None => Ok(()),
        }
    }
}
