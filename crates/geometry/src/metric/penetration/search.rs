//! Branch and bound over convex cells.
//!
//! Depth is the least distance to a face. The distance to any one face is convex, so its greatest value at a
//! cell's corners bounds the depth in the whole cell. And a plane that has all of the host behind it, a
//! support, rules out whatever is nearer to it than the best depth so far.

use super::Deepest;
use crate::face::{Face, Footing};
use crate::primitive::{Frame, Plane, Polygon, Polytope, relative};
use crate::topology::holds_core;
use crate::{Aabb, Body, Role, Triangle, Vec3, host, sortable_bits};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BinaryHeap;
use std::ops::Range;

/// The answer is at most this share under the true depth.
const ACCURACY: f64 = 0.009;
/// After each this many cells the accuracy is halved, which bounds time and memory.
const CELLS_PER_EASING: u32 = 100_000;
/// After this many, the guest's boundary is searched on its own.
const CELLS_IN_SPACE: u32 = 10_000;
/// A cell cut this often is halved instead, so that cells are sure to shrink.
const MAX_FREE_CUTS: u32 = 60;
const MAX_SUPPORTS: usize = 40;
/// A host with more vertices has only the sides of its box as supports.
const MAX_VERTICES: usize = 4096;

struct Cell {
    shape: Polytope,
    /// The facets of either body that may enter it. Without any, it lies in both.
    entering: Vec<u32>,
    /// Whether it is a region of space, which may lie outside the guest, and no piece of a sheet.
    is_space: bool,
    knife: Plane,
    /// The host's faces that are nearest to its center and to its worst corner.
    faces: [usize; 2],
    generation: u32,
    trim: Trim,
}

/// How many of the supports have cut a cell, and for which depth.
#[derive(Clone, Copy, Default)]
struct Trim {
    supports: usize,
    target: f64,
}

/// A facet that may enter cells.
struct Divider {
    bounds: Aabb,
    plane: Plane,
    walls: [Plane; 3],
    length: f64,
}

impl Divider {
    fn of(corners: &Triangle) -> Self {
        let frame = Frame::of(corners);
        let length = frame.corners[0].distance(frame.corners[1]);
        Self { bounds: Aabb::of_triangle(corners), plane: frame.plane(), walls: frame.walls(), length }
    }

    fn may_enter(&self, shape: &Polytope, bounds: &Aabb, margin: f64) -> bool {
        self.bounds.meets(bounds)
            && matches!(shape.span(&self.plane), (low, high) if low < -margin && high > margin)
            && self.walls.iter().all(|wall| shape.corners.iter().any(|&corner| wall.height(corner) <= margin))
    }
}

/// All points are relative to `origin`.
pub(super) struct Search<'a> {
    guest: &'a Body<'a>,
    host: &'a Body<'a>,
    origin: Vec3,
    common: Aabb,
    floor: f64,
    /// What else a point must be deeper by to be worth finding.
    slack: f64,
    best: Deepest,
    visited: u32,
    supports: Vec<Plane>,
    faces: Vec<Face>,
    face_of_slot: FxHashMap<u32, usize>,
    /// The guest's first.
    dividers: Vec<Divider>,
    guest_dividers: u32,
    /// Bound, generation and position in `cells`.
    queue: BinaryHeap<(u64, u32, usize)>,
    cells: Vec<Option<Box<Cell>>>,
}

impl<'a> Search<'a> {
    pub fn new(guest: &'a Body<'a>, host: &'a Body<'a>) -> Self {
        let common = guest.bounds().intersection(host.bounds());
        let origin = common.center();
        Self {
            guest,
            host,
            origin,
            common: common.shifted(-origin),
            floor: 4.0 * guest.bounds().union(host.bounds()).resolution(),
            slack: 0.0,
            best: Deepest::default(),
            visited: 0,
            supports: Plane::around(&host.bounds().shifted(-origin)).to_vec(),
            faces: Vec::new(),
            face_of_slot: FxHashMap::default(),
            dividers: Vec::new(),
            guest_dividers: 0,
            queue: BinaryHeap::new(),
            cells: Vec::new(),
        }
    }

