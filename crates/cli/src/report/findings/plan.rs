//! Where in the building a group is.

use pgbody_findings::{Finding, Outcome};
use pgbody_geometry::{Aabb, Vec3};
use pgbody_words::figure;
use std::collections::BTreeSet;

const PLAN_SIDE: f64 = 160.0;

/// The boxes of the elements from above, drawn once and shown beside every group.
pub struct Plan {
    bounds: Aabb,
    pub drawing: String,
}

impl Plan {
    pub fn of(walls: &[Aabb], outcomes: &[Outcome]) -> Self {
        let spots = outcomes
            .iter()
            .flat_map(|outcome| &outcome.findings)
            .map(|finding| Aabb::at(finding.seen.spot().with_z(0.0)));
        let bounds = spots.chain(walls.iter().copied()).fold(Aabb::EMPTY, |all, one| all.union(&one));
        let mut plan = Self { bounds: bounds.padded(0.05 * bounds.size().max_element() + 0.1), drawing: String::new() };
        let outline = |wall: &Aabb| {
            let ([left, bottom], [right, top]) = (plan.at(wall.min), plan.at(wall.max));
            format!("M{left} {top}H{right}V{bottom}H{left}Z")
        };
        plan.drawing = walls.iter().map(outline).collect();
        plan
    }

    fn at(&self, point: Vec3) -> [String; 2] {
        let way = (point - self.bounds.center()) * PLAN_SIDE / self.bounds.size().max_element();
        [way.x, -way.y].map(|way| figure(PLAN_SIDE / 2.0 + way, 1))
    }

    pub fn marked(&self, group: &[Finding]) -> String {
        let dot = |[x, y]: [String; 2]| format!(r##"<circle cx="{x}" cy="{y}" r="3.5" fill="#d92330"/>"##);
        let dots: BTreeSet<String> = group.iter().map(|finding| dot(self.at(finding.seen.spot()))).collect();
        let dots: String = dots.into_iter().collect();
        format!(
            r##"<svg width="{PLAN_SIDE}" height="{PLAN_SIDE}" role="img" aria-label="Its place in the plan"><use href="#plan"/>{dots}</svg>"##
        )
    }

    pub fn words(&self, point: Vec3) -> String {
        let third =
            ((point - self.bounds.min) / self.bounds.size() * 3.0).to_array().map(|share| (share as usize).min(2));
        let part =
            [["south-west", "south", "south-east"], ["west", "middle", "east"], ["north-west", "north", "north-east"]]
                [third[1]][third[0]];
        let [x, y, z] = point.to_array().map(|value| figure(value, 2));
        format!("In the {part} of the plan, at x {x} m, y {y} m, z {z} m")
    }
}
