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

/// The relation, depth, gap, common volume and place of a pair, for less work than asking for each.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, metric, topology::Relation};
///
/// let wall = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 0.5, 3.0))?;
/// let duct = construct::cuboid(Vec3::new(1.0, 0.375, 1.0), Vec3::new(2.0, 2.0, 2.0))?;
/// let detail = metric::clash_detail(&wall.body(), &duct.body(), 1e-4)?;
/// assert_eq!((detail.relation, detail.gap), (Relation::Overlap, Some(0.0)));
/// assert!((detail.volume - 0.125).abs() < 1e-9);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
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
