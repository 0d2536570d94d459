//! The spots of a small part of the building, each with its clearance.

use super::floors::{Floors, cells_in, each_cell};
use super::plan::{self, Incline};
use super::scene::{Scene, is_floor};
use super::walker::{ROUNDING, STEEPEST, Walker};
use crate::primitive::Polygon;
use crate::{Aabb, Facet, Vec3, host};
use glam::{I64Vec2 as Cell, I64Vec3};
use std::ops::Range;

/// In cells. A block is a metre high.
pub const SIDE: i64 = 32;
pub const MAX_SPOTS: usize = 4 * (SIDE * SIDE) as usize;
/// In metres: how far beyond an edge its floors must be known.
const BEYOND_EDGE: f64 = 0.25;

/// A place on a floor.
#[derive(Clone, Copy)]
pub struct Spot {
    pub z: f64,
    pub slope: f32,
    /// In plan, to the nearest obstacle or ledge.
    pub clearance: f32,
    /// On foot, to the nearest goal. It is final once the spot is settled.
    pub distance: f32,
    pub is_settled: bool,
    /// Whether a lower tread lies within the radius.
    is_on_stair: bool,
    /// Row by row in its block.
    cell: u16,
}

pub struct Block {
    pub key: I64Vec3,
    /// Cell by cell.
    pub spots: Vec<Spot>,
    /// Where those of each cell begin. There are none in a block without spots.
    starts: Vec<u16>,
}

impl Block {
    pub fn key_of(cell: Cell, z: f64) -> I64Vec3 {
        cell.div_euclid(Cell::splat(SIDE)).extend(z.floor() as i64)
    }

    pub fn cell_of(&self, spot: &Spot) -> Cell {
        self.first() + Cell::new(i64::from(spot.cell) % SIDE, i64::from(spot.cell) / SIDE)
    }

    fn first(&self) -> Cell {
        self.key.truncate() * SIDE
    }

    pub fn bounds(&self, cell: f64) -> Aabb {
        let [first, last] = [self.first(), self.first() + SIDE - 1].map(|own| own.as_dvec2() * cell);
        Aabb::spanning(first.extend(self.key.z as f64), last.extend(self.key.z as f64 + 1.0))
    }

    /// The numbers of the spots at one of its cells.
    #[inline]
    pub fn at(&self, cell: Cell) -> Range<usize> {
        let own = cell - self.first();
        let number = (own.y * SIDE + own.x) as usize;
        self.starts.get(number..number + 2).map_or(0..0, |ends| usize::from(ends[0])..usize::from(ends[1]))
    }

    pub fn new(key: I64Vec3, scene: &Scene<'_>) -> Self {
        let (walker, mut block) = (scene.walker, Self { key, spots: Vec::new(), starts: Vec::new() });
        let (own, knee) = (block.bounds(walker.cell), walker.knee());
        let widened = |by: f64, below: f64, above: f64| Aabb {
            min: own.min - Vec3::new(by, by, below),
            max: own.max + Vec3::new(by, by, above),
        };
        let (near, mut inclines) =
            (widened(walker.reach() + BEYOND_EDGE, 2.0 * knee + 0.2, 2.0 * knee + 0.2), Vec::new());
        scene.each_facet_in(&near, |facet| {
            if is_floor(&facet) {
                inclines.push(Incline::of(facet.corners));
            }
        });
        if !inclines.iter().any(|incline| Aabb::of_triangle(&incline.corners).meets(&widened(0.1, 0.0, 0.0))) {
            return block;
        }
        let floors = Floors::new(inclines, near, walker);
        block.add_spots(&floors, walker);
        let heights = block.spots.iter().map(|spot| spot.z - own.min.z);
        let (Some(lowest), Some(highest)) = (heights.clone().reduce(f64::min), heights.reduce(f64::max)) else {
            return block;
        };
        for ledge in floors.ledges(&widened(walker.reach(), knee - lowest, highest + knee - 1.0)) {
            block.each_spot_near(&Aabb::at(ledge), walker, |spot, at| {
                if (spot.z - ledge.z).abs() <= knee {
                    spot.clearance = spot.clearance.min(at.truncate().distance(ledge.truncate()) as f32);
                }
            });
        }
        let walked =
            widened(walker.reach(), -lowest - walker.step - ROUNDING, highest + walker.height - ROUNDING - 1.0);
        scene.each_facet_in(&walked, |facet| block.keep_clear_of(&facet, &floors, walker));
        block
    }

