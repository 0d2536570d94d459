//! What a rule finds.

use pgbody_geometry::{Aabb, Vec3};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use uuid::Uuid;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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
}

/// An element, as it was when it was last found.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Subject {
    pub id: i64,
    pub model: Option<String>,
    pub global_id: Option<String>,
    pub class: Option<String>,
    pub name: Option<String>,
    pub storey: Option<String>,
    /// Why its shape cannot be fully trusted.
    pub problem: Option<String>,
    #[serde(rename = "box")]
    pub corners: Option<[f64; 6]>,
    #[serde(skip_serializing)]
    pub systems: Vec<String>,
    /// Whether it is part of a network of ducts, pipes or cables.
    #[serde(skip_serializing)]
    pub is_service: bool,
}

impl Subject {
    pub fn bounds(&self) -> Aabb {
        self.corners.map_or(Aabb::EMPTY, |corners| Aabb {
            min: Vec3::from_slice(&corners),
            max: Vec3::from_slice(&corners[3..]),
        })
    }

    /// What it is known by from one import to the next.
    pub fn identity(&self) -> String {
        format!("{:?} {}", self.model, self.global_id.clone().unwrap_or_else(|| self.id.to_string()))
    }

    pub fn label(&self) -> String {
        crate::output::label(self.class.as_ref(), self.global_id.as_ref(), self.name.as_ref())
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Finding {
    pub id: Uuid,
    pub status: Status,
    pub group_id: Uuid,
    pub group_title: String,
    pub a: Arc<Subject>,
    pub b: Option<Arc<Subject>>,
    /// A rule in SQL tells only that two are equal.
    pub relation: Option<String>,
    /// In metres: the depth of a clash, or by how much a clearance is missed.
    pub size: Option<f64>,
    pub gap: Option<f64>,
    pub point: Option<[f64; 3]>,
    pub comment: Option<String>,
    /// What the last run has to say about it.
    pub note: Option<String>,
    pub accepted_size: Option<f64>,
    /// `None` before it is stored.
    pub first_seen: Option<String>,
}

impl Finding {
    pub fn subjects(&self) -> impl Iterator<Item = &Arc<Subject>> + Clone {
        [&self.a].into_iter().chain(&self.b)
    }

    pub fn spot(&self) -> Vec3 {
        self.point.map_or(Vec3::ZERO, Vec3::from)
    }
}

/// Of one rule.
pub struct Outcome {
    pub rule: String,
    /// What was checked, and what was ignored.
    pub scope: String,
    /// Those that were found, and those that this run resolved. Each group is together, what is new comes first.
    pub findings: Vec<Finding>,
}

impl Outcome {
    pub fn groups(&self) -> impl Iterator<Item = &[Finding]> {
        self.findings.chunk_by(|a, b| a.group_id == b.group_id)
    }

    pub fn count(&self, status: Status) -> usize {
        self.findings.iter().filter(|finding| finding.status == status).count()
    }

    pub fn sort(&mut self) {
        let rank = |finding: &Finding| {
            (finding.status, !pgbody_geometry::sortable_bits(finding.size.unwrap_or(0.0)), finding.id)
        };
        self.findings.sort_by_key(rank);
        let mut order = rustc_hash::FxHashMap::default();
        for (position, finding) in self.findings.iter().enumerate() {
            order.entry(finding.group_id).or_insert(position);
        }
        self.findings.sort_by_key(|finding| order[&finding.group_id]);
    }
}
