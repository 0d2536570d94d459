//! Profiles that are carried along a curve, and mitred at its corners.

use super::directrix::directrix;
use super::loft::{Section, check_size, loft};
use crate::curves::{Curve, Station, rounded, upright_frame};
use crate::drawing::Drawing;
use crate::placements::axes::{axes_at, position};
use crate::step::Entity;
use crate::{profiles, surfaces};
use pgbody_geometry::{Affine, Mat3, Result, Triangle, Vec3};

/// At a turn of over 150° a mitre would be four times as long as the profile is wide, so the legs end square.
const HAIRPIN_COSINE: f64 = -0.866;

pub(super) fn disk(solid: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Vec<Triangle>>> {
    let mut path = directrix(solid, 0, drawing.sweeps_whole_curves, drawing)?;
    if let Some(fillet) = solid.number_if_any(5).filter(|fillet| *fillet > 0.0) {
        let mut corners: Vec<(Vec3, f64)> = path.points(drawing)?.into_iter().map(|point| (point, fillet)).collect();
        corners.pop_if(|_| path.is_closed());
        path = rounded(&corners, path.is_closed()).unwrap_or(path);
    }
    let area = profiles::disk(solid.positive(1)?, solid.number_if_any(2).unwrap_or(0.0), drawing)?;
    carry(&Section::of_area(&area)?, &path, &Affine::IDENTITY, drawing, |_, _| Vec3::ZERO)
        .map_err(|error| solid.blame(error))
}

pub(super) fn area(solid: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Vec<Triangle>>> {
    let (path, place) = (directrix(solid, 2, true, drawing)?, position(solid, 1)?);
    let surface = (solid.class() == "IfcSurfaceCurveSweptAreaSolid")
        .then(|| surfaces::read(&solid.follow(5)?, drawing))
        .transpose()?;
    let fixed = if surface.is_none() { solid.direction(5)? } else { Vec3::ZERO };
    let follows_cant = solid.class() == "IfcDirectrixDerivedReferenceSweptAreaSolid";
    let mut runs = Vec::new();
    for section in Section::all_of(&solid.follow(0)?, drawing)? {
        let reference = |station: &Station, ahead: Vec3| match &surface {
            // Just past a corner, the normal is that of the leg.
            Some(surface) => surface.normal_near(
                station.point + ahead * if ahead == station.after { drawing.tolerance() } else { -drawing.tolerance() },
            ),
            None if follows_cant => Mat3::from_axis_angle(ahead, station.roll) * fixed,
            None => fixed,
        };
        runs.extend(carry(&section, &path, &place, drawing, reference).map_err(|error| solid.blame(error))?);
    }
    Ok(runs)
}

/// Turns an axis along with the path, and no more.
#[derive(Default)]
pub(super) struct Untwisted(Option<(Vec3, Vec3)>);

impl Untwisted {
    pub fn across(&mut self, ahead: Vec3) -> Vec3 {
        self.toward(Vec3::ZERO, ahead, false)
    }

    /// Square to the path and toward a reference, where that does not lie along the path. Where a smooth path passes
    /// through the reference's own direction, that leaps to the other side, and the axis does not follow.
    fn toward(&mut self, reference: Vec3, ahead: Vec3, is_smooth: bool) -> Vec3 {
        let carried = |(was_ahead, across): (Vec3, Vec3)| {
            (was_ahead + ahead).try_normalize().map_or(across, |mitre| across.reflect(mitre))
        };
        let carried = self.0.map(carried);
        let has_leapt = is_smooth && carried.is_some_and(|across| across.dot(reference) < 0.0);
        let reference = if has_leapt { -reference } else { reference };
        let wanted = Some(reference).filter(|way| way.cross(ahead).length() > 1e-6).or(carried);
        let across = axes_at(Vec3::ZERO, ahead, wanted.or(Some(upright_frame(Vec3::ZERO, ahead, 0.0).z_axis))).x_axis;
        self.0 = Some((ahead, across));
        across
    }
}

fn carry(
    section: &Section,
    path: &Curve,
    place: &Affine,
    drawing: &Drawing,
    reference: impl Fn(&Station, Vec3) -> Vec3,
) -> Result<Vec<Vec<Triangle>>> {
    let (stations, mut steer) = (path.stations(drawing, section.reach())?, Untwisted::default());
    // At the very start the reference may lie along the path, and say nothing.
    if let [first, second, ..] = &stations[..]
        && first.after != second.before
        && reference(second, second.before) != Vec3::ZERO
    {
        steer.toward(reference(second, second.before), second.before, false);
    }
    let row = |station: &Station, ahead: Vec3| {
        let across = steer.toward(reference(station, ahead), ahead, station.is_smooth());
        section.placed(&axes_at(Vec3::ZERO, ahead, Some(across)))
    };
    mitred(stations, [section; 2], place, drawing, row)
}

/// `row` gives the corners round the origin, at a station and for one of its tangents. The solid is
/// parted at corners where the two legs do not fit.
pub(super) fn mitred(
    mut stations: Vec<Station>,
    ends: [&Section; 2],
    place: &Affine,
    drawing: &Drawing,
    mut row: impl FnMut(&Station, Vec3) -> Vec<Vec3>,
) -> Result<Vec<Vec<Triangle>>> {
    check_size(ends[0], stations.len())?;
    let [first, .., last] = stations.as_mut_slice() else {
        return Err(pgbody_geometry::Error::invalid("its path has no length"));
    };
    let is_ring = first.point.distance(last.point) <= drawing.tolerance();
    if is_ring {
        (first.before, last.after, last.point) = (last.before, first.after, first.point);
    }
    let fit = |a: &[Vec3], b: &[Vec3]| {
        a.iter().zip(b).all(|(a, b)| a.distance(*b) <= drawing.sag.min(1e-2 * ends[0].reach()))
    };
    let mut runs: Vec<Vec<Vec<Vec3>>> = vec![Vec::new()];
    for (index, station) in stations.iter().enumerate() {
        let is_hairpin = station.before.dot(station.after) < HAIRPIN_COSINE;
        let mut on_mitre = |ahead: Vec3| {
            let normal = if is_hairpin { ahead } else { station.before + station.after };
            // A section that is skew to the path stays so.
            let slid = |corner: Vec3| {
                let slide = corner.reject_from_normalized(ahead).dot(normal) / ahead.dot(normal);
                place.transform_point3(station.point + (corner - ahead * slide))
            };
            row(station, ahead).into_iter().map(slid).collect::<Vec<_>>()
        };
        let arriving = on_mitre(if index == 0 { station.after } else { station.before });
        let is_corner = index > 0 && index + 1 < stations.len() && station.before != station.after;
        let leaving = is_corner.then(|| on_mitre(station.after)).filter(|leaving| !fit(&arriving, leaving));
        let last = runs.len() - 1;
        runs[last].push(arriving);
        runs.extend(leaving.map(|leaving| vec![leaving]));
    }
    if let [rows] = runs.as_mut_slice()
        && let [first, _, .., last] = rows.as_mut_slice()
        && is_ring
        && fit(first, last)
    {
        last.clone_from(first);
    }
    Ok(runs.iter().map(|rows| loft(rows, ends)).collect())
}
