//! Where the server builds distinct shapes, on several cores, before it moves copies of them to their rows.
//!
//! One temporary table serves a whole transaction. One for each batch would hold its locks until the commit.

use crate::arrays::Parameter;
use crate::database::{Database, filled};
use anyhow::Result;
use pgbody_formats::write_packed;
use pgbody_geometry::Mesh;
use std::cell::Cell;

const SHARES: usize = 16;
/// Below this many facets, starting a worker costs more than it gains.
const PARALLEL_FACETS: usize = 5_000;

pub struct Stage {
    /// Not so for a role that may not make the table, nor once the server has lacked the means.
    is_usable: Cell<bool>,
    /// Whether the server's library reads packed meshes, which that of 0.1.0 does not.
    pub can_pack: bool,
    next_number: Cell<usize>,
}

impl Stage {
    /// The expression for the shape of a number.
    pub fn shape(number: &str) -> String {
        format!("(SELECT s.shape FROM pg_temp.pgbody_shapes s WHERE s.number = {number})")
    }

    pub fn open(database: &Database) -> Result<Self> {
        let share = |share: usize| {
            let [shares, parameter, share] = [SHARES, share + 1, share].map(|number| number.to_string());
            filled(include_str!("share.sql"), &[("shares", &shares), ("parameter", &parameter), ("share", &share)])
        };
        let statements = filled(
            include_str!("stage.sql"),
            &[
                ("body", &database.body_type()?),
                ("arguments", &["bytea[]"; SHARES].join(", ")),
                ("shares", &(0..SHARES).map(share).collect::<Vec<_>>().join("UNION ALL\n")),
            ],
        );
        let sample = Parameter::byte_strings(write_packed(&Mesh::new()).as_deref().into_iter());
        Ok(Self {
            is_usable: Cell::new(database.attempt(|| database.run(&statements))?.is_ok()),
            can_pack: database.attempt(|| database.query_with("SELECT body_from_wkb($1[1])", &[sample]))?.is_ok(),
            next_number: Cell::new(0),
        })
    }

    pub fn is_usable(&self) -> bool {
        self.is_usable.get()
    }

    pub fn give_up(&self) {
        self.is_usable.set(false);
    }

    /// The first of `count` numbers that no shape has had.
    pub fn take_numbers(&self, count: usize) -> usize {
        self.next_number.replace(self.next_number.get() + count)
    }

    /// Builds encoded meshes with this many facets in all, under the numbers from `first` on.
    pub fn build(&self, database: &Database, first: usize, shapes: &[Vec<u8>], facets: usize) -> Result<()> {
        let (shares, source) = if facets < PARALLEL_FACETS {
            (1, "(SELECT n - 1, body_from_wkb(wkb) FROM unnest($1) WITH ORDINALITY u (wkb, n))".to_owned())
        } else {
            let arguments: Vec<String> = (1..=SHARES).map(|share| format!("${share}")).collect();
            (SHARES, format!("pg_temp.pgbody_build({})", arguments.join(", ")))
        };
        let share =
            |share: usize| Parameter::byte_strings(shapes.iter().skip(share).step_by(shares).map(Vec::as_slice));
        database.query_with(
            &format!(
                "INSERT INTO pg_temp.pgbody_shapes SELECT {first} + number, shape FROM {source} s (number, shape)"
            ),
            &(0..shares).map(share).collect::<Vec<_>>(),
        )?;
        Ok(())
    }
}
