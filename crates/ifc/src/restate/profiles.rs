//! The tessellator cuts most arcs into a fixed number of chords, however large they are. It also draws
//! Z profiles wrongly, and knows neither ellipses nor trapezia. All these become polygons.

use super::rewriter::{Rewriter, coordinates, list, vector};
use super::{COARSE, sag, steps};
use ifc_lite_core::{AttributeValue, DecodedEntity};
use ifc_lite_geometry::TessellationQuality;
use pgbody_geometry::{Affine, Vec3};
use std::f64::consts::TAU;

pub(super) const CLASSES: [&str; 8] = [
    "IfcArbitraryClosedProfileDef",
    "IfcArbitraryProfileDefWithVoids",
    "IfcCircleProfileDef",
    "IfcCircleHollowProfileDef",
    "IfcEllipseProfileDef",
    "IfcRoundedRectangleProfileDef",
    "IfcTrapeziumProfileDef",
    "IfcZShapeProfileDef",
];
/// The chords that the tessellator gives a whole circle.
const CIRCLE_STEPS: usize = 36;
/// The chords that it gives a rounded corner.
const CORNER_STEPS: f64 = 6.0;

/// Both ends of a taper are drawn here however small, so that their corners run the same way round.
pub(super) fn outline(rewriter: &mut Rewriter<'_>, id: u32, ends_a_taper: bool) -> Option<()> {
    let (profile, metres) = (rewriter.entity(id)?, rewriter.decoder.length_unit_scale());
    let size = |attribute: usize| profile.get_float(attribute).filter(|size| *size > 0.0 && size.is_finite());
    let flat = |points: &[[f64; 2]]| points.iter().map(|&[x, y]| Vec3::new(x, y, 0.0)).collect::<Vec<_>>();
    let coarse_radius = || size(3).filter(|radius| ends_a_taper || is_coarse(radius * metres));
    let rings = match profile.ifc_type.name() {
        "IfcCircleProfileDef" => vec![ellipse([coarse_radius()?; 2], metres)],
        "IfcCircleHollowProfileDef" => {
            let (outer, wall) = (coarse_radius()?, size(4)?);
            [outer, outer - wall]
                .into_iter()
                .filter(|radius| *radius > 0.0)
                .map(|radius| ellipse([radius; 2], metres))
                .collect()
        }
        "IfcEllipseProfileDef" => vec![ellipse([size(3)?, size(4)?], metres)],
        "IfcRoundedRectangleProfileDef" => {
            let radius =
                size(5).filter(|radius| ends_a_taper || sag(radius * metres, TAU / 4.0 / CORNER_STEPS) > COARSE)?;
            vec![rounded_rectangle(Vec3::new(size(3)?, size(4)?, 0.0) / 2.0, radius, metres)]
        }
        "IfcTrapeziumProfileDef" => {
            let (bottom, top, y, offset) = (size(3)?, size(4)?, size(5)? / 2.0, profile.get_float(6)?);
            // Its box is centered, which the top may widen.
            let left = -(offset.min(0.0) + bottom.max(offset + top)) / 2.0;
            vec![flat(&[[left, -y], [left + bottom, -y], [left + offset + top, y], [left + offset, y]])]
        }
        "IfcZShapeProfileDef" => {
            let (y, width, web, flange) = (size(3)? / 2.0, size(4)?, size(5)? / 2.0, size(6)?);
            let lower = flat(&[[-web, -y], [width - web, -y], [width - web, flange - y], [web, flange - y]]);
            vec![lower.iter().copied().chain(lower.iter().map(|&corner| -corner)).collect()]
        }
        _ => return refine_conics(rewriter, &profile),
    };
    let placement = rewriter.placement(&profile, 2)?;
    let curves: Vec<String> = rings.iter().map(|ring| add_ring(rewriter, ring, &placement)).collect::<Option<_>>()?;
    rewriter.replace(id, &profile_record(&curves)?)
}

fn is_coarse(radius_in_metres: f64) -> bool {
    sag(radius_in_metres, TAU / CIRCLE_STEPS as f64) > COARSE
}

fn ellipse([a, b]: [f64; 2], metres: f64) -> Vec<Vec3> {
    // A multiple of four reaches the ends of both axes.
    let count = steps(a.max(b) * metres, TAU).max(CIRCLE_STEPS).next_multiple_of(4);
    (0..count)
        .map(|step| (TAU * step as f64 / count as f64).sin_cos())
        .map(|(sine, cosine)| Vec3::new(a * cosine, b * sine, 0.0))
        .collect()
}

fn rounded_rectangle(half: Vec3, radius: f64, metres: f64) -> Vec<Vec3> {
    let radius = radius.min(half.x).min(half.y);
    let (circle, center) = (ellipse([radius; 2], metres), (half - radius).with_z(0.0));
    let first: Vec<Vec3> =
        circle[..circle.len() / 4].iter().chain([&(Vec3::Y * radius)]).map(|&on| center + on).collect();
    let upper = first.iter().copied().chain(first.iter().rev().map(|corner| corner.with_x(-corner.x)));
    let mut ring: Vec<Vec3> = upper.clone().chain(upper.map(|corner| -corner)).collect();
    ring.dedup();
    ring.truncate(ring.len() - usize::from(ring.first() == ring.last()));
    ring
}

/// The first corner is not repeated: a tapered extrusion would get a hole there.
pub(super) fn add_ring(rewriter: &mut Rewriter<'_>, ring: &[Vec3], placement: &Affine) -> Option<String> {
    let points: Vec<Vec3> = ring.iter().map(|&point| placement.transform_point3(point)).collect();
    let record = polyline(rewriter, &points)?;
    rewriter.add(&record)
}

