//! Takes each comment once.

use super::sending::Return;
use crate::event::{Event, Kind};
use crate::first_ledger::{BLOCK_AUTHOR, block_guid};
use crate::ledger::Ledger;
use crate::topic::{Comment, copy_guid};
use uuid::Uuid;

impl Ledger {
    /// Returns how many were new.
    pub(super) fn take_comments(&mut self, returned: &Return<'_>) -> usize {
        let (topic, ids) = (returned.topic, returned.findings());
        let mut count = 0;
        for comment in &returned.answer.comments {
            let about = ids.iter().chain(returned.members).chain([&topic]);
            let is_known = about.flat_map(|id| self.history.comments(*id)).any(|known| is_same(known, comment, topic));
            if is_known || comment.guid == block_guid(topic, &comment.text) {
                continue;
            }
            count += 1;
            let said = |event: Event| Event {
                author: comment.author.clone(),
                dated: comment.date,
                edited: comment.edited,
                text: Some(comment.text.clone()),
                guid: Some(comment.guid),
                ..event
            };
            if ids.is_empty() {
                self.log(said(Event { group_id: Some(topic), ..Event::new(Kind::Comment, self.now) }));
            }
            for id in &ids {
                let Some(finding) = self.findings.get_mut(id) else { continue };
                let earlier = finding.comment.take().filter(|text| !text.is_empty());
                finding.comment = Some(earlier.map(|text| text + "\n").unwrap_or_default() + &line(comment));
                let event = Event::about(finding, Kind::Comment, self.now);
                self.log(said(event));
            }
        }
        count
    }
}

/// As it stands in the findings' own column.
fn line(comment: &Comment) -> String {
    match &comment.author {
        Some(author) => format!("{author}: {}", comment.text),
        None => comment.text.clone(),
    }
}

/// Programs change blanks and the precision of dates, and some give new GUIDs.
fn is_same(known: &Event, comment: &Comment, topic: Uuid) -> bool {
    let letters = |text: &str| text.replace(|letter: char| letter.is_whitespace() || letter.is_control(), "");
    let (guid, text) = (known.guid.unwrap_or_default(), known.text.as_deref().unwrap_or_default());
    let has_guid = comment.guid == guid || comment.guid == copy_guid(topic, guid);
    let has_date = comment.date.is_some_and(|date| date.as_second() == known.dated.unwrap_or(known.at).as_second());
    let is_in_block = known.author.as_deref() == Some(BLOCK_AUTHOR)
        && format!("\n{text}\n").contains(&format!("\n{}\n", line(comment)));
    is_in_block || (has_guid || has_date && known.author == comment.author) && letters(text) == letters(&comment.text)
}
