//! What a search finds.

use pgbody_geometry::Vec3;
use pgbody_picture::Figure;
use std::sync::Arc;

/// The columns that describe an element, where a set has them.
pub const DETAILS: [&str; 6] = ["id", "model", "global_id", "class", "name", "storey"];

pub struct Party {
    pub details: [String; DETAILS.len()],
    /// Why its shape cannot be fully trusted.
    pub doubt: Option<String>,
    /// Only where the pair gets a picture.
    pub figure: Option<Arc<Figure>>,
}

impl Party {
    pub fn detail(&self, column: &str) -> &str {
        DETAILS.iter().position(|known| *known == column).map_or("", |index| &self.details[index])
    }
}

pub struct Clash {
    pub parties: [Party; 2],
    pub relation: String,
    pub depth: f64,
    pub gap: f64,
    pub volume: f64,
    pub location: Vec3,
}
