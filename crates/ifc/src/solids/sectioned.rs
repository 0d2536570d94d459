//! Solids and surfaces whose cross-section changes evenly from one given section to the next.

use super::loft::Section;
use super::sweep::mitred;
use crate::curves::{self, Curve, Station, upright_frame};
use crate::drawing::Drawing;
use crate::placements::{axes, linear};
use crate::step::Entity;
use pgbody_geometry::{Affine, Result, Triangle, Vec3};

/// A profile has its x to the left and its y up.
const UPRIGHT: Affine = Affine::from_cols(Vec3::Y, Vec3::Z, Vec3::X, Vec3::ZERO);

pub(super) fn read(item: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Vec<Triangle>>> {
    let (profiles, positions) = if item.class() == "IfcSectionedSurface" { (2, 1) } else { (1, 2) };
    let path = curves::read(&item.follow(0)?, drawing)?;
    let profiles: Vec<Entity<'_>> = item.follow_all(profiles).collect::<Result<_>>()?;
    let mut places: Vec<(f64, Affine)> =
        item.follow_all(positions).map(|position| place(&position?, &path)).collect::<Result<_>>()?;
    if let [(first, _), .., (last, _)] = places.as_mut_slice()
        && *last <= *first
        && path.is_closed()
    {
        *last += path.span();
    }
    if profiles.len() < 2 || profiles.len() != places.len() || !places.is_sorted_by(|a, b| a.0 <= b.0) {
        return Err(item.fault("needs two or more sections, each with a position, in order"));
    }
    let stations = stations(&path, &places, &profiles, drawing)?;
    let mut runs = Vec::new();
    for mut sections in Section::matching(&profiles, drawing)? {
        for (section, (_, place)) in sections.iter_mut().zip(&places) {
            section.points = section.placed(place);
        }
        let row = |station: &Station, ahead: Vec3| {
            let (index, frame) =
                ((station.parameter as usize).min(sections.len() - 2), upright_frame(Vec3::ZERO, ahead, station.roll));
            let corners = sections[index].toward(&sections[index + 1], station.parameter - index as f64);
            corners.into_iter().map(|corner| frame.transform_point3(corner)).collect()
        };
        let ends = [&sections[0], &sections[sections.len() - 1]];
        runs.extend(
            mitred(stations.clone(), ends, &Affine::IDENTITY, drawing, row).map_err(|error| item.blame(error))?,
        );
    }
    Ok(runs)
}

/// Where along the path a section lies, and how it lies in the path's frame there.
fn place(position: &Entity<'_>, path: &Curve) -> Result<(f64, Affine)> {
    if position.class() == "IfcAxis2PlacementLinear" {
        return linear::on_curve(position, path).map(|(at, local)| (at, local * UPRIGHT));
    }
    let place = axes::axes(position)?;
    let at = path.nearest(place.translation);
    Ok((at, path.frame(at).inverse() * place))
}

/// Their parameter counts the sections: it is 1.5 halfway from the second to the third.
fn stations(
    path: &Curve,
    places: &[(f64, Affine)],
    profiles: &[Entity<'_>],
    drawing: &Drawing,
) -> Result<Vec<Station>> {
    let reach = Section::all_of(&profiles[0], drawing)?.iter().map(Section::reach).fold(0.0, f64::max)
        + places[0].1.translation.length();
    let mut all: Vec<Station> = Vec::new();
    for (index, pair) in places.windows(2).enumerate() {
        let Some(part) = path.between(pair[0].0, pair[1].0, true).filter(|_| pair[0].0 < pair[1].0) else { continue };
        let mut stations = part.stations(drawing, reach)?;
        let mut lengths = vec![0.0];
        for pair in stations.windows(2) {
            lengths.push(lengths[lengths.len() - 1] + pair[0].point.distance(pair[1].point));
        }
        for (station, length) in stations.iter_mut().zip(&lengths) {
            station.parameter = index as f64 + length / lengths[lengths.len() - 1];
        }
        if let Some(first) = stations.first_mut()
            && let Some(last) = all.pop_if(|last| last.parameter == first.parameter)
        {
            first.before = last.before;
        }
        all.extend(stations);
    }
    Ok(all)
}
