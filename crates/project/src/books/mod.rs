//! The ledger of findings, read from its tables and written back.

mod rows;
mod tables;

use crate::ahead::each_made_ahead;
use crate::database::Database;
use anyhow::{Context, Result};
use pgbody_findings::{Finding, Group, Ledger};
use pgbody_geometry::sortable_bits;
use rows::ROWS_AT_ONCE;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use tables::{State, Tables};
use uuid::Uuid;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Tables of any release are left as they are.
    Reading,
    /// They are brought up to date, and their rows are locked. Missing ones are made once there is something to keep.
    Writing,
}

pub struct Books<'a> {
    pub ledger: Ledger,
    /// Whether tables of an earlier release were brought up to date.
    pub is_upgraded: bool,
    tables: Tables<'a>,
    state: State,
    /// Whether the table has no findings.
    is_empty: bool,
    /// As they are in the tables.
    findings: BTreeMap<Uuid, Finding>,
    groups: BTreeMap<Uuid, Group>,
}

impl<'a> Books<'a> {
    /// What was sent is read only for `topics`.
    pub fn open(database: &'a Database, table: &str, purpose: Purpose, topics: &[Uuid]) -> Result<Self> {
        database.run("SET LOCAL extra_float_digits = 1; SET LOCAL pgbody_program.is_writing = on")?;
        let tables = Tables::beside(database, table)?;
        let found = tables.state()?;
        let is_upgraded = found == State::WithoutHistory && purpose == Purpose::Writing;
        if is_upgraded {
            tables.complete().with_context(|| {
                format!("{} is of an earlier release; its owner must run `pgbody upgrade`", tables.findings())
            })?;
        }
        let state = if is_upgraded { State::Current } else { found };
        let lock = if purpose == Purpose::Writing && state != State::Missing { tables.lock()? } else { "" };
        let findings: Vec<Finding> = match state {
            State::Missing => Vec::new(),
            _ => rows::load(&tables, state == State::Current, lock)?,
        };
        let mut books = Self {
            ledger: Ledger::default(),
            is_upgraded,
            tables,
            state,
            is_empty: findings.is_empty(),
            findings: BTreeMap::new(),
            groups: BTreeMap::new(),
        };
        let groups: Vec<Group> = books.recall("groups", &[])?;
        books.groups.extend(groups.iter().map(|group| (group.id, group.clone())));
        let now = database.query("SELECT to_json(clock_timestamp())::text", &[])?.parsed()?.pop().unwrap_or_default();
        books.ledger = Ledger::new(findings, groups, books.recall("events", topics)?, now);
        if found == State::WithoutHistory {
            books.ledger.begin_history();
        } else {
            books.findings = books.ledger.findings.clone();
        }
        books.ledger.follow_groups();
        if is_upgraded {
            books.save()?;
        }
        Ok(books)
    }

    /// The quoted name of the table of findings.
    pub fn name(&self) -> String {
        self.tables.findings()
    }

    pub fn exist(&self) -> bool {
        self.state != State::Missing
    }

    /// Makes the tables if they are missing.
    pub fn prepare(&mut self) -> Result<()> {
        if self.state == State::Missing {
            self.tables.complete()?;
            self.state = State::Current;
            // Those of findings that were dropped may have stayed.
            self.groups.extend(self.recall::<Group>("groups", &[])?.into_iter().map(|group| (group.id, group)));
            for (id, group) in &self.groups {
                self.ledger.groups.entry(*id).or_insert_with(|| group.clone());
            }
        }
        Ok(())
    }

    /// Whether the role may store verdicts and what is sent.
    pub fn may_record(database: &Database, table: &str) -> Result<bool> {
        let tables = Tables::beside(database, table)?;
        let right = match tables.state()? {
            State::Missing => return Ok(false),
            State::WithoutHistory => "pg_has_role(relowner, 'USAGE')",
            State::Current => "has_column_privilege(oid, 'status', 'UPDATE')",
        };
        let query = format!(
            "SELECT FROM pg_class WHERE oid = $1::regclass AND {right} AND current_setting('transaction_read_only') = 'off'"
        );
        database.has(&query, &[&tables.findings()])
    }

    pub fn may_add_findings(&self) -> Result<bool> {
        let query = "SELECT WHERE has_table_privilege($1, 'INSERT') AND has_table_privilege($1, 'UPDATE')";
        Ok(!self.exist() || self.tables.database.has(query, &[&self.name()])?)
    }

