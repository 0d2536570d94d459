//! What the table knows about the elements of findings.

mod census;
mod grid;
mod links;
mod roles;

pub(crate) use census::Census;
pub(crate) use roles::numbered;

use crate::database::{Database, filled, id_list};
use crate::import::companions::SUFFIXES;
use crate::release::Release;
use crate::selection::without_semicolon;
use anyhow::{Result, ensure};
use grid::Grid;
use links::Links;
use pgbody_findings::grading::Grading;
use pgbody_findings::{Reason, Sighting, Site, Subject};
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use pgbody_geometry::{Aabb, Vec3};
use roles::Roles;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::Arc;

/// In metres: parts of a run that are closer than this are joined.
const JOINT: f64 = 0.005;

pub struct Building<'a> {
    pub database: &'a Database,
    pub table: String,
    has_systems: bool,
    /// Gives the table and those beside it their usual names, where they have others.
    aliases: Option<String>,
    /// By model. These and the following are known only during a check.
    links: Option<FxHashMap<String, Links>>,
    /// The models in which ducts or pipes are joined by ports.
    with_ports: FxHashSet<String>,
    pub(crate) census: Census,
    pub(crate) models: Vec<String>,
    /// For each entry of the census, once it is asked for.
    subjects: Vec<OnceCell<Arc<Subject>>>,
    pub(crate) roles: Roles,
    pub(crate) grid: Grid,
}

impl<'a> Building<'a> {
    pub fn open(database: &'a Database, table: String) -> Result<Self> {
        let (has_systems, aliases) = (database.has_column(&table, "systems")?, aliases(database, &table)?);
        Ok(Self {
            database,
            table,
            has_systems,
            aliases,
            links: None,
            with_ports: FxHashSet::default(),
            census: Census::default(),
            models: Vec::new(),
            subjects: Vec::new(),
            roles: Roles::default(),
            grid: Grid::default(),
        })
    }

    /// Also reads the links, the trade of each element, and the grids.
    pub(crate) fn open_to_check(
        database: &'a Database,
        table: String,
        census: Census,
        grading: &Grading,
    ) -> Result<Self> {
        let (roles, grid) = (Roles::read(database, &table, &census, grading)?, Grid::read(database, &table)?);
        let (links, mut with_ports) = (Links::read(database, &table)?, FxHashSet::default());
        for entry in &census.entries {
            let kind = &census.kinds[entry.kind];
            if let (true, Some(links), Some(model), Some(id)) = (kind.is_service, &links, &kind.model, &entry.global_id)
                && !with_ports.contains(model)
                && links.get(model).is_some_and(|links| !links.connections_of(id).is_empty())
            {
                with_ports.insert(model.clone());
            }
        }
        let subjects = vec![OnceCell::new(); census.entries.len()];
        let models: BTreeSet<&String> = census.kinds.iter().filter_map(|kind| kind.model.as_ref()).collect();
        let models = models.into_iter().cloned().collect();
        Ok(Self { links, with_ports, census, models, subjects, roles, grid, ..Self::open(database, table)? })
    }

    /// A query in which `elements` means this table, so that one file of rules serves any.
    pub fn as_elements(&self, query: &str) -> String {
        match &self.aliases {
            Some(aliases) => format!("WITH {aliases} SELECT * FROM (\n{}\n) aliased", without_semicolon(query)),
            None => query.to_owned(),
        }
    }

    /// The elements whose ids a query returns, and those with these ids.
    fn selected(&self, query: &str, parameter: &str, others: impl Iterator<Item = i64>) -> Result<Vec<Arc<Subject>>> {
        let rows = self.database.query(query, &[parameter])?;
        let ids = (0..rows.count()).filter_map(|row| rows.bigint(row, 0));
        let mut subjects: Vec<_> = self.subjects(ids.chain(others))?.into_values().collect();
        subjects.sort_by(|a, b| (&a.global_id, &a.model, a.id).cmp(&(&b.global_id, &b.model, b.id)));
        Ok(subjects)
    }