    /// Tries the points of the guest that lie deepest under the supports. In a convex host one is the answer.
    pub fn scout(&mut self, best: Deepest) -> Deepest {
        self.best = best;
        if self.region().is_some() && self.guest.encloses(self.origin) {
            self.try_point(Vec3::ZERO);
        }
        let mut pieces: Vec<Polygon> = Vec::new();
        if let Some(region) = self.region() {
            self.guest.each_facet_in(&region.shifted(self.origin).padded(self.floor), |facet| {
                let mut piece = Polygon::of(&relative(&facet.corners, self.origin));
                if piece.clip_all(&Plane::around(&region.padded(self.floor))) {
                    pieces.push(piece);
                }
            });
        }
        while let Some(point) = self.most_promising(&pieces) {
            let known = self.supports.len();
            self.try_point(point);
            if self.supports.len() == known {
                break;
            }
        }
        self.best
    }

    fn most_promising(&self, pieces: &[Polygon]) -> Option<Vec3> {
        let promise = |point: Vec3| -self.supports.iter().fold(f64::MIN, |most, plane| most.max(plane.height(point)));
        let (mut level, mut found) = (self.target(), None);
        for piece in pieces {
            host::poll();
            if self.supports.iter().any(|plane| piece.is_above(&plane.raised(-level))) {
                continue;
            }
            let mut piece = piece.clone();
            while self.supports.iter().all(|plane| piece.clip_all(&[plane.raised(-level)])) {
                let points = [piece.center()].into_iter().chain(piece.corners.iter().copied());
                let rated = points.map(|point| (promise(point), point));
                let Some((depth, point)) =
                    rated.reduce(|best, next| if next.0 > best.0 + self.floor { next } else { best })
                else {
                    break;
                };
                (level, found) = (depth.max(level) * (1.0 + ACCURACY / 2.0) + self.floor, Some(point));
            }
        }
        found
    }

    /// Of a point of the guest.
    fn try_point(&mut self, point: Vec3) {
        let face = self.nearest(point, &[]);
        let depth = self.faces[face].distance(point);
        if depth > self.best.depth && depth > 4.0 * self.floor && self.host.encloses(point + self.origin) {
            self.offer(point, depth);
        }
    }

    /// The part of both boxes that may still hold a deeper point.
    fn region(&self) -> Option<Aabb> {
        let core = self.host.bounds().shifted(-self.origin).padded(-self.target());
        Some(core.intersection(&self.common)).filter(|region| region.min.cmple(region.max).all())
    }

    pub fn run(mut self, best: Deepest) -> Deepest {
        self.best = best;
        let Some(region) = self.region() else { return best };
        if self.guest.is_solid() {
            self.add_dividers(self.guest, &region);
            self.guest_dividers = self.dividers.len() as u32;
            self.add_dividers(self.host, &region);
            let all: Vec<u32> = (0..self.dividers.len() as u32).collect();
            self.consider(Polytope::of_box(&region), &all, true, None);
        }
        self.consider_facets(self.guest.slots(Role::Skin).end..self.guest.boundary().end, &region);
        if self.work_off(CELLS_IN_SPACE) || self.guest.is_solid() && self.is_settled_on_skin(&region) {
            return self.best;
        }
        self.work_off(u32::MAX);
        self.best
    }

    /// Where two intricate boundaries lie along each other, space takes endless cutting. But the deepest point lies on
    /// the guest's boundary, unless the guest holds a whole core of the host.
    fn is_settled_on_skin(&mut self, region: &Aabb) -> bool {
        let mut on_skin = Self::new(self.guest, self.host);
        let crack = self.guest.bounds().crack_width().max(self.host.bounds().crack_width());
        (on_skin.best, on_skin.slack) = (self.best, crack);
        for slot in self.guest.boundary() {
            on_skin.consider_facets(slot..slot + 1, region);
            on_skin.work_off(u32::MAX);
            // Each facet is a small search of its own, which need not ease off for the others.
            on_skin.visited = 0;
            on_skin.queue.clear();
            on_skin.cells.clear();
            on_skin.dividers.clear();
        }
        self.best = on_skin.best;
        !holds_core(self.guest, self.host, on_skin.target())
    }