    /// The findings that meet a condition on their columns and on those of their groups.
    pub fn ids_where(&self, condition: &str) -> Result<Vec<Uuid>> {
        let row = |group: &Group| {
            let own = &group.settings;
            json!({ "group_id": group.id, "number": group.number, "title": own.title, "assignee": own.assignee, "priority": own.priority, "due": own.due })
        };
        let rows = Value::from_iter(self.ledger.groups.values().map(row)).to_string();
        let query = self.tables.filled(include_str!("chosen.sql"), &[("condition", condition)]);
        self.tables.database.query(&query, &[&rows])?.parsed()
    }

    /// Stores what has changed, and gives new groups their numbers.
    pub fn save(&mut self) -> Result<()> {
        let [mut whole, mut verdicts, mut regrouped, mut as_before] = [(); 4].map(|()| Vec::new());
        for finding in self.ledger.findings.values() {
            match self.findings.get(&finding.id) {
                Some(stored) if stored == finding => {}
                Some(stored) if differs_in_verdict_alone(stored, finding) => verdicts.push(finding),
                Some(stored) if finding.last_seen == self.ledger.now && rows::differs_in_run_alone(stored, finding) => {
                    if rows::differs_in_status_alone(stored, finding) { &mut as_before } else { &mut regrouped }
                        .push(finding)
                }
                _ => whole.push(finding),
            }
        }
        rows::store(&self.tables, &whole, self.is_empty)?;
        self.is_empty &= whole.is_empty();
        rows::store_runs(&self.tables, &regrouped, self.ledger.now)?;
        rows::store_statuses(&self.tables, &as_before, self.ledger.now)?;
        self.record("verdicts", &verdicts)?;
        self.record("events", &self.ledger.new_events)?;
        for finding in [whole, verdicts, regrouped, as_before].concat() {
            self.findings.insert(finding.id, finding.clone());
        }
        self.save_groups()?;
        self.ledger.new_events.clear();
        Ok(())
    }

    fn save_groups(&mut self) -> Result<()> {
        if self.groups == self.ledger.groups {
            return Ok(());
        }
        // The worst get the first numbers.
        let mut ranks = BTreeMap::new();
        for finding in self.ledger.findings.values() {
            let rank =
                (finding.first_seen, finding.severity, !sortable_bits(finding.seen.size.unwrap_or(0.0)), finding.id);
            ranks.entry(finding.group_id).and_modify(|least| *least = rank.min(*least)).or_insert(rank);
        }
        let (mut new, mut patches) = (Vec::new(), Vec::new());
        for group in self.ledger.groups.values() {
            match self.groups.get(&group.id) {
                Some(stored) if stored == group => {}
                Some(stored) => patches.push(patch(stored, group)?),
                None => new.push(group),
            }
        }
        new.sort_by_key(|group| ranks.get(&group.id));
        self.record("new_groups", &new)?;
        self.record("groups", &patches)?;
        self.groups = self.recall::<Group>("groups", &[])?.into_iter().map(|group| (group.id, group)).collect();
        self.ledger.groups.extend(self.groups.clone());
        Ok(())
    }

    fn recall<T: DeserializeOwned>(&self, part: &str, topics: &[Uuid]) -> Result<Vec<T>> {
        if self.state != State::Current {
            return Ok(Vec::new());
        }
        let topics = format!("{{{}}}", topics.iter().map(Uuid::to_string).collect::<Vec<_>>().join(","));
        self.tables
            .database
            .query(&self.tables.filled("SELECT {recall}($1, $2::uuid[])", &[]), &[part, &topics])?
            .parsed()
    }

    fn record(&self, part: &str, items: &[impl serde::Serialize + Sync]) -> Result<()> {
        let statement = self.tables.filled("SELECT {record}($1::jsonb)", &[]);
        let changes = items.chunks(ROWS_AT_ONCE).map(|some| serde_json::to_string(&BTreeMap::from([(part, some)])));
        each_made_ahead(changes, |changes| self.tables.database.query(&statement, &[&changes?]).map(|_| ()))
    }
}

/// Such a change needs no more rights than a verdict in SQL.
fn differs_in_verdict_alone(stored: &Finding, now: &Finding) -> bool {
    (&stored.rule, &stored.rule_aliases, stored.tolerance, stored.group_id, &stored.seen, stored.last_seen)
        == (&now.rule, &now.rule_aliases, now.tolerance, now.group_id, &now.seen, now.last_seen)
}

/// The id, and the values that have changed.
fn patch(stored: &Group, now: &Group) -> Result<Value> {
    let (stored, mut patch) = (serde_json::to_value(stored)?, serde_json::to_value(now)?);
    if let Some(values) = patch.as_object_mut() {
        values.retain(|name, value| name == "id" || stored[name] != *value);
    }
    Ok(patch)
}
