//! Every kind of `IfcSurface`, and the facets of a part of one.

mod chart;
mod spline;
mod surface;
mod trim;

pub(crate) use surface::Surface;
pub(crate) use trim::Bounds;

use crate::curves::{self, Curve, ellipse};
use crate::drawing::Drawing;
use crate::placements::axes::{axes, axes_at, position};
use crate::profiles;
use crate::step::Entity;
use pgbody_geometry::boolean::span_rings;
use pgbody_geometry::primitive::ring_sides;
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Affine, Result, Triangle, Vec2, Vec3};
use std::f64::consts::PI;

/// The surfaces that have bounds of their own, and so can be items of a shape.
pub(crate) const BOUNDED: [&str; 9] = [
    "IfcCurveBoundedPlane",
    "IfcCurveBoundedSurface",
    "IfcRectangularTrimmedSurface",
    "IfcBSplineSurfaceWithKnots",
    "IfcRationalBSplineSurfaceWithKnots",
    "IfcSurfaceOfLinearExtrusion",
    "IfcSurfaceOfRevolution",
    "IfcSphericalSurface",
    "IfcToroidalSurface",
];

pub(crate) fn read(surface: &Entity<'_>, drawing: &Drawing) -> Result<Surface> {
    let upright = |place: Affine| place * rotation(0, 90.0);
    Ok(match surface.class() {
        "IfcPlane" => {
            let place = position(surface, 0)?;
            Surface::extruded(Curve::endless(place.translation, place.x_axis), place.y_axis)
        }
        "IfcCylindricalSurface" => {
            let place = position(surface, 0)?;
            Surface::extruded(ellipse(&place, [surface.positive(1)?; 2], drawing), place.z_axis)
        }
        "IfcSphericalSurface" => sphere(surface, &position(surface, 0)?, drawing)?,
        "IfcToroidalSurface" => {
            let place = position(surface, 0)?;
            let tube = upright(place * Affine::from_translation(Vec3::X * surface.positive(1)?));
            Surface::revolved(ellipse(&tube, [surface.positive(2)?; 2], drawing), &place, drawing)
        }
        "IfcSurfaceOfLinearExtrusion" => {
            let (place, depth) =
                (position(surface, 1)?, surface.number_if_any(3).filter(|depth| *depth != 0.0).unwrap_or(1.0));
            let (curve, way) = (profiles::curve(&surface.follow(0)?, drawing)?, surface.direction(2)? * depth);
            // A profile lies at z = 0. Some versions of Revit give one that is in its place already.
            let is_placed = curve.ends().iter().any(|end| end.z.abs() > drawing.tolerance());
            if is_placed {
                Surface::extruded(curve, way)
            } else {
                Surface::extruded(curve.mapped(&place), place.matrix3 * way)
            }
        }
        "IfcSurfaceOfRevolution" => {
            let place = position(surface, 1)?;
            Surface::revolved(
                profiles::curve(&surface.follow(0)?, drawing)?.mapped(&place),
                &(place * axes(&surface.follow(2)?)?),
                drawing,
            )
        }
        "IfcBSplineSurfaceWithKnots" | "IfcRationalBSplineSurfaceWithKnots" => {
            Surface::spline(spline::Net::read(surface)?)
        }
        "IfcRectangularTrimmedSurface" | "IfcCurveBoundedSurface" | "IfcCurveBoundedPlane" => {
            read(&surface.follow(0)?, drawing)?
        }
        _ => return Err(surface.unexpected("surface")),
    })
}

fn sphere(surface: &Entity<'_>, place: &Affine, drawing: &Drawing) -> Result<Surface> {
    let circle = ellipse(&(*place * rotation(0, 90.0)), [surface.positive(1)?; 2], drawing);
    let quarter = PI / 2.0 / drawing.radians;
    let meridian = circle.between(-quarter, quarter, true).and_then(|half| Curve::joined(-quarter, half.into_spans()));
    Ok(Surface::revolved(meridian.ok_or_else(|| surface.fault("has no size"))?, place, drawing))
}

