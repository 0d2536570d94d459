//! The spots that belong to a place, such as a room.

use super::field::Field;
use super::goals::{Approach, Goals};
use super::lattice::SpotId;
use super::plan::{self, Incline};
use super::profile::floor_at;
use super::scene::Scene;
use super::taut::{Station, march};
use super::walker::Walker;
use crate::primitive::{area_vector, sides};
use crate::{Aabb, Body, Facet, Result, Role, Vec2, Vec3, host};

/// In metres: how far under and over the underside of a place its floor may lie.
const FLOOR: [f64; 2] = [0.3, 1.0];
/// The height at which a walker is near to a place. From the storeys above and below, it is farther.
const CHEST: f64 = 1.0;
/// How far from the underside a floor may lie that counts as cut off. What is higher may be a bed or a table.
const SAME_LEVEL: f64 = 0.3;
/// In metres, between the points of a line. A long one has no more than so many.
const SPACING: f64 = 0.05;
const MOST_POINTS: f64 = 10_000.0;

/// The part of a place on which a walker can stand, but from which there is no way out.
pub struct CutOff {
    pub area: f64,
    pub point: Vec3,
}

fn undersides(scene: &Scene<'_>, place: &Body<'_>) -> Vec<Incline> {
    let is_underside = |facet: &Facet| {
        let normal = area_vector(&facet.corners).normalize_or_zero();
        let downward = if facet.role == Role::Skin { -normal.z } else { normal.z.abs() };
        // An open box has a lid that looks down too.
        let is_lid = !place.is_solid() && facet.corners.iter().all(|corner| corner.z > place.bounds().min.z + FLOOR[1]);
        downward >= 0.5 && !is_lid
    };
    let facets = place.boundary().map(|slot| place.facet(slot)).filter(is_underside);
    facets.map(|facet| Incline::of(scene.local_facet(&facet).corners)).collect()
}

/// The space from so far under an underside to so far over it.
fn round(underside: &Incline, [under, over]: [f64; 2]) -> Aabb {
    let bounds = Aabb::of_triangle(&underside.corners);
    Aabb { min: bounds.min - Vec3::Z * under, max: bounds.max + Vec3::Z * over }
}

fn lies_on(underside: &Incline, [under, over]: [f64; 2], at: Vec3) -> bool {
    let offset = at - underside.nearest(at.truncate());
    offset.truncate().length() < 1e-6 && (-under..=over).contains(&offset.z)
}

/// Where the longest walk from a place begins. `None` if no spot of it has been reached.
pub fn worst_spot(field: &mut Field<'_>, place: &Body<'_>) -> Result<Option<Approach>> {
    let (lattice, undersides) = (&field.lattice, undersides(&field.lattice.scene, place));
    if undersides.is_empty() {
        return worst_point(field, place);
    }
    let (mut worst, mut longest) = (None, -1.0);
    for underside in &undersides {
        for spot in lattice.free_spots_in(&round(underside, FLOOR)) {
            let at = lattice.place(spot);
            if lattice[spot].is_settled && lattice[spot].distance > longest && lies_on(underside, FLOOR, at) {
                let distance = if field.is_in_target(at) { 0.0 } else { lattice[spot].distance };
                if distance > longest {
                    (worst, longest) = (Some(spot), distance);
                }
            }
        }
    }
    worst.map(|spot| into_corner(field, spot, place)).transpose()
}

/// Of a place that has no area in plan.
fn worst_point(field: &mut Field<'_>, place: &Body<'_>) -> Result<Option<Approach>> {
    let lines = place.triangles(place.boundary()).flat_map(|facet| sides(&facet)).filter(|[from, to]| from != to);
    let between = lines.flat_map(|[from, to]| {
        let count = (from.truncate().distance(to.truncate()) / SPACING).ceil().min(MOST_POINTS);
        (1..count as usize).map(move |number| from.lerp(to, number as f64 / count))
    });
    let mut worst: Option<(f64, Approach)> = None;
    for point in place.vertices().iter().copied().chain(between) {
        let own = Goals::of_point(&mut field.lattice, point)?;
        let lattice = &field.lattice;
        let distance = |own: &Approach| {
            if field.is_in_target(own.end) { 0.0 } else { f64::from(lattice[own.spot].distance) + own.gap(lattice) }
        };
        let reached = own.all().filter(|own| lattice[own.spot].is_settled).map(|own| (distance(own), *own));
        let best = reached.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.spot.cmp(&b.1.spot)));
        worst = [worst, best].into_iter().flatten().max_by(|a, b| a.0.total_cmp(&b.0));
    }
    Ok(worst.map(|(_, start)| start))
}

