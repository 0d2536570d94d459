//! The curves of IFC4X3: segments that are placed one by one, a gradient over them, and cant.

use super::curve::Curve;
use super::piece::{Basis, Function, Piece};
use super::spirals::{Polynomial, Spiral};
use crate::drawing::Drawing;
use crate::placements::axes::axes;
use crate::placements::linear;
use crate::step::Entity;
use ifc_lite_core::AttributeValue;
use pgbody_geometry::{Affine, Result, Vec2, Vec3};
use std::f64::consts::PI;
use std::sync::Arc;

/// A clothoid has turned four times round by this parameter. Files that go further mean a length.
const MAX_CLOTHOID_PARAMETER: f64 = 4.0;

pub(crate) fn is_parameter(value: Option<&AttributeValue>) -> bool {
    matches!(value, Some(AttributeValue::Typed { name, .. }) if name.eq_ignore_ascii_case("IfcParameterValue"))
}

/// An `IfcCurveSegment`, with its length.
pub(super) fn segment(segment: &Entity<'_>, drawing: &Drawing) -> Result<Option<Curve>> {
    let (curve, placement) = (segment.follow(4)?, segment.follow(1)?);
    let place = match placement.class() {
        "IfcAxis2PlacementLinear" => linear::in_space(&placement, drawing)?,
        _ => axes(&placement)?,
    };
    let [start, length] = stretch(segment, &curve, drawing)?;
    if length == 0.0 {
        return Ok(None);
    }
    // It begins at its placement, and leaves along that one's x axis.
    let placed = |way: Function<Vec2>, heading: Vec2| {
        let back = (heading * length.signum()).normalize_or(Vec2::X) * Vec2::new(1.0, -1.0);
        let point = move |at: f64| place.transform_point3(back.rotate(way(start + at * length.signum())).extend(0.0));
        Piece { basis: Basis::Alignment { point: Arc::new(point), roll: None }, own: [0.0, length.abs()] }
    };
    let piece = match (curve.class(), Spiral::read(&curve, length.abs())?) {
        ("IfcLine", _) => Piece::line(place.translation, place.transform_point3(Vec3::X * length.abs())),
        ("IfcCircle", _) => {
            let (radius, side) = (curve.positive(1)?, length.signum());
            Piece::arc(
                place.transform_point3(Vec3::Y * radius * side),
                place.z_axis * side,
                place.translation,
                length.abs() / radius,
            )
        }
        (_, Some(spiral)) => {
            let heading = Vec2::from_angle((spiral.heading)(start));
            placed(Arc::new(move |at| spiral.way(start, at)), heading)
        }
        ("IfcPolynomialCurve", _) => {
            let polynomial = Polynomial::read(&curve)?;
            let first = polynomial.parameter_at_length(start);
            let (origin, heading) = (polynomial.at(first), polynomial.pace(first));
            placed(Arc::new(move |at| polynomial.at(polynomial.parameter_at_length(at)) - origin), heading)
        }
        _ => {
            let whole = super::read(&curve, drawing)?;
            let [from, to] = if is_parameter(segment.raw(3)) {
                [start, start + length]
            } else {
                [start, start + length].map(|at| whole.parameter_at_length(at))
            };
            let placed = |part: Curve| {
                let map = place * part.frame(part.start()).inverse();
                Curve::joined(
                    0.0,
                    part.mapped(&map)
                        .into_spans()
                        .map(|(piece, _)| (piece.length(), piece))
                        .map(|(length, piece)| (piece, length)),
                )
            };
            return Ok(whole.between(from, to, length > 0.0).and_then(placed));
        }
    };
    Ok(Some(Curve::of(piece, [0.0, length.abs()])))
}

/// Where a segment begins on its parent and how long it is, as lengths.
fn stretch(segment: &Entity<'_>, parent: &Entity<'_>, drawing: &Drawing) -> Result<[f64; 2]> {
    let measure = |attribute: usize| {
        let value = segment.number(attribute)?;
        Ok(match parent.class() {
            _ if !is_parameter(segment.raw(attribute)) => value,
            "IfcLine" => value * parent.follow(1)?.number(1)?,
            "IfcCircle" => value * drawing.radians * parent.positive(1)?,
            "IfcClothoid" if value.abs() <= MAX_CLOTHOID_PARAMETER => value * parent.number(1)?.abs() * PI.sqrt(),
            "IfcPolynomialCurve" => Polynomial::read(parent)?.length_to(value),
            _ => value,
        })
    };
    Ok([measure(2)?, measure(3)?])
}

/// The base curve, raised to the heights of the segments. These lie in the plane of distance and height.
pub(super) fn gradient(base: Curve, segments: Vec<Curve>) -> Option<Curve> {
    let starts: Vec<f64> = segments.iter().map(|segment| segment.ends()[0].x).collect();
    let breaks = starts.clone();
    let height = move |distance: f64| {
        let Some(segment) = segments.get(starts.partition_point(|&start| start <= distance).max(1) - 1) else {
            return 0.0;
        };
        let closer = |at: f64| at + (distance - segment.at(at).x) / segment.tangent(at).x.max(0.01);
        segment.at((0..4).fold(0.0, |at, _| closer(at))).y
    };
    raised(&base, breaks, height)
}

