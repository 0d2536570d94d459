//! A surface by its two parameters, which are those that IFC gives it.

use super::spline::Net;
use crate::curves::chords::{MAX_CHORDS, angles, halved};
use crate::curves::{Curve, sin_cos};
use crate::drawing::Drawing;
use pgbody_geometry::construct::split_quad;
use pgbody_geometry::{Affine, Error, Result, Triangle, Vec2, Vec3, host};
use std::f64::consts::TAU;

/// Into how many parts each span of a spline is cut, to search it and to see how it bends.
const PROBES_PER_SPAN: usize = 3;
const MAX_PROBES: usize = 48;

enum Form {
    /// Along the curve by u, and along the way by v.
    Extruded {
        curve: Curve,
        way: Vec3,
    },
    /// About the axis by u, and along the curve by v. The curve starts out toward `spoke`.
    Revolved {
        curve: Curve,
        origin: Vec3,
        axis: Vec3,
        spoke: Vec3,
        radians: f64,
    },
    Spline {
        net: Net,
        samples: Vec<(Vec2, Vec3)>,
    },
}

pub(crate) struct Surface {
    form: Form,
    /// The least and the greatest parameters. An extrusion goes on past them.
    pub domain: [Vec2; 2],
    /// Whether it closes on itself along each parameter.
    pub is_closed: [bool; 2],
    /// The extent of some of its points.
    pub size: f64,
}

impl Surface {
    fn new(form: Form, domain: [Vec2; 2]) -> Self {
        let mut surface = Self { form, domain, is_closed: [false; 2], size: 0.0 };
        let at = |axis: usize, along: f64, across: f64| {
            surface.at(domain[0]
                + (domain[1] - domain[0]) * if axis == 0 { Vec2::new(along, across) } else { Vec2::new(across, along) })
        };
        let gap = |axis: usize, to: f64| {
            [0.0, 0.31, 0.73, 1.0]
                .map(|across| at(axis, 0.0, across).distance(at(axis, to, across)))
                .into_iter()
                .fold(0.0, f64::max)
        };
        (surface.is_closed, surface.size) =
            ([0, 1].map(|axis| gap(axis, 1.0) <= 1e-5 * gap(axis, 0.43)), gap(0, 0.43).max(gap(1, 0.43)));
        surface
    }

    pub(super) fn extruded(curve: Curve, way: Vec3) -> Self {
        let domain = [Vec2::new(curve.start(), 0.0), Vec2::new(curve.end(), 1.0)];
        Self::new(Form::Extruded { curve, way }, domain)
    }

    /// About the z axis of a coordinate system.
    pub(super) fn revolved(curve: Curve, place: &Affine, drawing: &Drawing) -> Self {
        let (origin, axis) = (place.translation, place.z_axis);
        let spokes = (0..=8).map(|step| {
            (curve.at(curve.start() + curve.span() * f64::from(step) / 8.0) - origin).reject_from_normalized(axis)
        });
        let spoke = spokes
            .max_by(|a, b| a.length().total_cmp(&b.length()))
            .and_then(Vec3::try_normalize)
            .unwrap_or(place.x_axis);
        let domain = [Vec2::new(0.0, curve.start()), Vec2::new(TAU / drawing.radians, curve.end())];
        Self::new(Form::Revolved { curve, origin, axis, spoke, radians: drawing.radians }, domain)
    }

    pub(super) fn spline(net: Net) -> Self {
        let [us, vs] = [0, 1].map(|axis| probes(&net.knots[axis].breaks()));
        let domain = [Vec2::new(us[0], vs[0]), Vec2::new(us[us.len() - 1], vs[vs.len() - 1])];
        let samples =
            us.iter().flat_map(|&u| vs.iter().map(move |&v| Vec2::new(u, v))).map(|at| (at, net.at(at))).collect();
        Self::new(Form::Spline { net, samples }, domain)
    }

    pub fn periods(&self) -> Vec2 {
        self.domain[1] - self.domain[0]
    }

    /// A closed surface may be asked past its ends.
    pub fn at(&self, mut at: Vec2) -> Vec3 {
        for axis in (0..2).filter(|&axis| self.is_closed[axis]) {
            at[axis] = self.domain[0][axis] + (at[axis] - self.domain[0][axis]).rem_euclid(self.periods()[axis]);
        }
        match &self.form {
            Form::Extruded { curve, way } => curve.at(at.x) + way * at.y,
            Form::Revolved { curve, origin, axis, radians, .. } => {
                origin + turned(curve.at(at.y) - origin, *axis, sin_cos(at.x * radians))
            }
            Form::Spline { net, .. } => net.at(at),
        }
    }

    /// How the point moves with each parameter.
    pub fn paces(&self, at: Vec2) -> [Vec3; 2] {
        let steps = self.periods() * 1e-6;
        [0, 1].map(|axis| {
            (self.at(at + Vec2::AXES[axis] * steps) - self.at(at - Vec2::AXES[axis] * steps)) / (2.0 * steps[axis])
        })
    }

