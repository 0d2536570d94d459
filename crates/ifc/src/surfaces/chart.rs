//! A surface laid out flat, so that each cell of its facets is a square of side 1. A Delaunay triangulation
//! in that plane keeps to the cells, and so to the surface.

use super::surface::Surface;
use crate::drawing::Drawing;
use pgbody_geometry::{Result, Vec2, Vec3};

pub(super) struct Chart {
    pub surface: Surface,
    lines: [Vec<f64>; 2],
}

impl Chart {
    /// A direction in which the surface is straight gets one cell, as wide as these parameters lie apart.
    pub fn new(surface: Surface, used: &[Vec2], drawing: &Drawing) -> Result<Self> {
        let mut lines = surface.lines(drawing)?;
        for axis in (0..2).filter(|&axis| !surface.is_closed[axis]) {
            let (low, high) = used
                .iter()
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| (low.min(at[axis]), high.max(at[axis])));
            let has_pole = lines[axis].iter().any(|&end| lines[axis].len() == 2 && surface.is_pole(1 - axis, end));
            if lines[axis].len() == 2 && low < high && !has_pole {
                lines[axis] = vec![low, high];
            }
        }
        Ok(Self { surface, lines })
    }

    /// How many cells there are along each axis.
    pub fn cells(&self) -> Vec2 {
        self.lines.each_ref().map(|lines| (lines.len() - 1) as f64).into()
    }

    pub fn place_of(&self, parameters: Vec2) -> Vec2 {
        let along = |axis: usize| {
            let (lines, mut value) = (&self.lines[axis], parameters[axis]);
            if self.surface.is_closed[axis] {
                value = lines[0] + (value - lines[0]).rem_euclid(self.surface.periods()[axis]);
            }
            let cell = lines.partition_point(|&line| line <= value).clamp(1, lines.len() - 1) - 1;
            cell as f64 + (value - lines[cell]) / (lines[cell + 1] - lines[cell])
        };
        Vec2::new(along(0), along(1))
    }

    pub fn parameters_at(&self, place: Vec2) -> Vec2 {
        let along = |axis: usize| {
            let (lines, place) = (
                &self.lines[axis],
                if self.surface.is_closed[axis] { place[axis].rem_euclid(self.cells()[axis]) } else { place[axis] },
            );
            let cell = (place as usize).min(lines.len() - 2);
            lines[cell] + (lines[cell + 1] - lines[cell]) * (place - cell as f64)
        };
        Vec2::new(along(0), along(1))
    }

    pub fn point_at(&self, place: Vec2) -> Vec3 {
        self.surface.at(self.parameters_at(place))
    }

    /// Whether all places along an axis through this one are the same point.
    pub fn is_pole(&self, axis: usize, place: Vec2) -> bool {
        self.surface.is_pole(axis, self.parameters_at(place)[1 - axis])
    }

    /// The same point of a closed surface, at the place nearest to another.
    pub fn beside(&self, mut place: Vec2, other: Vec2) -> Vec2 {
        for axis in (0..2).filter(|&axis| self.surface.is_closed[axis]) {
            place[axis] -= ((place[axis] - other[axis]) / self.cells()[axis]).round() * self.cells()[axis];
        }
        place
    }
}
