//! The findings of one cause, and what people have settled about them.

use crate::finding::Severity;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

/// What travels with a topic, and may be changed on the way.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub title: String,
    pub assignee: Option<String>,
    pub priority: Option<String>,
    /// As ISO 8601.
    pub due: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Group {
    pub id: Uuid,
    /// `None` before it is stored.
    pub number: Option<i64>,
    #[serde(flatten)]
    pub settings: Settings,
    pub severity: Severity,
    /// What the last run would have them be. Where the others differ, a person has set them.
    pub given_title: String,
    pub given_severity: Severity,
}

impl Group {
    pub(crate) fn new(id: Uuid) -> Self {
        Self { id, ..Self::default() }
    }

    /// Takes what a run has to say, unless a person has said otherwise.
    pub(crate) fn describe(&mut self, title: String, severity: Severity) {
        if self.settings.title == self.given_title {
            self.settings.title.clone_from(&title);
        }
        if self.severity == self.given_severity {
            self.severity = severity;
        }
        self.given_title = title;
        self.given_severity = severity;
    }

    pub(crate) fn is_settled_by_hand(&self) -> bool {
        let given = Settings { title: self.given_title.clone(), ..Settings::default() };
        self.settings != given || self.severity != self.given_severity
    }

    /// Findings that change their group stay somebody's task. A group that ends also leaves the title that a person gave it.
    pub(crate) fn take_over(&mut self, left: &Self, has_ended: bool) {
        let (own, former) = (&mut self.settings, &left.settings);
        if has_ended && former.title != left.given_title && own.title == self.given_title {
            own.title.clone_from(&former.title);
        }
        own.assignee = own.assignee.take().or_else(|| former.assignee.clone());
        own.priority = own.priority.take().or_else(|| former.priority.clone());
        own.due = own.due.take().or_else(|| former.due.clone());
    }
}
