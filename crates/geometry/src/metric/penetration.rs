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
/// After each this many cells the accuracy is halved, which bounds time and memory.
const CELLS_PER_EASING: u32 = 100_000;
/// A cell cut this often is halved instead, so that cells are sure to shrink.
const MAX_FREE_CUTS: u32 = 60;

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
        // The thicker host first: what it yields may spare the other search.
        let mut roles = [(a, b), (b, a)];
        roles.sort_by(|(_, first), (_, second)| second.thickness().total_cmp(&first.thickness()));
        for (guest, host) in roles.into_iter().filter(|(_, host)| host.is_solid()) {
            let common = guest.bounds().intersection(host.bounds());
            let floor = 4.0 * guest.bounds().union(host.bounds()).resolution();
            (best, spot) = Search {
                guest,
                host,
                origin: common.center(),
                floor,
                best,
                spot,
                visited: 0,
                facets: Vec::new(),
                guest_facets: 0,
                cells: BinaryHeap::new(),
            }
            .run(&common);
        }
    }
    (best, spot)
}

struct Cell {
    bound: f64,
    shape: Polytope,
    /// The facets of either body that enter it. Without any, it lies in both.
    entering: Vec<u32>,
    /// Whether it is a region of space, which may lie outside the guest, and no piece of a sheet.
    is_space: bool,
    /// Where to cut it, best first.
    knives: [Option<Plane>; 3],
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
    visited: u32,
    /// Those that cells refer to, the guest's first.
    facets: Vec<Triangle>,
    guest_facets: u32,
    cells: BinaryHeap<Cell>,
}

impl Search<'_> {
    fn run(mut self, common: &Aabb) -> (f64, Option<Vec3>) {
        let local = common.shifted(-self.origin);
        if self.guest.is_solid() {
            let mut entering = self.skin_in(self.guest, &local);
            self.guest_facets = entering.len() as u32;
            entering.extend(self.skin_in(self.host, &local));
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
            let knife = cell
                .knives
                .into_iter()
                .flatten()
                .find(divides)
                .filter(|_| cell.generation < MAX_FREE_CUTS)
                .unwrap_or(halving);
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
        let easing = 2_f64.powi((self.visited / CELLS_PER_EASING) as i32);
        self.best * (1.0 + ACCURACY * easing) + 4.0 * self.floor * easing.powi(4)
    }

    fn skin_in(&mut self, body: &Body<'_>, local: &Aabb) -> Vec<u32> {
        let first = self.facets.len() as u32;
        body.each_facet_in(&local.shifted(self.origin).padded(self.floor), |facet| {
            self.facets.extend((facet.role == Role::Skin).then(|| relative(&facet.corners, self.origin)));
        });
        (first..self.facets.len() as u32).collect()
    }

    fn nearest(&self, point: Vec3) -> Footing {
        let slot = self.host.nearest_on_skin(point + self.origin).unwrap_or(0);
        Footing::on(relative(&self.host.corners(slot), self.origin), point, self.floor)
    }

    fn consider(&mut self, shape: Polytope, candidates: &[u32], is_space: bool, generation: u32) {
        host::poll();
        self.visited = self.visited.saturating_add(1);
        let corners = shape.corners();
        let half_box = self.host.bounds().size().min_element() / 2.0;
        if corners.is_empty() || half_box <= self.target() {
            return;
        }
        let center = corners.iter().sum::<Vec3>() / corners.len() as f64;
        let near = self.nearest(center);
        let distances = |facet: &Triangle| {
            corners.iter().map(|&corner| closest_on_triangle(facet, corner).distance(corner)).collect::<Vec<_>>()
        };
        let from_near = distances(&near.facet);
        let worst = (0..corners.len()).max_by(|&a, &b| from_near[a].total_cmp(&from_near[b])).unwrap_or(0);
        if from_near[worst] <= self.target() {
            return;
        }
        let bounds = Aabb::of(&corners);
        let enters = |&index: &u32| {
            host::poll();
            let facet = &self.facets[index as usize];
            Aabb::of_triangle(facet).meets(&bounds) && shape.is_entered_by(facet, self.floor)
        };
        let entering: Vec<u32> = candidates.iter().copied().filter(enters).collect();
        let (in_host, in_guest) =
            (self.host.encloses(center + self.origin), !is_space || self.guest.encloses(center + self.origin));
        let is_entered = |by_guest: bool| entering.iter().any(|&index| (index < self.guest_facets) == by_guest);
        if !in_host && !is_entered(false) || !in_guest && !is_entered(true) {
            return;
        } else if in_host && in_guest {
            self.offer(center, near.depth);
        }
        let rival = self.nearest(corners[worst]);
        let knives = if entering.is_empty() {
            self.offer(corners[worst], rival.depth);
            near.knives(center, corners[worst], &rival, self.floor)
        } else {
            // Along a facet, unless there are many small ones. Halving a long cell would leave two like it.
            let frame = Frame::of(&self.facets[entering[entering.len() / 2] as usize]);
            let is_long = frame.corners[0].distance(frame.corners[1]) > bounds.size().length() / 4.0;
            [(is_long || entering.len() <= 8).then(|| frame.plane()), None, None]
        };
        // The mean of two distances is convex too, and is level across the middle of a slab.
        let (mut by_rival, mut by_mean) = (0.0_f64, 0.0_f64);
        for (from_near, from_rival) in from_near.iter().zip(distances(&rival.facet)) {
            (by_rival, by_mean) = (by_rival.max(from_rival), by_mean.max(from_near.midpoint(from_rival)));
        }
        let bound = from_near[worst].min(by_rival).min(by_mean).min(half_box);
        if bound > self.target() && bounds.size().max_element() > 4.0 * self.floor {
            self.cells.push(Cell { bound, shape, entering, is_space, knives, generation });
        }
    }
}

