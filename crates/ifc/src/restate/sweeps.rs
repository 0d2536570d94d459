//! The tessellator does not widen a sweep at a bend, so that the legs on both sides taper, and it takes
//! a fixed number of steps round any axis. Pipes and revolved solids become meshes where that would show.

use super::directrix::Directrix;
use super::profiles::rings_of;
use super::rewriter::{Rewriter, coordinates, list};
use super::{COARSE, sag, steps};
use ifc_lite_core::DecodedEntity;
use ifc_lite_geometry::TessellationQuality;
use pgbody_geometry::construct::split_quad;
use pgbody_geometry::primitive::reversed;
use pgbody_geometry::{Affine, MAX_FACETS, Mat3, Triangle, Vec3, mend, triangulate};
use std::f64::consts::TAU;

pub(super) const CLASSES: [&str; 4] =
    ["IfcSweptDiskSolid", "IfcRevolvedAreaSolid", "IfcFixedReferenceSweptAreaSolid", "IfcSurfaceCurveSweptAreaSolid"];
/// The steps that the tessellator takes round an axis.
const TURN_STEPS: usize = 24;
/// A little over the turn between two chords of one of the tessellator's arcs.
const KINK: f64 = TAU / 20.0;
/// A mitre would be over four times as long as the pipe is wide, so the legs end square instead.
const HAIRPIN: f64 = TAU * 5.0 / 12.0;

#[derive(PartialEq)]
pub(super) enum Outcome {
    Redrawn,
    /// It is pinched at a kink, or its path is drawn flat.
    OutOfShape,
}

/// `None` leaves the solid to the tessellator.
pub(super) fn redraw(rewriter: &mut Rewriter<'_>, id: u32, is_from_allplan: bool) -> Option<Outcome> {
    let solid = rewriter.entity(id)?;
    let triangles = match solid.ifc_type.name() {
        "IfcSweptDiskSolid" => {
            let directrix = Directrix::of(rewriter, &solid, 0, is_from_allplan)?;
            if directrix.is_flattened(rewriter) {
                return Some(Outcome::OutOfShape);
            }
            pipe(rewriter, &solid, &directrix)?
        }
        "IfcRevolvedAreaSolid" => revolved(rewriter, &solid)?,
        _ => {
            let directrix = Directrix::of(rewriter, &solid, 2, false)?;
            let path = directrix.points(rewriter, TessellationQuality::Medium)?;
            let has_kink = path.windows(3).any(|corner| turn(corner) > KINK);
            return (has_kink || directrix.is_restated || directrix.is_flattened(rewriter))
                .then_some(Outcome::OutOfShape);
        }
    };
    let (points, facets) = mend::indexed(&triangles);
    let points = rewriter.add(&format!("IFCCARTESIANPOINTLIST3D({})", coordinates(&points, 3)))?;
    let facets = list(facets.iter().map(|facet| list(facet.map(|vertex| vertex + 1))));
    rewriter.replace(id, &format!("IFCTRIANGULATEDFACESET({points},$,.T.,{facets},$)")).map(|()| Outcome::Redrawn)
}

fn turn(corner: &[Vec3]) -> f64 {
    (corner[1] - corner[0]).angle_between(corner[2] - corner[1])
}

fn pipe(rewriter: &mut Rewriter<'_>, solid: &DecodedEntity, directrix: &Directrix) -> Option<Vec<Triangle>> {
    let (radius, metres) = (solid.get_float(1).filter(|radius| *radius > 0.0)?, rewriter.decoder.length_unit_scale());
    let is_wide = sag(radius * metres, TAU / TURN_STEPS as f64) > COARSE;
    let is_rough = |corner: &[Vec3]| {
        let chord = corner[0].distance(corner[1]).min(corner[1].distance(corner[2]));
        turn(corner) > KINK || chord * metres * turn(corner) / 8.0 > COARSE
    };
    let usual = directrix.points(rewriter, TessellationQuality::Medium)?;
    if !is_wide && !directrix.is_restated && !usual.windows(3).any(is_rough) {
        return None;
    }
    let count = if is_wide { steps(radius * metres, TAU).next_multiple_of(4) } else { TURN_STEPS };
    let circle =
        |radius: f64| (0..count).map(|step| (Vec3::X * radius).rotate_z(TAU * step as f64 / count as f64)).collect();
    let bore = solid.get_float(2).filter(|bore| *bore > 0.0 && *bore < radius);
    let rings: Vec<Vec<Vec3>> = [radius].into_iter().chain(bore).map(circle).collect();

    let points = directrix.points(rewriter, TessellationQuality::Highest)?;
    let hairpins = (1..points.len() - 1).filter(|&at| turn(&points[at - 1..=at + 1]) > HAIRPIN);
    let ends: Vec<usize> = [0].into_iter().chain(hairpins).chain([points.len() - 1]).collect();
    fits(&rings, points.len() + 2 * ends.len())?;
    let runs = ends.windows(2).map(|run| loft(&rings, &mitred_sections(&points[run[0]..=run[1]]), true));
    Some(runs.collect::<Option<Vec<_>>>()?.concat())
}

