//! The spots of the whole building. A block is made when one of its spots is first asked for.

use super::block::{Block, MAX_SPOTS, Spot};
use super::floors::{cells_in, each_cell};
use super::scene::Scene;
use super::walker::{ROUNDING, STEEPEST};
use crate::{Aabb, Error, Result, Vec2, Vec3, host};
use glam::{I64Vec2 as Cell, I64Vec3};
use rustc_hash::FxHashMap;

/// The floors that are allowed fill a sixth of them. Far more are needed only for what is very long and thin.
const MAX_BLOCKS: usize = 300_000;

/// The number of a block times `MAX_SPOTS`, and that of a spot in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SpotId(u32);

impl SpotId {
    fn new(block: usize, spot: usize) -> Self {
        Self((block * MAX_SPOTS + spot) as u32)
    }

    fn block(self) -> usize {
        self.0 as usize / MAX_SPOTS
    }
}

pub struct Lattice<'a> {
    pub scene: Scene<'a>,
    pub blocks: Vec<Block>,
    numbers: FxHashMap<I64Vec3, usize>,
    /// What a free spot has.
    least_clearance: f32,
}

impl std::ops::Index<SpotId> for Lattice<'_> {
    type Output = Spot;

    #[inline]
    fn index(&self, id: SpotId) -> &Spot {
        &self.blocks[id.block()].spots[id.0 as usize % MAX_SPOTS]
    }
}

impl std::ops::IndexMut<SpotId> for Lattice<'_> {
    #[inline]
    fn index_mut(&mut self, id: SpotId) -> &mut Spot {
        &mut self.blocks[id.block()].spots[id.0 as usize % MAX_SPOTS]
    }
}

fn too_wide() -> Error {
    Error::limit(format!("the walk would search more than {MAX_BLOCKS} blocks of 2 by 2 by 1 metres"))
}

impl<'a> Lattice<'a> {
    pub fn new(scene: Scene<'a>) -> Self {
        let least_clearance = scene.walker.clearance() as f32;
        Self { scene, blocks: Vec::new(), numbers: FxHashMap::default(), least_clearance }
    }

    fn block(&mut self, key: I64Vec3) -> Result<usize> {
        if let Some(&known) = self.numbers.get(&key) {
            return Ok(known);
        }
        if self.blocks.len() >= MAX_BLOCKS {
            return Err(too_wide());
        }
        self.numbers.insert(key, self.blocks.len());
        self.blocks.push(Block::new(key, &self.scene));
        Ok(self.blocks.len() - 1)
    }

    /// The first and the last key of the blocks that hold a box, as far as the building reaches.
    fn keys_over(&self, space: &Aabb) -> Option<[I64Vec3; 2]> {
        let space = Some(space.intersection(&self.scene.bounds.padded(0.1)))
            .filter(|space| space.min.cmple(space.max).all())?;
        let [first, last] = cells_in(&space, self.scene.walker.cell);
        Some([Block::key_of(first, space.min.z), Block::key_of(last, space.max.z)])
    }

    /// Makes the blocks that hold a box.
    pub fn cover(&mut self, space: &Aabb) -> Result<()> {
        let Some([first, last]) = self.keys_over(space) else { return Ok(()) };
        if (last - first + 1).as_dvec3().element_product() > MAX_BLOCKS as f64 {
            return Err(too_wide());
        }
        for key in each_key([first, last]) {
            host::poll();
            self.block(key)?;
        }
        Ok(())
    }

    /// The free spots in a box, of the blocks that are made.
    pub fn free_spots_in(&self, space: &Aabb) -> Vec<SpotId> {
        let (Some(keys @ [first, last]), mut found) = (self.keys_over(space), Vec::new()) else { return Vec::new() };
        let numbers: Vec<usize> = if (last - first + 1).as_dvec3().element_product() > self.blocks.len() as f64 {
            (0..self.blocks.len())
                .filter(|&number| self.blocks[number].key.clamp(first, last.max(first)) == self.blocks[number].key)
                .collect()
        } else {
            each_key(keys).filter_map(|key| self.numbers.get(&key).copied()).collect()
        };
        for number in numbers {
            host::poll();
            let block = &self.blocks[number];
            let own = space.intersection(&block.bounds(self.scene.walker.cell).padded(1e-6));
            for cell in each_cell(cells_in(&own, self.scene.walker.cell)) {
                let ids = block.at(cell).map(|spot| SpotId::new(number, spot));
                found.extend(ids.filter(|&id| self.is_free(id) && (space.min.z..=space.max.z).contains(&self[id].z)));
            }
        }
        found
    }

