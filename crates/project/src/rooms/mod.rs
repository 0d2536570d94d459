//! The pockets of air in some models, stored as rooms.

mod blanks;
mod envelope;
mod flaws;
mod leak;
mod openings;
mod pockets;
mod spaces;
mod storeys;

use crate::database::Database;
use crate::import::reading::Named;
use crate::import::store::Destination;
use crate::import::table::Table;
use anyhow::{Result, bail, ensure};
use envelope::Envelope;
use flaws::Flaws;
use pgbody_files::Origin;
use pgbody_geometry::Vec3;
use pgbody_words::{Progress, printable};

/// What shuts air in, and where it fails to.
pub struct Survey {
    /// How many of the table's elements take part.
    pub elements: usize,
    envelope: Envelope,
    flaws: Flaws,
}

pub struct Stored {
    pub rooms: usize,
    pub floor_area: f64,
    pub slivers: usize,
    pub notes: Vec<String>,
}

impl Survey {
    /// Reads these models, or else all, and ends the transaction. `shuts` closes what they leave open.
    pub fn take(database: &Database, table: &str, models: &[String], classes: &[String], shuts: bool) -> Result<Self> {
        let quoted = database.existing_table(table)?;
        let rows =
            database.query(&format!("SELECT DISTINCT model FROM {quoted} WHERE model IS NOT NULL ORDER BY 1"), &[])?;
        let known: Vec<String> = (0..rows.count()).filter_map(|row| rows.text(row, 0)).collect();
        if let Some(unknown) = models.iter().find(|model| !known.contains(model)) {
            bail!("there is no model {unknown:?}; the table has {}", printable(&known.join(", ")));
        }
        let mut envelope =
            Envelope::fetch(database, &quoted, if models.is_empty() { &known } else { models }, classes)?;
        database.commit()?;
        let elements = envelope.0.len();
        let flaws = Flaws::mend(&mut envelope, shuts)?;
        Ok(Self { elements, envelope, flaws })
    }

    /// Says how the air gets out from a point.
    pub fn leak(&mut self, start: Vec3, gap: f64) -> Result<String> {
        leak::describe(&mut self.envelope, &self.flaws, start, gap)
    }

    /// Stores the rooms as the model `into`, in a transaction of its own.
    pub fn store_rooms(
        mut self,
        database: &Database,
        table: &str,
        into: &str,
        gap: f64,
        progress: Progress<'_>,
    ) -> Result<Stored> {
        let pockets = pockets::find(&mut self.envelope, &self.flaws.storeys, gap)?;
        let table = Table::prepare(database, table)?;
        let is_foreign = format!(
            "SELECT FROM {table} WHERE model = $1 AND (properties ? '{}') IS NOT TRUE LIMIT 1",
            spaces::QUANTITIES
        );
        ensure!(
            !database.has(&is_foreign, &[into])?,
            "the model {into:?} was not made by this command, and would be replaced; name another with --into"
        );
        let found = spaces::rooms(database, &table, into, &self.envelope, pockets.bodies)?;
        let origins = vec![Origin::made_by("pgbody rooms")];
        let named = Named { name: into.to_owned(), model: found.model, origins, files: None };
        let destination = Destination::open(database, &table, false, progress)?;
        destination.store(&named, &destination.revision(&table, into, &named.model.elements)?)?;
        let undone = destination.finish()?;
        database.commit()?;
        let notes = [pockets.notes, self.flaws.notes(), undone].concat();
        Ok(Stored { rooms: named.model.elements.len(), floor_area: found.floor_area, slivers: found.slivers, notes })
    }
}
