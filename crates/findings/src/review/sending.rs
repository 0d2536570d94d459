//! Tells which sending of a topic an answer is to.
//!
//! Programs drop descriptions, change dates and add viewpoints. Where what is left fits several sendings, all are kept,
//! and a verdict must hold for each.

use super::meaning::{Meaning, Meanings, plain};
use crate::bcf::{Answer, Stamp, listed_size};
use crate::event::{Event, Outgoing};
use crate::finding::{Finding, Status};
use crate::history::Shown;
use crate::ledger::Ledger;
use crate::sighting::Sighting;
use crate::topic::{OPEN, digest};
use jiff::Timestamp;
use std::collections::BTreeSet;
use uuid::Uuid;

pub struct Sending {
    pub at: Timestamp,
    pub outgoing: Outgoing,
    pub shown: Shown,
}

/// An answer, and what it is to.
pub struct Return<'a> {
    pub answer: &'a Answer,
    pub topic: Uuid,
    pub meaning: Option<Meaning>,
    /// Whether the user has said what its status means.
    pub is_explained: bool,
    /// The findings that the group has now.
    pub members: &'a [Uuid],
    /// Never none. The latest is last.
    pub sendings: Vec<Sending>,
    /// When it was given, if the other program noted that.
    pub dated: Option<Timestamp>,
}

impl<'a> Return<'a> {
    pub fn new(ledger: &Ledger, answer: &'a Answer, members: &'a [Uuid], meanings: &Meanings) -> Self {
        let all = ledger.history.sendings(answer.topic);
        let sendings = match Stamp::of(&answer.description) {
            Some(stamp) => vec![stamped(ledger, answer, &stamp, all, members)],
            None if all.is_empty() => vec![unknown(ledger.now, OPEN)],
            None => fitting(answer, all).into_iter().map(|event| recorded(ledger, event)).collect(),
        };
        Self::to(sendings, answer, answer.topic, members, meanings)
    }

    /// Of a topic that has just been taken in.
    pub fn to_latest(
        ledger: &Ledger,
        answer: &'a Answer,
        topic: Uuid,
        members: &'a [Uuid],
        meanings: &Meanings,
    ) -> Self {
        let latest = ledger.history.sendings(topic).last().map(|event| recorded(ledger, event));
        Self::to(vec![latest.unwrap_or_else(|| unknown(ledger.now, OPEN))], answer, topic, members, meanings)
    }

    fn to(sendings: Vec<Sending>, answer: &'a Answer, topic: Uuid, members: &'a [Uuid], meanings: &Meanings) -> Self {
        let is_own_date = |date: &Timestamp| sendings.iter().all(|sending| date.as_second() > sending.at.as_second());
        let dated = answer.modified.filter(is_own_date);
        let (meaning, is_explained) = (meanings.of(&answer.status), meanings.explain(&answer.status));
        Self { answer, topic, meaning, is_explained, members, sendings, dated }
    }

    pub fn is_as_sent(&self) -> bool {
        self.sendings.iter().all(|sending| self.has_status_of(sending))
    }

    pub fn has_status_of(&self, sending: &Sending) -> bool {
        plain(&self.answer.status) == plain(&sending.outgoing.status)
    }

    /// The findings that it may have shown, or failing that those of its group.
    pub fn findings(&self) -> BTreeSet<Uuid> {
        let shown: BTreeSet<Uuid> = self.sendings.iter().flat_map(|sending| sending.shown.keys()).copied().collect();
        if shown.is_empty() { self.members.iter().copied().collect() } else { shown }
    }

    pub fn signed(&self, event: Event) -> Event {
        Event { author: self.answer.modifier.clone(), dated: self.dated, ..event }
    }
}

fn recorded(ledger: &Ledger, event: &Event) -> Sending {
    let mut shown = event.guid.and_then(|digest| ledger.history.shown.get(&digest)).cloned().unwrap_or_default();
    shown.retain(|id, _| ledger.findings.contains_key(id));
    Sending { at: event.at, outgoing: event.outgoing.clone().unwrap_or_default(), shown }
}

fn unknown(at: Timestamp, status: &str) -> Sending {
    Sending { at, outgoing: Outgoing { status: status.to_owned(), ..Outgoing::default() }, shown: Shown::new() }
}

/// Those that the answer's date fits, or else its newest viewpoint.
fn fitting<'a>(answer: &Answer, all: &'a [Event]) -> Vec<&'a Event> {
    let viewpoint = |event: &Event| event.outgoing.as_ref().map(|outgoing| outgoing.viewpoint);
    if let Some(event) = all.iter().rfind(|event| Some(event.at) == answer.modified) {
        return vec![event];
    }
    match all.iter().rev().filter_map(viewpoint).find(|guid| answer.viewpoints.contains(guid)) {
        Some(newest) => all.iter().filter(|event| viewpoint(event) == Some(newest)).collect(),
        None => all.iter().collect(),
    }
}

/// An archive is not in the history if it was written without storing, or by release 0.2.0.
fn stamped(ledger: &Ledger, answer: &Answer, stamp: &Stamp, all: &[Event], members: &[Uuid]) -> Sending {
    let mut sending = unknown(stamp.at, &stamp.status);
    let present = || members.iter().map(|id| &ledger.findings[id]).filter(|own| own.status != Status::Resolved);
    let has_content = |event: &&Event| stamp.digest.is_some() && event.guid == stamp.digest;
    if let Some(event) = all.iter().rfind(|event| event.at == stamp.at) {
        sending = recorded(ledger, event);
        sending.outgoing.status.clone_from(&stamp.status);
    } else if let Some(event) = all.iter().find(has_content) {
        sending.shown = recorded(ledger, event).shown;
    } else if stamp.digest == Some(digest(answer.topic, present())) {
        sending.shown = present().map(|finding| (finding.id, Sighting::clone(&finding.seen))).collect();
    } else if stamp.digest.is_none() {
        // The places that the last run of that release left are the nearest to those that it sent.
        let then = all.iter().find(|event| event.guid.is_some()).map(|event| recorded(ledger, event).shown);
        let as_listed =
            |(id, seen): (Uuid, Sighting)| Some((id, as_listed(&ledger.findings[&id], seen, answer, stamp)?));
        sending.shown = then.into_iter().flatten().filter_map(as_listed).collect();
    }
    sending
}

/// Release 0.2.0 listed elements and sizes in the description, and drew the section box round their places.
fn as_listed(finding: &Finding, seen: Sighting, answer: &Answer, stamp: &Stamp) -> Option<Sighting> {
    let is_in_view = !answer.cuts.is_empty() && answer.cuts.iter().all(|cut| cut.height(seen.spot()) < 0.0);
    let is_of_rule =
        finding.rule_aliases.iter().chain([&finding.rule]).any(|rule| answer.description.lines().next() == Some(rule));
    if !(is_in_view && is_of_rule && finding.opened_at <= stamp.at) {
        return None;
    }
    Some(Sighting { size: listed_size(&answer.description, &seen)?, ..seen })
}
