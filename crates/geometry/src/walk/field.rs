//! The distance on foot from each spot to the nearest goal, by fast marching over eight neighbours.

use super::goals::{Approach, Goals, SUNKEN};
use super::lattice::{Lattice, SpotId};
use super::profile::{TREAD, profile};
use super::taut::{Station, pull_taut};
use super::walker::STEEPEST;
use crate::{Body, Error, ErrorKind, Result, Vec2, Vec3, host};
use glam::I64Vec2 as Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::SQRT_2;

/// Counter-clockwise. Those along the axes have even numbers.
const WAYS: [[i64; 2]; 8] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];

type Ring = [Option<SpotId>; 8];

pub struct Field<'a> {
    pub lattice: Lattice<'a>,
    targets: &'a [Body<'a>],
    goals: Goals,
    front: BinaryHeap<Reverse<(u32, SpotId)>>,
}

/// The best way from a spot through the side between its neighbours along an axis and along a diagonal.
struct Crossing {
    distance: f64,
    /// 0 at the first, 1 at the second.
    share: f64,
}

fn crossing(along_axis: f64, along_diagonal: f64, cell: f64) -> Crossing {
    match along_axis - along_diagonal {
        gain if gain >= cell / SQRT_2 => Crossing { distance: along_diagonal + cell * SQRT_2, share: 1.0 },
        gain if gain > 0.0 => {
            let ahead = (cell * cell - gain * gain).sqrt();
            Crossing { distance: along_axis + ahead, share: gain / ahead }
        }
        _ => Crossing { distance: along_axis + cell, share: 0.0 },
    }
}

