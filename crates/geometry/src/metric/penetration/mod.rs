//! The deepest point of one body in another.

mod search;

use crate::{Body, Vec3, topology};
use search::Search;

/// How far below the other's boundary any point of either body gets. 0 where they only touch.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, metric};
///
/// let wall = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 0.5, 3.0))?;
/// let duct = construct::cuboid(Vec3::new(1.0, 0.375, 1.0), Vec3::new(2.0, 2.0, 2.0))?;
/// let depth = metric::penetration_depth(&wall.body(), &duct.body());
/// assert!(depth.is_some_and(|depth| (depth - 0.125).abs() < 1e-3));
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn penetration_depth(a: &Body<'_>, b: &Body<'_>) -> Option<f64> {
    (!a.is_empty() && !b.is_empty()).then(|| deepest_if_any(a, b).depth)
}

/// Where to look: the point of deepest penetration, or else the middle of the shortest line.
pub fn clash_point(a: &Body<'_>, b: &Body<'_>) -> Option<Vec3> {
    deepest_if_any(a, b).spot.or_else(|| super::shortest_line(a, b).map(|[from, to]| from.midpoint(to)))
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Deepest {
    pub depth: f64,
    pub spot: Option<Vec3>,
}

fn deepest_if_any(a: &Body<'_>, b: &Body<'_>) -> Deepest {
    if topology::solids_interpenetrate(a, b) { deepest(a, b) } else { Deepest::default() }
}

/// For bodies that are known to interpenetrate.
pub(crate) fn deepest(a: &Body<'_>, b: &Body<'_>) -> Deepest {
    // The thicker host first: what it yields may spare the other search.
    let mut roles = [(a, b), (b, a)];
    roles.sort_by(|(_, first), (_, second)| second.thickness().total_cmp(&first.thickness()));
    let solid_hosts = roles.into_iter().filter(|(_, host)| host.is_solid());
    let mut searches: Vec<Search<'_>> = solid_hosts.map(|(guest, host)| Search::new(guest, host)).collect();
    let scouted = searches.iter_mut().fold(Deepest::default(), |best, search| search.scout(best));
    searches.into_iter().fold(scouted, |best, search| search.run(best))
}
