//! The deepest point of one body in another, by branch and bound over convex cells.
//!
//! Depth is the least distance to a facet. The distance to any one facet is convex, so its greatest
//! value at a cell's corners bounds the depth in the whole cell.

use super::polytope::Polytope;
use crate::primitive::{Frame, Plane, Polygon, closest_on_triangle, relative};
use crate::{Aabb, Body, Role, Triangle, Vec3, host, topology};
use std::collections::BinaryHeap;

/// The answer is at most this share under the true depth.
const ACCURACY: f64 = 0.005;
/// A cell that more facets enter is halved, not cut along one of them.
const FEW_FACETS: usize = 24;

/// How far below the other's boundary any point of either body gets. 0 where they only touch.
pub fn penetration_depth(a: &Body<'_>, b: &Body<'_>) -> Option<f64> {
    (!a.is_empty() && !b.is_empty()).then(|| deepest(a, b).0)
}

/// Where to look: the point of deepest penetration, or else the middle of the shortest line.
pub fn clash_point(a: &Body<'_>, b: &Body<'_>) -> Option<Vec3> {
    deepest(a, b).1.or_else(|| super::shortest_line(a, b).map(|[from, to]| from.midpoint(to)))
}

fn deepest(a: &Body<'_>, b: &Body<'_>) -> (f64, Option<Vec3>) {
    let (mut best, mut spot) = (0.0, None);
    if topology::solids_interpenetrate(a, b) {
        for (guest, host) in [(a, b), (b, a)].into_iter().filter(|(_, host)| host.is_solid()) {
            let common = guest.bounds().intersection(host.bounds());
            let floor = 4.0 * guest.bounds().union(host.bounds()).resolution();
            (best, spot) = Search { guest, host, origin: common.center(), floor, best, spot, cells: BinaryHeap::new() }
                .run(&common);
        }
    }
    (best, spot)
}

struct Cell {
    bound: f64,
    shape: Polytope,
    /// The facets of either body that enter it. Without any, it lies in both.
    entering: Vec<Triangle>,
    /// Whether it is a region of space, which may lie outside the guest, and no piece of a sheet.
    is_space: bool,
    knife: Option<Plane>,
    generation: u32,
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cell {}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Cell {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.bound.total_cmp(&other.bound).then(self.generation.cmp(&other.generation))
    }
}

/// All points are relative to `origin`.
struct Search<'a> {
    guest: &'a Body<'a>,
    host: &'a Body<'a>,
    origin: Vec3,
    floor: f64,
    best: f64,
    /// Where the best depth was found, not relative.
    spot: Option<Vec3>,
    cells: BinaryHeap<Cell>,
}