    fn add_spots(&mut self, floors: &Floors, walker: Walker) {
        for (number, cell) in each_cell([self.first(), self.first() + SIDE - 1]).enumerate() {
            self.starts.push(self.spots.len() as u16);
            let own = floors.tops(cell).into_iter().filter(|top| top.z.floor() as i64 == self.key.z).take(4);
            self.spots.extend(own.map(|top| Spot {
                z: top.z,
                slope: top.slope as f32,
                clearance: walker.reach() as f32,
                distance: f32::INFINITY,
                is_settled: false,
                is_on_stair: floors.has_tread_below(cell, top.z),
                cell: number as u16,
            }));
        }
        self.starts.push(self.spots.len() as u16);
        self.spots.shrink_to_fit();
    }

    /// Visits the spots that a thing in a box may come too near to, each with its place.
    #[inline]
    fn each_spot_near(&mut self, bounds: &Aabb, walker: Walker, mut visit: impl FnMut(&mut Spot, Vec3)) {
        host::poll();
        let [first, last] = cells_in(&bounds.padded(walker.reach()), walker.cell);
        let (first, last) = (first.max(self.first()), last.min(self.first() + SIDE - 1));
        for y in (first.y..=last.y).take_while(|_| first.x <= last.x) {
            let (row, left) = (self.at(first.with_y(y)).start..self.at(last.with_y(y)).end, self.first().x);
            for spot in &mut self.spots[row] {
                let cell = Cell::new(left + i64::from(spot.cell) % SIDE, y);
                visit(spot, (cell.as_dvec2() * walker.cell).extend(spot.z));
            }
        }
    }

    /// A facet must keep the radius. But below the knee it may belong to a stair, and must then only not stand on the spot itself.
    fn keep_clear_of(&mut self, facet: &Facet, floors: &Floors, walker: Walker) {
        // A floor keeps the walker away by its ledges.
        let (has_ledges, facet) = (is_floor(facet), &facet.corners);
        let (bounds, knee, foot) = (Aabb::of_triangle(facet), walker.knee(), walker.foot());
        let (ankle, hopeless) =
            (walker.step + STEEPEST * foot + ROUNDING, (walker.clearance() - 1.5 * walker.cell) as f32);
        let (mut level, [mut over_step, mut low_part, mut high_part]) = ((f64::NAN, false), <[Polygon; 3]>::default());
        self.each_spot_near(&bounds, walker, |spot, at| {
            let to_box = at.clamp(bounds.min, bounds.max).truncate().distance_squared(at.truncate());
            if spot.clearance <= hopeless || to_box >= f64::from(spot.clearance).powi(2) {
                return;
            }
            if (spot.z, spot.is_on_stair) != level {
                level = (spot.z, spot.is_on_stair);
                over_step = plan::between(facet, spot.z + walker.step + ROUNDING, spot.z + knee);
                low_part = plan::between(facet, spot.z + ankle, spot.z + knee);
                high_part = plan::between(facet, spot.z + knee, spot.z + walker.top(spot.is_on_stair));
            }
            let gap = |part: &Polygon| plan::nearest(&part.corners, at.truncate()).truncate().distance(at.truncate());
            if !high_part.is_empty() {
                spot.clearance = spot.clearance.min(gap(&high_part) as f32);
            }
            if !has_ledges && !over_step.is_empty() {
                let nearest = plan::nearest(&over_step.corners, at.truncate());
                let gap = nearest.truncate().distance(at.truncate()) as f32;
                if gap < spot.clearance && !floors.is_stepped_over(nearest.with_z(plan::top_at(&over_step, nearest))) {
                    spot.clearance = gap;
                }
            }
            // So little is not measured any further, and must not count for more than it is.
            if spot.clearance <= hopeless || !low_part.is_empty() && to_box < foot * foot && gap(&low_part) < foot {
                spot.clearance = 0.0;
            }
        });
    }
}
