use crate::primitive::{Frame, Polygon, area_vector, relative};
use crate::topology::working_tolerance;
use crate::{Body, Result, Role, Vec3};

/// Faces lie against each other up to an angle of 10 degrees, since round faces may have different corners.
const FACING_COSINE: f64 = 0.985;

/// The area over which facets of the two bodies face each other within the tolerance. Sheets face both ways.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, measure};
///
/// let wall = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 0.5, 3.0))?;
/// let slab = construct::cuboid(Vec3::new(1.0, -5.0, 3.0), Vec3::new(9.0, 5.0, 3.25))?;
/// assert!((measure::contact_area(&wall.body(), &slab.body(), 1e-4)? - 1.5).abs() < 1e-9);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn contact_area(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> Result<f64> {
    let mut area = 0.0;
    each_contact(a, b, tolerance, |contact| {
        area += contact.polygon.area();
        Ok(())
    })?;
    Ok(area)
}

/// Where a facet of the first body lies against one of the second.
pub(crate) struct Contact {
    /// Relative to `origin`.
    pub polygon: Polygon,
    pub origin: Vec3,
    pub a_slot: u32,
    /// Otherwise it lies on the facet of the second.
    pub lies_on_a: bool,
}

pub(crate) fn each_contact(
    a: &Body<'_>,
    b: &Body<'_>,
    tolerance: f64,
    mut visit: impl FnMut(Contact) -> Result<()>,
) -> Result<()> {
    let (rounding, tolerance) = (working_tolerance(a, b, 0.0)?, working_tolerance(a, b, tolerance)?);
    let mut outcome = Ok(());
    a.tree().any_pair_within(&b.tree(), tolerance, |a_slot, b_slot| {
        let (a_facet, b_facet) = (a.facet(a_slot), b.facet(b_slot));
        let cosine =
            area_vector(&a_facet.corners).normalize_or_zero().dot(area_vector(&b_facet.corners).normalize_or_zero());
        let has_sheet = a_facet.role == Role::Sheet || b_facet.role == Role::Sheet;
        if cosine < -FACING_COSINE || has_sheet && cosine > FACING_COSINE {
            let lies_on_a = b_facet.role == Role::Skin;
            let (own, other) = if lies_on_a { (a_facet, b_facet) } else { (b_facet, a_facet) };
            let frame = Frame::of(&relative(&other.corners, other.corners[0]));
            // The outer faces of two thin plates are opposed and close too, but lie back to back.
            let thickness = |body: &Body<'_>, role: Role| if role == Role::Skin { body.thickness() } else { 0.0 };
            let through_both = thickness(a, a_facet.role) + thickness(b, b_facet.role);
            let behind =
                if other.role == Role::Skin { tolerance.min(0.9 * through_both).max(rounding) } else { tolerance };
            let slab = [frame.plane().raised(tolerance), frame.plane().flipped().raised(behind)];
            let mut contact = Polygon::of(&relative(&own.corners, other.corners[0]));
            if contact.clip_all(&slab) && contact.clip_all(&frame.walls()) && !contact.is_narrower_than(rounding) {
                outcome = visit(Contact { polygon: contact, origin: other.corners[0], a_slot, lies_on_a });
            }
        }
        outcome.is_err()
    });
    outcome
}
