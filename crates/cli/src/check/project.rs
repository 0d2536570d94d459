//! What the table knows about the elements of findings.

use super::finding::Subject;
use super::rules::Reason;
use crate::clash::set::is_open;
use crate::database::{Database, filled, id_list};
use anyhow::{Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// In metres: parts of a run that are closer than this are joined.
const JOINT: f64 = 0.005;
const MAX_NESTING: usize = 16;

/// For a model, a GlobalId and a kind of link, the other ends.
type Links = FxHashMap<[String; 3], Vec<String>>;

pub struct Project<'a> {
    pub database: &'a Database,
    pub table: String,
    links: Option<Links>,
    /// The models in which ducts or pipes are joined by ports.
    with_ports: FxHashSet<String>,
    has_systems: bool,
}

impl<'a> Project<'a> {
    pub fn open(database: &'a Database, table: String) -> Result<Self> {
        let (name, mut with_ports) = (database.table_beside(&table, "links")?, FxHashSet::default());
        let mut links = database.has_table(&name)?.then(Links::default);
        if let Some(links) = &mut links {
            let rows = database.query(
                &format!("SELECT model, global_id, kind, other_global_id FROM {name} WHERE kind <> 'bounds'"),
                &[],
            )?;
            for row in 0..rows.count() {
                let [model, from, kind, to] = [0, 1, 2, 3].map(|column| rows.text(row, column).unwrap_or_default());
                links.entry([model, from, kind]).or_default().push(to);
            }
            let query = format!(
                "SELECT DISTINCT model FROM {name} JOIN {table} USING (model, global_id) WHERE kind = 'connects' AND 'IfcDistributionElement' = ANY (is_a)"
            );
            let rows = database.query(&query, &[])?;
            with_ports.extend((0..rows.count()).filter_map(|row| rows.text(row, 0)));
        }
        Ok(Self { has_systems: database.has_column(&table, "systems")?, database, table, links, with_ports })
    }

    pub fn subjects(&self, ids: impl Iterator<Item = i64>) -> Result<FxHashMap<i64, Arc<Subject>>> {
        let problem = if self.database.has_column(&self.table, "problem")? { "problem::text" } else { "NULL" };
        let values = [
            ("table", &*self.table),
            ("problem", problem),
            ("is_open", &is_open("shape")),
            ("systems", if self.has_systems { "systems" } else { "NULL::text[]" }),
        ];
        let ids: FxHashSet<i64> = ids.collect();
        let rows = self.database.query(&filled(include_str!("subjects.sql"), &values), &[&id_list(ids.into_iter())])?;
        let subjects: FxHashMap<_, _> =
            rows.parsed::<Subject>()?.into_iter().map(|subject| (subject.id, Arc::new(subject))).collect();
        ensure!(
            subjects.len() == rows.count(),
            "the ids of {} are not unique, so findings cannot name their elements",
            self.table
        );
        Ok(subjects)
    }

    pub fn can_tell(&self, reason: Reason) -> Result<()> {
        let is_known = if reason == Reason::SameSystem { self.has_systems } else { self.links.is_some() };
        ensure!(
            is_known,
            "the table does not know what is {}; import the models again, and follow its advice",
            reason.name()
        );
        Ok(())
    }

    fn ends(&self, model: &str, from: &str, kind: &str) -> &[String] {
        self.links
            .as_ref()
            .and_then(|links| links.get(&[model, from, kind].map(str::to_owned)))
            .map_or(&[], Vec::as_slice)
    }

    pub fn holds(&self, reason: Reason, a: &Subject, b: &Subject) -> bool {
        let (Some(model), Some(a_id), Some(b_id)) =
            (a.model.as_deref().filter(|_| a.model == b.model), &a.global_id, &b.global_id)
        else {
            return false;
        };
        // The element, and the assemblies that it is in.
        let wholes = |id: &'_ String| -> Vec<String> {
            std::iter::successors(Some(id.clone()), |id| self.ends(model, id, "part_of").first().cloned())
                .take(MAX_NESTING)
                .collect()
        };
        let is_hosted = |guest: &String, host: &String| {
            let hosts = wholes(host);
            wholes(guest).iter().any(|guest| {
                ["fills", "covers"]
                    .iter()
                    .any(|kind| self.ends(model, guest, kind).iter().any(|end| hosts.contains(end)))
            })
        };
        match reason {
            Reason::Connected => self.ends(model, a_id, "connects").contains(b_id),
            Reason::Hosted => is_hosted(a_id, b_id) || is_hosted(b_id, a_id),
            Reason::SameAssembly => a_id != b_id && wholes(a_id).iter().any(|whole| wholes(b_id).contains(whole)),
            Reason::SameSystem => a.systems.iter().any(|system| b.systems.contains(system)),
        }
    }

    /// The pairs of these that are joined: by ports, or where a model has none by touching.
    pub fn joints(&self, mut parts: Vec<&Subject>) -> Result<Vec<[i64; 2]>> {
        parts.sort_by(|a, b| a.bounds().min.x.total_cmp(&b.bounds().min.x).then(a.id.cmp(&b.id)));
        let (mut joints, mut near) = (Vec::new(), Vec::new());
        for (index, a) in parts.iter().enumerate() {
            let has_ports = a.model.as_ref().is_some_and(|model| self.with_ports.contains(model));
            let reach = a.bounds().padded(if has_ports { 1.0 } else { JOINT });
            let later = parts[index + 1..].iter().take_while(|b| b.bounds().min.x <= reach.max.x);
            for b in later.filter(|b| a.model == b.model && b.bounds().meets(&reach)) {
                if !has_ports {
                    near.push([a.id, b.id]);
                } else if self.holds(Reason::Connected, a, b) {
                    joints.push([a.id, b.id]);
                }
            }
        }
        let rows = format!("SELECT * FROM {}", self.table);
        let touching = self.pairs_where(&near, [&rows; 2], &format!("is_closer(a.shape, b.shape, {JOINT})"))?;
        joints.extend(near.into_iter().filter(|pair| touching.contains(pair)));
        Ok(joints)
    }

    /// The pairs of ids whose rows, as `a` and `b`, meet a condition. The second row may be missing.
    pub fn pairs_where(&self, pairs: &[[i64; 2]], [a, b]: [&str; 2], condition: &str) -> Result<FxHashSet<[i64; 2]>> {
        let statement = filled(include_str!("pairs_where.sql"), &[("a", a), ("b", b), ("condition", condition)]);
        let [first, second] = [0, 1].map(|side| id_list(pairs.iter().map(|pair| pair[side])));
        let rows = self.database.query(&statement, &[&first, &second])?;
        Ok((0..rows.count()).map(|row| [0, 1].map(|column| rows.bigint(row, column).unwrap_or_default())).collect())
    }
}

/// Stands for the second element of a finding that has none.
pub const NO_ID: i64 = i64::MIN;