    pub fn spots_of(&self, block: usize) -> impl Iterator<Item = SpotId> + use<> {
        (0..self.blocks[block].spots.len()).map(move |spot| SpotId::new(block, spot))
    }

    #[inline]
    pub fn is_free(&self, id: SpotId) -> bool {
        self[id].clearance >= self.least_clearance
    }

    #[inline]
    pub fn cell(&self, id: SpotId) -> Cell {
        self.blocks[id.block()].cell_of(&self[id])
    }

    #[inline]
    pub fn place(&self, id: SpotId) -> Vec3 {
        (self.cell(id).as_dvec2() * self.scene.walker.cell).extend(self[id].z)
    }

    /// The spot at a cell close by that is at most a step up or down. It need not be free.
    #[inline]
    pub fn beside(&mut self, id: SpotId, cell: Cell) -> Result<Option<SpotId>> {
        let (own, walker) = (self[id], self.scene.walker);
        let run = (cell - self.cell(id)).as_dvec2().length() * walker.cell;
        let within = |lattice: &Self, block: usize| {
            let is_near = |other: &SpotId| {
                let other = &lattice[*other];
                (other.z - own.z).abs() <= walker.step + f64::from(own.slope.max(other.slope)) * run + ROUNDING
            };
            lattice.blocks[block].at(cell).map(|spot| SpotId::new(block, spot)).find(is_near)
        };
        let key = Block::key_of(cell, own.z);
        let block = if key == self.blocks[id.block()].key { id.block() } else { self.block(key)? };
        let mut found = within(self, block);
        // Of several, the highest counts: the floor under an open stair is no tread. A free one has none over it.
        let reach = walker.step + STEEPEST * run + ROUNDING;
        let [upper, lower] = [own.z + reach, own.z - reach].map(|z| Block::key_of(cell, z));
        if upper != key && !found.is_some_and(|found| self.is_free(found)) {
            let block = self.block(upper)?;
            found = within(self, block).or(found);
        }
        if lower != key && found.is_none() {
            let block = self.block(lower)?;
            found = within(self, block);
        }
        Ok(found)
    }

    /// The spots round a place that is nearest to a known one, each with its share in it.
    pub fn corners(&mut self, near: SpotId, at: Vec2) -> Result<[(Option<SpotId>, f64); 4]> {
        let exact = at / self.scene.walker.cell;
        let (first, share) = (exact.floor().as_i64vec2(), exact - exact.floor());
        let mut corners = [(None, 0.0); 4];
        for (corner, offset) in corners.iter_mut().zip(each_cell([Cell::ZERO, Cell::ONE])) {
            let weight = Vec2::select(offset.cmpeq(Cell::ONE), share, 1.0 - share).element_product();
            *corner = (self.beside(near, first + offset)?, weight);
        }
        Ok(corners)
    }

    /// Whether the walker can stand at a place that is nearest to a known spot.
    #[inline]
    pub fn is_free_at(&mut self, near: SpotId, at: Vec2) -> Result<bool> {
        if f64::from(self[near].clearance - self.least_clearance) >= at.distance(self.place(near).truncate()) {
            return Ok(true);
        }
        let shares =
            self.corners(near, at)?.map(|(id, weight)| id.map_or(0.0, |id| f64::from(self[id].clearance) * weight));
        Ok(shares.iter().sum::<f64>() >= f64::from(self.least_clearance) - 1e-6)
    }
}

fn each_key([first, last]: [I64Vec3; 2]) -> impl Iterator<Item = I64Vec3> {
    (first.z..=last.z).flat_map(move |z| each_cell([first.truncate(), last.truncate()]).map(move |key| key.extend(z)))
}
