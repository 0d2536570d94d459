//! Facets that may stand in a line of sight.

use super::figure::Figure;
use pgbody_geometry::primitive::{pace_of, relative};
use pgbody_geometry::{Aabb, Triangle, Vec3};

/// In metres.
const ROUNDING: f64 = 1e-9;
/// Facets that follow each other mostly lie together, so one box for this many spares most tests.
const RUN: usize = 16;

pub struct Screen {
    facets: Vec<Triangle>,
    bounds: Aabb,
    /// Of each run of facets.
    boxes: Vec<Aabb>,
}

impl Screen {
    /// The facets of a figure that meet a box.
    pub fn of(figure: &Figure, within: &Aabb) -> Self {
        let facets = figure.facets.iter().map(|&(facet, _)| facet);
        let facets: Vec<Triangle> = facets.filter(|facet| Aabb::of_triangle(facet).meets(within)).collect();
        let boxes: Vec<Aabb> = facets.chunks(RUN).map(|run| Aabb::of(run.as_flattened()).padded(ROUNDING)).collect();
        Self { bounds: boxes.iter().fold(Aabb::EMPTY, |all, own| all.union(own)), facets, boxes }
    }

    /// How far from its start a segment passes a facet for the last time.
    pub fn last_crossing(&self, from: Vec3, to: Vec3) -> Option<f64> {
        let way = to - from;
        let pace = pace_of(way);
        let is_passed = |bounds: &Aabb| {
            let [low, high] = [bounds.min, bounds.max].map(|corner| (corner - from) * pace);
            low.min(high).max_element().max(0.0) <= low.max(high).min_element().min(1.0)
        };
        if self.facets.is_empty() || !is_passed(&self.bounds) {
            return None;
        }
        let (across, up) = way.try_normalize()?.any_orthonormal_pair();
        // Seen along the segment, nearly every facet lies to one side of it.
        let is_beside = |facet: &Triangle, side: Vec3| {
            let [a, b, c] = facet.map(|corner| (corner - from).dot(side));
            a.min(b).min(c) > ROUNDING || a.max(b).max(c) < -ROUNDING
        };
        let share = |facet: &Triangle| {
            let [a, b, c] = relative(facet, from);
            let sides = [a.cross(b), b.cross(c), c.cross(a)].map(|normal| normal.dot(way));
            let is_inside = sides.iter().all(|side| *side >= 0.0) || sides.iter().all(|side| *side <= 0.0);
            let share = a.dot(b.cross(c)) / sides.iter().sum::<f64>();
            (is_inside && (0.0..=1.0).contains(&share)).then_some(share)
        };
        let runs = self.facets.chunks(RUN).zip(&self.boxes).filter(|(_, bounds)| is_passed(bounds));
        let near = runs.flat_map(|(run, _)| run).filter(|facet| !is_beside(facet, across) && !is_beside(facet, up));
        near.filter_map(share).max_by(f64::total_cmp).map(|share| share * way.length())
    }
}
