//! Something that was found, sent, said or decided.

use crate::finding::Finding;
use crate::group::Settings;
use crate::sighting::Sighting;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// A run found it, for the first time or again.
    #[default]
    Found,
    /// A run found it otherwise than before.
    Changed,
    /// A run found more than its verdict covers.
    Lapsed,
    /// A run no longer found it.
    Gone,
    /// A topic went out. `guid` stands for what it showed.
    Topic,
    /// It was part of what the topics with this `guid` showed.
    Sent,
    /// A topic came back. `guid` stands for its content.
    Answer,
    /// `guid` is the comment's.
    Comment,
    Accepted,
    Reopened,
    /// A person said that it is resolved.
    Fixed,
    /// A verdict came for something else than what is there.
    Outdated,
    /// A set of a rule selected elements. `text` is its SQL.
    Selected,
    /// `text` is the model's former name.
    Renamed,
    /// `text` is a former name that a model has again.
    Reused,
    /// Of a later release.
    #[serde(other)]
    Unknown,
}

/// How a topic went out. An answer has only the settings that it came with.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Outgoing {
    pub status: String,
    pub viewpoint: Uuid,
    /// `None` where they are not known.
    pub settings: Option<Settings>,
    /// Its findings, and those of them that were accepted already.
    pub findings: Vec<Uuid>,
    pub accepted: Vec<Uuid>,
    /// Stands for the words of a topic that did not go out, but came in from another program.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wording: Option<Uuid>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Event {
    pub at: Timestamp,
    pub kind: Kind,
    pub rule: Option<String>,
    pub finding_id: Option<Uuid>,
    pub group_id: Option<Uuid>,
    /// `None` stands for the database role that stores it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub author: Option<String>,
    /// When its author said it, where that came in a file and is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dated: Option<Timestamp>,
    /// When a comment got this wording, where that was later.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edited: Option<Timestamp>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    pub size: Option<f64>,
    pub place: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seen: Option<Sighting>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guid: Option<Uuid>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outgoing: Option<Outgoing>,
}

impl Event {
    pub fn new(kind: Kind, at: Timestamp) -> Self {
        Self { kind, at, ..Self::default() }
    }

    /// At the size and place that it has.
    pub fn about(finding: &Finding, kind: Kind, at: Timestamp) -> Self {
        Self {
            rule: Some(finding.rule.clone()),
            finding_id: Some(finding.id),
            group_id: Some(finding.group_id),
            size: finding.seen.size,
            place: finding.seen.point,
            ..Self::new(kind, at)
        }
    }

    pub(crate) fn showing(self, seen: &Sighting) -> Self {
        Self { size: seen.size, place: seen.point, seen: Some(seen.clone()), ..self }
    }
}
