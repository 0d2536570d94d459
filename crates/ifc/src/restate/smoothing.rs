//! The tessellator drops corners of a round outline as long as it stays within 10 mm. An outline that is
//! drawn magnified, and scaled back as a derived profile, keeps them.

use super::profiles::{add_ring, profile_record, rings_of};
use super::rewriter::Rewriter;
use crate::catalog::references;
use pgbody_geometry::{Affine, Vec3};

/// A power of two, so that scaling back is exact.
const MAGNIFICATION: f64 = 65536.0;
/// The tessellator leaves an outline at least this many corners.
const FEWEST_CORNERS: usize = 12;
/// In metres: by how much, on average, its chords stray from a trimmed arc anyway.
const CHORD_LOSS: f64 = 5e-4;

pub(super) fn keep_corners(rewriter: &mut Rewriter<'_>, id: u32) -> Option<()> {
    let profile = rewriter.entity(id).filter(|profile| profile.ifc_type.name().starts_with("IfcArbitrary"))?;
    let smoothed =
        rings_of(rewriter, &profile).filter(|rings| rings.iter().any(|ring| ring.len() >= FEWEST_CORNERS))?;
    let curves = [2, 3].map(|attribute| references(&profile, attribute)).concat();
    let is_polygon = curves.into_iter().all(|curve| {
        rewriter
            .entity(curve)
            .is_some_and(|curve| matches!(curve.ifc_type.name(), "IfcPolyline" | "IfcIndexedPolyCurve"))
    });
    // Told that the unit is larger, it works finer. That multiplies the chords of trimmed arcs as well.
    let finer = if is_polygon { MAGNIFICATION } else { 10.0 };
    let (metres, radians) = (rewriter.decoder.length_unit_scale(), rewriter.decoder.plane_angle_to_radians());
    rewriter.decoder.seed_unit_scales(metres * finer, radians);
    let rings = rings_of(rewriter, &profile);
    rewriter.decoder.seed_unit_scales(metres, radians);

    let has_lost = |(ring, smoothed): (&Vec<Vec3>, &Vec<Vec3>)| {
        let ((area, length), (smoothed_area, _)) = (area_and_length(ring), area_and_length(smoothed));
        if is_polygon {
            ring.len() > smoothed.len()
        } else {
            (area - smoothed_area).abs() / length * metres > CHORD_LOSS
        }
    };
    let rings = rings.filter(|rings| rings.iter().zip(&smoothed).any(has_lost))?;
    let magnified = Affine::from_scale(Vec3::splat(MAGNIFICATION));
    let curves: Vec<String> = rings.iter().map(|ring| add_ring(rewriter, ring, &magnified)).collect::<Option<_>>()?;
    let (parent, origin) = (rewriter.add(&profile_record(&curves)?)?, rewriter.add("IFCCARTESIANPOINT((0.,0.))")?);
    let back =
        rewriter.add(&format!("IFCCARTESIANTRANSFORMATIONOPERATOR2D($,$,{origin},{})", MAGNIFICATION.recip()))?;
    rewriter.replace(id, &format!("IFCDERIVEDPROFILEDEF(.AREA.,$,{parent},{back},$)"))
}

fn area_and_length(ring: &[Vec3]) -> (f64, f64) {
    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    sides.fold((0.0, 0.0), |(area, length), (&from, &to)| {
        (area + (from - ring[0]).cross(to - ring[0]).z / 2.0, length + from.distance(to))
    })
}