/// Of a field that has spread as far as it can.
pub fn cut_off(field: &mut Field<'_>, place: &Body<'_>) -> Result<Option<CutOff>> {
    let (lattice, mut points) = (&mut field.lattice, Vec::new());
    let Walker { cell, step, .. } = lattice.scene.walker;
    for underside in undersides(&lattice.scene, place) {
        plan::each_tile(&underside.corners, &lattice.scene.bounds.padded(SAME_LEVEL), |tile| {
            lattice.cover(&Aabb { min: tile.min - Vec3::Z * SAME_LEVEL, max: tile.max + Vec3::Z * SAME_LEVEL })
        })?;
        let spots = lattice.free_spots_in(&round(&underside, [SAME_LEVEL; 2]));
        let unreached = spots.into_iter().filter(|&spot| !lattice[spot].is_settled).map(|spot| lattice.place(spot));
        points.extend(unreached.filter(|&at| {
            host::poll();
            lies_on(&underside, [SAME_LEVEL; 2], at) && !lattice.scene.is_buried(at + Vec3::Z * (step + CHEST) / 2.0)
        }));
    }
    let center = points.iter().sum::<Vec3>() / points.len() as f64;
    let central = points.iter().min_by(|a, b| a.distance(center).total_cmp(&b.distance(center)));
    Ok(central.map(|&point| CutOff { area: points.len() as f64 * cell * cell, point: lattice.scene.global(point) }))
}

/// The very worst point lies between the spots, up to a cell farther from where the walk leads.
fn into_corner(field: &mut Field<'_>, spot: SpotId, place: &Body<'_>) -> Result<Approach> {
    let start = Approach::at(&field.lattice, spot);
    let Some(&ahead) = field.walk_from(start)?.get(1) else { return Ok(start) };
    let lattice = &mut field.lattice;
    let (from, ahead, mut best) = (Station::at(lattice, spot), lattice.scene.local(ahead).truncate(), start);
    let within = lattice.scene.local_box(place.bounds());
    for number in 0..81 {
        let at =
            from.at + (Vec2::new(f64::from(number % 9), f64::from(number / 9)) - 4.0) * lattice.scene.walker.cell / 4.0;
        if at.distance(ahead) > best.end.truncate().distance(ahead)
            && within.contains(at.extend(within.center().z))
            && let Some(station) = march(lattice, from, at, |_| {})?
        {
            best.end = floor_at(lattice, station)?;
        }
    }
    Ok(best)
}

/// Of all that have been reached.
pub fn nearest_spot(field: &Field<'_>, place: &Body<'_>) -> Option<SpotId> {
    let (lattice, mut best, mut least) = (&field.lattice, None, f64::INFINITY);
    let (scene, bounds) = (&lattice.scene, lattice.scene.local_box(place.vertices().first().map(|_| place.bounds())?));
    let gap = |block: usize| {
        lattice.blocks[block].bounds(scene.walker.cell).shifted(Vec3::Z * CHEST).distance_squared(&bounds).sqrt()
    };
    let mut blocks: Vec<(f64, usize)> = (0..lattice.blocks.len()).map(|block| (gap(block), block)).collect();
    host::sort_by_key(&mut blocks, |&(gap, block)| (gap.to_bits(), block));
    for (gap, block) in blocks {
        if gap >= least {
            break;
        }
        for spot in lattice.spots_of(block).filter(|&spot| lattice[spot].is_settled) {
            host::poll();
            let chest = scene.global(lattice.place(spot) + Vec3::Z * CHEST);
            if let Some((_, nearest)) =
                place.nearest_on_boundary(chest, least).filter(|(_, at)| at.distance(chest) < least)
            {
                (best, least) = (Some(spot), nearest.distance(chest));
            }
        }
    }
    best
}
