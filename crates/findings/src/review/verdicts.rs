//! Applies the status of an answer to the findings that its topic showed.

use super::meaning::{Meaning, plain};
use super::sending::{Return, Sending};
use super::summary::{Remark, Review};
use crate::cover::Verdict;
use crate::event::{Event, Kind};
use crate::finding::{Finding, Status};
use crate::ledger::Ledger;
use crate::sighting::Sighting;
use crate::site::Site;
use crate::topic::OPEN;
use anyhow::Result;
use std::collections::BTreeSet;
use uuid::Uuid;

const UNSEEN: &str = "the topic is not known to have shown it";
const OVERRULED: &str = "it was opened again since";

impl Ledger {
    /// `guid` stands for the answer. `has_spoken` says that it brought new comments.
    pub(super) fn take_verdict(
        &mut self,
        returned: &Return<'_>,
        guid: Uuid,
        has_spoken: bool,
        site: &dyn Site,
        review: &mut Review,
    ) -> Result<()> {
        let title = self.groups[&returned.topic].settings.title.clone();
        let word = returned.answer.status.clone();
        let before: Vec<(Uuid, Status)> =
            returned.findings().into_iter().map(|id| (id, self.findings[&id].status)).collect();
        let mut reasons = Vec::new();
        match returned.meaning {
            Some(Meaning::Open | Meaning::Reopened) => {
                for &(id, _) in &before {
                    self.reopen_by(returned, guid, id);
                }
                // It may be an objection, or a copy that nobody has told of the verdict.
                let is_dated_before =
                    |id: &Uuid| self.history.decisions.get(id).is_some_and(|last| is_older(returned, last));
                let is_news = |id: &Uuid| has_spoken || returned.dated.is_some() && !is_dated_before(id);
                let was_open = |id: &Uuid| returned.sendings.iter().any(|own| !own.outgoing.accepted.contains(id));
                let accepted =
                    before.iter().map(|(id, _)| id).filter(|id| self.findings[id].status == Status::Accepted);
                if returned.meaning == Some(Meaning::Reopened) {
                    if let findings @ 1.. = accepted.filter(|id| is_dated_before(id)).count() {
                        review.remarks.push(Remark::Superseded { title: title.clone(), word: word.clone(), findings });
                    }
                } else if let findings @ 1.. = accepted.filter(|id| is_news(id) && was_open(id)).count() {
                    review.remarks.push(Remark::StaysAccepted { title: title.clone(), word: word.clone(), findings });
                }
            }
            // What went out settled, and comes back so, has not been judged by anyone.
            Some(_) if returned.sendings.iter().all(|sending| is_echo(returned, sending)) => {}
            Some(_) => {
                let ids: BTreeSet<Uuid> =
                    returned.findings().into_iter().chain(returned.members.iter().copied()).collect();
                for id in ids {
                    reasons.extend(self.close_by(returned, guid, id, site)?);
                }
            }
            None => {}
        }
        let changed: Vec<Status> =
            before.into_iter().filter(|(id, then)| self.findings[id].status != *then).map(|(_, then)| then).collect();
        review.changed += changed.len();
        let findings = changed.iter().filter(|then| **then == Status::Accepted).count();
        if findings > 0 && returned.meaning != Some(Meaning::Resolved) {
            review.remarks.push(Remark::Reopened { title, word, findings });
        } else if !reasons.is_empty() {
            review.remarks.push(Remark::LeftOpen { title, word, reasons });
        }
        Ok(())
    }

    /// Accepts or resolves a finding, or tells why it stays open.
    fn close_by(&mut self, returned: &Return<'_>, guid: Uuid, id: Uuid, site: &dyn Site) -> Result<Option<String>> {
        let mut finding = self.findings[&id].clone();
        let is_accepting = returned.meaning == Some(Meaning::Accepted);
        // Whoever has accepted it may say later that it will be fixed after all.
        let takes_back = |last: &Event| {
            !is_accepting && returned.dated.is_some() && !is_older(returned, last) && is_own(returned, last)
        };
        if finding.status == Status::Accepted && self.history.decisions.get(&id).is_some_and(takes_back) {
            finding.forget_verdict();
            finding.status = Status::Open;
        }
        if finding.accepted_as.is_some() || finding.status == Status::Resolved && !is_accepting {
            return Ok(None);
        }
        let left_open =
            |reason: String| finding.status.is_pending().then(|| format!("{}: {reason}", finding.seen.labels()));
        let shown: Option<Vec<&Sighting>> = returned.sendings.iter().map(|sending| sending.shown.get(&id)).collect();
        let Some(shown) = shown else { return Ok(left_open(UNSEEN.to_owned())) };
        if returned
            .sendings
            .iter()
            .any(|sending| is_echo(returned, sending) || self.is_overruled(returned, sending, id))
        {
            return Ok(left_open(OVERRULED.to_owned()));
        }
        let event = |finding: &Finding, kind: Kind, seen: &Sighting| {
            returned.signed(Event {
                guid: Some(guid),
                group_id: Some(returned.topic),
                ..Event::about(finding, kind, self.now).showing(seen)
            })
        };
        // One that is not found at present is held against its verdict when it comes back.
        if finding.status.is_pending() || shown.iter().any(|seen| *seen != shown[0]) {
            for seen in &shown {
                let verdict = Verdict { seen, size: None, tolerance: finding.tolerance };
                if let Some(difference) = verdict.difference(&finding.seen, site)? {
                    let reason = format!("{difference} since the topic was sent");
                    self.log(Event { text: Some(reason.clone()), ..event(&finding, Kind::Outdated, seen) });
                    return Ok(left_open(reason));
                }
            }
        }
        let least =
            shown.iter().min_by(|a, b| a.size.unwrap_or(0.0).total_cmp(&b.size.unwrap_or(0.0))).unwrap_or(&shown[0]);
        let event = event(&finding, if is_accepting { Kind::Accepted } else { Kind::Fixed }, least);
        if is_accepting {
            finding.accept((*least).clone());
        }
        if finding.status.is_pending() {
            finding.status = if is_accepting { Status::Accepted } else { Status::Resolved };
            finding.note = (!is_accepting).then(|| "said to be fixed; the next run will tell".to_owned());
        }
        self.findings.insert(id, finding);
        self.log(event);
        Ok(None)
    }

