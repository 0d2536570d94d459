//! The control net of a B-spline surface.

use crate::curves::spline::{Knots, blend, weighted};
use crate::step::Entity;
use ifc_lite_core::AttributeValue;
use pgbody_geometry::{Result, Vec2, Vec3};

pub(super) struct Net {
    /// Row by row along u, with their weights.
    points: Vec<(Vec3, f64)>,
    columns: usize,
    pub knots: [Knots; 2],
}

impl Net {
    pub fn read(surface: &Entity<'_>) -> Result<Self> {
        let rows = |attribute: usize| surface.list(attribute).iter().map(|row| row.as_list().unwrap_or_default());
        let columns = rows(2).next().map_or(0, <[_]>::len);
        let ids = rows(2).flatten().filter_map(AttributeValue::as_entity_ref);
        let points: Vec<Vec3> = ids.map(|id| surface.point_named(id)).collect::<Result<_>>()?;
        if points.len() != columns * rows(2).len() {
            return Err(surface.fault("has rows of control points that differ in length"));
        }
        let weights = rows(12).map(|row| surface.numbers_in(row)).collect::<Result<Vec<_>>>()?;
        let knots = [Knots::read(surface, [0, 7, 9], rows(2).len())?, Knots::read(surface, [1, 8, 10], columns)?];
        Ok(Self { points: weighted(surface, points, (!weights.is_empty()).then(|| weights.concat()))?, columns, knots })
    }

    pub fn at(&self, at: Vec2) -> Vec3 {
        let along_v = self.knots[1].weights(at.y);
        blend(self.knots[0].weights(at.x).flat_map(|(row, by_u)| {
            along_v.clone().map(move |(column, by_v)| {
                let (point, weight) = self.points[row * self.columns + column];
                (point, weight * by_u * by_v)
            })
        }))
    }
}
