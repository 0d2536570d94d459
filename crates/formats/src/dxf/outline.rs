//! Flat paths of lines and arcs, which a thickness turns into walls or solids.

use super::chord_for;
use crate::drawing::{check_file_size, face_triangles};
use pgbody_geometry::construct::split_quad;
use pgbody_geometry::primitive::reversed;
use pgbody_geometry::{Affine, Dimension, Error, MAX_FACETS, Result, Triangle, Vec3, host};

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub point: Vec3,
    /// The tangent of a quarter of the angle that the arc to the next corner turns through.
    pub bulge: f64,
    /// At the start and the end of the way to the next corner.
    pub widths: [f64; 2],
}

impl Corner {
    pub fn at(point: Vec3) -> Self {
        Self { point: point.with_z(0.0), bulge: 0.0, widths: [0.0; 2] }
    }
}

pub(super) struct Outline {
    pub corners: Vec<Corner>,
    pub is_closed: bool,
    /// Whether it is a face even without thickness.
    pub is_filled: bool,
    pub thickness: f64,
    pub placement: Affine,
}

/// The cosine of the sharpest turn that is mitred. Its tip lies two widths from the corner.
const SHARPEST_MITRE: f64 = -0.875;

/// A straight piece of the path: its ends, each with its width.
type Step = [(Vec3, f64); 2];

impl Outline {
    /// Its members. A path with width and thickness has one for each step and each corner.
    pub fn members(&self, chord_tolerance: f64) -> Result<Vec<(Dimension, Vec<Triangle>)>> {
        let steps = self.steps(chord_tolerance)?;
        let ring: Vec<Vec3> = steps.iter().map(|[(from, _), _]| *from).collect();
        let is_closed = ring.len() > 2 && steps[0][0].0 == steps[steps.len() - 1][1].0;
        let rise = Vec3::Z * self.thickness;
        let mut members = if steps.is_empty() {
            vec![(Dimension::Points, self.corners.iter().take(1).map(|corner| [corner.point; 3]).collect())]
        } else if self.thickness == 0.0 && self.is_filled && is_closed {
            vec![(Dimension::Triangles, face_triangles(&ring))]
        } else if self.thickness == 0.0 {
            vec![(Dimension::Segments, steps.iter().map(|&[(from, _), (to, _)]| [from, to, to]).collect())]
        } else if steps.iter().flatten().any(|&(_, width)| width > 0.0) {
            check_file_size(24 * steps.len())?;
            let next_steps = steps.iter().skip(1).chain(steps.first().filter(|_| is_closed));
            let joints = steps.iter().zip(next_steps).filter_map(|(step, next)| joint(step, next));
            steps.iter().map(band).chain(joints).map(|ring| (Dimension::Triangles, prism(&ring, rise))).collect()
        } else if is_closed {
            vec![(Dimension::Triangles, prism(&ring, rise))]
        } else {
            vec![(Dimension::Triangles, steps.iter().flat_map(|&[(from, _), (to, _)]| wall(from, to, rise)).collect())]
        };
        members
            .iter_mut()
            .flat_map(|(_, facets)| facets)
            .flatten()
            .for_each(|corner| *corner = self.placement.transform_point3(*corner));
        Ok(members)
    }

    fn steps(&self, chord_tolerance: f64) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        let next_corners = self.corners.iter().skip(1).chain(self.corners.first().filter(|_| self.is_closed));
        for (corner, next) in self.corners.iter().zip(next_corners).filter(|(corner, next)| corner.point != next.point)
        {
            let (chord, angle) = (next.point - corner.point, 4.0 * corner.bulge.atan());
            let radius = (chord.length() / 2.0 / (angle / 2.0).sin()).abs();
            let tolerance = chord_for(chord_tolerance, if angle.abs() > 3.0 { 2.0 * radius } else { chord.length() });
            // A step through an angle a strays from the arc by less than r·a²/8.
            let count = if angle.abs() < 1e-9 {
                1
            } else {
                (angle.abs() * (radius / (8.0 * tolerance)).sqrt().max(0.6)).ceil() as usize
            };
            // As a prism, each step makes four facets.
            if steps.len().saturating_add(count) > MAX_FACETS / 4 {
                return Err(Error::limit(format!(
                    "an outline may have at most {} steps; choose a larger chord tolerance",
                    MAX_FACETS / 4
                )));
            }
            let at = |index: usize| {
                host::poll();
                let share = index as f64 / count as f64;
                let (sine, cosine) = ((share - 1.0) * angle / 2.0).sin_cos();
                let on_arc = || {
                    corner.point
                        + (chord * cosine + Vec3::Z.cross(chord) * sine)
                            * ((share * angle / 2.0).sin() / (angle / 2.0).sin())
                };
                let point = if index == 0 {
                    corner.point
                } else if index == count {
                    next.point
                } else {
                    on_arc()
                };
                (point, corner.widths[0] + (corner.widths[1] - corner.widths[0]) * share)
            };
            steps.extend((0..count).map(|index| [at(index), at(index + 1)]));
        }
        Ok(steps)
    }
}

fn band(&[(from, from_width), (to, to_width)]: &Step) -> Vec<Vec3> {
    let left = Vec3::Z.cross(to - from).normalize_or_zero() / 2.0;
    let mut ring = vec![from - left * from_width, to - left * to_width, to + left * to_width, from + left * from_width];
    ring.dedup();
    ring
}

/// The wedge that the bands of two steps leave open on the outside of their corner.
fn joint(&[(from, _), (corner, width)]: &Step, &[(_, next_width), (to, _)]: &Step) -> Option<Vec<Vec3>> {
    let (before, after) = ((corner - from).try_normalize()?, (to - corner).try_normalize()?);
    let turn = before.cross(after).z;
    let [out, next_out] = [before, after].map(|heading| heading.cross(Vec3::Z) * turn.signum() / 2.0);
    let mitre = (width == next_width && before.dot(after) > SHARPEST_MITRE)
        .then(|| (out + next_out) * width / (1.0 + before.dot(after)));
    let offsets = [Some(Vec3::ZERO), Some(out * width), mitre, Some(next_out * next_width)];
    (turn.abs() > 1e-6 && width.min(next_width) > 0.0)
        .then(|| offsets.into_iter().flatten().map(|offset| corner + offset).collect())
}

fn wall(from: Vec3, to: Vec3, rise: Vec3) -> [Triangle; 2] {
    split_quad([from, to, to + rise, from + rise])
}

fn prism(ring: &[Vec3], rise: Vec3) -> Vec<Triangle> {
    let lids = face_triangles(ring).into_iter().flat_map(|lid| [reversed(lid), lid.map(|corner| corner + rise)]);
    lids.chain(ring.iter().zip(ring.iter().cycle().skip(1)).flat_map(|(&from, &to)| wall(from, to, rise))).collect()
}
