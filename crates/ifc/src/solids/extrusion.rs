use super::loft::{Section, loft};
use crate::drawing::Drawing;
use crate::placements::axes::position;
use crate::profiles::Area;
use crate::step::Entity;
use pgbody_geometry::{Affine, Result, Triangle, Vec3};

const MAX_TWIST_STEPS: f64 = 64.0;

/// From one end of the solid to the other.
fn way(solid: &Entity<'_>) -> Result<Vec3> {
    let way = solid.direction(2)? * solid.number(3)?;
    if way.z.abs() <= 1e-12 * way.length() { Err(solid.fault("has no depth")) } else { Ok(way) }
}

fn swept(section: &Section, place: &Affine, [from, to]: [Vec3; 2]) -> Vec<Triangle> {
    loft(&[from, to].map(|end| section.placed(&(*place * Affine::from_translation(end)))), [section; 2])
}

/// An area between two heights in a coordinate system.
pub(crate) fn prism(area: &Area, place: &Affine, heights: [f64; 2]) -> Result<Vec<Triangle>> {
    Ok(swept(&Section::of_area(area)?, place, heights.map(|height| Vec3::Z * height)))
}

/// Also tells whether all are closed, which they are not where the profile is a curve.
pub(super) fn extruded(solid: &Entity<'_>, drawing: &Drawing) -> Result<(Vec<Vec<Triangle>>, bool)> {
    let (place, way, sections) = (position(solid, 1)?, way(solid)?, Section::all_of(&solid.follow(0)?, drawing)?);
    let runs = sections.iter().map(|section| swept(section, &place, [Vec3::ZERO, way])).collect();
    Ok((runs, sections.iter().all(|section| !section.facets.is_empty())))
}

pub(super) fn tapered(solid: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Vec<Triangle>>> {
    let (place, way) = (position(solid, 1)?, way(solid)?);
    let between = |ends: Vec<Section>| {
        // A wall between two edges that are not parallel is warped, and two facets miss its middle by a quarter of that.
        let warp = |&[from, to]: &[u32; 2]| {
            let [low, high] = [&ends[0], &ends[1]].map(|end| end.points[to as usize] - end.points[from as usize]);
            low.cross(high).length() / (4.0 * low.length().max(high.length()))
        };
        let steps =
            (ends[0].edges.iter().map(warp).fold(0.0, f64::max) / drawing.sag).ceil().clamp(1.0, MAX_TWIST_STEPS);
        let row = |step: usize| {
            let share = step as f64 / steps;
            ends[0]
                .toward(&ends[1], share)
                .into_iter()
                .map(|point| place.transform_point3(point + way * share))
                .collect()
        };
        loft(&(0..=steps as usize).map(row).collect::<Vec<_>>(), [&ends[0], &ends[1]])
    };
    Ok(Section::matching(&[solid.follow(0)?, solid.follow(4)?], drawing)?.into_iter().map(between).collect())
}