    /// An id that no element has may be an object's, such as an opening's.
    pub fn subjects(&self, ids: impl Iterator<Item = i64>) -> Result<FxHashMap<i64, Arc<Subject>>> {
        let (mut subjects, mut ids) = (FxHashMap::default(), ids.collect::<FxHashSet<i64>>());
        for &id in &ids {
            let places = self.census.places_of(id);
            if places.len() == 1 {
                let read = || Arc::new(self.census.subject(places.start, Some(self.roles.of(places.start))));
                subjects.insert(id, Arc::clone(self.subjects[places.start].get_or_init(read)));
            }
        }
        ids.retain(|id| !subjects.contains_key(id));
        subjects.extend(self.subjects_in(&self.table, &ids)?);
        ids.retain(|id| *id < 0 && !subjects.contains_key(id));
        if !ids.is_empty() {
            let objects = self.database.table_beside(&self.table, "objects")?;
            if self.database.may_read(&objects)? {
                subjects.extend(self.subjects_in(&objects, &ids)?);
            }
        }
        Ok(subjects)
    }

    fn subjects_in(&self, table: &str, ids: &FxHashSet<i64>) -> Result<FxHashMap<i64, Arc<Subject>>> {
        if ids.is_empty() {
            return Ok(FxHashMap::default());
        }
        let census = Census::of_ids(self.database, table, ids.iter().copied())?;
        let subjects = (0..census.entries.len()).map(|place| Arc::new(census.subject(place, None)));
        let subjects: FxHashMap<i64, Arc<Subject>> = subjects.map(|subject| (subject.id, subject)).collect();
        ensure!(
            subjects.len() == census.entries.len(),
            "the ids of {table} are not unique, so findings cannot name their elements"
        );
        Ok(subjects)
    }

    pub fn can_tell(&self, reason: Reason) -> Result<()> {
        let is_known = match reason {
            Reason::SameTrade => true,
            Reason::SameSystem => self.has_systems,
            _ => self.links.is_some(),
        };
        ensure!(
            is_known,
            "the table does not know what is {}; import the models again, and follow its advice",
            reason.name()
        );
        Ok(())
    }

    pub(crate) fn holds(&self, reason: Reason, a: &Subject, b: &Subject) -> bool {
        if reason == Reason::SameTrade {
            return a.is_of_trade(b);
        }
        let (Some(model), Some(a_id), Some(b_id)) =
            (a.model.as_deref().filter(|_| a.model == b.model), &a.global_id, &b.global_id)
        else {
            return false;
        };
        match (reason, self.links.as_ref().and_then(|links| links.get(model))) {
            (Reason::SameSystem | Reason::SameTrade, _) => a.shares_system_with(b),
            (_, None) => false,
            (Reason::Connected, Some(links)) => links.connections_of(a_id).contains(b_id),
            (Reason::Hosted, Some(links)) => links.is_hosted(a_id, b_id) || links.is_hosted(b_id, a_id),
            (Reason::SameAssembly, Some(links)) => links.share_a_whole(a_id, b_id),
        }
    }

    /// As JSON, for some ids a number that is the same where their trade and their systems are.
    pub(crate) fn likeness(&self, ids: impl Iterator<Item = i64>) -> Result<String> {
        let known = ids.filter_map(|id| Some((id, self.roles.likeness(self.census.places_of(id).next()?))));
        Ok(serde_json::to_string(&numbered(known))?)
    }

    /// The pairs of ids whose rows, as `a` and `b`, meet a condition. The second row may be missing.
    pub fn pairs_where(&self, pairs: &[[i64; 2]], [a, b]: [&str; 2], condition: &str) -> Result<FxHashSet<[i64; 2]>> {
        let statement = filled(include_str!("pairs_where.sql"), &[("a", a), ("b", b), ("condition", condition)]);
        let [first, second] = [0, 1].map(|side| id_list(pairs.iter().map(|pair| pair[side])));
        let rows = self.database.query(&self.as_elements(&statement), &[&first, &second])?;
        Ok((0..rows.count()).map(|row| [0, 1].map(|column| rows.bigint(row, column).unwrap_or_default())).collect())
    }
}

