//! A group as it goes out to another program, and the note that is kept of it.

use crate::event::{Event, Kind, Outgoing};
use crate::finding::{Finding, Status};
use crate::group::Group;
use crate::ledger::Ledger;
use crate::outcome::{Outcome, groups_of};
use jiff::Timestamp;
use pgbody_geometry::Aabb;
use rustc_hash::FxHashSet;
use uuid::Uuid;

pub const OPEN: &str = "Open";
pub const CLOSED: &str = "Closed";
pub const RESOLVED: &str = "Resolved";
/// A topic of more findings, which lie all over the building, shows the worst.
const MOST_IN_VIEW: usize = 100;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Comment {
    pub guid: Uuid,
    pub author: Option<String>,
    pub date: Option<Timestamp>,
    /// When it got this wording, where that was later.
    pub edited: Option<Timestamp>,
    pub text: String,
}

pub struct Topic {
    pub group: Group,
    pub status: &'static str,
    /// Never none. Resolved ones are shown only where the whole group is.
    pub findings: Vec<Finding>,
    pub comments: Vec<Comment>,
}

impl Topic {
    /// The space that its viewpoint shows.
    pub fn space(&self) -> Aabb {
        let all = self.findings.iter().fold(Aabb::EMPTY, |all, finding| all.union(&finding.seen.close_up()));
        if self.findings.len() > MOST_IN_VIEW { self.findings[0].seen.close_up() } else { all }
    }

    pub fn digest(&self) -> Uuid {
        digest(self.group.id, self.findings.iter())
    }
}

/// Stands for what a topic with these findings shows.
pub fn digest<'a>(topic: Uuid, findings: impl Iterator<Item = &'a Finding>) -> Uuid {
    let present = findings.filter(|finding| finding.status != Status::Resolved);
    let mut lines: Vec<String> = present.map(|own| format!("{} {}\n", own.id, own.seen.fingerprint())).collect();
    lines.sort();
    Uuid::new_v5(&topic, lines.concat().as_bytes())
}

/// That of a comment in a second topic of one archive, after its group was split.
pub fn copy_guid(topic: Uuid, comment: Uuid) -> Uuid {
    Uuid::new_v5(&topic, comment.as_bytes())
}

impl Ledger {
    /// One for each group of the outcomes. The status is that of the whole group, also where they have only a part.
    pub fn topics<'a>(&self, outcomes: impl IntoIterator<Item = &'a Outcome>) -> Vec<Topic> {
        let members = self.members();
        let (mut topics, mut used) = (Vec::new(), FxHashSet::default());
        for chosen in groups_of(outcomes) {
            let id = chosen[0].group_id;
            // A group that was merged into another has none of its own.
            let members =
                members.get(&id).cloned().unwrap_or_else(|| chosen.iter().map(|finding| finding.id).collect());
            let status = match members.iter().map(|member| self.findings[member].status).min() {
                Some(Status::Resolved) => RESOLVED,
                Some(Status::Accepted) => CLOSED,
                _ => OPEN,
            };
            let is_shown = |finding: &&Finding| status == RESOLVED || finding.status != Status::Resolved;
            let findings: Vec<Finding> = chosen.iter().filter(is_shown).cloned().collect();
            if !findings.is_empty() && used.insert(id) {
                let mut comments = self.comments(id, &members);
                for comment in &mut comments {
                    if !used.insert(comment.guid) {
                        comment.guid = copy_guid(id, comment.guid);
                    }
                }
                topics.push(Topic { group: self.groups[&id].clone(), status, findings, comments });
            }
        }
        topics
    }

    /// The earliest first, each in its latest wording.
    fn comments(&self, topic: Uuid, members: &[Uuid]) -> Vec<Comment> {
        let mut events: Vec<&Event> =
            members.iter().chain([&topic]).flat_map(|id| self.history.comments(*id)).collect();
        events.sort_by_key(|event| std::cmp::Reverse((event.edited, event.at)));
        let mut known = FxHashSet::default();
        events.retain(|event| known.insert(event.guid));
        events.sort_by_key(|event| event.dated.unwrap_or(event.at));
        let comment = |event: &Event| Comment {
            guid: event.guid.unwrap_or_default(),
            author: event.author.clone(),
            date: Some(event.dated.unwrap_or(event.at)),
            edited: event.edited,
            text: event.text.clone().unwrap_or_default(),
        };
        events.into_iter().map(comment).collect()
    }

    /// The groups that are resolved, and whose topic is out and has not said so yet. One that was merged into another
    /// ends with the findings that it last showed.
    pub fn unsent_resolutions(&self) -> Vec<Outcome> {
        let (members, mut outcomes) = (self.members(), Vec::new());
        for &group in self.groups.keys() {
            let last = self.history.sendings(group).last().and_then(|event| event.outgoing.as_ref());
            let Some(last) = last.filter(|last| last.status != RESOLVED) else { continue };
            let findings = members.get(&group).unwrap_or(&last.findings).iter().filter_map(|id| self.findings.get(id));
            if findings.clone().all(|finding| finding.status == Status::Resolved)
                && let Some(first) = findings.clone().next()
            {
                let findings = findings.map(|finding| Finding { group_id: group, ..finding.clone() }).collect();
                outcomes.push(Outcome { rule: first.rule.clone(), findings, ..Outcome::default() });
            }
        }
        outcomes
    }

    /// Remembers what a topic shows, for when it comes back.
    pub fn note_sending(&mut self, topic: &Topic, viewpoint: Uuid) {
        let outgoing = Outgoing {
            status: topic.status.to_owned(),
            viewpoint,
            settings: Some(topic.group.settings.clone()),
            ..Outgoing::default()
        };
        self.note_shown(topic.group.id, &topic.findings, outgoing, self.now);
    }

    pub(crate) fn note_shown(&mut self, topic: Uuid, findings: &[Finding], mut outgoing: Outgoing, at: Timestamp) {
        let guid = Some(digest(topic, findings.iter()));
        if self.history.sendings(topic).iter().all(|earlier| earlier.guid != guid) {
            for finding in findings.iter().filter(|finding| finding.status != Status::Resolved) {
                self.log(Event { guid, ..Event::about(finding, Kind::Sent, at).showing(&finding.seen) });
            }
        }
        outgoing.findings = findings.iter().map(|own| own.id).collect();
        outgoing.accepted = findings.iter().filter(|own| own.status == Status::Accepted).map(|own| own.id).collect();
        self.log(Event { group_id: Some(topic), guid, outgoing: Some(outgoing), ..Event::new(Kind::Topic, at) });
    }
}
