//! An outline and its holes, cut into chords that stay within the material.
//!
//! Chords run across a convex curve and round a hollow one. So what fits a hole exactly never clashes with
//! it, however the two are turned.

use crate::curves::{Basis, Curve, Piece, Station};
use crate::drawing::Drawing;
use pgbody_geometry::primitive::{ring_sides, ring_span};
use pgbody_geometry::{Affine, Error, Result, Triangle, Vec3, boolean};

#[derive(Clone)]
pub(crate) struct Area {
    /// The outline and then the holes, each with the material on its left.
    pub rings: Vec<Vec<Vec3>>,
}

impl Area {
    pub fn bounded_by(outlines: &[Curve], drawing: &Drawing) -> Result<Self> {
        let (area, has_detours) = Self::drawn(outlines, drawing, true)?;
        if !has_detours {
            return Ok(area);
        }
        let pieces = outlines.iter().flat_map(Curve::pieces).map(|(piece, _)| piece);
        let curved_length = pieces.filter(|piece| !matches!(piece.basis, Basis::Line(_))).map(Piece::length).sum();
        match drawing.for_thin_walls(area.rings.iter().map(|ring| ring_span(ring).z).sum(), curved_length) {
            (finer, true) if finer == *drawing => Ok(area),
            (finer, may_detour) => Ok(Self::drawn(outlines, &finer, may_detour)?.0),
        }
    }

    /// Also tells whether any chord was led round its curve.
    fn drawn(outlines: &[Curve], drawing: &Drawing, may_detour: bool) -> Result<(Self, bool)> {
        let (mut rings, mut has_detours) = (Vec::new(), false);
        for (index, outline) in outlines.iter().enumerate() {
            let mut stations = outline.stations(drawing, 0.0)?;
            let is_closed =
                matches!(stations[..], [first, _, .., last] if first.point.distance(last.point) <= drawing.tolerance());
            if let Some(last) = stations.pop_if(|_| is_closed) {
                stations[0].before = last.before;
            }
            let across: Vec<Vec3> = stations.iter().map(|station| station.point.with_z(0.0)).collect();
            let is_backward = (ring_span(&across).z < 0.0) == (index == 0);
            let side = if is_backward == drawing.is_void { 1.0 } else { -1.0 };
            let chords = stations.len() - usize::from(!is_closed && !stations.is_empty());
            let detours: Vec<Option<Vec3>> = ring_sides(&stations)
                .enumerate()
                .map(|(at, ends)| detour(ends, side).filter(|_| may_detour && at < chords))
                .collect();
            let mut ring = Vec::with_capacity(across.len() + 1);
            for (at, station) in stations.iter().enumerate() {
                let is_on_the_way = station.is_smooth()
                    && detours[at].is_some()
                    && detours[(at + stations.len() - 1) % stations.len()].is_some();
                ring.extend((!is_on_the_way).then_some(across[at]).into_iter().chain(detours[at]));
            }
            if is_backward && !ring.is_empty() {
                ring[1..].reverse();
            }
            has_detours |= detours.iter().any(Option::is_some);
            rings.push(ring);
        }
        if rings.first().is_none_or(|outline| outline.len() < 3) {
            return Err(Error::invalid("its outline encloses nothing"));
        }
        Ok((Self { rings }, has_detours))
    }

    #[must_use]
    pub fn mapped(mut self, map: &Affine) -> Self {
        for ring in self.rings.iter_mut().filter(|ring| !ring.is_empty()) {
            for corner in ring.iter_mut() {
                *corner = map.transform_point3(*corner).with_z(0.0);
            }
            if map.x_axis.cross(map.y_axis).z < 0.0 {
                ring[1..].reverse();
            }
        }
        self
    }

    /// Counter-clockwise, and without overlaps even where the rings cross.
    pub fn facets(&self) -> Result<Vec<Triangle>> {
        let facets = boolean::fill_area(&self.rings[0], &self.rings[1..])?;
        if facets.is_empty() { Err(Error::invalid("its profile has no area")) } else { Ok(facets) }
    }
}

/// Where the tangents at the ends of a chord meet, if that is on the given side: 1 for the left.
fn detour([from, to]: [Station; 2], side: f64) -> Option<Vec3> {
    let chord = to.point - from.point;
    let (leaves, arrives) = (chord.cross(from.after).z * side, to.before.cross(chord).z * side);
    let is_bent = leaves.min(arrives) > 1e-6 * chord.length() && from.after.dot(to.before) > 0.5;
    is_bent.then(|| (from.point + from.after * (chord.cross(to.before).z / from.after.cross(to.before).z)).with_z(0.0))
}
