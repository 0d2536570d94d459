//! The questions that only the building can answer.

use crate::sighting::Sighting;
use crate::subject::Subject;
use anyhow::Result;
use pgbody_geometry::{Aabb, Vec3};
use std::sync::Arc;

pub trait Site {
    /// Whether each element of a sighting is now within `reach` of a spot.
    fn is_near_all(&self, spot: Vec3, reach: f64, sighting: &Sighting) -> Result<bool>;

    /// Whether the two elements of a sighting clash, or come as close as it says, anywhere outside a box.
    fn meet_outside(&self, known: &Aabb, sighting: &Sighting) -> Result<bool>;

    /// The present elements that have the id of one of these, or its model and GlobalId.
    fn namesakes(&self, subjects: &[&Subject]) -> Result<Vec<Arc<Subject>>>;

    /// The present elements and objects that have one of these GlobalIds.
    fn with_global_ids(&self, global_ids: &[String]) -> Result<Vec<Arc<Subject>>>;

    /// The ids of the pairs of these that are joined.
    fn joints(&self, parts: Vec<&Subject>) -> Result<Vec<[i64; 2]>>;
}
