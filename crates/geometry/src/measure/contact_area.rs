use crate::primitive::{Frame, Polygon, area_vector, relative};
use crate::topology::working_tolerance;
use crate::{Body, Result, Role};

/// Faces lie against each other up to an angle of about 2.5 degrees.
const FACING_COSINE: f64 = 0.999;

/// The area over which facets of the two bodies face each other within the tolerance. Sheets face both ways.
pub fn contact_area(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> Result<f64> {
    let (rounding, tolerance) = (working_tolerance(a, b, 0.0)?, working_tolerance(a, b, tolerance)?);
    let mut area = 0.0;
    a.tree().any_pair_within(&b.tree(), tolerance, |a_slot, b_slot| {
        let (a_facet, b_facet) = (a.facet(a_slot), b.facet(b_slot));
        let cosine =
            area_vector(&a_facet.corners).normalize_or_zero().dot(area_vector(&b_facet.corners).normalize_or_zero());
        let has_sheet = a_facet.role == Role::Sheet || b_facet.role == Role::Sheet;
        if cosine < -FACING_COSINE || has_sheet && cosine > FACING_COSINE {
            let origin = b_facet.corners[0];
            let frame = Frame::of(&relative(&b_facet.corners, origin));
            let slab = [frame.plane().raised(tolerance), frame.plane().flipped().raised(tolerance)];
            let mut contact = Polygon::of(&relative(&a_facet.corners, origin));
            if contact.clip_all(&slab) && contact.clip_all(&frame.walls()) && !contact.is_narrower_than(rounding) {
                area += contact.area();
            }
        }
        false
    });
    Ok(area)
}
