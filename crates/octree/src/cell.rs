//! The root cube and the cells in it.

use pgbody_geometry::{Aabb, Error, MAX_COORDINATE, Result, Vec3};

/// Cells of the finest level can still be counted in 63 bits.
pub const MAX_DEPTH: u8 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    Outside,
    Inside,
    Boundary,
}

impl State {
    pub const ALL: [Self; 3] = [Self::Outside, Self::Inside, Self::Boundary];

    pub fn name(self) -> &'static str {
        ["outside", "inside", "boundary"][self as usize]
    }
}

/// An optional number. No label sorts after every label, so the lowest of two is a label if one is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Label(i64);

impl Label {
    pub const NONE: Self = Self(i64::MAX);

    pub fn new(number: i32) -> Self {
        Self(number.into())
    }

    pub fn number(self) -> Option<i32> {
        self.0.try_into().ok()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leaf {
    pub state: State,
    pub label: Label,
}

impl Leaf {
    pub const OUTSIDE: Self = Self::unlabelled(State::Outside);

    pub const fn unlabelled(state: State) -> Self {
        Self { state, label: Label::NONE }
    }

    pub fn is_filled(self) -> bool {
        self.state != State::Outside
    }
}

/// A cell, by its level and its position among the cells of that level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    pub level: u8,
    pub position: [u32; 3],
}

impl Cell {
    pub const ROOT: Self = Self { level: 0, position: [0; 3] };

    /// Child `x + 2y + 4z`.
    #[inline]
    #[must_use]
    pub fn child(self, index: usize) -> Self {
        Self {
            level: self.level + 1,
            position: std::array::from_fn(|axis| 2 * self.position[axis] + (index as u32 >> axis & 1)),
        }
    }

    /// The first cell of the finest level in this one, and how many make a side.
    #[inline]
    pub fn extent(self, depth: u8) -> ([u32; 3], u32) {
        (self.position.map(|index| index << (depth - self.level)), 1 << (depth - self.level))
    }
}

/// A root cube and a depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub origin: Vec3,
    pub side: f64,
    pub depth: u8,
}

impl Grid {
    /// The cube at the low corner of `domain` with its longest side. A domain without extent gets side 1.
    pub fn over(domain: &Aabb, depth: i64) -> Result<Self> {
        let domain = if domain.is_empty() { Aabb::at(Vec3::ZERO) } else { *domain };
        let side = domain.size().max_element();
        Self::new(domain.min, if side > 0.0 { side } else { 1.0 }, depth)
    }

    pub fn new(origin: Vec3, side: f64, depth: i64) -> Result<Self> {
        if !(origin.abs().cmple(Vec3::splat(MAX_COORDINATE)).all() && (1e-100..=2.0 * MAX_COORDINATE).contains(&side)) {
            return Err(Error::invalid(format!(
                "the root cube of an octree must have an extent and lie within {MAX_COORDINATE:e} of the origin"
            )));
        }
        Ok(Self { origin, side, depth: checked_depth(depth)? })
    }

    /// The side of a cell of the finest level.
    pub fn step(&self) -> f64 {
        self.side / f64::from(1_u32 << self.depth)
    }

    /// The point at a position that is counted in cells of the finest level.
    #[inline]
    pub fn point(&self, position: Vec3) -> Vec3 {
        self.origin + position * self.step()
    }

    pub fn bounds(&self, cell: Cell) -> Aabb {
        let (first, count) = cell.extent(self.depth);
        let first = Vec3::from(first.map(f64::from));
        Aabb { min: self.point(first), max: self.point(first + f64::from(count)) }
    }

    /// The finest cell that holds a coordinate. A wall between two cells belongs to the upper one.
    pub fn index(&self, axis: usize, coordinate: f64) -> Option<u32> {
        let count = 1_u32 << self.depth;
        let position = self.snapped(Vec3::splat((coordinate - self.origin[axis]) / self.step())).x;
        (0.0..=f64::from(count)).contains(&position).then(|| (position as u32).min(count - 1))
    }

    /// In cells: coordinates this close to a cell wall are taken to lie in it.
    pub(crate) fn snap_distance(&self) -> f64 {
        (2.0 * self.bounds(Cell::ROOT).resolution() / self.step()).clamp(1e-9, 1e-3)
    }

    /// A position counted in finest cells, moved into the walls that only rounding keeps it from.
    #[inline]
    pub(crate) fn snapped(&self, position: Vec3) -> Vec3 {
        let is_in_wall = (position - position.round()).abs().cmple(Vec3::splat(self.snap_distance()));
        Vec3::select(is_in_wall, position.round(), position)
    }
}

pub(crate) fn checked_depth(depth: i64) -> Result<u8> {
    match u8::try_from(depth) {
        Ok(depth) if depth <= MAX_DEPTH => Ok(depth),
        _ if depth < 0 => Err(Error::invalid(format!("depth must not be negative, but is {depth}"))),
        _ => Err(Error::limit(format!("depth may be at most {MAX_DEPTH}, but is {depth}"))),
    }
}
