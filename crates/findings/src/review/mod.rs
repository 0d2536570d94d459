//! Takes in the topics that come back, and those of other programs.

mod comments;
mod foreign;
mod meaning;
mod sending;
mod settings;
mod summary;
mod verdicts;

pub use meaning::{Meaning, Meanings};
pub use summary::{Remark, Review};

use crate::bcf::{Answer, Stamp};
use crate::event::{Event, Kind, Outgoing};
use crate::ledger::Ledger;
use crate::site::Site;
use anyhow::Result;
use foreign::{Adoption, Foreign};
use sending::Return;
use uuid::Uuid;

impl Ledger {
    /// Topics of other programs become findings of `foreign_rule`, if there is one.
    pub fn review(
        &mut self,
        answers: &[Answer],
        meanings: &Meanings,
        foreign_rule: Option<&str>,
        site: &dyn Site,
        review: &mut Review,
    ) -> Result<()> {
        let mut members = self.members();
        let mut foreign = Vec::new();
        for answer in answers {
            review.groups.insert(answer.topic);
            review.newest = review.newest.max(answer.modified.or(answer.created));
            let own = members.get(&answer.topic).map_or(&[][..], Vec::as_slice);
            if self.is_ours(answer, own) {
                review.ours += 1;
                self.take(&Return::new(self, answer, own, meanings), site, review)?;
            } else if Stamp::of(&answer.description).is_some() {
                review.note_other_table();
            } else {
                let subjects = site.with_global_ids(&answer.global_ids)?;
                if foreign_rule.is_none() || subjects.is_empty() {
                    let (topic, title) = (answer.topic, answer.settings.title.clone());
                    review.remarks.push(Remark::NotOurs { topic, title, elements: subjects.len() });
                } else {
                    foreign.push(Foreign { answer, subjects });
                }
            }
        }
        let topics = self.groups_for(&foreign, &members);
        for (foreign, topic) in foreign.into_iter().zip(topics) {
            let answer = foreign.answer;
            review.adopted += 1;
            review.groups.insert(topic);
            let earlier = members.remove(&topic).unwrap_or_default();
            let is_repeated = self.history.answers.contains(&identity(answer, meanings.of(&answer.status)));
            if is_repeated && !earlier.iter().any(|id| self.was_left_out(id)) {
                review.repeated += 1;
                continue;
            }
            let adoption = Adoption {
                topic,
                rule: foreign_rule.unwrap_or_default(),
                earlier,
                meaning: meanings.of(&answer.status),
            };
            let ids = self.adopt(foreign, &adoption, site, review)?;
            if !is_repeated {
                self.take(&Return::to_latest(self, answer, topic, &ids, meanings), site, review)?;
            }
        }
        self.follow_groups();
        Ok(())
    }

    fn take(&mut self, returned: &Return<'_>, site: &dyn Site, review: &mut Review) -> Result<()> {
        let Return { answer, topic, meaning, .. } = *returned;
        let comments = self.take_comments(returned);
        review.comments += comments;
        let title = self.groups[&topic].settings.title.clone();
        if meaning.is_none() && !returned.is_as_sent() {
            review.remarks.push(Remark::UnknownStatus { title, word: answer.status.clone() });
        }
        let guid = identity(answer, meaning);
        if self.history.answers.contains(&guid) {
            review.repeated += 1;
            return Ok(());
        }
        if !self.history.answers.contains(&identity(answer, None)) {
            self.take_settings(returned, review);
        }
        self.take_verdict(returned, guid, comments > 0, site, review)?;
        let outgoing = Some(Outgoing { settings: Some(answer.settings.clone()), ..Outgoing::default() });
        let event = Event { group_id: Some(topic), guid: Some(guid), outgoing, ..Event::new(Kind::Answer, self.now) };
        self.log(returned.signed(Event { text: Some(answer.status.clone()), ..event }));
        Ok(())
    }
}

/// A word that is explained only later makes it another answer.
fn identity(answer: &Answer, meaning: Option<Meaning>) -> Uuid {
    Uuid::new_v5(&answer.digest, format!("{meaning:?}").as_bytes())
}