    pub fn normal_near(&self, point: Vec3) -> Vec3 {
        let [along_u, along_v] = self.paces(self.locate(point, None));
        along_u.cross(along_v).normalize_or_zero()
    }

    /// The parameters of a point on the surface. `near` are those of a neighbour.
    pub fn locate(&self, point: Vec3, near: Option<Vec2>) -> Vec2 {
        host::poll();
        let away = |at: Vec2| self.at(at).distance(point);
        let is_hit = |at: &Vec2| away(*at) <= 1e-7 * self.size;
        let rough = match &self.form {
            Form::Extruded { curve, way } => {
                // The curve's plane may be slanted to the way, and each round gets nearer all the same.
                let step = |at: Vec2| {
                    let u = curve.nearest(point - way * at.y);
                    Vec2::new(u, (point - curve.at(u)).dot(*way) / way.length_squared())
                };
                step(step(Vec2::new(0.0, (point - curve.at(curve.start())).dot(*way) / way.length_squared())))
            }
            Form::Revolved { curve, origin, axis, spoke, radians } => {
                let offset = point - origin;
                let angle = offset.dot(axis.cross(*spoke)).atan2(offset.dot(*spoke));
                let on_side = |angle: f64| {
                    Vec2::new(angle / radians, curve.nearest(origin + turned(offset, *axis, (-angle).sin_cos())))
                };
                // A curve that crosses the axis also reaches the point from the other side.
                let (own, opposite) = (on_side(angle), on_side(angle + TAU / 2.0));
                if away(own) <= away(opposite) + 1e-6 * self.size { own } else { opposite }
            }
            Form::Spline { samples, .. } => {
                if let Some(found) = near.map(|near| self.refined(point, near)).filter(is_hit) {
                    return found;
                }
                samples
                    .iter()
                    .min_by_key(|(_, sample)| sample.distance_squared(point).to_bits())
                    .map_or(self.domain[0], |&(at, _)| at)
            }
        };
        if is_hit(&rough) {
            return rough;
        }
        // At a pole no step leads anywhere, so the search also starts from a little inside.
        let inside = rough.lerp(self.domain[0].midpoint(self.domain[1]), 0.01);
        let starts = [Some(rough), Some(inside), near].into_iter().flatten();
        starts.map(|start| self.refined(point, start)).min_by_key(|&at| away(at).to_bits()).unwrap_or(rough)
    }

    /// Gauss and Newton's method.
    fn refined(&self, point: Vec3, mut at: Vec2) -> Vec2 {
        let mut gap = point - self.at(at);
        for _ in 0..30 {
            let [u, v] = self.paces(at);
            let (uu, uv, vv) = (u.dot(u) * (1.0 + 1e-9), u.dot(v), v.dot(v) * (1.0 + 1e-9));
            let step =
                Vec2::new(vv * u.dot(gap) - uv * v.dot(gap), uu * v.dot(gap) - uv * u.dot(gap)) / (uu * vv - uv * uv);
            let tries =
                [step, step / 4.0, step / 32.0, Vec2::new(u.dot(gap) / uu, 0.0), Vec2::new(0.0, v.dot(gap) / vv)];
            let mut tried = tries
                .into_iter()
                .filter(|step| step.is_finite())
                .map(|step| self.kept_inside(at + step))
                .map(|next| (next, point - self.at(next)));
            let Some(better) = tried.find(|(_, next)| next.length() < 0.999 * gap.length()) else { break };
            (at, gap) = better;
            if gap.length() <= 1e-10 * self.size {
                break;
            }
        }
        at
    }

    fn kept_inside(&self, mut at: Vec2) -> Vec2 {
        for axis in (0..2).filter(|&axis| !self.is_closed[axis] && matches!(self.form, Form::Spline { .. })) {
            at[axis] = at[axis].clamp(self.domain[0][axis], self.domain[1][axis]);
        }
        at
    }

    /// Whether the surface shrinks to a point all along one parameter, at this value of the other.
    pub fn is_pole(&self, axis: usize, other: f64) -> bool {
        let at = |share: f64| {
            self.at(
                Vec2::AXES[axis] * (self.domain[0][axis] + share * self.periods()[axis]) + Vec2::AXES[1 - axis] * other
            )
        };
        !matches!(self.form, Form::Extruded { .. })
            && [0.37, 0.71].into_iter().all(|share| at(share).distance(at(0.0)) <= 2e-5 * self.size)
    }

