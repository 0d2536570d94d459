//! Every kind of `IfcProfileDef`, as areas or as an open curve.

mod area;
mod parametric;

pub(crate) use area::Area;

use crate::curves::{self, Basis, Curve, Station};
use crate::drawing::Drawing;
use crate::placements::axes::{greatest_scale, operator, position};
use crate::step::Entity;
use ifc_lite_core::AttributeValue;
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
        "IfcArbitraryOpenProfileDef" => vec![curve(2)?],
        "IfcArbitraryClosedProfileDef" | "IfcArbitraryProfileDefWithVoids" => [profile.follow(2)]
            .into_iter()
            .chain(profile.follow_all(3))
            .map(|ring| curves::outline(&ring?, drawing))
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
    underived(profile).is_some_and(|own| matches!(own.class(), "IfcArbitraryOpenProfileDef" | "IfcOpenCrossProfileDef"))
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

/// The corners of a profile that has only straight sides and no holes, just as they are given. A corner may be there
/// twice, to answer to two in the next section.
pub(crate) fn given_corners(profile: &Entity<'_>, drawing: &Drawing) -> Option<Vec<Vec3>> {
    let source = underived(profile)?;
    if !is_open(&source) && source.class() != "IfcArbitraryClosedProfileDef" {
        return None;
    }
    let outline = curve(profile, drawing).ok()?;
    let pieces = || outline.pieces().iter().map(|(piece, _)| piece);
    let is_joined = pieces().zip(pieces().skip(1)).all(|(a, b)| a.at(1.0).distance(b.at(0.0)) <= drawing.tolerance());
    let mut corners: Vec<Vec3> = pieces().map(|piece| piece.at(0.0)).chain([outline.ends()[1]]).collect();
    corners.pop_if(|last| !is_open(&source) && last.distance(outline.ends()[0]) <= drawing.tolerance());
    (is_joined && pieces().all(|piece| matches!(piece.basis, Basis::Line(_)))).then_some(corners)
}

/// The labels that say which of those corners answer to each other.
pub(crate) fn tags(profile: &Entity<'_>) -> Option<Vec<String>> {
    let source = underived(profile)?;
    let texts = |values: &[AttributeValue]| -> Option<Vec<String>> {
        values.iter().map(|tag| tag.unwrap_typed().as_string().map(str::to_owned)).collect()
    };
    if source.class() == "IfcOpenCrossProfileDef" {
        return texts(source.list(5));
    }
    let outline = source.follow(2).ok().filter(|outline| outline.class() == "IfcIndexedPolyCurve")?;
    let all = texts(outline.follow(0).ok()?.list(1))?;
    if outline.list(1).is_empty() {
        return Some(all);
    }
    let (places, mut picked): (Vec<usize>, _) = ((0..all.len()).collect(), Vec::new());
    for segment in outline.list(1) {
        picked.pop();
        picked.extend(outline.pick(segment, &places).ok()?.into_iter().map(|place| all[place].clone()));
    }
    Some(picked)
}

/// The profile that another is derived from, through all steps.
pub(crate) fn underived<'a>(profile: &Entity<'a>) -> Option<Entity<'a>> {
    match profile.class() {
        "IfcDerivedProfileDef" | "IfcMirroredProfileDef" => underived(&profile.follow(2).ok()?),
        _ => Some(profile.clone()),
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
    let offsets = |at: usize| {
        let Station { point, before, after, .. } = stations[at];
        let neighbours =
            [at.checked_sub(1), Some(at + 1)].into_iter().flatten().filter_map(|other| stations.get(other));
        let room = neighbours.map(|other| other.point.distance(point)).fold(f64::INFINITY, f64::min);
        let mitre = (before + after) / (1.0 + before.dot(after));
        // Where a band is folded right back, a mitre would be longer than its legs.
        let fits = before.dot(after) > 0.0 || mitre.length() * width / 2.0 <= room.max(4.0 * width);
        let ways = if fits { vec![mitre] } else { vec![before, after] };
        ways.into_iter().map(move |way| (point, Vec3::Z.cross(way) * (width / 2.0)))
    };
    let beside = |side: f64| (0..stations.len()).flat_map(offsets).map(move |(point, offset)| point + offset * side);
    Ok(Curve::through(&beside(-1.0).chain(beside(1.0).rev()).collect::<Vec<_>>()))
}

/// A road's surface, as widths and slopes.
fn cross_slopes(profile: &Entity<'_>, drawing: &Drawing) -> Result<Curve> {
    let mut points = vec![profile.id_at(6).map_or(Ok(Vec3::ZERO), |id| profile.point_named(id))?];
    for (width, slope) in profile.numbers_in(profile.list(3))?.into_iter().zip(profile.numbers_in(profile.list(4))?) {
        let (sine, cosine) = (slope * drawing.radians).sin_cos();
        points.push(
            points[points.len() - 1]
                + Vec3::new(cosine, sine, 0.0) * if profile.flag(2) { width / cosine.abs() } else { width },
        );
    }
    Curve::through(&points).ok_or_else(|| profile.fault("has no widths"))
}
