//! The primitives of constructive solid geometry.

use super::extrusion::prism;
use super::loft::{Section, loft};
use super::revolution::Lathe;
use crate::curves::chords::angles;
use crate::curves::sin_cos;
use crate::drawing::Drawing;
use crate::placements::axes::position;
use crate::profiles::{self, Area};
use crate::step::Entity;
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Result, Triangle, Vec3};
use std::f64::consts::{FRAC_PI_2, TAU};

pub(super) fn read(solid: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Triangle>> {
    let place = position(solid, 0)?;
    let rectangle = || {
        let (x, y) = (Vec3::X * solid.positive(1)?, Vec3::Y * solid.positive(2)?);
        Result::Ok(Area { rings: vec![vec![Vec3::ZERO, x, x + y, y]] })
    };
    let pointed = |base: Area, tip: Vec3| {
        let section = Section::of_area(&base)?;
        Ok(loft(&[section.placed(&place), vec![place.transform_point3(tip); section.points.len()]], [&section; 2]))
    };
    match solid.class() {
        "IfcBlock" => prism(&rectangle()?, &place, [0.0, solid.positive(3)?]),
        "IfcRectangularPyramid" => {
            pointed(rectangle()?, Vec3::new(solid.positive(1)? / 2.0, solid.positive(2)? / 2.0, solid.positive(3)?))
        }
        "IfcRightCircularCylinder" => {
            prism(&profiles::disk(solid.positive(2)?, 0.0, drawing)?, &place, [0.0, solid.positive(1)?])
        }
        "IfcRightCircularCone" => {
            pointed(profiles::disk(solid.positive(2)?, 0.0, drawing)?, Vec3::Z * solid.positive(1)?)
        }
        _ => {
            let (radius, drawing) = (solid.positive(1)?, drawing.curved_both_ways());
            let corner = |angle: f64| Vec3::new(sin_cos(angle).1, sin_cos(angle).0, 0.0) * radius;
            let half = Area {
                rings: vec![
                    angles([-FRAC_PI_2, FRAC_PI_2], drawing.turn_at(radius))?.into_iter().map(corner).collect(),
                ],
            };
            let lathe = Lathe { origin: Vec3::ZERO, axis: Vec3::Y, angle: TAU };
            lathe.turn([&Section::of_area(&half)?; 2], &(place * rotation(0, 90.0)), &drawing)
        }
    }
}
