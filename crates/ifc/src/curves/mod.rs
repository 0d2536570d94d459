//! Every kind of `IfcCurve`, as a [`Curve`].

mod alignment;
pub(crate) mod chords;
mod composite;
mod curve;
mod early_alignment;
mod on_surface;
mod piece;
mod rounded;
mod spirals;
pub(crate) mod spline;

pub(crate) use alignment::is_parameter;
pub(crate) use chords::Station;
pub(crate) use composite::outline;
pub(crate) use curve::{Curve, upright_frame};
pub(crate) use piece::{Basis, Piece, sin_cos};
pub(crate) use rounded::rounded;

use crate::drawing::Drawing;
use crate::placements::axes::position;
use crate::step::{Entity, Evidence};
use ifc_lite_core::AttributeValue;
use pgbody_geometry::{Affine, Result, Vec3};
use std::f64::consts::TAU;

pub(crate) fn read(curve: &Entity<'_>, drawing: &Drawing) -> Result<Curve> {
    read_if_long(curve, drawing)?.ok_or_else(|| curve.fault("has no length"))
}

fn read_if_long(curve: &Entity<'_>, drawing: &Drawing) -> Result<Option<Curve>> {
    let named = |attribute: usize| read(&curve.follow(attribute)?, drawing);
    Ok(match curve.class() {
        "IfcPolyline" => Curve::through(&curve.points(0)?),
        "IfcIndexedPolyCurve" => indexed(curve, drawing)?,
        "IfcLine" => {
            let (from, vector) = (curve.point(0)?, curve.follow(1)?);
            Some(Curve::endless(
                from,
                vector.direction(0)? * Some(vector.number(1)?).filter(|pace| *pace != 0.0).unwrap_or(1.0),
            ))
        }
        "IfcCircle" => Some(ellipse(&position(curve, 0)?, [curve.positive(1)?; 2], drawing)),
        "IfcEllipse" => Some(ellipse(&position(curve, 0)?, [curve.positive(1)?, curve.positive(2)?], drawing)),
        "IfcTrimmedCurve" => {
            let radians = Evidence::of_arc(curve).map_or(drawing.radians, |own| own.unit(drawing.radians));
            trimmed(curve, &read(&curve.follow(0)?, &Drawing { radians, ..*drawing })?, drawing)?
        }
        "IfcCompositeCurve"
        | "Ifc2DCompositeCurve"
        | "IfcCompositeCurveOnSurface"
        | "IfcBoundaryCurve"
        | "IfcOuterBoundaryCurve" => composite::read(curve, drawing)?,
        "IfcBSplineCurveWithKnots"
        | "IfcRationalBSplineCurveWithKnots"
        | "IfcBezierCurve"
        | "IfcRationalBezierCurve" => spline::read(curve)?,
        "IfcOffsetCurve2D" => offset(named(0)?, Vec3::Z, curve.number(1)?),
        "IfcOffsetCurve3D" => offset(named(0)?, curve.direction(3)?, curve.number(1)?),
        "IfcSurfaceCurve" | "IfcIntersectionCurve" | "IfcSeamCurve" => Some(named(0)?),
        "IfcPcurve" => on_surface::lifted(&curve.follow(0)?, named(1)?, drawing)?,
        "IfcCurveSegment" => alignment::segment(curve, drawing)?,
        "IfcGradientCurve" => alignment::gradient(named(2)?, composite::segments(curve, drawing)?),
        "IfcSegmentedReferenceCurve" => alignment::with_cant(curve, named(2)?, drawing)?,
        "IfcOffsetCurveByDistances" => alignment::offset(curve, named(0)?)?,
        "IfcAlignmentCurve" => early_alignment::read(curve, drawing)?,
        _ => Some(spirals::endless(curve)?.ok_or_else(|| curve.unexpected("curve"))?),
    })
}

/// The parameter that an attribute gives, as such or as a length along the curve.
pub(crate) fn parameter_or_length(entity: &Entity<'_>, attribute: usize, curve: &Curve) -> Option<f64> {
    entity
        .number_if_any(attribute)
        .map(|value| if is_parameter(entity.raw(attribute)) { value } else { curve.parameter_at_length(value) })
}

pub(crate) fn ellipse(place: &Affine, [a, b]: [f64; 2], drawing: &Drawing) -> Curve {
    let basis = Basis::Conic { center: place.translation, x: place.x_axis * a, y: place.y_axis * b };
    Curve::of(Piece { basis, own: [0.0, TAU] }, [0.0, TAU / drawing.radians])
}

fn indexed(curve: &Entity<'_>, drawing: &Drawing) -> Result<Option<Curve>> {
    let points = curve.point_list(0)?;
    if curve.list(1).is_empty() {
        return Ok(Curve::through(&points));
    }
    let mut pieces = Vec::new();
    for segment in curve.list(1) {
        let corners = curve.pick(segment, &points)?;
        let is_arc = matches!(segment, AttributeValue::Typed { name, .. } if name.eq_ignore_ascii_case("IfcArcIndex"));
        match corners.as_slice().try_into().ok().filter(|_| is_arc).and_then(Piece::arc_through) {
            Some(arc) => pieces.push(((arc.own[1] - arc.own[0]) / drawing.radians, arc)),
            None => pieces.extend(corners.windows(2).map(|leg| (1.0, Piece::line(leg[0], leg[1])))),
        }
    }
    Ok(Curve::joined(0.0, pieces.into_iter().map(|(span, piece)| (piece, span))))
}

fn trimmed(curve: &Entity<'_>, basis: &Curve, drawing: &Drawing) -> Result<Option<Curve>> {
    // A point needs no unit, so it is believed wherever it lies on the curve.
    let trim = |attribute: usize| {
        let parameter = curve
            .list(attribute)
            .iter()
            .find_map(|trim| trim.unwrap_typed().as_float())
            .filter(|trim| trim.is_finite());
        let point = curve.id_at(attribute).map(|id| curve.point_named(id)).transpose()?;
        let by_point = point.map(|point| (basis.nearest(point), point));
        let is_apart = |at: f64, point: Vec3| basis.at(at).distance(point) > drawing.tolerance();
        match (parameter, by_point) {
            (Some(at), Some((nearest, point))) if is_apart(at, point) && !is_apart(nearest, point) => Ok(nearest),
            (None, Some((at, _))) | (Some(at), _) => Ok(at),
            (None, None) => Err(curve.fault("lacks a trim")),
        }
    };
    Ok(basis.between(trim(1)?, trim(2)?, curve.flag(3)))
}

fn offset(basis: Curve, normal: Vec3, distance: f64) -> Option<Curve> {
    let (start, is_endless) = (basis.start(), basis.is_endless);
    let beside = |(piece, span): (Piece, f64)| {
        let is_line = matches!(piece.basis, Basis::Line(_));
        let moved =
            move |share: f64| piece.at(share) + normal.cross(piece.tangent(share)).normalize_or_zero() * distance;
        (if is_line { Piece::line(moved(0.0), moved(1.0)) } else { Piece::free([0.0, 1.0], moved) }, span)
    };
    let mut curve = Curve::joined(start, basis.into_spans().map(beside))?;
    curve.is_endless = is_endless;
    Some(curve)
}
