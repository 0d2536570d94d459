//! Makes findings of the elements that another program's topic is about.

use super::meaning::Meaning;
use super::summary::Review;
use crate::bcf::{Answer, Stamp};
use crate::event::{Event, Kind, Outgoing};
use crate::finding::{Finding, Severity, Status};
use crate::group::{Group, Settings};
use crate::ledger::Ledger;
use crate::sighting::Sighting;
use crate::site::Site;
use crate::subject::{Identity, Subject};
use crate::topic::OPEN;
use anyhow::Result;
use jiff::Timestamp;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use uuid::Uuid;

/// The relation of such a finding.
const REPORTED: &str = "reported";
const LEFT_OUT: &str = "its topic is no longer in the file";
const DESELECTED: &str = "its topic is no longer about it";

pub(super) struct Foreign<'a> {
    pub answer: &'a Answer,
    pub subjects: Vec<Arc<Subject>>,
}

pub(super) struct Adoption<'a> {
    pub topic: Uuid,
    pub rule: &'a str,
    /// The findings that the group has so far.
    pub earlier: Vec<Uuid>,
    pub meaning: Option<Meaning>,
}

fn is_reported(finding: &Finding) -> bool {
    finding.seen.relation.as_deref() == Some(REPORTED)
}

/// Stands for what a topic says, whatever its GUID and its elements.
fn wording(answer: &Answer) -> Uuid {
    Uuid::new_v5(&Uuid::NAMESPACE_OID, format!("{}\n{}", answer.settings.title, answer.description.trim()).as_bytes())
}

impl Ledger {
    /// Whether it answers a topic that was sent from here. One that was taken in may also come from its own program again.
    pub(super) fn is_ours(&self, answer: &Answer, members: &[Uuid]) -> bool {
        if !members.iter().any(|id| is_reported(&self.findings[id])) {
            return self.groups.contains_key(&answer.topic);
        }
        let mut sent = self.history.sendings(answer.topic).iter().filter_map(|event| event.outgoing.as_ref());
        Stamp::of(&answer.description).is_some()
            || answer.global_ids.is_empty()
            || sent.any(|outgoing| outgoing.wording.is_none() && answer.viewpoints.contains(&outgoing.viewpoint))
    }

