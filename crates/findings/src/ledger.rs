//! All that is known about the findings of a table.

use crate::event::{Event, Kind};
use crate::finding::{Finding, Status};
use crate::group::Group;
use crate::history::History;
use jiff::Timestamp;
use std::collections::BTreeMap;
use uuid::Uuid;

#[derive(Default)]
pub struct Ledger {
    pub findings: BTreeMap<Uuid, Finding>,
    /// They stay when their findings have left.
    pub groups: BTreeMap<Uuid, Group>,
    /// The time of what is being done.
    pub now: Timestamp,
    /// Those that are not stored yet, in their order.
    pub new_events: Vec<Event>,
    pub(crate) history: History,
}

impl Ledger {
    /// The events must be in their order.
    pub fn new(mut findings: Vec<Finding>, groups: Vec<Group>, events: Vec<Event>, now: Timestamp) -> Self {
        let mut ledger = Self { now, ..Self::default() };
        ledger.groups.extend(groups.into_iter().map(|group| (group.id, group)));
        for finding in &mut findings {
            // Release 0.2.0 did not note what was accepted.
            if finding.status == Status::Accepted && finding.accepted_as.is_none() {
                finding.accepted_as = Some(finding.seen.clone());
            }
            ledger.groups.entry(finding.group_id).or_insert_with(|| {
                let mut group = Group::new(finding.group_id);
                group.describe(finding.group_title.clone(), finding.severity);
                group
            });
        }
        // In their order, the map is built in one pass.
        findings.sort_by_cached_key(|finding| finding.id);
        ledger.findings = findings.into_iter().map(|finding| (finding.id, finding)).collect();
        for event in events {
            ledger.history.add(event);
        }
        ledger
    }

    pub fn log(&mut self, event: Event) {
        self.history.add(event.clone());
        self.new_events.push(event);
    }

    /// Gives findings the title of their group, and its severity where a person has set that.
    pub fn follow_groups(&mut self) {
        for finding in self.findings.values_mut() {
            let group = &self.groups[&finding.group_id];
            finding.group_title.clone_from(&group.settings.title);
            if group.severity != group.given_severity {
                finding.severity = group.severity;
            }
        }
    }

    /// The ids of the findings of each group.
    pub(crate) fn members(&self) -> BTreeMap<Uuid, Vec<Uuid>> {
        let mut members: BTreeMap<Uuid, Vec<Uuid>> = BTreeMap::new();
        for finding in self.findings.values() {
            members.entry(finding.group_id).or_default().push(finding.id);
        }
        members
    }

    /// Its verdict is kept, in case it comes back as it was.
    pub(crate) fn resolve(&mut self, id: Uuid, note: String) {
        let Some(finding) = self.findings.get_mut(&id) else { return };
        finding.status = Status::Resolved;
        finding.note = Some(note.clone());
        let event = Event { text: Some(note), ..Event::about(finding, Kind::Gone, self.now) };
        self.log(event);
    }

    /// The same for the same seed, unless a finding has it.
    pub(crate) fn unused_id(&self, seed: &str, is_taken: impl Fn(&Uuid) -> bool) -> Uuid {
        let mut id = Uuid::new_v5(&Uuid::NAMESPACE_OID, seed.as_bytes());
        while self.findings.contains_key(&id) || is_taken(&id) {
            id = Uuid::new_v5(&id, b"");
        }
        id
    }
}