    /// Whether somebody has opened a finding again, later than this answer can be known to be.
    fn is_overruled(&self, returned: &Return<'_>, sending: &Sending, id: Uuid) -> bool {
        let Some(last) = self.history.decisions.get(&id).filter(|last| last.kind == Kind::Reopened) else {
            return false;
        };
        // A copy that still has the status of the last answer says nothing new.
        let is_unchanged = |earlier: &Event| {
            earlier.at < last.at
                && earlier.text.as_deref().is_some_and(|word| plain(word) == plain(&returned.answer.status))
        };
        if last.at > sending.at && self.history.last_answers.get(&returned.topic).is_some_and(is_unchanged) {
            return true;
        }
        match returned.dated {
            Some(_) => is_older(returned, last),
            // Answers that are all without dates count in the order in which they come.
            None => (last.guid.is_none() || last.dated.is_some()) && last.at > sending.at,
        }
    }

    /// Whether an answer may have been given after a decision, though their dates say otherwise. Clocks err, and
    /// programs leave out the zone.
    fn may_be_later(&self, returned: &Return<'_>, decision: &Event) -> bool {
        let has_false_date = decision.dated > Some(decision.at) && returned.dated <= Some(self.now);
        has_false_date || returned.sendings.iter().all(|sending| sending.at > decision.at)
    }

    fn reopen_by(&mut self, returned: &Return<'_>, guid: Uuid, id: Uuid) {
        let last = self.history.decisions.get(&id);
        let is_stale = last.is_some_and(|last| is_older(returned, last) && !self.may_be_later(returned, last));
        let mut reopenings = returned.sendings.iter().map(|sending| is_reopening(returned, sending, id, last));
        let is_meant =
            if returned.meaning == Some(Meaning::Reopened) { reopenings.any(|is| is) } else { reopenings.all(|is| is) };
        if is_stale || !is_meant {
            return;
        }
        let was_said_fixed = last.is_some_and(|last| last.kind == Kind::Fixed);
        let Some(finding) = self.findings.get_mut(&id) else { return };
        if finding.status == Status::Accepted || finding.status == Status::Resolved && was_said_fixed {
            finding.reopen(self.now, format!("its topic came back as {}", returned.answer.status));
        }
        finding.forget_verdict();
        let event = Event::about(finding, Kind::Reopened, self.now);
        self.log(returned.signed(Event { guid: Some(guid), group_id: Some(returned.topic), ..event }));
    }
}

fn is_echo(returned: &Return<'_>, sending: &Sending) -> bool {
    sending.outgoing.status != OPEN || returned.has_status_of(sending)
}

/// Whether an answer is known to have been given before a decision. One that came undated has no known time.
fn is_older(returned: &Return<'_>, decision: &Event) -> bool {
    let decided = if decision.guid.is_some() { decision.dated } else { Some(decision.at) };
    returned.dated.zip(decided).is_some_and(|(given, decided)| given.as_second() < decided.as_second())
}

/// A topic that is open was open for most of its readers, and their copies must not undo what one of them decided.
fn is_reopening(returned: &Return<'_>, sending: &Sending, id: Uuid, last: Option<&Event>) -> bool {
    if sending.outgoing.status != OPEN {
        return true;
    }
    let closing =
        last.filter(|last| last.guid.is_some() && last.group_id == Some(returned.topic) && last.kind != Kind::Reopened);
    if sending.outgoing.accepted.contains(&id) && closing.is_none_or(|closing| closing.at < sending.at) {
        false
    } else if returned.meaning == Some(Meaning::Reopened) {
        true
    } else if returned.has_status_of(sending) {
        returned.dated.is_some() && closing.is_some_and(|closing| is_own(returned, closing))
    } else {
        // Some programs call every open topic Active. A word that had to be explained was chosen by somebody.
        closing.is_some() || returned.is_explained && returned.dated.is_some()
    }
}

/// Whether a decision came in this topic, and from the author of the answer.
fn is_own(returned: &Return<'_>, decision: &Event) -> bool {
    let is_by_its_author = returned.answer.modifier.is_none() || decision.author == returned.answer.modifier;
    decision.guid.is_some() && decision.group_id == Some(returned.topic) && is_by_its_author
}
