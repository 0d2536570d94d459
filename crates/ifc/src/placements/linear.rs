//! Placements at a distance along a curve.

use super::axes::{self, axes_at};
use crate::curves::{self, Curve, parameter_or_length};
use crate::drawing::Drawing;
use crate::step::Entity;
use pgbody_geometry::{Affine, Result, Vec3};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// The curves that things were placed along, which thousands may share.
#[derive(Default)]
pub(super) struct Curves(FxHashMap<u32, Curve>);

impl Curves {
    pub fn placement(&mut self, placement: &Entity<'_>, drawing: &Drawing) -> Result<Affine> {
        let mut along = || {
            let relative = placement.follow(1)?;
            if relative.class() != "IfcAxis2PlacementLinear" {
                return Err(relative.unexpected("linear placement"));
            }
            let basis = relative.follow(0)?.follow(4)?;
            let curve = match self.0.entry(basis.id()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(curves::read(&basis, drawing)?),
            };
            let (at, local) = on_curve(&relative, curve)?;
            Ok(curve.frame(at) * local)
        };
        // The file may also say where that is, for readers that know no alignments.
        let stated = placement.follow_if_any(placement.attribute_count().max(3) - 1).ok().flatten();
        along().or_else(|error| stated.and_then(|stated| axes::axes(&stated).ok()).ok_or(error))
    }
}

/// IFC4X1 has the curve where later schemas have the parent.
pub(super) fn parent<'a>(placement: &Entity<'a>) -> Result<Option<Entity<'a>>> {
    Ok(placement.follow_chain(0)?.filter(|parent| parent.class().ends_with("Placement")))
}

/// The parameter of an `IfcAxis2PlacementLinear`, and its axes in the frame of the curve there.
pub(crate) fn on_curve(placement: &Entity<'_>, curve: &Curve) -> Result<(f64, Affine)> {
    let point = placement.follow(0)?;
    let at = parameter_or_length(&point, 0, curve).ok_or_else(|| point.fault("lacks its distance"))?;
    let [lateral, vertical, longitudinal] = [1, 2, 3].map(|attribute| point.number_if_any(attribute).unwrap_or(0.0));
    // Stated directions follow the curve in plan, so that an axis of (0, 0, 1) is plumb.
    let frame = curve.frame(at);
    let level = frame.matrix3.transpose() * axes_at(Vec3::ZERO, Vec3::Z, Some(frame.x_axis)).matrix3;
    let [z, x] = [placement.direction_if_any(1)?, placement.direction_if_any(2)?].map(|way| way.map(|way| level * way));
    Ok((at, axes_at(Vec3::new(longitudinal, lateral, vertical), z.unwrap_or(Vec3::Z), x)))
}
