//! The alignments of IFC4X1 and IFC4X2: segments in plan, and a gradient over them.

use super::alignment::raised;
use super::curve::Curve;
use super::piece::{Basis, Piece};
use super::spirals::Spiral;
use crate::drawing::Drawing;
use crate::step::Entity;
use pgbody_geometry::{Result, Vec2};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

pub(super) fn read(alignment: &Entity<'_>, drawing: &Drawing) -> Result<Option<Curve>> {
    let horizontal = alignment.follow(0)?;
    let pieces = horizontal.follow_all(1).map(|segment| in_plan(&segment?.follow(3)?, drawing));
    let Some(plan) = Curve::joined(0.0, pieces.collect::<Result<Vec<_>>>()?) else { return Ok(None) };
    let Some(vertical) = alignment.follow_if_any(1)? else { return Ok(Some(plan)) };
    let grades: Vec<Grade> = vertical.follow_all(0).map(|segment| Grade::read(&segment?)).collect::<Result<_>>()?;
    let breaks = grades.iter().map(|grade| grade.start).collect();
    let height = move |distance: f64| {
        let grade = grades.get(grades.partition_point(|grade| grade.start <= distance).max(1) - 1);
        grade.map_or(0.0, |grade| grade.height_at(distance))
    };
    Ok(raised(&plan, breaks, height))
}

/// An `IfcCurveSegment2D`, with its length.
fn in_plan(segment: &Entity<'_>, drawing: &Drawing) -> Result<(Piece, f64)> {
    let (start, direction, length) = (segment.point(0)?, segment.number(1)? * drawing.radians, segment.number(2)?);
    // A radius that is missing or 0 is that of a straight line.
    let curvature = |radius: usize, is_to_the_left: usize| {
        let size =
            segment.number_if_any(radius).filter(|radius| *radius != 0.0).map_or(0.0, |radius| radius.abs().recip());
        if segment.flag(is_to_the_left) { size } else { -size }
    };
    let (first, last, easing): (f64, f64, Easing) = match segment.class() {
        "IfcLineSegment2D" => {
            return Ok((Piece::line(start, start + Vec2::from_angle(direction).extend(0.0) * length), length));
        }
        "IfcCircularArcSegment2D" => (curvature(3, 4), curvature(3, 4), |_| 0.0),
        "IfcTransitionCurveSegment2D" => (curvature(3, 5), curvature(4, 6), easing(segment)?),
        _ => return Err(segment.unexpected("segment")),
    };
    let heading = move |at: f64| direction + first * at + (last - first) * length * easing(at / length);
    let spiral = Spiral { heading: Arc::new(heading) };
    let point = Arc::new(move |at: f64| start + spiral.way(0.0, at).extend(0.0));
    Ok((Piece { basis: Basis::Alignment { point, roll: None }, own: [0.0, length] }, length))
}

/// The integral, up to a share of the length, of how far the curvature has come from the first to the last.
type Easing = fn(f64) -> f64;

fn easing(segment: &Entity<'_>) -> Result<Easing> {
    Ok(match segment.word(7) {
        Some("CLOTHOIDCURVE") => |share| share * share / 2.0,
        Some("BLOSSCURVE") => |share| share.powi(3) - share.powi(4) / 2.0,
        Some("COSINECURVE") => |share| (share - (PI * share).sin() / PI) / 2.0,
        Some("SINECURVE") => |share| share * share / 2.0 + ((TAU * share).cos() - 1.0) / (TAU * TAU),
        Some("BIQUADRATICPARABOLA") => |share| {
            if share <= 0.5 { 2.0 * share.powi(3) / 3.0 } else { share - 0.5 + 2.0 * (1.0 - share).powi(3) / 3.0 }
        },
        Some("CUBICPARABOLA") => {
            segment.doubt("is a cubic parabola, which is drawn as a clothoid");
            |share| share * share / 2.0
        }
        _ => return Err(segment.unexpected("transition")),
    })
}

/// An `IfcAlignment2DVerticalSegment`.
struct Grade {
    start: f64,
    height: f64,
    slope: f64,
    /// Negative on a crest, and 0 on a line.
    curvature: f64,
    is_circle: bool,
}

impl Grade {
    fn read(segment: &Entity<'_>) -> Result<Self> {
        let size = segment.number_if_any(7).filter(|radius| *radius != 0.0).map_or(0.0, |radius| radius.abs().recip());
        Ok(Self {
            start: segment.number(3)?,
            height: segment.number(5)?,
            slope: segment.number(6)?,
            curvature: if segment.flag(8) { -size } else { size },
            is_circle: segment.class() == "IfcAlignment2DVerSegCircularArc" && size > 0.0,
        })
    }

    fn height_at(&self, distance: f64) -> f64 {
        let run = distance - self.start;
        if !self.is_circle {
            return self.height + run * (self.slope + self.curvature * run / 2.0);
        }
        let (sine, cosine) = self.slope.atan().sin_cos();
        let cosine_there = (1.0 - (sine + self.curvature * run).powi(2)).max(0.0).sqrt();
        self.height + (cosine - cosine_there) / self.curvature
    }
}
