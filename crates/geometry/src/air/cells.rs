//! Space as convex cells that are each free or blocked, split only where a search gets to.
//!
//! No point of a free cell is nearer to an obstacle than the clearance, and no point of a blocked one is as far as
//! 1.5 times that. The slack between the two lets flat cuts follow round corners.

use crate::face::Face;
use crate::primitive::{Plane, Polygon, Polytope, area_vector};
use crate::{Aabb, Body, Error, Result, Vec3, host, sortable_bits};

pub const MAX_CELLS: usize = 4_000_000;
/// In clearances: where cuts run, and up to where cells may count as blocked.
const CUT: f64 = 1.05;
const BLOCKED: f64 = 1.45;
/// A cell near more faces than this is halved, which keeps the tree shallow.
const MANY_FACES: usize = 48;

enum Cell {
    /// With the faces that may be near it, the largest first.
    Unsplit(Box<Polytope>, Vec<u32>),
    Free(Box<Polytope>),
    Blocked,
    /// The part below the plane has the given number, and the part above it the next.
    Split(Plane, u32),
}

pub(super) struct Cells {
    faces: Vec<(Face, Aabb)>,
    /// Each with its parent.
    cells: Vec<(Cell, u32)>,
    clearance: f64,
    rounding: f64,
    size: f64,
}

impl Cells {
    /// All points are relative to `origin`.
    pub fn new(obstacles: &Body<'_>, origin: Vec3, space: Aabb, clearance: f64) -> Self {
        let (rounding, mut faces) = (1e-11 * space.size().length(), Vec::new());
        let mut slots: Vec<u32> = obstacles.boundary().collect();
        host::sort_by_key(&mut slots, |&slot| !sortable_bits(area_vector(&obstacles.corners(slot)).length_squared()));
        let mut is_taken = vec![false; slots.len()];
        for slot in slots {
            if !is_taken[slot as usize] {
                let (face, other_half) =
                    Face::at(obstacles, slot, origin, (1e-6 * clearance).max(4.0 * obstacles.bounds().resolution()));
                let mut bounds = Aabb::EMPTY;
                for slot in other_half.into_iter().chain([slot]) {
                    bounds = bounds.union(&Aabb::of_triangle(&obstacles.corners(slot)));
                    is_taken[slot as usize] = true;
                }
                faces.push((face, bounds.shifted(-origin).padded(clearance)));
            }
        }
        let root = Cell::Unsplit(Box::new(Polytope::of_box(&space)), (0..faces.len() as u32).collect());
        Self { faces, cells: vec![(root, 0)], clearance, rounding, size: space.size().length() }
    }

    fn split(&mut self, number: u32) -> Result<()> {
        if !matches!(self.cells[number as usize].0, Cell::Unsplit(..)) {
            return Ok(());
        } else if self.cells.len() > MAX_CELLS {
            return Err(Error::limit(format!(
                "the search needs over {MAX_CELLS} cells; leave out fine obstacles, or raise the clearance"
            )));
        }
        host::poll();
        let Cell::Unsplit(shape, mut near) = std::mem::replace(&mut self.cells[number as usize].0, Cell::Blocked)
        else {
            return Ok(());
        };
        let bounds = Aabb::of(&shape.corners);
        let is_crowded = near.len() > 4 * MANY_FACES;
        near.retain(|&face| {
            let (face, reach) = &self.faces[face as usize];
            reach.meets(&bounds) && (is_crowded || !self.keeps_clear(face, &shape))
        });
        let blocks = |&face: &u32| {
            shape.corners.iter().all(|&corner| self.faces[face as usize].0.distance(corner) <= BLOCKED * self.clearance)
        };
        let cell = if shape.is_empty() || near.iter().take(MANY_FACES).any(blocks) {
            Cell::Blocked
        } else if near.is_empty() {
            Cell::Free(shape)
        } else {
            let is_halved = near.len() > MANY_FACES && bounds.size().max_element() > 8.0 * self.clearance;
            let halving = Plane::through(bounds.center(), Vec3::AXES[bounds.size().max_position()]);
            let knife = if is_halved { None } else { self.knife(&self.faces[near[0] as usize].0, &shape) };
            let (plane, first) = (knife.unwrap_or(halving), self.cells.len() as u32);
            // What lies above a knife is clear of its face.
            for (side, near) in
                [(plane, near.clone()), (plane.flipped(), near[usize::from(knife.is_some())..].to_vec())]
            {
                self.cells.push((Cell::Unsplit(Box::new(shape.below(&side, self.rounding)), near), number));
            }
            Cell::Split(plane, first)
        };
        self.cells[number as usize].0 = cell;
        Ok(())
    }

    fn keeps_clear(&self, face: &Face, shape: &Polytope) -> bool {
        let parts = |plane: Plane| shape.corners.iter().all(|&corner| plane.height(corner) >= self.clearance);
        face.supports().any(parts) || face.support_toward(shape.center()).is_some_and(parts)
    }

    /// A plane that cuts off some of what is too far from the face to be blocked.
    fn knife(&self, face: &Face, shape: &Polytope) -> Option<Plane> {
        let farthest =
            || face.support_toward(*shape.corners.iter().max_by_key(|&&corner| sortable_bits(face.distance(corner)))?);
        let is_useful = |plane: &Plane| shape.span(plane).1 > 1.2 * self.clearance;
        Some(face.supports().find(is_useful).or_else(farthest)?.raised(CUT * self.clearance))
    }

    /// The free cell that holds the point.
    pub fn at(&mut self, point: Vec3) -> Result<Option<u32>> {
        let mut number = 0;
        loop {
            self.split(number)?;
            match self.cells[number as usize].0 {
                Cell::Split(plane, first) => number = first + u32::from(plane.height(point) > 0.0),
                Cell::Free(_) => return Ok(Some(number)),
                _ => return Ok(None),
            }
        }
    }

    /// The free cells beside a free one, each with the window between the two.
    pub fn neighbours(&mut self, number: u32) -> Result<Vec<(u32, Polygon)>> {
        let Cell::Free(shape) = &self.cells[number as usize].0 else { return Ok(Vec::new()) };
        let (mut pending, mut child) = (Vec::new(), number);
        while child != 0 {
            let parent = self.cells[child as usize].1;
            if let Cell::Split(plane, first) = self.cells[parent as usize].0 {
                pending.extend(shape.side_in(&plane, 4.0 * self.rounding).map(|side| (2 * first + 1 - child, side)));
            }
            child = parent;
        }
        let mut found = Vec::new();
        while let Some((number, mut window)) = pending.pop() {
            if window.is_narrower_than(1e-9 * self.size) {
                continue;
            }
            self.split(number)?;
            match self.cells[number as usize].0 {
                Cell::Free(_) => found.push((number, window)),
                Cell::Split(plane, first) => {
                    pending.extend(window.split_off(&plane).map(|above| (first + 1, above)));
                    pending.extend((!window.is_empty()).then_some((first, window)));
                }
                _ => {}
            }
        }
        Ok(found)
    }
}