impl Search<'_> {
    fn run(mut self, common: &Aabb) -> (f64, Option<Vec3>) {
        let local = common.shifted(-self.origin);
        if self.guest.is_solid() {
            let entering = [self.skin_in(self.guest, &local), self.skin_in(self.host, &local)].concat();
            self.consider(Polytope::of_box(&local), &entering, true, 0);
        }
        for corners in self.guest.triangles(self.guest.slots(Role::Skin).end..self.guest.boundary().end) {
            let mut piece = Polygon::of(&relative(&corners, self.origin));
            if piece.clip_all(&Plane::around(&local)) {
                let entering = self.skin_in(self.host, &piece.bounds());
                self.consider(Polytope::of_polygon(piece), &entering, false, 0);
            }
        }
        while let Some(cell) = self.cells.pop().filter(|cell| cell.bound > self.target()) {
            let corners = cell.shape.corners();
            let bounds = Aabb::of(&corners);
            let divides = |plane: &Plane| {
                [1.0, -1.0].iter().all(|sign| corners.iter().any(|&corner| sign * plane.height(corner) > self.floor))
            };
            let halving = Plane::through(bounds.center(), Vec3::AXES[bounds.size().max_position()]);
            let knife = cell.knife.filter(divides).unwrap_or(halving);
            for side in [knife, knife.flipped()] {
                self.consider(
                    cell.shape.below(&side, self.floor / 4.0),
                    &cell.entering,
                    cell.is_space,
                    cell.generation + 1,
                );
            }
        }
        (self.best, self.spot)
    }

    fn offer(&mut self, point: Vec3, depth: f64) {
        if depth > self.best {
            (self.best, self.spot) = (depth, Some(point + self.origin));
        }
    }

    fn target(&self) -> f64 {
        self.best * (1.0 + ACCURACY) + 4.0 * self.floor
    }

    fn skin_in(&self, body: &Body<'_>, local: &Aabb) -> Vec<Triangle> {
        let mut skin = Vec::new();
        body.each_facet_in(&local.shifted(self.origin).padded(self.floor), |facet| {
            skin.extend((facet.role == Role::Skin).then(|| relative(&facet.corners, self.origin)));
        });
        skin
    }

    /// The host's nearest facet, and the way from it to the point.
    fn nearest(&self, point: Vec3) -> (Triangle, Vec3) {
        let slot = self.host.nearest_on_skin(point + self.origin).unwrap_or(0);
        let facet = relative(&self.host.corners(slot), self.origin);
        (facet, point - closest_on_triangle(&facet, point))
    }

    fn consider(&mut self, shape: Polytope, candidates: &[Triangle], is_space: bool, generation: u32) {
        host::poll();
        let corners = shape.corners();
        if corners.is_empty() {
            return;
        }
        let center = corners.iter().sum::<Vec3>() / corners.len() as f64;
        let (near, rise) = self.nearest(center);
        let distances = |facet: &Triangle| {
            corners.iter().map(|&corner| closest_on_triangle(facet, corner).distance(corner)).collect::<Vec<_>>()
        };
        let from_near = distances(&near);
        let worst = (0..corners.len()).max_by(|&a, &b| from_near[a].total_cmp(&from_near[b])).unwrap_or(0);
        if from_near[worst] <= self.target() {
            return;
        }
        let bounds = Aabb::of(&corners);
        let enters = |facet: &&Triangle| {
            host::poll();
            Aabb::of_triangle(facet).meets(&bounds) && shape.is_entered_by(facet, self.floor)
        };
        let entering: Vec<Triangle> = candidates.iter().filter(enters).copied().collect();
        let is_shared =
            self.host.encloses(center + self.origin) && (!is_space || self.guest.encloses(center + self.origin));
        if is_shared {
            self.offer(center, rise.length());
        } else if entering.is_empty() {
            return;
        }
        let (rival, rival_rise) = self.nearest(corners[worst]);
        let knife = if entering.is_empty() {
            self.offer(corners[worst], rival_rise.length());
            // Now and then a plain halving, so that cells are sure to shrink.
            parting_plane(&near, center, rise, corners[worst], rival_rise).filter(|_| generation % 4 != 3)
        } else {
            (entering.len() <= FEW_FACETS).then(|| Frame::of(&entering[entering.len() / 2]).plane())
        };
        // The mean of two distances is convex too, and is level across the middle of a slab.
        let (mut by_rival, mut by_mean) = (0.0_f64, 0.0_f64);
        for (from_near, from_rival) in from_near.iter().zip(distances(&rival)) {
            (by_rival, by_mean) = (by_rival.max(from_rival), by_mean.max(from_near.midpoint(from_rival)));
        }
        let bound = from_near[worst].min(by_rival).min(by_mean);
        if bound > self.target() && bounds.size().max_element() > 4.0 * self.floor {
            self.cells.push(Cell { bound, shape, entering, is_space, knife, generation });
        }
    }
}

/// A plane between `center`, to which the facet `near` is nearest, and `corner`, to which another is.
/// The rises lead from those facets to the two points.
fn parting_plane(near: &Triangle, center: Vec3, rise: Vec3, corner: Vec3, rival_rise: Vec3) -> Option<Plane> {
    let (up, rival_up) = (rise.try_normalize()?, rival_rise.normalize_or(-rise.normalize()));
    let tilt = up - rival_up;
    if tilt.length() > 1e-3 {
        let bisector = Plane {
            normal: tilt / tilt.length(),
            offset: (up.dot(center - rise) - rival_up.dot(corner - rival_rise)) / tilt.length(),
        };
        if bisector.height(center) < 0.0 && bisector.height(corner) > 0.01 * rival_rise.length() * ACCURACY {
            return Some(bisector);
        }
    }
    Frame::of(near).walls().into_iter().max_by(|a, b| a.height(corner).total_cmp(&b.height(corner)))
}
