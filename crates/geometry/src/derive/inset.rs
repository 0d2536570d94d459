use super::footprint::{footprint, overlaid, upward_triangles, without};
use crate::boolean::Precision;
use crate::faces::rim_paths;
use crate::primitive::{area_vector, reversed};
use crate::topology::DEFAULT_TOLERANCE;
use crate::{Body, BodyBuf, Mesh, Result, Triangle, Vec2, Vec3, construct, host, non_negative};

/// In radians. The chords of an arc then fall short of it by half a percent.
const ARC_STEP: f64 = 0.2;

/// The part of its footprint that lies farther than a distance from the rim of that.
pub fn inset(body: &Body<'_>, distance: f64) -> Result<BodyBuf> {
    let (distance, plan) = (non_negative("the distance", distance)?, footprint(body)?);
    let (plan, size) = (plan.body(), body.bounds().size());
    if plan.is_empty() || 2.0 * distance >= size.x.min(size.y) {
        return Mesh::new().build();
    }
    let grain = Precision::new([*plan.bounds()], DEFAULT_TOLERANCE)?.grain;
    let mut band = Vec::new();
    for rim in rim_paths(&plan).into_iter().filter(|_| distance > grain) {
        let ways: Vec<Vec2> = rim.windows(2).map(|ends| (ends[1] - ends[0]).truncate().normalize_or_zero()).collect();
        for (number, ends) in rim.windows(2).enumerate() {
            host::poll();
            let aside = (ways[number].perp() * distance).extend(0.0);
            band.extend(construct::split_quad([ends[0] - aside, ends[1] - aside, ends[1] + aside, ends[0] + aside]));
            band.extend(fan(ends[1], [ways[number], ways[(number + 1) % ways.len()]], distance));
        }
    }
    let band: Vec<Triangle> = if band.is_empty() { band } else { overlaid(&mut band, grain)?.triangles().collect() };
    without(&upward_triangles(&plan), &band, grain)
}

/// What the bands along two edges leave open on the outer side of their corner.
fn fan(corner: Vec3, [before, after]: [Vec2; 2], radius: f64) -> impl Iterator<Item = Triangle> {
    let turn = before.angle_to(after);
    let (steps, side) = ((turn.abs() / ARC_STEP).ceil() as usize, -radius * turn.signum());
    let point = move |step: usize| {
        let way =
            if step == steps { after } else { Vec2::from_angle(turn * step as f64 / steps as f64).rotate(before) };
        corner + (way.perp() * side).extend(0.0)
    };
    let facets = (0..steps).map(move |step| [corner, point(step), point(step + 1)]);
    facets.map(|facet| if area_vector(&facet).z < 0.0 { reversed(facet) } else { facet })
}
