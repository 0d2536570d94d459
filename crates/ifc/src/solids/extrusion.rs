use super::loft::{Section, loft};
use super::matching;
use crate::drawing::Drawing;
use crate::placements::axes::position;
use crate::profiles::Area;
use crate::step::Entity;
use pgbody_geometry::{Affine, Result, Triangle, Vec3};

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
        let steps = ends[0].steps_toward(&ends[1], drawing);
        let row = |step: usize| {
            let share = step as f64 / steps as f64;
            ends[0]
                .toward(&ends[1], share)
                .into_iter()
                .map(|point| place.transform_point3(point + way * share))
                .collect()
        };
        loft(&(0..=steps).map(row).collect::<Vec<_>>(), [&ends[0], &ends[1]])
    };
    Ok(matching::sections(&[solid.follow(0)?, solid.follow(4)?], drawing)?.into_iter().map(between).collect())
}
