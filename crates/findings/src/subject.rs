//! An element, as it was when it was found.

use pgbody_geometry::{Aabb, Vec3};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Subject {
    pub id: i64,
    pub model: Option<String>,
    /// What its model was called when it was last found, if that has changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub former_model: Option<String>,
    pub global_id: Option<String>,
    pub class: Option<String>,
    pub name: Option<String>,
    /// A room has its number as its name, and its name here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub long_name: Option<String>,
    pub storey: Option<String>,
    /// Why its shape cannot be fully trusted.
    pub problem: Option<String>,
    #[serde(rename = "box")]
    pub corners: Option<[f64; 6]>,
    /// In order. `None` where they are not known.
    pub systems: Option<Vec<String>>,
    /// Whether it is part of a network of ducts, pipes or cables.
    pub is_service: bool,
    /// As the table of severities sorts it.
    pub trade: Option<String>,
    pub part: Option<String>,
    /// Whether it is a mesh that encloses nothing, or not all that it should.
    pub is_open: bool,
    pub volume: Option<f64>,
    /// Twice its volume over its area: that of a plate, or the radius of a bar.
    pub thickness: Option<f64>,
}

/// What an element is known by from one import to the next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Identity<'a> {
    global_id: Option<&'a str>,
    model: Option<&'a str>,
    /// Counts only where there is no GlobalId.
    id: i64,
}

impl std::fmt::Display for Identity<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.global_id {
            Some(global_id) => write!(out, "{:?} {global_id}", self.model),
            None => write!(out, "{:?} {}", self.model, self.id),
        }
    }
}

impl Subject {
    pub fn bounds(&self) -> Aabb {
        self.corners.map_or(Aabb::EMPTY, |corners| Aabb {
            min: Vec3::from_slice(&corners),
            max: Vec3::from_slice(&corners[3..]),
        })
    }

    pub fn identity(&self) -> Identity<'_> {
        let global_id = self.global_id.as_deref();
        Identity { model: self.model.as_deref(), global_id, id: if global_id.is_some() { 0 } else { self.id } }
    }

    pub fn label(&self) -> String {
        pgbody_words::label(self.class.as_ref(), self.global_id.as_ref(), self.name.as_ref())
    }

    pub fn shares_system_with(&self, other: &Self) -> bool {
        self.systems.iter().flatten().any(|system| other.systems.iter().flatten().any(|own| own == system))
    }

    /// Services of two systems, such as supply and exhaust, count as two trades.
    pub fn is_of_trade(&self, other: &Self) -> bool {
        let has_systems = |own: &Self| own.is_service && own.systems.iter().flatten().next().is_some();
        self.trade == other.trade && (!has_systems(self) || !has_systems(other) || self.shares_system_with(other))
    }

    /// Whether a person who saw one would take the other for it. Some programs give new GlobalIds at each export.
    pub fn passes_for(&self, other: &Self) -> bool {
        let has_name = self.lasting_name() == other.lasting_name();
        let has_systems = self.systems.is_none() || other.systems.is_none() || self.systems == other.systems;
        let has_id = self.global_id == other.global_id && (self.global_id.is_some() || self.id == other.id);
        self.class == other.class && if has_id { has_name || has_systems } else { has_name && has_systems }
    }

    /// Without the number that many programs put after family and type.
    fn lasting_name(&self) -> &str {
        let name = self.name.as_deref().unwrap_or_default();
        match name.rsplit_once(':') {
            Some((start, number)) if number.len() >= 5 && number.bytes().all(|digit| digit.is_ascii_digit()) => start,
            _ => name,
        }
    }
}
