//! Curves that are made of segments, which files often fail to join up.

use super::{Basis, Curve, alignment, read_if_long};
use crate::drawing::Drawing;
use crate::step::{AngleUnit, Entity};
use pgbody_geometry::{Aabb, Result, Vec3};

/// A gap is bridged without a word unless it is over this in metres, and over this share of the curve's size.
const SLIGHT_GAP: f64 = 0.01;
const SLIGHT_SHARE: f64 = 0.05;

/// Arcs that could be in degrees or in radians are read in the unit that joins them to their neighbours.
pub(super) fn read(curve: &Entity<'_>, drawing: &Drawing) -> Result<Option<Curve>> {
    let mut chain = joined_up(segments(curve, drawing)?, drawing);
    let misfit = |chain: &[Curve]| [widest_gap(chain), closing_gap(chain)].map(|gap| gap > drawing.tolerance());
    let has_arcs = || chain.iter().flat_map(Curve::pieces).any(|(piece, _)| matches!(piece.basis, Basis::Conic { .. }));
    if misfit(&chain) != [false; 2] && has_arcs() {
        let other = Drawing { radians: AngleUnit::other_than(drawing.radians), ..*drawing };
        let rival = segments(curve, &other).map(|segments| joined_up(segments, drawing));
        if let Some(rival) =
            rival.ok().filter(|rival| widest_gap(rival) <= drawing.tolerance() && misfit(rival) < misfit(&chain))
        {
            chain = rival;
        }
    }
    let ends: Vec<Vec3> = chain.iter().flat_map(Curve::ends).collect();
    doubt_gap(curve, widest_gap(&chain), &ends, drawing);
    Ok(Curve::joined(0.0, chain.into_iter().flat_map(Curve::into_spans)))
}

/// The outline of an area, which should end where it begins. A polygon often leaves out its last side.
pub(crate) fn outline(curve: &Entity<'_>, drawing: &Drawing) -> Result<Curve> {
    let outline = super::read(curve, drawing)?;
    if curve.is_a("IfcCompositeCurve") && curve.list(0).len() > 1 {
        let starts: Vec<Vec3> = outline.pieces().iter().map(|(piece, _)| piece.at(0.0)).collect();
        doubt_gap(curve, closing_gap(std::slice::from_ref(&outline)), &starts, drawing);
    }
    Ok(outline)
}

fn doubt_gap(curve: &Entity<'_>, gap: f64, corners: &[Vec3], drawing: &Drawing) {
    if gap * drawing.metres > SLIGHT_GAP && gap > SLIGHT_SHARE * Aabb::of(corners).size().length() {
        curve.doubt(format_args!("has a gap of {:.2} m between two segments, which is bridged", gap * drawing.metres));
    }
}

/// Those that have a length.
pub(super) fn segments(curve: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Curve>> {
    curve.follow_all(0).filter_map(|part| part.and_then(|part| segment(&part, drawing)).transpose()).collect()
}

fn segment(segment: &Entity<'_>, drawing: &Drawing) -> Result<Option<Curve>> {
    if segment.class() == "IfcCurveSegment" {
        return alignment::segment(segment, drawing);
    }
    let Some(parent) = read_if_long(&segment.follow(2)?, drawing)? else { return Ok(None) };
    if parent.is_endless {
        return Err(segment.fault("is a line without ends"));
    }
    let stretch = segment.number_if_any(3).map_or(1.0, |span| span / parent.span());
    let directed = if segment.flag(1) { parent } else { parent.reversed() };
    Ok(Curve::joined(0.0, directed.into_spans().map(|(piece, span)| (piece, span * stretch))))
}

fn closing_gap(chain: &[Curve]) -> f64 {
    chain.first().zip(chain.last()).map_or(0.0, |(first, last)| first.ends()[0].distance(last.ends()[1]))
}

fn widest_gap(chain: &[Curve]) -> f64 {
    chain.windows(2).map(|pair| pair[0].ends()[1].distance(pair[1].ends()[0])).fold(0.0, f64::max)
}

/// Segments are turned round where only that joins them up, since files often state their sense wrongly.
fn joined_up(mut segments: Vec<Curve>, drawing: &Drawing) -> Vec<Curve> {
    let is_backward = |[near, far]: [f64; 2]| near > drawing.tolerance() && far < 0.1 * near;
    if let [first, second, ..] = segments.as_slice() {
        let gap = |end| second.ends().map(|other| other.distance(end)).into_iter().fold(f64::INFINITY, f64::min);
        if is_backward([gap(first.ends()[1]), gap(first.ends()[0])]) {
            segments[0] = first.clone().reversed();
        }
    }
    for index in 1..segments.len() {
        let last = segments[index - 1].ends()[1];
        if is_backward(segments[index].ends().map(|end| end.distance(last))) {
            segments[index] = segments[index].clone().reversed();
        }
    }
    segments
}