fn polyline(rewriter: &mut Rewriter<'_>, points: &[Vec3]) -> Option<String> {
    let points = rewriter.add(&format!("IFCCARTESIANPOINTLIST2D({})", coordinates(points, 2)))?;
    Some(format!("IFCINDEXEDPOLYCURVE({points},$,$)"))
}

/// The curves are the outline and then the holes.
pub(super) fn profile_record(curves: &[String]) -> Option<String> {
    Some(match curves.split_first()? {
        (outer, []) => format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outer})"),
        (outer, holes) => format!("IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{outer},{})", list(holes)),
    })
}

/// A profile's outline and holes, as the tessellator draws them. None repeats its first corner.
pub(super) fn rings_of(rewriter: &mut Rewriter<'_>, profile: &DecodedEntity) -> Option<Vec<Vec<Vec3>>> {
    let drawn = rewriter.curves.process(profile, &mut rewriter.decoder, TessellationQuality::Medium).ok()?;
    let rings = [drawn.outer].into_iter().chain(drawn.holes).map(|mut ring| {
        if ring.len() > 1 && ring.first() == ring.last() {
            ring.pop();
        }
        ring.iter().map(|point| Vec3::new(point.x, point.y, 0.0)).collect()
    });
    Some(rings.collect())
}

/// Replaces those of a profile's outline and holes that are large whole circles or ellipses.
fn refine_conics(rewriter: &mut Rewriter<'_>, profile: &DecodedEntity) -> Option<()> {
    let ids = [2, 3].map(|attribute| crate::catalog::references(profile, attribute)).concat();
    let mut refined = |id: u32| {
        let (curve, metres) = (rewriter.entity(id)?, rewriter.decoder.length_unit_scale());
        let radii = match curve.ifc_type.name() {
            "IfcCircle" => [curve.get_float(1)?; 2],
            "IfcEllipse" => [curve.get_float(1)?, curve.get_float(2)?],
            _ => return None,
        };
        let placement = rewriter.placement(&curve, 0).filter(|_| is_coarse(radii[0].max(radii[1]) * metres))?;
        add_ring(rewriter, &ellipse(radii, metres), &placement)
    };
    let curves: Vec<Option<String>> = ids.iter().map(|&id| refined(id)).collect();
    curves.iter().flatten().next()?;
    let curves: Vec<String> =
        curves.into_iter().zip(ids).map(|(new, old)| new.unwrap_or_else(|| format!("#{old}"))).collect();
    rewriter.replace(profile.id, &profile_record(&curves)?)
}

/// Replaces a flat curve of lines and three-point arcs, if one of its arcs would be coarse.
pub(super) fn refine_arcs(rewriter: &mut Rewriter<'_>, id: u32) -> Option<()> {
    let (curve, metres) = (rewriter.entity(id)?, rewriter.decoder.length_unit_scale());
    let segments = curve.get(1)?.as_list()?;
    let is_arc = |segment: &AttributeValue| segment.typed_value("IFCARCINDEX").is_some();
    segments.iter().find(|segment| is_arc(segment))?;
    let given = rewriter.follow(&curve, 0).filter(|given| given.ifc_type.name() == "IfcCartesianPointList2D")?;
    let given = given.get(0)?.as_list()?;
    let (mut points, mut worst_sag) = (Vec::new(), 0.0_f64);
    for segment in segments {
        let point = |index: &AttributeValue| vector(given.get((index.as_float()? as usize).checked_sub(1)?)?);
        let corners: Vec<Vec3> = segment.unwrap_typed().as_list()?.iter().map(point).collect::<Option<_>>()?;
        let Some(arc) = corners.as_array().filter(|_| is_arc(segment)).and_then(Arc::through) else {
            points.extend(corners);
            continue;
        };
        // The tessellator takes steps of a 32nd of a turn, but no more than 16.
        worst_sag = worst_sag
            .max(sag(arc.radius() * metres, (arc.angle.abs() / 16.0).max((arc.angle.abs() / 2.0).min(TAU / 32.0))));
        let count = steps(arc.radius() * metres, arc.angle).max((arc.angle.abs() * 32.0 / TAU).ceil() as usize);
        points.extend((0..count).map(|step| arc.at(step as f64 / count as f64)).chain([corners[2]]));
    }
    points.dedup();
    let record = (worst_sag > COARSE).then(|| polyline(rewriter, &points))??;
    rewriter.replace(id, &record)
}

struct Arc {
    start: Vec3,
    /// From the center to the start.
    spoke: Vec3,
    /// Counter-clockwise.
    angle: f64,
}

impl Arc {
    /// `None` if the points lie on a line.
    fn through(&[start, middle, end]: &[Vec3; 3]) -> Option<Self> {
        let (u, v) = (middle - start, end - start);
        let turn = u.cross(v).z;
        let spoke = Vec3::Z.cross(v * u.length_squared() - u * v.length_squared()) / (2.0 * turn);
        // The path turns at any point between by half of the arc's angle.
        let angle = 2.0 * turn.atan2(u.dot(end - middle));
        (turn.abs() > 1e-9 * v.length_squared()).then_some(Self { start, spoke, angle })
    }

    fn radius(&self) -> f64 {
        self.spoke.length()
    }

    fn at(&self, share: f64) -> Vec3 {
        self.start + (self.spoke.rotate_z(share * self.angle) - self.spoke)
    }
}