/// The base curve at heights that depend on the distance along it, and are smooth between the breaks.
pub(super) fn raised(
    base: &Curve,
    breaks: Vec<f64>,
    height: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> Option<Curve> {
    let plan = base.clone();
    let point = move |distance: f64| plan.at(plan.parameter_at_length(distance)).with_z(height(distance));
    along(base, breaks, Basis::Alignment { point: Arc::new(point), roll: None })
}

/// The base curve with cant. Each segment's placement gives the rise and the tilt at its start, and its parent
/// curve how they change toward the next.
pub(super) fn with_cant(reference: &Entity<'_>, base: Curve, drawing: &Drawing) -> Result<Option<Curve>> {
    let mut stops: Vec<(Affine, Function<f64>)> = Vec::new();
    for segment in reference.follow_all(0) {
        let segment = segment?;
        let parent = segment.follow(4)?;
        let [start, length] = stretch(&segment, &parent, drawing)?;
        let spiral = Spiral::read(&parent, length.abs())?;
        let progress = move |share: f64| {
            let curvature = |share: f64| {
                spiral.as_ref().map_or(0.0, |spiral| spiral.curvature(start + length * share, 1e-4 * length))
            };
            let whole = curvature(1.0) - curvature(0.0);
            if whole.abs() > 1e-9 * curvature(1.0).abs() { (curvature(share) - curvature(0.0)) / whole } else { share }
        };
        stops.push((axes(&segment.follow(1)?)?, Arc::new(progress)));
    }
    if let Some(end) = reference.follow_if_any(3)? {
        stops.push((axes(&end)?, Arc::new(|share| share)));
    }
    let breaks = stops.iter().map(|(place, _)| place.translation.x).collect();
    let cant = Arc::new(move |distance: f64| {
        let index = stops.partition_point(|(place, _)| place.translation.x <= distance).max(1) - 1;
        let rise_and_roll = |place: &Affine| Vec2::new(place.translation.y, (-place.z_axis.y).atan2(place.z_axis.z));
        match &stops[index.min(stops.len())..] {
            [(from, progress), (to, _), ..] if distance >= from.translation.x => {
                let share = (distance - from.translation.x) / (to.translation.x - from.translation.x);
                rise_and_roll(from).lerp(rise_and_roll(to), progress(share))
            }
            [(last, _), ..] => rise_and_roll(last),
            [] => Vec2::ZERO,
        }
    });
    let (level, rise) = (base.clone(), Arc::clone(&cant));
    let point = move |distance: f64| level.at(level.parameter_at_length(distance)) + Vec3::Z * rise(distance).x;
    Ok(along(
        &base,
        breaks,
        Basis::Alignment { point: Arc::new(point), roll: Some(Arc::new(move |distance| cant(distance).y)) },
    ))
}

/// The base curve, moved aside and up by distances that change evenly from one `IfcPointByDistanceExpression` to the next.
pub(super) fn offset(curve: &Entity<'_>, base: Curve) -> Result<Option<Curve>> {
    let stop = |point: Result<Entity<'_>>| {
        let point = point?;
        Ok((point.number(0)?, Vec3::from([3, 1, 2].map(|attribute| point.number_if_any(attribute).unwrap_or(0.0)))))
    };
    let stops: Vec<(f64, Vec3)> = curve.follow_all(1).map(stop).collect::<Result<_>>()?;
    let (breaks, beside) = (stops.iter().map(|&(distance, _)| distance).collect(), base.clone());
    let point = move |distance: f64| {
        let offset = match stops[stops.partition_point(|&(stop, _)| stop <= distance).max(1) - 1..] {
            [(start, from), (end, to), ..] => from.lerp(to, ((distance - start) / (end - start)).max(0.0)),
            [(_, last)] => last,
            [] => Vec3::ZERO,
        };
        beside.frame(beside.parameter_at_length(distance)).transform_point3(offset)
    };
    Ok(along(&base, breaks, Basis::Alignment { point: Arc::new(point), roll: None }))
}

/// A curve as long as the base, in pieces that end where the base's do and at the given distances.
fn along(base: &Curve, mut breaks: Vec<f64>, basis: Basis) -> Option<Curve> {
    let mut length = 0.0;
    for (piece, _) in base.pieces() {
        breaks.push(length);
        length += piece.length();
    }
    breaks.retain(|distance| (0.0..length * (1.0 - 1e-7)).contains(distance));
    breaks.sort_by(f64::total_cmp);
    breaks.dedup_by(|next, kept| *next - *kept < 1e-7 * length);
    breaks.push(length);
    Curve::joined(
        0.0,
        breaks.windows(2).map(|span| (Piece { basis: basis.clone(), own: [span[0], span[1]] }, span[1] - span[0])),
    )
}
