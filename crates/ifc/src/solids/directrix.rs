//! The part of its curve that a solid is swept along. Exporters have many ways to say that they mean all of it.

use crate::curves::{self, Basis, Curve, is_parameter};
use crate::drawing::Drawing;
use crate::step::{Entity, Evidence};
use ifc_lite_core::AttributeValue;
use pgbody_geometry::Result;
use std::f64::consts::{PI, TAU};

const START: usize = 3;
const END: usize = 4;

/// `unit_range_is_whole` says that 0 to 1 is all of any bounded curve.
pub(super) fn directrix(
    solid: &Entity<'_>,
    attribute: usize,
    unit_range_is_whole: bool,
    drawing: &Drawing,
) -> Result<Curve> {
    let entity = solid.follow(attribute)?;
    let is_length =
        |at: usize| matches!(solid.raw(at), Some(AttributeValue::Typed { .. })) && !is_parameter(solid.raw(at));
    let is_conic = matches!(entity.class(), "IfcCircle" | "IfcEllipse");
    let angles =
        [START, END].into_iter().filter(|&at| is_conic && !is_length(at)).filter_map(|at| solid.number_if_any(at));
    let curve =
        curves::read(&entity, &Drawing { radians: Evidence::of_trims(angles).unit(drawing.radians), ..*drawing })?;
    let stated = [START, END].map(|at| {
        solid.number_if_any(at).map(|value| if is_length(at) { curve.parameter_at_length(value) } else { value })
    });
    let [from, to] = [stated[0].unwrap_or(curve.start()), stated[1].unwrap_or(curve.end())];
    let trim = |end: usize| entity.list(end).iter().find_map(|trim| trim.unwrap_typed().as_float());
    let is_at_trim = |end: usize, value: f64| trim(end).is_some_and(|own| (value - own).abs() <= 1e-4 * curve.span());
    let is_chain = matches!(entity.class(), "IfcPolyline" | "IfcIndexedPolyCurve" | "IfcCompositeCurve");
    let is_unit_range = from == 0.0 && to == 1.0 && unit_range_is_whole;
    let means_all = !is_length(END)
        && match entity.class() {
            "IfcTrimmedCurve" => {
                // On an arc, 1 may well be a radian.
                let is_arc = curve.pieces().iter().any(|(piece, _)| matches!(piece.basis, Basis::Conic { .. }));
                is_at_trim(1, from) && is_at_trim(2, to)
                    || [trim(1), trim(2)] == stated
                    || is_unit_range && (drawing.radians != 1.0 || !is_arc)
                    || from == 0.0 && ends_of_whole(&curve, 1).any(|end| is_about(to, end)) && to != 1.0
            }
            _ if is_chain => {
                let segments = entity.list(usize::from(entity.class() == "IfcIndexedPolyCurve")).len();
                let segments = if entity.class() == "IfcPolyline" { 0 } else { segments };
                is_unit_range || from == 0.0 && ends_of_whole(&curve, segments).any(|end| is_about(to, end))
            }
            _ => is_unit_range && !is_conic && !curve.is_endless,
        };
    let spans_arc = !is_conic && !is_length(END) && are_angles_of_ends(&curve, [from, to]);
    if means_all || spans_arc || stated == [None; 2] && !curve.is_endless {
        return Ok(curve);
    }
    let unclamped = [from, to];
    let [from, to] =
        unclamped.map(|end| if curve.is_endless || is_conic { end } else { end.clamp(curve.start(), curve.end()) });
    let is_long = from != to || is_conic;
    let part = curve.between(from, to, from <= to || is_conic).filter(|_| is_long);
    let part = part.ok_or_else(|| solid.fault("is swept over no length"))?;
    let share = part.length() / curve.length();
    if !curve.is_endless && !is_conic && !is_length(END) && from == curve.start() && share < 0.99 {
        solid.doubt(format_args!(
            "ends after {:.0}% of its curve by its parameters, but may mean all of it",
            100.0 * share
        ));
    } else if unclamped != [from, to] && share < 0.99 {
        solid.doubt(format_args!(
            "has a range that runs past its curve, and takes {:.0}% of it, but may mean all of it",
            100.0 * share
        ));
    }
    Ok(part)
}

/// Whether the curve is one arc, whose ends lie at these angles of its circle or ellipse, in either unit.
fn are_angles_of_ends(curve: &Curve, [from, to]: [f64; 2]) -> bool {
    let [(piece, _)] = curve.pieces() else { return false };
    let is_same = |angle: f64, other: f64| ((angle - other + PI).rem_euclid(TAU) - PI).abs() <= 1e-4;
    let fits = |radians: f64| is_same(from * radians, piece.own[0]) && is_same(to * radians, piece.own[1]);
    matches!(piece.basis, Basis::Conic { .. }) && (fits(1.0) || fits(PI / 180.0))
}

fn is_about(value: f64, other: f64) -> bool {
    (value - other).abs() <= 1e-4 * other.abs()
}

/// What exporters give as the end of a whole curve, which the file lists as so many segments: its length; the number of
/// segments; or the angles of its arcs in either unit, plus the length of the rest or 1 for each of its other segments.
fn ends_of_whole(curve: &Curve, segments: usize) -> impl Iterator<Item = f64> {
    let (mut turn, mut arcs, mut straight, mut runs, mut legs) = (0.0, 0, 0.0, 0, 0);
    let mut follows_arc = true;
    for (piece, _) in curve.pieces() {
        let is_arc = matches!(piece.basis, Basis::Conic { .. });
        if is_arc {
            (turn, arcs) = (turn + (piece.own[1] - piece.own[0]).abs(), arcs + 1);
        } else {
            (straight, runs, legs) = (straight + piece.length(), runs + usize::from(follows_arc), legs + 1);
        }
        follows_arc = is_arc;
    }
    // Between arcs, a free-form leg of many points counts as one, however the file lists it.
    let counts = if arcs > 0 { runs..=legs } else { segments..=segments };
    let rests = counts.map(|count| count as f64).chain([straight]);
    let with_arcs = rests.flat_map(move |rest| [turn, f64::to_degrees(turn)].map(|angle| angle + rest));
    with_arcs.chain([curve.length(), segments as f64]).filter(|&end| end > 0.0)
}
