//! Cuts curves into chords.

use super::curve::Curve;
use super::piece::{Basis, Piece};
use crate::drawing::Drawing;
use pgbody_geometry::primitive::closest_on_segment;
use pgbody_geometry::{Error, Result, Vec3, host};
use std::f64::consts::FRAC_PI_2;

pub(crate) const MAX_CHORDS: usize = 200_000;
/// A free curve is halved no more often than this.
const MAX_HALVINGS: u32 = 12;
/// In radians. Tangents that differ by less make no corner.
const SMOOTH: f64 = 1e-3;

/// The end of a chord.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Station {
    pub point: Vec3,
    /// The tangents on arriving and on leaving.
    pub before: Vec3,
    pub after: Vec3,
    pub parameter: f64,
    pub roll: f64,
}

impl Station {
    pub fn is_smooth(&self) -> bool {
        self.before.distance(self.after) < SMOOTH
    }
}

fn too_many_chords() -> Error {
    Error::limit(format!("a curve may have at most {MAX_CHORDS} chords"))
}

impl Curve {
    /// Chords that also suit whatever is carried along at up to `reach` from the curve. A gap between two
    /// pieces is bridged.
    pub fn stations(&self, drawing: &Drawing, reach: f64) -> Result<Vec<Station>> {
        let mut stations: Vec<Station> = Vec::new();
        for (piece, [start, end]) in self.pieces() {
            for (index, share) in shares(piece, drawing, reach)?.into_iter().enumerate() {
                host::poll();
                let (point, tangent) = (piece.at(share), piece.tangent(share));
                let parameter = start + (end - start) * share;
                let mut station =
                    Station { point, before: tangent, after: tangent, parameter, roll: piece.roll(share) };
                // Where two pieces are meant to meet, files leave gaps of up to about the tolerance.
                let least = if index == 0 { drawing.tolerance() } else { drawing.grain() };
                match stations.last_mut() {
                    _ if tangent == Vec3::ZERO => {}
                    Some(last) if last.point.distance(point) <= least => {
                        last.after = tangent;
                        // A line's corners are given, and a curve's only worked out.
                        if index == 0 && matches!(piece.basis, Basis::Line(_)) {
                            last.point = point;
                        }
                    }
                    Some(last) if index == 0 => {
                        station.before = (point - last.point).normalize();
                        last.after = station.before;
                        stations.push(station);
                    }
                    _ => stations.push(station),
                }
            }
            if stations.len() > MAX_CHORDS {
                return Err(too_many_chords());
            }
        }
        Ok(stations)
    }

    pub fn points(&self, drawing: &Drawing) -> Result<Vec<Vec3>> {
        Ok(self.stations(drawing, 0.0)?.into_iter().map(|station| station.point).collect())
    }
}

fn shares(piece: &Piece, drawing: &Drawing, reach: f64) -> Result<Vec<f64>> {
    match &piece.basis {
        Basis::Line(_) => Ok(vec![0.0, 1.0]),
        Basis::Conic { x, y, .. } => {
            let turn = drawing.turn_at(x.length().max(y.length()) + reach);
            Ok(angles(piece.own, turn)?
                .into_iter()
                .map(|angle| (angle - piece.own[0]) / (piece.own[1] - piece.own[0]))
                .collect())
        }
        _ => {
            let aside = |side: Vec3| {
                move |share: f64| {
                    super::upright_frame(piece.at(share), piece.tangent(share), piece.roll(share))
                        .transform_point3(side * reach)
                }
            };
            let (left, right, up) = (aside(Vec3::Y), aside(Vec3::NEG_Y), aside(Vec3::Z));
            let probes: [&dyn Fn(f64) -> Vec3; 4] = [&|share| piece.at(share), &left, &right, &up];
            let is_carried = reach > 0.0 && matches!(piece.basis, Basis::Alignment { .. });
            Ok(halved(&probes[..if is_carried { 4 } else { 1 }], [0.0, 1.0], drawing))
        }
    }
}

/// Steps of at most `turn` from one angle to the other, with one at each quarter of the circle.
pub(crate) fn angles([from, to]: [f64; 2], turn: f64) -> Result<Vec<f64>> {
    let (low, high) = (from.min(to), from.max(to));
    if ((high - low) / turn).is_nan() || (high - low) / turn > MAX_CHORDS as f64 || high.abs() > 1e9 {
        return Err(too_many_chords());
    }
    let quarters = ((low + turn / 8.0) / FRAC_PI_2).ceil() as i64..=((high - turn / 8.0) / FRAC_PI_2).floor() as i64;
    let mut angles = vec![low];
    for end in quarters.map(|quarter| quarter as f64 * FRAC_PI_2).chain([high]) {
        let start = angles[angles.len() - 1];
        let count = ((end - start) / turn - 1e-9).ceil().max(1.0);
        angles.extend((1..count as usize).map(|step| start + (end - start) * step as f64 / count).chain([end]));
    }
    if from > to {
        angles.reverse();
    }
    Ok(angles)
}

/// Parameters between which the chords of all these smooth curves keep to the drawing's limits.
pub(crate) fn halved(curves: &[&dyn Fn(f64) -> Vec3], [start, end]: [f64; 2], drawing: &Drawing) -> Vec<f64> {
    let is_straight = |curve: &dyn Fn(f64) -> Vec3, from: f64, to: f64| {
        host::poll();
        let chord = [curve(from), curve(to)];
        // A circle that turns by θ along a chord strays from it by θ/8 of its length.
        let limit = drawing.sag.min(chord[0].distance(chord[1]) * drawing.turn / 8.0).max(10.0 * drawing.grain());
        [0.5, 0.2, 0.8]
            .into_iter()
            .map(|share| curve(from + (to - from) * share))
            .all(|point| closest_on_segment(chord, point).distance(point) <= limit)
    };
    let (mut done, mut pending) = (vec![start], vec![(end, 0)]);
    while let (Some(&from), Some((to, depth))) = (done.last(), pending.pop()) {
        if depth == MAX_HALVINGS || curves.iter().all(|curve| is_straight(curve, from, to)) {
            done.push(to);
        } else {
            pending.extend([(to, depth + 1), (from.midpoint(to), depth + 1)]);
        }
    }
    done
}
