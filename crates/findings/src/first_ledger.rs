//! The history that release 0.2.0 did not keep, as far as its rows tell it.

use crate::event::{Event, Kind, Outgoing};
use crate::finding::{Finding, Status};
use crate::ledger::Ledger;
use crate::topic::OPEN;
use jiff::Timestamp;
use pgbody_words::escaped;
use uuid::Uuid;

/// That release sent all the comments of a finding as one, by this author and under this GUID.
pub const BLOCK_AUTHOR: &str = "pgbody";

pub fn block_guid(topic: Uuid, text: &str) -> Uuid {
    Uuid::new_v5(&topic, escaped(text).split_whitespace().collect::<String>().as_bytes())
}

impl Ledger {
    /// Any of its runs may have written an archive. That of the last showed what the rows hold.
    pub fn begin_history(&mut self) {
        for (topic, members) in self.members() {
            let findings: Vec<Finding> = members.iter().map(|id| self.findings[id].clone()).collect();
            for finding in &findings {
                self.begin_history_of(finding);
            }
            let (first, last) = findings.iter().fold((Timestamp::MAX, Timestamp::MIN), |(first, last), finding| {
                (first.min(finding.first_seen), last.max(finding.last_seen))
            });
            let viewpoint = Uuid::new_v5(&topic, b"\0viewpoint");
            let outgoing = Outgoing { status: OPEN.to_owned(), viewpoint, ..Outgoing::default() };
            if first < last {
                // Stands for the earlier ones, which had the same viewpoint and showed nobody knows what.
                let earlier = Event::new(Kind::Topic, Timestamp::UNIX_EPOCH);
                self.log(Event { group_id: Some(topic), outgoing: Some(outgoing.clone()), ..earlier });
            }
            let settings = Some(self.groups[&topic].settings.clone());
            self.note_shown(topic, &findings, Outgoing { settings, ..outgoing }, last);
        }
    }

    fn begin_history_of(&mut self, finding: &Finding) {
        self.log(Event::about(finding, Kind::Found, finding.first_seen));
        if let Some(text) = finding.comment.clone().filter(|text| !text.trim().is_empty()) {
            let (guid, author) = (Some(block_guid(finding.group_id, &text)), Some(BLOCK_AUTHOR.to_owned()));
            self.log(Event {
                guid,
                author,
                text: Some(text),
                ..Event::about(finding, Kind::Comment, finding.last_seen)
            });
        }
        match finding.status {
            Status::Accepted => {
                self.log(Event::about(finding, Kind::Accepted, finding.last_seen).showing(&finding.seen))
            }
            Status::Resolved => self.log(Event::about(finding, Kind::Gone, finding.last_seen)),
            Status::New | Status::Open => {}
        }
    }
}