impl<'a> Field<'a> {
    pub fn new(mut lattice: Lattice<'a>, targets: &'a [Body<'a>]) -> Result<Self> {
        let (goals, mut front) = (Goals::of_bodies(&mut lattice, targets)?, BinaryHeap::new());
        for goal in goals.all() {
            lattice[goal.spot].distance = goal.gap(&lattice) as f32;
            front.push(Reverse((lattice[goal.spot].distance.to_bits(), goal.spot)));
        }
        Ok(Self { lattice, targets, goals, front })
    }

    /// Whether who stands at a place of the floor is in a solid target, and need not walk to its boundary.
    pub fn is_in_target(&self, place: Vec3) -> bool {
        let ankle = self.lattice.scene.global(place + Vec3::Z * SUNKEN);
        self.targets.iter().any(|target| target.encloses(ankle))
    }

    /// The free spots round one.
    fn ring(&mut self, id: SpotId) -> Result<Ring> {
        let (cell, mut ring) = (self.lattice.cell(id), [None; 8]);
        for (found, way) in ring.iter_mut().zip(WAYS) {
            *found = self.lattice.beside(id, cell + Cell::from(way))?.filter(|&other| self.lattice.is_free(other));
        }
        Ok(ring)
    }

    /// The distance of a settled spot, with what the way from there up or down to another adds to that in plan.
    #[inline]
    fn by_way_of(&self, settled: Option<SpotId>, id: SpotId) -> f64 {
        let Some(settled) = settled.map(|id| &self.lattice[id]).filter(|spot| spot.is_settled) else {
            return f64::INFINITY;
        };
        let (rise, cell) = ((settled.z - self.lattice[id].z).abs(), self.lattice.scene.walker.cell);
        // A riser is walked as a slope over its tread.
        let run = if rise > STEEPEST * SQRT_2 * cell { TREAD } else { cell };
        f64::from(settled.distance) + if rise > 0.0 { run.hypot(rise) - run } else { 0.0 }
    }

    /// Settles spots, the nearest first, until one is wanted or none is left.
    pub fn spread(&mut self, is_wanted: impl Fn(SpotId) -> bool) -> Result<Option<SpotId>> {
        let cell = self.lattice.scene.walker.cell;
        while let Some(Reverse((_, id))) = self.front.pop() {
            host::poll();
            if std::mem::replace(&mut self.lattice[id].is_settled, true) {
                continue;
            }
            if is_wanted(id) {
                return Ok(Some(id));
            }
            let ring = self.ring(id)?;
            for (way, next) in ring.into_iter().enumerate() {
                let Some(next) = next.filter(|&next| !self.lattice[next].is_settled) else { continue };
                let (own, turn) = (self.by_way_of(Some(id), next), 2 - way % 2);
                let third = [way + turn, way + 8 - turn].map(|way| self.by_way_of(ring[way % 8], next));
                let third = third[0].min(third[1]);
                let distance =
                    if way % 2 == 0 { crossing(own, third, cell) } else { crossing(third, own, cell) }.distance as f32;
                if distance < self.lattice[next].distance {
                    self.lattice[next].distance = distance;
                    self.front.push(Reverse((distance.to_bits(), next)));
                }
            }
        }
        Ok(None)
    }

    /// The spots from a settled one down to a goal. They stray from the steepest way by less than a cell.
    fn descent(&mut self, start: SpotId) -> Result<Vec<SpotId>> {
        let (cell, mut spots, mut stray) = (self.lattice.scene.walker.cell, vec![start], Vec2::ZERO);
        let mut here = start;
        while self.goals.get(here).is_none() {
            host::poll();
            let place = self.lattice.scene.global(self.lattice.place(here));
            let lost = || Error::new(ErrorKind::Unsupported, format!("the walk cannot be followed beyond {place:.2}"));
            let level = self.lattice[here].distance;
            let ring = self.ring(here)?.map(|own| own.filter(|&own| self.lattice[own].distance < level));
            let through = |ways: [usize; 2]| {
                let [along_axis, along_diagonal] = ways.map(|way| self.by_way_of(ring[way], here));
                (ways, crossing(along_axis, along_diagonal, cell))
            };
            let sides = (0..8).map(|side| through([side / 2 * 2, (side / 2 * 2 + 1 + side % 2 * 6) % 8]));
            let (ways, best) = sides.min_by(|a, b| a.1.distance.total_cmp(&b.1.distance)).ok_or_else(lost)?;
            let moves = ways.map(|way| Cell::from(WAYS[way]).as_dvec2());
            let strays = moves.map(|taken| stray + moves[0].lerp(moves[1], best.share) - taken);
            let open = (0..2).filter(|&choice| ring[ways[choice]].is_some_and(|own| self.lattice[own].is_settled));
            let choice = open.min_by(|&a, &b| strays[a].length().total_cmp(&strays[b].length())).ok_or_else(lost)?;
            (here, stray) = (ring[ways[choice]].unwrap_or(here), strays[choice].clamp_length_max(1.0));
            spots.push(here);
        }
        Ok(spots)
    }

    /// The corners of the walk from a settled spot, in the building's own coordinates.
    pub fn walk_from(&mut self, start: Approach) -> Result<Vec<Vec3>> {
        if self.is_in_target(start.end) {
            return Ok(vec![self.lattice.scene.global(start.end)]);
        }
        let spots = self.descent(start.spot)?;
        let goal = spots.last().and_then(|&last| self.goals.get(last)).copied();
        let mut stations: Vec<Station> = spots.iter().map(|&spot| Station::at(&self.lattice, spot)).collect();
        let first = Station::approached(&mut self.lattice, &start)?;
        let last = goal.map(|goal| Station::approached(&mut self.lattice, &goal)).transpose()?.flatten();
        stations.splice(0..0, first);
        stations.extend(last);
        let stations = pull_taut(&mut self.lattice, stations)?;
        let mut corners = profile(&mut self.lattice, &stations)?;
        if first.is_none() && start.is_needed {
            corners.insert(0, start.end);
        }
        corners.extend(goal.filter(|goal| last.is_none() && goal.is_needed).map(|goal| goal.end));
        corners.dedup_by(|next, last| next.distance(*last) < 1e-6);
        Ok(corners.into_iter().map(|corner| self.lattice.scene.global(corner)).collect())
    }
}
