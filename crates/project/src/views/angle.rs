//! Chooses by rays from where a group is best seen.

use pgbody_findings::bcf::eye_of;
use pgbody_findings::{Finding, Subject};
use pgbody_geometry::focus::breadth;
use pgbody_geometry::{Aabb, Vec3};
use pgbody_picture::{Figure, Screen, View};
use rustc_hash::{FxHashMap, FxHashSet};

/// In degrees, the most welcome first. None looks along a wall of a building that stands square.
const ELEVATIONS: [f64; 6] = [26.0, -26.0, 8.0, -8.0, 60.0, -60.0];
const BEARINGS: [f64; 8] = [145.0, 235.0, 325.0, 55.0, 190.0, 280.0, 10.0, 100.0];
/// What each step down that list costs, where an element in the way of all findings costs 1.
const UNWELCOME: f64 = 0.004;
/// An element of the group cannot be hidden, and so counts for more.
const OWN_COST: f64 = 4.0;
/// In metres: a spot that lies this deep in its larger element cannot be seen at all.
const BURIED: f64 = 0.3;
const MAX_RAYS: usize = 12;

pub struct Scene<'a> {
    pub group: &'a [Finding],
    pub space: Aabb,
    pub neighbours: &'a [i64],
    pub shapes: &'a FxHashMap<i64, Figure>,
}

struct Obstacle {
    id: i64,
    is_own: bool,
    /// As far as it is in the space.
    screen: Screen,
}

pub fn clearest_view(scene: &Scene<'_>) -> View {
    let own: FxHashSet<i64> =
        scene.group.iter().flat_map(|finding| finding.seen.subjects()).map(|own| own.id).collect();
    let mut ids: Vec<i64> = own.iter().chain(scene.neighbours).copied().collect();
    ids.sort_unstable();
    ids.dedup();
    let obstacle = |id: i64| {
        Some(Obstacle { id, is_own: own.contains(&id), screen: Screen::of(scene.shapes.get(&id)?, &scene.space) })
    };
    let obstacles: Vec<Obstacle> = ids.into_iter().filter_map(obstacle).collect();
    let in_view: Vec<&Finding> = scene.group.iter().filter(|own| scene.space.contains(own.seen.spot())).collect();
    let sample: Vec<&Finding> = in_view.iter().copied().step_by(in_view.len().div_ceil(MAX_RAYS).max(1)).collect();
    let (mut best, mut least) = (View::ISO, f64::INFINITY);
    // What lies on a floor makes no sense from below.
    let is_marked = scene.group.iter().any(|finding| finding.seen.mark.is_some());
    let elevations = ELEVATIONS.into_iter().filter(|elevation| !is_marked || *elevation > 10.0);
    let views = elevations.flat_map(|elevation| BEARINGS.map(|bearing| View::new(bearing, elevation)));
    for (rank, view) in views.enumerate() {
        let eye = eye_of(&scene.space, view.toward_eye());
        let mut cost = UNWELCOME * rank as f64;
        for finding in &sample {
            if cost < least {
                cost += obstruction(finding, eye, &obstacles) / sample.len() as f64;
            }
        }
        if cost < least {
            (best, least) = (view, cost);
        }
    }
    best
}

/// A clash lies inside both of its elements. The smaller one points to it, unless the larger one covers both.
fn obstruction(finding: &Finding, eye: Vec3, obstacles: &[Obstacle]) -> f64 {
    let seen = &finding.seen;
    let by_breadth = |a: &&Subject, b: &&Subject| breadth(&a.bounds()).total_cmp(&breadth(&b.bounds()));
    let smaller = seen.subjects().map(|subject| &**subject).min_by(by_breadth).map(|subject| subject.id);
    let cost = |obstacle: &Obstacle| {
        let depth = obstacle.screen.last_crossing(seen.spot(), eye)?;
        Some(if Some(obstacle.id) == smaller {
            0.1 * (depth / BURIED).min(1.0)
        } else if seen.subjects().any(|subject| subject.id == obstacle.id) {
            OWN_COST * (depth / BURIED).min(1.0)
        } else if obstacle.is_own {
            OWN_COST
        } else {
            1.0
        })
    };
    obstacles.iter().filter_map(cost).sum()
}