    /// For each parameter, the values over its domain between which facets keep to the drawing's limits.
    pub fn lines(&self, drawing: &Drawing) -> Result<[Vec<f64>; 2]> {
        let along = |curve: &Curve, drawing: &Drawing| {
            let mut values: Vec<f64> = curve.stations(drawing, 0.0)?.iter().map(|station| station.parameter).collect();
            values.retain(|&value| value > curve.start() && value < curve.end() - 1e-9 * curve.span());
            Result::Ok([&[curve.start()], &values[..], &[curve.end()]].concat())
        };
        let lines = match &self.form {
            Form::Extruded { curve, .. } => [along(curve, drawing)?, vec![0.0, 1.0]],
            Form::Revolved { curve, origin, axis, radians, .. } => {
                let drawing = if along(curve, drawing)?.len() > 2 { drawing.curved_both_ways() } else { *drawing };
                let values = along(curve, &drawing)?;
                let reach =
                    values.iter().map(|&value| (curve.at(value) - origin).cross(*axis).length()).fold(0.0, f64::max);
                [angles([0.0, TAU], drawing.turn_at(reach))?.into_iter().map(|angle| angle / radians).collect(), values]
            }
            Form::Spline { net, .. } => spline_lines(net, drawing),
        };
        if lines[0].len() * lines[1].len() > 5 * MAX_CHORDS {
            Err(Error::limit("its surface would have too many facets"))
        } else {
            Ok(lines)
        }
    }

    /// The facets between two corners in the parameters. Each sense says which way round a closed surface to go.
    pub(super) fn patch(&self, [from, to]: [Vec2; 2], senses: [bool; 2], drawing: &Drawing) -> Result<Vec<Triangle>> {
        let lines = self.lines(drawing)?;
        let [us, vs] = [0, 1].map(|axis| {
            let (period, (low, mut high)) =
                (self.periods()[axis], if senses[axis] { (from[axis], to[axis]) } else { (to[axis], from[axis]) });
            if self.is_closed[axis] && high <= low {
                high += period;
            }
            let turns = if self.is_closed[axis] { -1..=1 } else { 0..=0 };
            let repeated =
                turns.flat_map(|turn| lines[axis][1..].iter().map(move |line| line + f64::from(turn) * period));
            let inner =
                repeated.filter(|line| (low.min(high) + 1e-6 * period..low.max(high) - 1e-6 * period).contains(line));
            [low.min(high)].into_iter().chain(inner).chain([low.max(high)]).collect::<Vec<_>>()
        });
        let cells = us.windows(2).flat_map(|u| {
            vs.windows(2).map(move |v| [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| Vec2::new(u[i], v[j])))
        });
        let facets: Vec<Triangle> = cells.flat_map(|cell| split_quad(cell.map(|at| self.at(at)))).collect();
        Ok(pgbody_geometry::mend::mend(&facets, drawing.grain()))
    }
}

fn turned(offset: Vec3, axis: Vec3, (sine, cosine): (f64, f64)) -> Vec3 {
    let spoke = offset.reject_from_normalized(axis);
    offset - spoke + spoke * cosine + axis.cross(spoke) * sine
}

/// The breaks of a spline, and some values between them.
fn probes(breaks: &[f64]) -> Vec<f64> {
    let parts = (8 / (breaks.len() - 1)).max(PROBES_PER_SPAN);
    let inner = breaks
        .windows(2)
        .flat_map(|span| (0..parts).map(move |part| span[0] + (span[1] - span[0]) * part as f64 / parts as f64));
    inner.step_by(((breaks.len() - 1) * parts).div_ceil(MAX_PROBES)).chain(breaks.last().copied()).collect()
}

fn spline_lines(net: &Net, drawing: &Drawing) -> [Vec<f64>; 2] {
    let breaks = net.knots.each_ref().map(|knots| knots.breaks());
    let cut = |drawing: &Drawing| {
        [0, 1].map(|axis| {
            let across = probes(&breaks[1 - axis]);
            let curves: Vec<_> = across
                .iter()
                .map(|&other| move |value: f64| net.at(Vec2::AXES[axis] * value + Vec2::AXES[1 - axis] * other))
                .collect();
            let curves: Vec<&dyn Fn(f64) -> Vec3> =
                curves.iter().step_by(across.len().div_ceil(9)).chain(curves.last()).map(|curve| curve as _).collect();
            let mut lines: Vec<f64> =
                breaks[axis].windows(2).flat_map(|span| halved(&curves, [span[0], span[1]], drawing)).collect();
            lines.dedup();
            lines
        })
    };
    let lines = cut(drawing);
    let lines = if (0..2).all(|axis| lines[axis].len() > breaks[axis].len()) {
        cut(&drawing.curved_both_ways())
    } else {
        lines
    };
    // A cell whose sides are straight may still be twisted.
    let mut twist = 0.0_f64;
    for (u, v) in lines[0].windows(2).flat_map(|u| lines[1].windows(2).map(move |v| (u, v))) {
        host::poll();
        let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| net.at(Vec2::new(u[i], v[j])));
        twist = twist.max((a - b + c - d).dot((c - a).cross(d - b).normalize_or_zero()).abs() / 4.0);
    }
    let parts = (twist / drawing.sag).sqrt().ceil().clamp(1.0, 32.0) as usize;
    lines.map(|lines| {
        let inner = lines
            .windows(2)
            .flat_map(|span| (0..parts).map(move |part| span[0] + (span[1] - span[0]) * part as f64 / parts as f64));
        inner.chain(lines.last().copied()).collect()
    })
}
