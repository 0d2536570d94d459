//! Volumes, areas and centroids of point sets: overlapping parts count once, buried faces not at all.

mod contact_area;
mod overlap_volume;

pub use contact_area::contact_area;
pub(crate) use contact_area::{Contact, each_contact};
pub(crate) use overlap_volume::common_volume;
pub use overlap_volume::overlap_volume;

use crate::primitive::{area_vector, cone_volume, midpoint, relative};
use crate::{Body, Kind, Role, Triangle, Vec3};

/// The volume of the solid parts. Where they overlap it counts once.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, measure};
///
/// let wall = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 0.5, 3.0))?;
/// assert!((measure::volume(&wall.body()) - 6.0).abs() < 1e-9);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn volume(body: &Body<'_>) -> f64 {
    let apex = body.bounds().center();
    (body.triangles(body.slots(Role::Skin)).map(|facet| cone_volume(&facet, apex)).sum::<f64>() / 6.0).max(0.0) + 0.0
}

/// The area of the boundary of the solid parts, and of one side of each open surface.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, measure};
///
/// let cube = construct::cuboid(Vec3::ZERO, Vec3::new(1.0, 1.0, 1.0))?;
/// assert!((measure::area(&cube.body()) - 6.0).abs() < 1e-9);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn area(body: &Body<'_>) -> f64 {
    body.triangles(0..body.slots(Role::Sheet).end).map(|facet| area_vector(&facet).length()).sum::<f64>() / 2.0 + 0.0
}

/// The length of the lines, less what lies in a solid or a surface.
pub fn line_length(body: &Body<'_>) -> f64 {
    body.triangles(body.slots(Role::Wire)).map(|[from, to, _]| from.distance(to)).sum::<f64>() + 0.0
}

/// The center of mass of the parts of the highest dimension.
pub fn centroid(body: &Body<'_>) -> Option<Vec3> {
    /// The mass and the center of a facet.
    type Weigh = fn(&Triangle) -> (f64, Vec3);
    let (role, weigh): (Role, Weigh) = match body.kind() {
        Kind::Empty => return None,
        Kind::Solid => (Role::Skin, |facet| (cone_volume(facet, Vec3::ZERO), midpoint(facet) * 0.75)),
        Kind::Surface => (Role::Sheet, |facet| (area_vector(facet).length(), midpoint(facet))),
        Kind::Line => (Role::Wire, |&[from, to, _]| (from.distance(to), from.midpoint(to))),
        Kind::Point => (Role::Wire, |&[point, ..]| (1.0, point)),
    };
    let origin = body.bounds().center();
    let weighed = body.triangles(body.slots(role)).map(|facet| weigh(&relative(&facet, origin)));
    let (mass, moment) =
        weighed.fold((0.0, Vec3::ZERO), |(mass, moment), (weight, center)| (mass + weight, moment + center * weight));
    Some(if mass > 0.0 { origin + moment / mass } else { origin })
}
