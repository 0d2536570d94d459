//! Takes the title, assignee, priority and due date that somebody has changed.

use super::sending::Return;
use super::summary::{Remark, Review};
use crate::group::Settings;
use crate::ledger::Ledger;
use jiff::Timestamp;
use std::collections::BTreeSet;

type Getter = fn(&Settings) -> Option<&str>;
type Setter = fn(&mut Settings, String);

const TITLE: &str = "title";
const FIELDS: [(&str, Getter, Setter); 4] = [
    (TITLE, |own| Some(own.title.as_str()).filter(|title| !title.is_empty()), |own, value| own.title = value),
    ("assignee", |own| own.assignee.as_deref(), |own, value| own.assignee = Some(value)),
    ("priority", |own| own.priority.as_deref(), |own, value| own.priority = Some(value)),
    ("due date", |own| own.due.as_deref(), |own, value| own.due = Some(value)),
];

impl Ledger {
    /// What comes back must not undo what has been set here since it went out, nor what a later answer has set.
    pub(super) fn take_settings(&mut self, returned: &Return<'_>, review: &mut Review) {
        let last = self.history.last_answers.get(&returned.topic);
        let is_late = returned.dated.zip(last.and_then(|last| last.dated)).is_some_and(|(own, last)| own < last);
        let sent: Vec<&Settings> = returned.sendings.iter().filter_map(|own| own.outgoing.settings.as_ref()).collect();
        let answered = &self.history.answered_settings(returned.topic);
        // Its findings may be in other groups by now.
        let groups: BTreeSet<_> =
            returned.findings().iter().map(|id| self.findings[id].group_id).chain([returned.topic]).collect();
        let (mut has_changed, mut kept) = (false, Vec::new());
        for (name, get, set) in FIELDS {
            let has =
                |all: &[&Settings], value: &str| all.iter().any(|own| get(own).is_some_and(|own| is_same(own, value)));
            let is_known = name != TITLE || sent.len() == returned.sendings.len();
            let Some(given) = get(&returned.answer.settings).filter(|given| is_known && !has(&sent, given)) else {
                continue;
            };
            for id in groups.iter().filter(|&&id| name != TITLE || id == returned.topic) {
                let Some(group) = self.groups.get_mut(id) else { continue };
                let present = get(&group.settings).filter(|own| name != TITLE || *own != group.given_title);
                let is_free = match present {
                    Some(own) if is_same(own, given) || *id != returned.topic => continue,
                    Some(own) => !is_late && (has(&sent, own) || has(answered, own)),
                    None => true,
                };
                if is_free {
                    set(&mut group.settings, given.to_owned());
                    has_changed = true;
                } else {
                    kept.push(name);
                }
            }
        }
        review.settings += usize::from(has_changed);
        if !kept.is_empty() {
            review
                .remarks
                .push(Remark::SettingsKept { title: self.groups[&returned.topic].settings.title.clone(), names: kept });
        }
    }
}

fn is_same(sent: &str, given: &str) -> bool {
    match (sent.parse::<Timestamp>(), given.parse::<Timestamp>()) {
        (Ok(sent), Ok(given)) => sent.as_second() == given.as_second(),
        _ => pgbody_words::printable(sent).split_whitespace().eq(given.split_whitespace()),
    }
}