/// At each point, the cross-section of the leg before it, drawn out to the plane that halves the turn.
fn mitred_sections(points: &[Vec3]) -> Vec<Affine> {
    let legs: Vec<Vec3> = points.windows(2).map(|leg| (leg[1] - leg[0]).normalize()).collect();
    let (first, last) = (legs[0], legs[legs.len() - 1]);
    let is_ring = points.first() == points.last() && first.angle_between(last) <= HAIRPIN;
    let mut across = first.cross(if first.x.abs() < 0.9 { Vec3::X } else { Vec3::Y }).normalize();
    let section = |(at, &point): (usize, &Vec3)| {
        let leg = legs[at.saturating_sub(1)];
        let other = match legs.get(at).filter(|_| at > 0) {
            Some(&next) => next,
            None if is_ring => first + last - leg,
            None => leg,
        };
        let mitre = (leg + other).normalize();
        let [x, y] = [across, leg.cross(across)].map(|axis| axis - leg * (axis.dot(mitre) / leg.dot(mitre)));
        if at > 0 {
            across = across.reflect(mitre);
        }
        Affine::from_cols(x, y, mitre, point)
    };
    points.iter().enumerate().map(section).collect()
}

fn revolved(rewriter: &mut Rewriter<'_>, solid: &DecodedEntity) -> Option<Vec<Triangle>> {
    let profile = rewriter.follow(solid, 0).filter(|profile| profile.ifc_type.name() != "IfcCompositeProfileDef")?;
    let rings = rings_of(rewriter, &profile)?;
    let (placement, axis) = (rewriter.placement(solid, 1)?, rewriter.follow(solid, 2)?);
    let (pivot, direction) = (rewriter.vector(&axis, 0)?, rewriter.vector(&axis, 1)?.try_normalize()?);
    let reach = rings[0].iter().map(|&point| (point - pivot).cross(direction).length()).fold(0.0, f64::max);
    let reach = reach * rewriter.decoder.length_unit_scale();
    let angle = solid.get_float(3)? * rewriter.decoder.plane_angle_to_radians();
    if sag(reach, TAU / TURN_STEPS as f64) <= COARSE || !angle.is_normal() {
        return None;
    }
    let is_whole = angle.abs() > TAU - 1e-4;
    let angle = if is_whole { TAU } else { angle };
    let count = steps(reach, angle);
    fits(&rings, count)?;
    let section = |step: usize| {
        let turned = Mat3::from_axis_angle(
            direction,
            angle * (if is_whole { step % count } else { step }) as f64 / count as f64,
        );
        placement * Affine::from_mat3_translation(turned, pivot - turned * pivot)
    };
    loft(&rings, &(0..=count).map(section).collect::<Vec<_>>(), !is_whole)
}

fn fits(rings: &[Vec<Vec3>], sections: usize) -> Option<()> {
    (2 * sections * rings.iter().map(Vec::len).sum::<usize>() <= MAX_FACETS).then_some(())
}

/// The skin over copies of a flat outline and its holes. Its facets all face in, or all out.
fn loft(rings: &[Vec<Vec3>], sections: &[Affine], has_caps: bool) -> Option<Vec<Triangle>> {
    let mut triangles = Vec::new();
    for (index, ring) in rings.iter().enumerate() {
        let sides = || ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(from, to)| from != to);
        let is_clockwise = sides().map(|(from, to)| from.cross(*to).z).sum::<f64>() < 0.0;
        for (pair, (&from, &to)) in sections.windows(2).flat_map(|pair| sides().map(move |side| (pair, side))) {
            let (from, to) = if is_clockwise == (index > 0) { (from, to) } else { (to, from) };
            let at = |section: usize, point: Vec3| pair[section].transform_point3(point);
            triangles.extend(split_quad([at(0, from), at(0, to), at(1, to), at(1, from)]));
        }
    }
    if has_caps {
        for cap in triangulate(rings).ok()? {
            let cap = if (cap[1] - cap[0]).cross(cap[2] - cap[0]).z < 0.0 { reversed(cap) } else { cap };
            triangles.push(reversed(cap).map(|corner| sections[0].transform_point3(corner)));
            triangles.push(cap.map(|corner| sections[sections.len() - 1].transform_point3(corner)));
        }
    }
    Some(triangles)
}