    fn consider_facets(&mut self, slots: Range<u32>, region: &Aabb) {
        for corners in self.guest.triangles(slots) {
            let corners = relative(&corners, self.origin);
            if Aabb::of_triangle(&corners).meets(region) {
                let first = self.dividers.len() as u32;
                self.add_dividers(self.host, &Aabb::of_triangle(&corners).intersection(region));
                let own: Vec<u32> = (first..self.dividers.len() as u32).collect();
                self.consider(Polytope::of_triangle(&corners), &own, false, None);
            }
        }
    }

    /// Cuts cells until none can hold a deeper point, or until so many were seen. Tells whether it got to the end.
    fn work_off(&mut self, most_cells: u32) -> bool {
        while self.queue.peek().is_some_and(|&(bound, ..)| bound > sortable_bits(self.target())) {
            if self.visited > most_cells {
                return false;
            }
            let Some(cell) = self.queue.pop().and_then(|(_, _, position)| self.cells[position].take()) else {
                continue;
            };
            for side in [cell.knife, cell.knife.flipped()] {
                self.consider(cell.shape.below(&side, self.floor / 2.0), &cell.entering, cell.is_space, Some(&cell));
            }
        }
        true
    }

    fn offer(&mut self, point: Vec3, depth: f64) {
        if depth > self.best.depth {
            self.best = Deepest { depth, spot: Some(point + self.origin) };
        }
    }

    fn target(&self) -> f64 {
        let easing = (1_u64 << (self.visited / CELLS_PER_EASING).min(60)) as f64;
        self.best.depth * (1.0 + ACCURACY * easing)
            + self.slack
            + 4.0 * self.floor * (easing * easing) * (easing * easing)
    }

    fn add_dividers(&mut self, body: &Body<'_>, region: &Aabb) {
        body.each_facet_in(&region.shifted(self.origin).padded(self.floor), |facet| {
            self.dividers
                .extend((facet.role == Role::Skin).then(|| Divider::of(&relative(&facet.corners, self.origin))));
        });
    }

    /// The position in `faces` of the host's nearest face. A new one may become a support.
    fn nearest(&mut self, point: Vec3, likely: &[usize]) -> usize {
        let likely =
            likely.iter().map(|&face| (self.faces[face].distance(point), face)).min_by(|a, b| a.0.total_cmp(&b.0));
        let reach = likely.map_or(f64::INFINITY, |(distance, _)| distance - self.floor);
        let slot = match (self.host.nearest_on_skin(point + self.origin, reach.max(0.0)), likely) {
            (None, Some((_, face))) => return face,
            (slot, _) => slot.unwrap_or(0),
        };
        if let Some(&known) = self.face_of_slot.get(&slot) {
            return known;
        }
        let (face, other_half) = Face::at(self.host, slot, self.origin, self.floor);
        let is_new = self.supports.iter().all(|known| known.normal.dot(face.plane.normal) < 1.0 - 1e-9);
        if is_new && self.supports.len() < MAX_SUPPORTS && self.host.vertices().len() <= MAX_VERTICES {
            // Faces that were rounded to single precision are supports once they are raised a little.
            let (mut rise, most) = (0.0_f64, self.floor.max(self.host.bounds().crack_width()));
            for &vertex in self.host.vertices() {
                rise = rise.max(face.plane.height(vertex - self.origin));
                if rise > most {
                    break;
                }
            }
            self.supports.extend((rise <= most).then(|| face.plane.raised(rise)));
        }
        self.face_of_slot.extend([slot].into_iter().chain(other_half).map(|slot| (slot, self.faces.len())));
        self.faces.push(face);
        self.faces.len() - 1
    }

    fn footing(&self, face: usize, point: Vec3) -> Footing {
        self.faces[face].footing(point, self.floor)
    }

