use super::penetration::{Deepest, deepest};
use crate::topology::{self, Pair, Relation};
use crate::{Body, Result, Vec3, measure};

/// All that a report says about a pair. Each figure is what its own function gives.
pub struct ClashDetail {
    pub relation: Relation,
    pub depth: Option<f64>,
    pub gap: Option<f64>,
    pub volume: f64,
    pub point: Option<Vec3>,
}

pub fn clash_detail(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> Result<ClashDetail> {
    let relation = Pair::new(a, b, tolerance)?.relate();
    let interpenetrate = topology::solids_interpenetrate(a, b);
    let Deepest { depth, spot } = if interpenetrate { deepest(a, b) } else { Deepest::default() };
    let gap = if spot.is_some() { Some(0.0) } else { super::distance(a, b) };
    Ok(ClashDetail {
        relation,
        depth: gap.map(|_| depth),
        gap,
        volume: if interpenetrate { measure::common_volume(a, b) } else { 0.0 },
        point: spot.or_else(|| super::shortest_line(a, b).map(|[from, to]| from.midpoint(to))),
    })
}
