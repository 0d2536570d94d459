//! Half-spaces, as solids that are just large enough for what they cut.

use super::part::Part;
use crate::curves;
use crate::drawing::Drawing;
use crate::placements::axes::position;
use crate::profiles::Area;
use crate::solids::prism;
use crate::step::Entity;
use pgbody_geometry::boolean::{Operation, Precision, Solid};
use pgbody_geometry::{Aabb, Affine, Result, Triangle, Vec3};

pub(super) fn is_half_space(item: &Entity<'_>) -> bool {
    matches!(item.class(), "IfcHalfSpaceSolid" | "IfcBoxedHalfSpace" | "IfcPolygonalBoundedHalfSpace")
}

/// The part of a half-space that lies in and round a box. The box of a boxed one is only a hint, and is ignored.
pub(super) fn within(half_space: &Entity<'_>, bounds: &Aabb, drawing: &Drawing) -> Result<Vec<Part>> {
    let mut base = half_space.follow(0)?;
    while matches!(base.class(), "IfcRectangularTrimmedSurface" | "IfcCurveBoundedPlane") {
        base = base.follow(0)?;
    }
    if base.class() != "IfcPlane" {
        return Err(half_space.fault("is bounded by a surface that is no plane"));
    }
    let margin = 0.0731 * bounds.size().length() + 100.0 * drawing.tolerance();
    let (plane, near) = (position(&base, 0)?, bounds.padded(margin));
    let region = match half_space.class() {
        "IfcPolygonalBoundedHalfSpace" => {
            let (place, outline) = (position(half_space, 2)?, curves::read(&half_space.follow(3)?, drawing)?);
            let extent = seen_from(&place, &near);
            Area::bounded_by(&[outline], drawing).and_then(|area| prism(&area, &place, [extent.min.z, extent.max.z]))
        }
        _ => block(&Affine::IDENTITY, &near),
    };
    let region = region.map_err(|error| half_space.blame(error))?;
    let mut side = seen_from(&plane, &Aabb::of(region.as_flattened()).padded(margin));
    // The flag says whether the normal points away from the material.
    if half_space.flag(1) {
        side.max.z = side.max.z.min(0.0)
    } else {
        side.min.z = side.min.z.max(0.0)
    }
    if side.size().z <= drawing.grain() {
        return Ok(Vec::new());
    }
    let precision = Precision::new([near], drawing.tolerance())?;
    let (side, region) = (Solid::of_clean(&block(&plane, &side)?, precision), Solid::of_clean(&region, precision));
    let facets = side.combine(Operation::Clip, region, precision)?.into_triangles(precision)?;
    Ok(Vec::from_iter((!facets.is_empty()).then(|| Part::new(facets, true))))
}

/// The box of a box in another coordinate system.
fn seen_from(place: &Affine, bounds: &Aabb) -> Aabb {
    let back = place.inverse();
    Aabb::of(&std::array::from_fn::<_, 8, _>(|corner| back.transform_point3(bounds.corner(corner))))
}

fn block(place: &Affine, bounds: &Aabb) -> Result<Vec<Triangle>> {
    let ring: Vec<Vec3> = [0, 1, 3, 2].map(|corner| bounds.corner(corner).with_z(0.0)).to_vec();
    prism(&Area { rings: vec![ring] }, place, [bounds.min.z, bounds.max.z])
}
