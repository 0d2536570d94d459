//! What one import or check leaves for the next. It only saves time, so whatever is doubtful about it counts as absent.
//! Only the same build reads an entry, so its format may change freely.

mod versions;

pub use versions::{Version, Versioned};

use crate::arrays::Parameter;
use crate::database::{Database, filled};
use anyhow::Result;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::hash::{Hash, Hasher};
use std::sync::LazyLock;
use twox_hash::XxHash3_128;

pub type Digest = [u8; 16];

/// Another build of the program may give other answers, and lay out its memories otherwise.
static PROGRAM: LazyLock<Option<Digest>> =
    LazyLock::new(|| Some(digest_of(&std::fs::read(std::env::current_exe().ok()?).ok()?)));

/// Wide enough that no two values share one by chance.
pub fn digest_of(value: &impl Hash) -> Digest {
    let mut hasher = WideHasher(XxHash3_128::new());
    value.hash(&mut hasher);
    hasher.0.finish_128().to_le_bytes()
}

struct WideHasher(XxHash3_128);

impl Hasher for WideHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.finish_128() as u64
    }
}

#[derive(Clone, Copy)]
pub enum Shelf {
    Import,
    Check,
}

/// A table of entries, each of which holds only under the premises that it was made under.
pub struct Memory<'a> {
    database: &'a Database,
    table: String,
    may_recall: bool,
}

impl<'a> Memory<'a> {
    /// With `is_fresh` it recalls nothing.
    pub fn beside(database: &'a Database, table: &str, shelf: Shelf, is_fresh: bool) -> Result<Self> {
        let table = database.table_beside(table, ["last_import", "last_check"][shelf as usize])?;
        let may_recall = !is_fresh && database.may_read(&table)? && database.has_column(&table, "premises")?;
        Ok(Self { database, table, may_recall })
    }

    pub fn recall<T: DeserializeOwned>(&self, key: &str, premises: &impl Hash) -> Result<Option<T>> {
        let Some(premises) = spelled(premises).filter(|_| self.may_recall) else { return Ok(None) };
        let query = format!("SELECT content FROM {} WHERE key = $1 AND premises = $2 AND writer = xmin", self.table);
        let rows = self.database.query(&query, &[key, &premises])?;
        Ok((0..rows.count()).find_map(|row| postcard::from_bytes(rows.bytes(row, 0)?).ok()))
    }

    /// A role that may not make or fill the table works without it.
    pub fn keep(&self, key: &str, premises: &impl Hash, content: &impl Serialize) -> Result<()> {
        let Some(premises) = spelled(premises) else { return Ok(()) };
        let (database, table, content) = (self.database, &*self.table, postcard::to_stdvec(content)?);
        _ = database.attempt(|| {
            if !database.has_table(table)? {
                database.run(&filled(include_str!("table.sql"), &[("table", table)]))?;
            }
            let parameters = [Parameter::text(key), Parameter::text(&premises), Parameter::bytes(&content)];
            database.query_with(&filled(include_str!("keep.sql"), &[("table", table)]), &parameters)?;
            database.query(&format!("UPDATE {table} SET writer = xmin WHERE key = $1"), &[key])
        })?;
        Ok(())
    }
}

fn spelled(premises: &impl Hash) -> Option<String> {
    PROGRAM.map(|program| format!("{:032x}", u128::from_le_bytes(digest_of(&(program, premises)))))
}