/// The part of a surface that rings bound. Its facets have just those rings as their boundary.
pub(crate) fn trimmed(entity: &Entity<'_>, bounds: &Bounds<'_>, drawing: &Drawing) -> Result<Vec<Triangle>> {
    let mut surface = read(entity, drawing)?;
    if entity.class() == "IfcSphericalSurface" {
        // Near a pole, short edges span wide angles. A sphere may have its poles anywhere.
        let place = position(entity, 0)?;
        let on_rings = || {
            bounds
                .rings
                .iter()
                .filter(|ring| ring.len() > 1)
                .flat_map(|ring| ring_sides(ring))
                .flat_map(|[a, b]| [a, a.midpoint(b)])
        };
        let nearness = |axis: Vec3| {
            on_rings().map(|point| (point - place.translation).normalize_or_zero().dot(axis).abs()).fold(0.0, f64::max)
        };
        let axes = (0..13).map(|index| {
            place.matrix3
                * Vec3::from([index % 3, index / 3 % 3, index / 9].map(|digit| f64::from(digit - 1))).normalize()
        });
        let axis = [place.z_axis].into_iter().chain(axes).min_by_key(|&axis| (100.0 * nearness(axis)) as u32);
        surface =
            sphere(entity, &axes_at(place.translation, axis.unwrap_or(place.z_axis), Some(place.x_axis)), drawing)?;
    }
    trim::facets(surface, bounds, drawing)
}

/// Whether a curve names the surface that it lies on, and so is read in space.
fn lies_on_surface(curve: &Entity<'_>) -> bool {
    match curve.class() {
        "IfcPcurve" | "IfcSurfaceCurve" | "IfcIntersectionCurve" | "IfcSeamCurve" => true,
        _ if curve.is_a("IfcCompositeCurve") => {
            curve.follow(0).and_then(|segment| segment.follow(2)).is_ok_and(|parent| lies_on_surface(&parent))
        }
        _ => curve.class() == "IfcTrimmedCurve" && curve.follow(0).is_ok_and(|basis| lies_on_surface(&basis)),
    }
}

/// A surface that is an item of a shape.
pub(crate) fn bounded(item: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Triangle>> {
    let ring = |curve: Result<Entity<'_>>| {
        let mut points = curves::read(&curve?, drawing)?.points(drawing)?;
        if matches!(points[..], [first, .., last] if first.distance(last) <= drawing.tolerance()) {
            points.pop();
        }
        Ok(points)
    };
    let facets = match item.class() {
        "IfcCurveBoundedPlane" => {
            let (place, mut facets) = (position(&item.follow(0)?, 0)?, Vec::new());
            let placed = |curve: Result<Entity<'_>>| {
                let is_placed = curve.as_ref().is_ok_and(lies_on_surface);
                let points = ring(curve)?.into_iter();
                Ok(points.map(|point| if is_placed { point } else { place.transform_point3(point) }).collect())
            };
            let rings: Vec<Vec<Vec3>> =
                item.follow_all(1).chain(item.follow_all(2)).map(placed).collect::<Result<_>>()?;
            span_rings(&rings, &mut facets).map(|()| facets)
        }
        "IfcCurveBoundedSurface" => {
            let rings: Vec<Vec<Vec3>> = item.follow_all(1).map(ring).collect::<Result<_>>()?;
            trimmed(
                &item.follow(0)?,
                &Bounds { rings: &rings, is_along_normal: true, has_outer: item.word(2) != Some("T") },
                drawing,
            )
        }
        "IfcRectangularTrimmedSurface" => {
            let corners = [Vec2::new(item.number(1)?, item.number(2)?), Vec2::new(item.number(3)?, item.number(4)?)];
            read(item, drawing)?.patch(corners, [item.flag(5), item.flag(6)], drawing)
        }
        _ => read(item, drawing).and_then(|surface| surface.patch(surface.domain, [true; 2], drawing)),
    };
    facets.map_err(|error| item.blame(error))
}
