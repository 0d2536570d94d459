//! The events that later ones depend on, by what they are about.

use crate::event::{Event, Kind};
use crate::group::Settings;
use crate::sighting::Sighting;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use uuid::Uuid;

/// The findings that a topic showed, each as it was.
pub type Shown = BTreeMap<Uuid, Sighting>;

#[derive(Default)]
pub struct History {
    /// By topic, the earliest first.
    sendings: FxHashMap<Uuid, Vec<Event>>,
    pub shown: FxHashMap<Uuid, Shown>,
    pub answers: FxHashSet<Uuid>,
    /// By topic.
    pub last_answers: FxHashMap<Uuid, Event>,
    /// What the answers to each topic came with.
    settings: FxHashMap<Uuid, Vec<Settings>>,
    /// The last that a person decided, by finding.
    pub decisions: FxHashMap<Uuid, Event>,
    /// By finding, or by topic where it had none.
    comments: FxHashMap<Uuid, Vec<Event>>,
    /// The rules and the SQL of sets that have selected something.
    pub sets: FxHashSet<(String, String)>,
    /// The rules that have had such a set.
    pub rules: FxHashSet<String>,
    pub former_models: FxHashSet<String>,
}

impl History {
    pub fn add(&mut self, event: Event) {
        let [finding, group, guid] = [event.finding_id, event.group_id, event.guid].map(Option::unwrap_or_default);
        match event.kind {
            Kind::Topic => self.sendings.entry(group).or_default().push(event),
            Kind::Sent => self.shown.entry(guid).or_default().extend(event.seen.map(|seen| (finding, seen))),
            Kind::Answer => {
                self.answers.insert(guid);
                self.settings.entry(group).or_default().extend(event.outgoing.clone().and_then(|own| own.settings));
                self.last_answers.insert(group, event);
            }
            Kind::Accepted | Kind::Reopened | Kind::Fixed => _ = self.decisions.insert(finding, event),
            Kind::Comment => self.comments.entry(event.finding_id.unwrap_or(group)).or_default().push(event),
            Kind::Selected => {
                self.rules.extend(event.rule.clone());
                self.sets.extend(event.rule.zip(event.text));
            }
            Kind::Renamed => self.former_models.extend(event.text),
            Kind::Reused => _ = self.former_models.remove(&event.text.unwrap_or_default()),
            Kind::Found | Kind::Changed | Kind::Lapsed | Kind::Gone | Kind::Outdated | Kind::Unknown => {}
        }
    }

    pub fn sendings(&self, topic: Uuid) -> &[Event] {
        self.sendings.get(&topic).map_or(&[], Vec::as_slice)
    }

    pub fn answered_settings(&self, topic: Uuid) -> Vec<&Settings> {
        self.settings.get(&topic).into_iter().flatten().collect()
    }

    pub fn comments(&self, about: Uuid) -> &[Event] {
        self.comments.get(&about).map_or(&[], Vec::as_slice)
    }
}
