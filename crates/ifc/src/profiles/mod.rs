//! Every kind of `IfcProfileDef`, as areas or as an open curve.

mod area;
mod parametric;

pub(crate) use area::Area;

use crate::curves::{self, Curve};
use crate::drawing::Drawing;
use crate::placements::axes::{greatest_scale, operator, position};
use crate::step::Entity;
use pgbody_geometry::{Affine, Result, Vec3};

/// The areas of a profile. Only a composite one has several.
pub(crate) fn areas(profile: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Area>> {
    let curve = |attribute: usize| curves::read(&profile.follow(attribute)?, drawing);
    let outlines = match profile.class() {
        "IfcCompositeProfileDef" => {
            let parts = profile.follow_all(2).map(|part| areas(&part?, drawing)).collect::<Result<Vec<_>>>()?;
            return Ok(parts.into_iter().flatten().collect());
        }
        "IfcDerivedProfileDef" | "IfcMirroredProfileDef" => {
            let map = derivation(profile)?;
            let parent = areas(&profile.follow(2)?, &drawing.before_scaling(greatest_scale(&map)))?;
            return Ok(parent.into_iter().map(|area| area.mapped(&map)).collect());
        }
        "IfcCenterLineProfileDef" => vec![
            widened(&curve(2)?, profile.positive(3)?, drawing)
                .map_err(|error| profile.blame(error))?
                .ok_or_else(|| profile.fault("has no length"))?,
        ],
        "IfcArbitraryClosedProfileDef" | "IfcArbitraryOpenProfileDef" => vec![curve(2)?],
        "IfcArbitraryProfileDefWithVoids" => [curve(2)]
            .into_iter()
            .chain(profile.follow_all(3).map(|hole| curves::read(&hole?, drawing)))
            .collect::<Result<_>>()?,
        _ => {
            let (outlines, place) = (parametric::outlines(profile, drawing)?, position(profile, 2)?);
            outlines.into_iter().map(|outline| outline.mapped(&place)).collect()
        }
    };
    Ok(vec![Area::bounded_by(&outlines, drawing).map_err(|error| profile.blame(error))?])
}

/// A disk round the origin, with a bore if that has a size.
pub(crate) fn disk(radius: f64, bore: f64, drawing: &Drawing) -> Result<Area> {
    Area::bounded_by(&parametric::circles(radius, bore, drawing), drawing)
}

/// Whether the profile is swept to a surface, and not to a solid.
pub(crate) fn is_open(profile: &Entity<'_>) -> bool {
    match profile.class() {
        "IfcDerivedProfileDef" | "IfcMirroredProfileDef" => profile.follow(2).is_ok_and(|parent| is_open(&parent)),
        class => matches!(class, "IfcArbitraryOpenProfileDef" | "IfcOpenCrossProfileDef"),
    }
}

/// The curve of an open profile, or the outline of a closed one.
pub(crate) fn curve(profile: &Entity<'_>, drawing: &Drawing) -> Result<Curve> {
    match profile.class() {
        "IfcDerivedProfileDef" | "IfcMirroredProfileDef" => {
            Ok(curve(&profile.follow(2)?, drawing)?.mapped(&derivation(profile)?))
        }
        "IfcOpenCrossProfileDef" => cross_slopes(profile, drawing),
        class if class.starts_with("IfcArbitrary") => curves::read(&profile.follow(2)?, drawing),
        _ => {
            let outline = parametric::outlines(profile, drawing)?
                .into_iter()
                .next()
                .ok_or_else(|| profile.fault("has no outline"))?;
            Ok(outline.mapped(&position(profile, 2)?))
        }
    }
}

fn derivation(profile: &Entity<'_>) -> Result<Affine> {
    match profile.class() {
        "IfcMirroredProfileDef" => Ok(Affine::from_scale(Vec3::new(-1.0, 1.0, 1.0))),
        _ => operator(&profile.follow(3)?),
    }
}

/// The outline of a band along a curve, mitred at its corners.
fn widened(center: &Curve, width: f64, drawing: &Drawing) -> Result<Option<Curve>> {
    let mut stations = center.stations(drawing, width / 2.0)?;
    if let [first, .., last] = stations.as_mut_slice()
        && center.is_closed()
    {
        (first.before, last.after, last.point) = (last.before, first.after, first.point);
    }
    let beside = |side: f64| {
        stations.iter().map(move |station| {
            let mitre = (station.before + station.after) / (1.0 + station.before.dot(station.after)).max(0.05);
            station.point + Vec3::Z.cross(mitre) * (side * width / 2.0)
        })
    };
    Ok(Curve::through(&beside(-1.0).chain(beside(1.0).rev()).collect::<Vec<_>>()))
}

/// A road's surface, as widths and slopes.
fn cross_slopes(profile: &Entity<'_>, drawing: &Drawing) -> Result<Curve> {
    let mut points = vec![profile.id_at(6).map_or(Ok(Vec3::ZERO), |id| profile.point_named(id))?];
    for (width, slope) in profile.numbers_in(profile.list(3))?.into_iter().zip(profile.numbers_in(profile.list(4))?) {
        let (sine, cosine) = (slope * drawing.radians).sin_cos();
        points.push(
            points[points.len() - 1]
                + Vec3::new(cosine, sine, 0.0) * if profile.flag(2) { width / cosine } else { width },
        );
    }
    Curve::through(&points).ok_or_else(|| profile.fault("has no widths"))
}
