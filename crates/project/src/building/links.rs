//! How the elements of each model hang together.

use crate::database::Database;
use anyhow::Result;
use rustc_hash::FxHashMap;

const MAX_NESTING: usize = 16;

/// By GlobalId, the other ends.
type Ends = FxHashMap<String, Vec<String>>;

/// Those of one model.
#[derive(Default)]
pub struct Links {
    wholes: Ends,
    hosts: Ends,
    connections: Ends,
}

impl Links {
    /// By model. `None` where the table has none beside it.
    pub fn read(database: &Database, table: &str) -> Result<Option<FxHashMap<String, Self>>> {
        let name = database.table_beside(table, "links")?;
        if !database.may_read(&name)? {
            return Ok(None);
        }
        let kinds = "('part_of', 'fills', 'covers', 'connects')";
        let rows = database.query(&format!("SELECT * FROM {name} WHERE kind IN {kinds}"), &[])?;
        let columns = rows.positions(["model", "global_id", "kind", "other_global_id"])?;
        let mut models: FxHashMap<String, Self> = FxHashMap::default();
        for row in 0..rows.count() {
            let [model, from, kind, to] = columns.map(|column| rows.text(row, column).unwrap_or_default());
            let links = models.entry(model).or_default();
            let ends = match kind.as_str() {
                "part_of" => &mut links.wholes,
                "connects" => &mut links.connections,
                _ => &mut links.hosts,
            };
            ends.entry(from).or_default().push(to);
        }
        Ok(Some(models))
    }

    pub fn connections_of(&self, id: &str) -> &[String] {
        self.connections.get(id).map_or(&[], Vec::as_slice)
    }

    /// The element, and the assemblies that it is in.
    fn with_wholes<'a>(&'a self, id: &'a str) -> impl Iterator<Item = &'a str> {
        std::iter::successors(Some(id), |id| self.wholes.get(*id)?.iter().min().map(String::as_str)).take(MAX_NESTING)
    }

    pub fn is_hosted(&self, guest: &str, host: &str) -> bool {
        let mut hosts = self.with_wholes(guest).filter_map(|guest| self.hosts.get(guest)).flatten();
        hosts.any(|end| self.with_wholes(host).any(|host| host == end))
    }

    pub fn share_a_whole(&self, a: &str, b: &str) -> bool {
        a != b && self.with_wholes(a).any(|whole| self.with_wholes(b).any(|other| other == whole))
    }
}
