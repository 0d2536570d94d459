//! Solids and surfaces whose cross-section changes evenly from one given section to the next.

use super::loft::{Section, check_size};
use super::matching;
use super::sweep::{Untwisted, mitred};
use crate::curves::{self, Curve, Station, upright_frame};
use crate::drawing::Drawing;
use crate::placements::axes::{self, axes_at};
use crate::placements::linear;
use crate::step::Entity;
use pgbody_geometry::{Affine, Mat3, Result, Triangle, Vec3};

/// A profile has its x to the left and its y up.
const UPRIGHT: Affine = Affine::from_cols(Vec3::Y, Vec3::Z, Vec3::X, Vec3::ZERO);

/// Where along the path a section lies, and how.
struct Position {
    at: f64,
    /// In the frame of the path there; for a spine, in space.
    place: Affine,
}

pub(super) fn read(item: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Vec<Triangle>>> {
    let (profiles, positions) = if item.class() == "IfcSectionedSurface" { (2, 1) } else { (1, 2) };
    let (path, is_spine) = (curves::read(&item.follow(0)?, drawing)?, item.class() == "IfcSectionedSpine");
    let profiles: Vec<Entity<'_>> = item.follow_all(profiles).collect::<Result<_>>()?;
    let position = |position: Result<Entity<'_>>| Position::read(&position?, item, &path, is_spine);
    let mut positions: Vec<Position> = item.follow_all(positions).map(position).collect::<Result<_>>()?;
    if let [first, .., last] = positions.as_mut_slice()
        && last.at <= first.at
        && path.is_closed()
    {
        last.at += path.span();
    }
    if profiles.len() < 2 || profiles.len() != positions.len() || !positions.is_sorted_by(|a, b| a.at <= b.at) {
        return Err(item.fault("needs two or more sections, each with a position, in order"));
    }
    let mut runs = Vec::new();
    for mut sections in matching::sections(&profiles, drawing).map_err(|error| item.blame(error))? {
        for (section, Position { at, place }) in sections.iter_mut().zip(&positions) {
            let origin = if is_spine { path.at(*at) } else { Vec3::ZERO };
            section.points = section.placed(&(Affine::from_translation(-origin) * *place));
        }
        let sweep = if is_spine { along_spine } else { along_alignment };
        let legs = legs(&path, &positions, &sections, drawing);
        runs.extend(legs.and_then(|legs| sweep(legs, &sections, drawing)).map_err(|error| item.blame(error))?);
    }
    Ok(runs)
}

impl Position {
    fn read(position: &Entity<'_>, item: &Entity<'_>, path: &Curve, is_spine: bool) -> Result<Self> {
        let (at, local) = match position.class() {
            "IfcAxis2PlacementLinear" => {
                let (at, local) = linear::on_curve(position, path)?;
                // Some programs state the tangent itself, in the coordinates of the curve and not relative to it.
                let in_plan = |way: Vec3| way.with_z(0.0).normalize_or_zero();
                let stated = position.direction_if_any(2)?.map(in_plan).filter(|way| *way != Vec3::X);
                if stated.is_some_and(|way| way.dot(in_plan(path.frame(at).x_axis)) > 1.0 - 1e-6) {
                    (at, axes_at(local.translation, local.z_axis, Some(Vec3::X)))
                } else {
                    (at, local)
                }
            }
            // The solid says whether its sections are plumb, or square to the gradient.
            "IfcDistanceExpression" => match linear::at_distance(position, None, path)? {
                (at, plumb) if item.flag(3) => (at, plumb),
                (at, plumb) => (at, Affine::from_translation(plumb.translation)),
            },
            _ => {
                let place = axes::axes(position)?;
                let at = path.nearest(place.translation);
                return Ok(Self { at, place: if is_spine { place } else { path.frame(at).inverse() * place } });
            }
        };
        Ok(Self { at, place: if is_spine { path.frame(at) * local } else { local } * UPRIGHT })
    }
}

/// The stations from each section to the next. Their parameter counts the sections: it is 1.5 halfway from the second to
/// the third. Two sections at one place make a step, which has none.
fn legs(path: &Curve, positions: &[Position], sections: &[Section], drawing: &Drawing) -> Result<Vec<Vec<Station>>> {
    let (mut legs, mut count) = (Vec::new(), 0);
    for (index, (pair, ends)) in positions.windows(2).zip(sections.windows(2)).enumerate() {
        let part = path.between(pair[0].at, pair[1].at, true).filter(|_| pair[0].at < pair[1].at);
        let Some(part) = part else { continue };
        let mut stations = part.stations(drawing, ends[0].reach().max(ends[1].reach()))?;
        if let [from, to] = stations[..] {
            let steps = ends[0].steps_toward(&ends[1], drawing);
            let between = |step: usize| {
                let share = step as f64 / steps as f64;
                let (way, roll) = (
                    from.after.lerp(to.before, share).normalize_or(from.after),
                    from.roll + (to.roll - from.roll) * share,
                );
                Station { point: from.point.lerp(to.point, share), before: way, after: way, roll, ..from }
            };
            stations.splice(1..1, (1..steps).map(between));
        }
        let mut lengths = vec![0.0];
        for pair in stations.windows(2) {
            lengths.push(lengths[lengths.len() - 1] + pair[0].point.distance(pair[1].point));
        }
        for (station, length) in stations.iter_mut().zip(&lengths) {
            station.parameter = index as f64 + length / lengths[lengths.len() - 1];
        }
        count += stations.len();
        check_size(&ends[0], count)?;
        if stations.len() > 1 {
            legs.push(stations);
        }
    }
    Ok(legs)
}

/// One station where two legs meet.
fn joined(legs: Vec<Vec<Station>>) -> Vec<Station> {
    let mut all: Vec<Station> = Vec::new();
    for mut stations in legs {
        if let Some(last) = all.pop_if(|last| last.parameter == stations[0].parameter) {
            stations[0].before = last.before;
        }
        all.extend(stations);
    }
    all
}

/// The section before a station, and how far it is on the way to the next.
fn share_at(station: &Station, sections: &[Section]) -> (usize, f64) {
    let index = (station.parameter as usize).min(sections.len() - 2);
    (index, station.parameter - index as f64)
}

/// The sections are given in the path's upright frame, and keep to it.
fn along_alignment(legs: Vec<Vec<Station>>, sections: &[Section], drawing: &Drawing) -> Result<Vec<Vec<Triangle>>> {
    let row = |station: &Station, ahead: Vec3| {
        let ((index, share), frame) = (share_at(station, sections), upright_frame(Vec3::ZERO, ahead, station.roll));
        let corners = sections[index].toward(&sections[index + 1], share);
        corners.into_iter().map(|corner| frame.transform_point3(corner)).collect()
    };
    mitred(joined(legs), [&sections[0], &sections[sections.len() - 1]], &Affine::IDENTITY, drawing, row)
}

/// The sections are given in space, about their points on the path, and stay just there. Between them they turn with
/// the path, which may well run straight up.
fn along_spine(mut legs: Vec<Vec<Station>>, sections: &[Section], drawing: &Drawing) -> Result<Vec<Vec<Triangle>>> {
    let mut carriers = vec![Carrier::default(); sections.len() - 1];
    for stations in &mut legs {
        let index = stations[0].parameter as usize;
        carriers[index] = Carrier::along(stations, [&sections[index], &sections[index + 1]]);
    }
    let mut stations = joined(legs);
    for station in stations.iter_mut().filter(|station| station.parameter.fract() == 0.0) {
        // A given section is no corner to be mitred.
        station.before = station.after;
    }
    let row = |station: &Station, ahead: Vec3| match share_at(station, sections) {
        _ if station.parameter.fract() == 0.0 => sections[station.parameter as usize].points.clone(),
        (index, share) => carriers[index].row(station, ahead, share),
    };
    mitred(stations, [&sections[0], &sections[sections.len() - 1]], &Affine::IDENTITY, drawing, row)
}

/// Takes one section of a spine to the next.
#[derive(Clone, Default)]
struct Carrier {
    /// For each station its parameter, and axes on arriving and on leaving that turn with the path and no more.
    frames: Vec<(f64, [Mat3; 2])>,
    /// The two sections in those axes, the second turned back by the twist.
    ends: [Section; 2],
    twist: f64,
}

impl Carrier {
    fn along(stations: &[Station], ends: [&Section; 2]) -> Self {
        let mut steer = Untwisted::default();
        let mut frame = |ahead: Vec3| axes_at(Vec3::ZERO, ahead, Some(steer.across(ahead))).matrix3;
        let frames: Vec<_> = stations.iter().map(|at| (at.parameter, [frame(at.before), frame(at.after)])).collect();
        let seen = |section: &Section, frame: Mat3| Section {
            points: section.placed(&Affine::from_mat3(frame.transpose())),
            ..Section::default()
        };
        let (first, last) = (seen(ends[0], frames[0].1[1]), frames[frames.len() - 1].1[0]);
        // Along a helix such axes fall behind upright sections. Along a straight line corners go straight to their partners.
        let is_bent = stations.iter().any(|station| station.after.distance(stations[0].after) > 1e-6);
        let turned = seen(ends[1], last);
        let agreement = |measure: fn(Vec3, Vec3) -> f64| -> f64 {
            first.points.iter().zip(&turned.points).map(|(&from, &to)| measure(from.with_z(0.0), to.with_z(0.0))).sum()
        };
        let twist = if is_bent { agreement(|from, to| from.cross(to).z).atan2(agreement(Vec3::dot)) } else { 0.0 };
        Self { ends: [first, seen(ends[1], last * Mat3::from_rotation_z(twist))], frames, twist }
    }

    fn row(&self, station: &Station, ahead: Vec3, share: f64) -> Vec<Vec3> {
        let at = self.frames.partition_point(|(parameter, _)| *parameter < station.parameter);
        let frames = self.frames.get(at).map_or([Mat3::IDENTITY; 2], |(_, frames)| *frames);
        let frame = frames[usize::from(ahead != station.before)] * Mat3::from_rotation_z(self.twist * share);
        self.ends[0].toward(&self.ends[1], share).into_iter().map(|corner| frame * corner).collect()
    }
}
