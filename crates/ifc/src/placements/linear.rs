//! Placements at a distance along a curve.

use super::axes::{self, axes_at};
use crate::curves::{self, Curve, parameter_or_length};
use crate::drawing::Drawing;
use crate::step::Entity;
use pgbody_geometry::{Affine, Result, Vec3};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// In metres, and as the way between unit axes: a stated position that is nearer than these agrees.
const SAME_PLACE: f64 = 0.01;
const SAME_WAY: f64 = 0.1;

/// The curves that things were placed along, which thousands may share.
#[derive(Default)]
pub(super) struct Curves(FxHashMap<u32, Curve>);

impl Curves {
    pub fn placement(&mut self, placement: &Entity<'_>, drawing: &Drawing) -> Result<Affine> {
        // The file may also say where that is, for readers that know no alignments.
        let stated = placement.follow_if_any(placement.attribute_count().max(3) - 1).ok().flatten();
        let stated = stated.and_then(|stated| axes::axes(&stated).ok());
        let (found, stated) = match (self.along(placement, drawing), stated) {
            (Ok(found), Some(stated)) => (found, stated),
            (found, stated) => return found.or_else(|error| stated.ok_or(error)),
        };
        let apart = found.translation.distance(stated.translation) * drawing.metres;
        if apart > SAME_PLACE {
            placement.doubt(format_args!("is placed along its curve, {apart:.2} m from the position that it states"));
        } else if !found.matrix3.abs_diff_eq(stated.matrix3, SAME_WAY) {
            // Programs differ on whether directions follow the curve, and this tells what was meant.
            placement.doubt("is turned as its stated position says, and not as its directions along the curve do");
            return Ok(Affine { matrix3: stated.matrix3, ..found });
        }
        Ok(found)
    }

    fn along(&mut self, placement: &Entity<'_>, drawing: &Drawing) -> Result<Affine> {
        let relative = placement.follow(1)?;
        // IFC4X1 and IFC4X2 have a curve, a distance and an orientation, the latter after a parent.
        let first = placement.attribute_count().saturating_sub(4);
        let is_early = relative.class() != "IfcAxis2PlacementLinear";
        let basis = if is_early { placement.follow(first)? } else { relative.follow(0)?.follow(4)? };
        let curve = match self.0.entry(basis.id()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(curves::read(&basis, drawing)?),
        };
        let (at, local) = if is_early {
            at_distance(&placement.follow(first + 1)?, placement.follow_if_any(first + 2)?.as_ref(), curve)?
        } else {
            on_curve(&relative, curve)?
        };
        Ok(curve.frame(at) * local)
    }
}

/// IFC4X1 has the curve where later schemas have the parent.
pub(super) fn parent<'a>(placement: &Entity<'a>) -> Result<Option<Entity<'a>>> {
    Ok(placement.follow_chain(0)?.filter(|parent| parent.class().ends_with("Placement")))
}

/// An `IfcAxis2PlacementLinear` in the coordinates of its curve.
pub(crate) fn in_space(placement: &Entity<'_>, drawing: &Drawing) -> Result<Affine> {
    let curve = curves::read(&placement.follow(0)?.follow(4)?, drawing)?;
    on_curve(placement, &curve).map(|(at, local)| curve.frame(at) * local)
}

/// The parameter of an `IfcAxis2PlacementLinear`, and its axes in the frame of the curve there.
pub(crate) fn on_curve(placement: &Entity<'_>, curve: &Curve) -> Result<(f64, Affine)> {
    let (at, offset) = station(&placement.follow(0)?, curve)?;
    let level = level_axes(curve, at).matrix3;
    let [z, x] = [placement.direction_if_any(1)?, placement.direction_if_any(2)?].map(|way| way.map(|way| level * way));
    Ok((at, axes_at(offset, z.unwrap_or(Vec3::Z), x)))
}

/// The same for an `IfcDistanceExpression` and an `IfcOrientationExpression`. Heights are plumb in those.
pub(crate) fn at_distance(
    distance: &Entity<'_>,
    orientation: Option<&Entity<'_>>,
    curve: &Curve,
) -> Result<(f64, Affine)> {
    let (at, offset) = station(distance, curve)?;
    let (left, up) = match orientation {
        Some(axes) => (axes.direction_if_any(0)?, axes.direction_if_any(1)?),
        None => (None, None),
    };
    let (left, up) = (left.unwrap_or(Vec3::Y), up.unwrap_or(Vec3::Z));
    Ok((at, level_axes(curve, at) * axes_at(offset, up, Some(left.cross(up)))))
}

/// The parameter of a point that is given by a distance, and how far it lies ahead, to the left and up.
fn station(point: &Entity<'_>, curve: &Curve) -> Result<(f64, Vec3)> {
    let at = parameter_or_length(point, 0, curve).ok_or_else(|| point.fault("lacks its distance"))?;
    Ok((at, Vec3::from([3, 1, 2].map(|attribute| point.number_if_any(attribute).unwrap_or(0.0)))))
}

/// Stated directions follow the curve in plan, so that an axis of (0, 0, 1) is plumb.
fn level_axes(curve: &Curve, at: f64) -> Affine {
    let frame = curve.frame(at);
    Affine::from_mat3(frame.matrix3.transpose() * axes_at(Vec3::ZERO, Vec3::Z, Some(frame.x_axis)).matrix3)
}