/// How a point stands to a facet.
struct Footing {
    facet: Triangle,
    foot: Vec3,
    depth: f64,
    /// The way in which the distance grows.
    up: Vec3,
}

impl Footing {
    fn on(facet: Triangle, point: Vec3, rounding: f64) -> Self {
        let foot = closest_on_triangle(&facet, point);
        let depth = point.distance(foot);
        Self {
            facet,
            foot,
            depth,
            up: if depth > 16.0 * rounding { (point - foot) / depth } else { -Frame::of(&facet).normal },
        }
    }

    /// Planes that part `center`, which has this footing, from `corner`, which has the rival one. All run
    /// along the ridges of equal depth in long bodies, so that such a ridge stays one cell.
    fn knives(&self, center: Vec3, corner: Vec3, rival: &Self, rounding: f64) -> [Option<Plane>; 3] {
        let own = Self::on(self.facet, corner, rounding);
        let height = self.up.dot(corner - self.foot);
        // Where the corner overhangs the facet, cut along its edge.
        let overhang = (corner - own.foot).reject_from_normalized(self.up).try_normalize();
        let along_edge = overhang
            .filter(|_| own.depth - height > (own.depth - rival.depth) / 8.0)
            .map(|out| Plane::through(own.foot, out));
        // Or else where the two facets are equally far.
        let tilt = self.up - rival.up;
        let bisector = (tilt.length() > 1e-3).then(|| Plane {
            normal: tilt.normalize(),
            offset: (self.up.dot(self.foot) - rival.up.dot(rival.foot)) / tilt.length(),
        });
        let parts_them = |plane: &Plane| plane.height(center) < 0.0 && plane.height(corner) > 0.0;
        // Or else through the center, so that the cell shrinks across the ridge.
        let ridge =
            Some(self.up.cross(rival.up)).filter(|ridge| ridge.length() > 1e-3).map_or(Vec3::ZERO, Vec3::normalize);
        let across = (corner - center - ridge * ridge.dot(corner - center))
            .try_normalize()
            .map(|normal| Plane::through(center, normal));
        [along_edge, bisector.filter(parts_them), across]
    }
}