impl Site for Building<'_> {
    fn is_near_all(&self, spot: Vec3, reach: f64, sighting: &Sighting) -> Result<bool> {
        let query = format!(
            "SELECT FROM {} WHERE id = ANY ($1::bigint[]) AND is_closer(shape, make_point($2::float8, $3::float8, $4::float8), $5::float8)",
            self.table
        );
        let ids = id_list(sighting.subjects().map(|subject| subject.id));
        let [x, y, z, reach] = [spot.x, spot.y, spot.z, reach].map(|number| number.to_string());
        Ok(self.database.query(&query, &[&ids, &x, &y, &z, &reach])?.count() == sighting.subjects().count())
    }

    fn meet_outside(&self, known: &Aabb, sighting: &Sighting) -> Result<bool> {
        let Some(b) = sighting.b.as_ref().filter(|_| self.database.has_functions_of(Release::Booleans)) else {
            return Ok(false);
        };
        let tolerance = sighting.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        let (test, reach) = match sighting.gap.filter(|_| !sighting.is_clash()) {
            Some(gap) => ("is_closer", gap + sighting.size.unwrap_or(0.0)),
            None => ("clashes", tolerance),
        };
        let known = if test == "clashes" { *known } else { known.padded(reach) };
        let corners =
            [known.min, known.max].map(|corner| format!("{}, {}, {}", corner.x, corner.y, corner.z)).join(", ");
        let condition = format!("{test}(subtract(a.shape, make_box({corners})), b.shape, {reach})");
        let rows = format!("SELECT * FROM {}", self.table);
        Ok(!self.pairs_where(&[[sighting.a.id, b.id]], [&rows; 2], &condition)?.is_empty())
    }

    fn namesakes(&self, subjects: &[&Subject]) -> Result<Vec<Arc<Subject>>> {
        if subjects.is_empty() {
            return Ok(Vec::new());
        }
        let wanted: FxHashSet<_> = subjects.iter().map(|subject| [&subject.model, &subject.global_id]).collect();
        let query = format!(
            "SELECT e.id FROM jsonb_array_elements($1::jsonb) s JOIN {} e ON (model, global_id) = (s ->> 0, s ->> 1)",
            self.table
        );
        self.selected(&query, &serde_json::to_string(&wanted)?, subjects.iter().map(|subject| subject.id))
    }

    fn with_global_ids(&self, global_ids: &[String]) -> Result<Vec<Arc<Subject>>> {
        let of = |table: &str| {
            format!("SELECT id FROM {table} WHERE global_id IN (SELECT jsonb_array_elements_text($1::jsonb))")
        };
        let (objects, mut query) = (self.database.table_beside(&self.table, "objects")?, of(&self.table));
        if self.database.may_read(&objects)? {
            query += &format!(" UNION ALL {}", of(&objects));
        }
        self.selected(&query, &serde_json::to_string(global_ids)?, std::iter::empty())
    }

    /// By ports, or where a model has none by touching.
    fn joints(&self, mut parts: Vec<&Subject>) -> Result<Vec<[i64; 2]>> {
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
        if near.is_empty() {
            return Ok(joints);
        }
        let rows = format!("SELECT * FROM {}", self.table);
        let touching = self.pairs_where(&near, [&rows; 2], &format!("is_closer(a.shape, b.shape, {JOINT})"))?;
        joints.extend(near.into_iter().filter(|pair| touching.contains(pair)));
        Ok(joints)
    }
}

fn aliases(database: &Database, table: &str) -> Result<Option<String>> {
    if database.has("SELECT WHERE to_regclass('elements') = $1::regclass", &[table])? {
        return Ok(None);
    }
    let mut aliases = vec![format!("elements AS NOT MATERIALIZED (SELECT * FROM {table})")];
    for suffix in SUFFIXES {
        let beside = database.table_beside(table, suffix)?;
        if database.may_read(&beside)? {
            aliases.push(format!("elements_{suffix} AS NOT MATERIALIZED (SELECT * FROM {beside})"));
        }
    }
    Ok(Some(aliases.join(", ")))
}

/// Stands for the second element of a finding that has none.
pub const NO_ID: i64 = i64::MIN;
