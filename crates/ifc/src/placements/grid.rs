//! Placements where two axes of a grid cross.

use super::axes::axes_at;
use crate::curves::{self, Curve};
use crate::drawing::Drawing;
use crate::step::Entity;
use pgbody_geometry::{Affine, Result, Vec2, Vec3};
use rustc_hash::FxHashMap;

/// The grid of each axis, read when it is first needed.
#[derive(Default)]
pub(super) struct Grids(Option<FxHashMap<u32, u32>>);

/// IFC4X3 puts an attribute in front.
fn location_attribute(placement: &Entity<'_>) -> usize {
    placement.attribute_count().saturating_sub(2)
}

impl Grids {
    /// The placement of the grid.
    pub fn parent<'a>(&mut self, placement: &Entity<'a>) -> Result<Option<Entity<'a>>> {
        let (reader, location) = (placement.reader, location_attribute(placement));
        let grids = self.0.get_or_insert_with(|| {
            let axes = |grid: Entity<'_>| {
                (7..10).flat_map(|row| grid.ids(row)).map(|axis| (axis, grid.id())).collect::<Vec<_>>()
            };
            reader.all("IfcGrid").flat_map(axes).collect()
        });
        match placement.follow(location)?.ids(0).find_map(|axis| grids.get(&axis)) {
            Some(&grid) => reader.get(grid)?.follow_if_any(5),
            None if location > 0 => placement.follow_chain(0),
            None => Err(placement.fault("lies on axes that belong to no grid")),
        }
    }
}

/// In the coordinates of the grid.
pub(super) fn placement(placement: &Entity<'_>, drawing: &Drawing) -> Result<Affine> {
    let location = location_attribute(placement);
    let (origin, along) = intersection(&placement.follow(location)?, drawing)?;
    let toward = match placement.follow_if_any(location + 1)? {
        Some(other) if other.class() == "IfcVirtualGridIntersection" => intersection(&other, drawing)?.0 - origin,
        Some(_) => placement.direction(location + 1)?,
        None => along,
    };
    Ok(axes_at(origin, Vec3::Z, Some(toward)))
}

/// The point, and the direction of the first axis there.
fn intersection(crossing: &Entity<'_>, drawing: &Drawing) -> Result<(Vec3, Vec3)> {
    let offsets = crossing.numbers_in(crossing.list(1))?;
    let offset = |index: usize| offsets.get(index).copied().unwrap_or(0.0);
    let curve = |axis: Result<Entity<'_>>| {
        let axis = axis?;
        curves::read(&axis.follow(1)?, drawing).map(|curve| if axis.flag(2) { curve } else { curve.reversed() })
    };
    let axes: Vec<Curve> = crossing.follow_all(0).map(curve).collect::<Result<_>>()?;
    let [first, second] = axes.as_slice() else { return Err(crossing.fault("needs two axes")) };
    let beside = |axis: usize, at: f64| axes[axis].at(at) + Vec3::Z.cross(axes[axis].tangent(at)) * offset(axis);
    // Newton's method, from pairs of places along the axes, the nearest first. Axes go on past their ends.
    let spread = |curve: &Curve| {
        [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0].map(|share| curve.start() + share * curve.span())
    };
    let mut starts: Vec<[f64; 2]> = spread(first).into_iter().flat_map(|u| spread(second).map(|v| [u, v])).collect();
    starts.sort_by_key(|&[u, v]| beside(0, u).distance(beside(1, v)).to_bits());
    for [mut u, mut v] in starts {
        for _ in 0..30 {
            let gap = (beside(1, v) - beside(0, u)).truncate();
            if gap.length() <= 1e-3 * drawing.grain() + 1e-15 * beside(0, u).length() {
                return Ok((beside(0, u) + Vec3::Z * offset(2), first.tangent(u)));
            }
            let pace = |axis: usize, at: f64| -> Vec2 {
                let step = 1e-4 * axes[axis].span();
                (beside(axis, at + step) - beside(axis, at - step)).truncate() / (2.0 * step)
            };
            let (a, b) = (pace(0, u), pace(1, v));
            (u, v) = (u + gap.perp_dot(b) / a.perp_dot(b), v + gap.perp_dot(a) / a.perp_dot(b));
        }
    }
    Err(crossing.fault("has axes that do not cross"))
}
