//! A problem, followed from one run to the next.

use crate::sighting::Sighting;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use uuid::Uuid;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    #[default]
    New,
    Open,
    Accepted,
    Resolved,
}

impl Status {
    pub const ALL: [Self; 4] = [Self::New, Self::Open, Self::Accepted, Self::Resolved];

    pub fn name(self) -> &'static str {
        ["new", "open", "accepted", "resolved"][self as usize]
    }

    /// Whether it waits for somebody.
    pub fn is_pending(self) -> bool {
        self <= Self::Open
    }
}

/// The worst is the least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Critical,
    #[default]
    Major,
    Minor,
}

impl Severity {
    pub const ALL: [Self; 3] = [Self::Critical, Self::Major, Self::Minor];

    pub fn name(self) -> &'static str {
        ["critical", "major", "minor"][self as usize]
    }
}

impl std::str::FromStr for Severity {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::ALL
            .into_iter()
            .find(|own| own.name().eq_ignore_ascii_case(text))
            .ok_or("expected critical, major or minor")
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Finding {
    pub id: Uuid,
    pub rule: String,
    /// What else its rule has been called, where that is named for a model that was renamed.
    pub rule_aliases: Vec<String>,
    /// That of its rule.
    pub tolerance: f64,
    pub status: Status,
    pub severity: Severity,
    pub group_id: Uuid,
    pub group_title: String,
    /// As it was last found.
    #[serde(flatten)]
    pub seen: Arc<Sighting>,
    /// What the author of its verdict saw. It is kept while the finding is not found, and never while it is open.
    pub accepted_as: Option<Arc<Sighting>>,
    pub accepted_size: Option<f64>,
    pub comment: Option<String>,
    /// What the last run has to say about it.
    pub note: Option<String>,
    pub first_seen: Timestamp,
    pub last_seen: Timestamp,
    pub opened_at: Timestamp,
}

impl Finding {
    pub(crate) fn accept(&mut self, seen: Sighting) {
        self.accepted_size = seen.size;
        self.accepted_as = Some(Arc::new(seen));
    }

    pub(crate) fn forget_verdict(&mut self) {
        self.accepted_as = None;
        self.accepted_size = None;
    }

    pub(crate) fn reopen(&mut self, at: Timestamp, note: String) {
        self.forget_verdict();
        self.status = Status::Open;
        self.opened_at = at;
        self.note = Some(note);
    }
}
