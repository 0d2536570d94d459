use super::loft::{Section, check_size, loft};
use super::matching;
use crate::curves::chords::angles;
use crate::curves::sin_cos;
use crate::drawing::Drawing;
use crate::placements::axes::{axes, position};
use crate::step::{Entity, Evidence};
use pgbody_geometry::primitive::area_vector;
use pgbody_geometry::{Affine, Result, Triangle, Vec3};
use std::f64::consts::TAU;

pub(super) fn revolved(solid: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Vec<Triangle>>> {
    let (place, axis, stated) = (position(solid, 1)?, axes(&solid.follow(2)?)?, solid.number(3)?);
    let angle = stated * Evidence::of_turn(stated).unit(drawing.radians);
    if angle == 0.0 {
        return Err(solid.fault("has no angle"));
    }
    let ends: Vec<Vec<Section>> = match solid.follow_if_any(4)? {
        Some(end) => matching::sections(&[solid.follow(0)?, end], drawing)?,
        None => Section::all_of(&solid.follow(0)?, drawing)?.into_iter().map(|section| vec![section]).collect(),
    };
    let lathe = Lathe {
        origin: axis.translation,
        axis: axis.z_axis,
        angle: if angle.abs() > TAU * (1.0 - 1e-5) { TAU } else { angle },
    };
    ends.iter()
        .map(|ends| lathe.turn([&ends[0], &ends[ends.len() - 1]], &place, drawing).map_err(|error| solid.blame(error)))
        .collect()
}

/// An axis in the plane of a section, and how far to turn about it.
pub(super) struct Lathe {
    pub origin: Vec3,
    pub axis: Vec3,
    pub angle: f64,
}

impl Lathe {
    fn spoke(&self, point: Vec3) -> Vec3 {
        (point - self.origin).reject_from_normalized(self.axis)
    }

    pub fn turn(&self, ends @ [start, end]: [&Section; 2], place: &Affine, drawing: &Drawing) -> Result<Vec<Triangle>> {
        let reach = start.points.iter().chain(&end.points).map(|&point| self.spoke(point).length()).fold(0.0, f64::max);
        let (is_outside_curve, drawing) = self.bores(start, drawing);
        let angles = angles([0.0, self.angle], drawing.turn_at(reach))?;
        check_size(start, angles.len())?;
        // Corners that lie this much farther out keep their chords clear of the circle.
        let widening = ((angles[1] - angles[0]) / 2.0).cos().recip();
        let row = |&angle: &f64| {
            let (sine, cosine) = sin_cos(angle);
            let turned = |(point, &is_outside): (Vec3, &bool)| {
                let spoke = self.spoke(point);
                let length = if spoke.length() <= 10.0 * drawing.grain() {
                    0.0
                } else if is_outside {
                    widening
                } else {
                    1.0
                };
                place.transform_point3(point + ((spoke * cosine + self.axis.cross(spoke) * sine) * length - spoke))
            };
            start.toward(end, angle / self.angle).into_iter().zip(&is_outside_curve).map(turned).collect()
        };
        Ok(loft(&angles.iter().map(row).collect::<Vec<_>>(), ends))
    }

    /// Which corners bound a cylinder whose chords must go round it, as those of a bore do, and how finely to
    /// draw a wall that this thins.
    fn bores(&self, section: &Section, drawing: &Drawing) -> (Vec<bool>, Drawing) {
        let (mut is_outside, mut length) = (vec![false; section.points.len()], 0.0);
        for &edge in &section.edges {
            let [from, to] = edge.map(|end| section.points[end as usize]);
            let outward = (to - from).cross(Vec3::Z).normalize_or_zero().dot(self.spoke(from).normalize_or_zero());
            if self.angle == TAU
                && !section.facets.is_empty()
                && outward * if drawing.is_void { 1.0 } else { -1.0 } > 1.0 - 1e-9
            {
                (is_outside[edge[0] as usize], is_outside[edge[1] as usize]) = (true, true);
            }
            length += from.distance(to);
        }
        let double_area: f64 =
            section.facets.iter().map(|facet| area_vector(&facet.map(|at| section.points[at as usize])).z).sum();
        let (finer, must_go_round) = if is_outside.contains(&true) {
            drawing.for_thin_walls(double_area / 2.0, length)
        } else {
            (*drawing, false)
        };
        (is_outside.into_iter().map(|is_outside| is_outside && must_go_round).collect(), finer)
    }
}