    fn consider(&mut self, mut shape: Polytope, candidates: &[u32], is_space: bool, parent: Option<&Cell>) {
        host::poll();
        self.visited = self.visited.saturating_add(1);
        let target = self.target();
        let parent_faces = parent.map_or(&[][..], |parent| &parent.faces);
        let generation = parent.map_or(0, |parent| parent.generation + 1);
        let done = parent.map(|parent| parent.trim).filter(|trim| trim.target == target).unwrap_or_default();
        for plane in &self.supports[done.supports..] {
            shape.clip(&plane.raised(-target), self.floor / 2.0);
        }
        let trim = Trim { supports: self.supports.len(), target };
        if shape.is_empty() {
            return;
        }
        let (center, bounds, corners) = (shape.center(), Aabb::of(&shape.corners), &shape.corners);
        if parent_faces.iter().any(|&face| corners.iter().all(|&corner| self.faces[face].distance(corner) <= target)) {
            return;
        }
        let near = self.nearest(center, parent_faces);
        let distances =
            |face: &Face| corners.iter().map(|&corner| face.distance(corner)).collect::<SmallVec<[f64; 24]>>();
        let from_near = distances(&self.faces[near]);
        let worst = (0..corners.len()).max_by(|&a, &b| from_near[a].total_cmp(&from_near[b])).unwrap_or(0);
        if from_near[worst] <= target {
            return;
        }
        let enters = |&index: &u32| self.dividers[index as usize].may_enter(&shape, &bounds, self.floor);
        let entering: Vec<u32> = candidates.iter().copied().filter(enters).collect();
        let is_entered = |list: &[u32], by_guest: bool| {
            (if by_guest { list.first() } else { list.last() })
                .is_some_and(|&index| (index < self.guest_dividers) == by_guest)
        };
        let center_footing = self.footing(near, center);
        // A body that did not enter the cell's parent holds all of it. One that enters the cell needs a ray only for an offer.
        let mut is_in_both = center_footing.depth > self.best.depth;
        for (body, is_guest) in [(self.host, false), (self.guest, true)].into_iter().take(1 + usize::from(is_space)) {
            let is_parted = is_entered(&entering, is_guest);
            let is_known = generation > 0 && !is_entered(candidates, is_guest);
            if !is_known && (is_in_both || !is_parted) && !body.encloses(center + self.origin) {
                if !is_parted {
                    return;
                }
                is_in_both = false;
            }
        }
        if is_in_both {
            self.offer(center, center_footing.depth);
        }
        let rival = self.nearest(corners[worst], &[near, *parent_faces.last().unwrap_or(&near)]);
        // The mean of two distances is convex too, and is level across the middle of a slab.
        let (mut by_rival, mut by_mean) = (0.0_f64, 0.0_f64);
        for (from_near, from_rival) in from_near.iter().zip(distances(&self.faces[rival])) {
            (by_rival, by_mean) = (by_rival.max(from_rival), by_mean.max(from_near.midpoint(from_rival)));
        }
        let knives = if entering.is_empty() {
            let rival = self.footing(rival, corners[worst]);
            self.offer(corners[worst], rival.depth);
            center_footing.knives(&self.footing(near, corners[worst]), &rival)
        } else {
            // Along a facet, unless there are many small ones. Halving a long cell would leave two like it.
            let divider = &self.dividers[entering[entering.len() / 2] as usize];
            [
                (divider.length > bounds.size().length() / 4.0 || entering.len() <= 8).then_some(divider.plane),
                None,
                None,
            ]
        };
        let bound = from_near[worst].min(by_rival).min(by_mean);
        if bound > self.target() && bounds.size().max_element() > 4.0 * self.floor {
            let divides =
                |plane: &Plane| matches!(shape.span(plane), (low, high) if low < -self.floor && high > self.floor);
            let halving = Plane::through(bounds.center(), Vec3::AXES[bounds.size().max_position()]);
            let knife =
                knives.into_iter().flatten().find(divides).filter(|_| generation < MAX_FREE_CUTS).unwrap_or(halving);
            self.queue.push((sortable_bits(bound), generation, self.cells.len()));
            self.cells.push(Some(Box::new(Cell {
                shape,
                entering,
                is_space,
                knife,
                faces: [near, rival],
                generation,
                trim,
            })));
        }
    }
}