    /// A checker that runs again gives its topics new GUIDs. They are then known by their words, about the same elements
    /// or else about some more or fewer.
    pub(super) fn groups_for(&self, topics: &[Foreign<'_>], members: &BTreeMap<Uuid, Vec<Uuid>>) -> Vec<Uuid> {
        let mut known: FxHashMap<Uuid, Vec<(Uuid, BTreeSet<Identity<'_>>)>> = FxHashMap::default();
        for &group in members.keys() {
            let adoption = self
                .history
                .sendings(group)
                .iter()
                .filter_map(|own| own.outgoing.as_ref())
                .rfind(|own| own.wording.is_some());
            if let Some(Outgoing { wording: Some(wording), findings, .. }) = adoption {
                let elements = findings.iter().filter_map(|id| self.findings.get(id)).map(|own| own.seen.a.identity());
                known.entry(*wording).or_default().push((group, elements.collect()));
            }
        }
        let mut groups: Vec<Option<Uuid>> =
            topics.iter().map(|own| Some(own.answer.topic).filter(|topic| self.groups.contains_key(topic))).collect();
        let mut taken: FxHashSet<Uuid> = groups.iter().flatten().copied().collect();
        for is_strict in [true, false] {
            for (group, topic) in groups.iter_mut().zip(topics).filter(|(group, _)| group.is_none()) {
                let now: BTreeSet<Identity<'_>> = topic.subjects.iter().map(|subject| subject.identity()).collect();
                let fits = |then: &BTreeSet<Identity<'_>>| {
                    *then == now || !is_strict && (then.is_subset(&now) || now.is_subset(then))
                };
                let alike = known.get(&wording(topic.answer)).into_iter().flatten();
                *group = alike.filter(|(_, then)| fits(then)).map(|(id, _)| *id).find(|id| !taken.contains(id));
                taken.extend(*group);
            }
        }
        groups.into_iter().zip(topics).map(|(group, own)| group.unwrap_or(own.answer.topic)).collect()
    }

    /// Returns the findings that the topic is about.
    pub(super) fn adopt(
        &mut self,
        Foreign { answer, subjects }: Foreign<'_>,
        adoption: &Adoption<'_>,
        site: &dyn Site,
        review: &mut Review,
    ) -> Result<Vec<Uuid>> {
        let Adoption { topic, rule, .. } = *adoption;
        let title = if answer.settings.title.is_empty() { rule } else { &answer.settings.title };
        self.groups.entry(topic).or_insert_with(|| Group::new(topic)).describe(title.to_owned(), Severity::default());
        let description = Some(answer.description.trim().to_owned()).filter(|text| !text.is_empty());
        let mut earlier: FxHashMap<String, Vec<Uuid>> = FxHashMap::default();
        for id in &adoption.earlier {
            earlier.entry(self.findings[id].seen.a.identity().to_string()).or_default().push(*id);
        }
        let mut ids = Vec::new();
        for subject in subjects {
            let known = earlier.get_mut(&subject.identity().to_string()).and_then(Vec::pop);
            let point = subject.corners.map(|_| subject.bounds().center().to_array());
            let seen = Sighting { a: subject, point, relation: Some(REPORTED.to_owned()), ..Sighting::default() };
            let mut finding = match known {
                Some(id) => self.reported_again(id, seen, answer, adoption, site)?,
                None => self.reported_first(seen, answer, adoption),
            };
            review.added += usize::from(known.is_none());
            review.changed += usize::from(known.is_some_and(|id| self.findings[&id].status != finding.status));
            finding.note = finding.note.or_else(|| description.clone());
            ids.push(finding.id);
            self.findings.insert(finding.id, finding);
        }
        let mut deselected: Vec<Uuid> = earlier.into_values().flatten().collect();
        deselected.retain(|id| self.findings[id].status != Status::Resolved && !self.is_behind(answer, topic));
        deselected.sort();
        review.changed += deselected.len();
        for id in deselected {
            self.resolve(id, DESELECTED.to_owned());
        }
        // As if it had gone out open, so that its status, comments and settings are taken like any others.
        let findings: Vec<Finding> = ids.iter().map(|id| self.findings[id].clone()).collect();
        let outgoing = Outgoing {
            status: OPEN.to_owned(),
            settings: Some(Settings { title: answer.settings.title.clone(), ..Settings::default() }),
            wording: Some(wording(answer)),
            ..Outgoing::default()
        };
        self.note_shown(topic, &findings, outgoing, answer.created.unwrap_or(Timestamp::UNIX_EPOCH));
        Ok(ids)
    }

    /// The findings that earlier files have brought under a rule, and whose topics a review has not met again.
    pub fn left_out(&self, rule: &str, review: &Review) -> Vec<Uuid> {
        let standing = self.findings.values().filter(|own| own.rule == rule && own.status != Status::Resolved);
        let reported = standing.filter(|own| own.seen.relation.as_deref() == Some(REPORTED));
        // An older file cannot know what came in since.
        let is_newer = |group: Uuid| {
            let is_adoption = |own: &&Event| own.outgoing.as_ref().is_some_and(|outgoing| outgoing.wording.is_some());
            let mut adoptions = self.history.sendings(group).iter().filter(is_adoption);
            review.newest.is_some_and(|newest| adoptions.any(|adoption| adoption.at > newest))
        };
        let is_missing = |own: &&Finding| !review.groups.contains(&own.group_id) && !is_newer(own.group_id);
        reported.filter(is_missing).map(|own| own.id).collect()
    }

    pub(super) fn was_left_out(&self, id: &Uuid) -> bool {
        self.findings[id].status == Status::Resolved && self.findings[id].note.as_deref() == Some(LEFT_OUT)
    }

    /// For a file that lists all that is still wrong, as the results of a test do.
    pub fn resolve_left_out(&mut self, rule: &str, review: &mut Review) {
        for id in self.left_out(rule, review) {
            self.resolve(id, LEFT_OUT.to_owned());
            review.changed += 1;
        }
    }

    /// Whether a later version of the topic has come in already.
    fn is_behind(&self, answer: &Answer, topic: Uuid) -> bool {
        let last = self.history.last_answers.get(&topic).and_then(|last| last.dated);
        let last = last.max(self.history.sendings(topic).last().map(|sending| sending.at));
        answer.modified.or(answer.created).zip(last).is_some_and(|(own, last)| own < last)
    }

    fn reported_first(&mut self, seen: Sighting, answer: &Answer, adoption: &Adoption<'_>) -> Finding {
        let finding = Finding {
            id: self.unused_id(&format!("{} {}", adoption.topic, seen.a.identity()), |_| false),
            rule: adoption.rule.to_owned(),
            group_id: adoption.topic,
            seen: Arc::new(seen),
            first_seen: self.now,
            last_seen: self.now,
            opened_at: self.now,
            ..Finding::default()
        };
        let event = Event::about(&finding, Kind::Found, self.now);
        self.log(Event { author: answer.creator.clone(), dated: answer.created, ..event });
        finding
    }

    /// As a run would find it again. What is resolved stays so for a topic that is settled too, or that is from before.
    fn reported_again(
        &mut self,
        id: Uuid,
        seen: Sighting,
        answer: &Answer,
        adoption: &Adoption<'_>,
        site: &dyn Site,
    ) -> Result<Finding> {
        let old = self.findings[&id].clone();
        let decided = self.history.decisions.get(&id).map(|last| last.dated.unwrap_or(last.at).as_second());
        let is_older =
            answer.modified.or(answer.created).zip(decided).is_some_and(|(own, decided)| own.as_second() < decided);
        let is_settled = matches!(adoption.meaning, Some(Meaning::Accepted | Meaning::Resolved));
        if old.status == Status::Resolved && (is_older || is_settled) {
            return Ok(old);
        }
        let (was, severity) = (old.status, old.severity);
        let mut finding = self.found_again(old, seen, severity, site)?;
        if was == Status::New {
            finding.status = was;
        }
        Ok(finding)
    }
}
