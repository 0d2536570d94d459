//! Cuts away from a polygon all that lies in the sleeves of a body's facets.
//!
//! With sleeves around the boundary, each piece that is left lies wholly inside the body or wholly
//! outside it, and is clear of it by the tolerance. One ray then places the piece safely.

use crate::primitive::{Casing, Plane, Polygon, Sleeve, relative};
use crate::{Aabb, Body, Facet, Vec3, host};
use smallvec::SmallVec;

/// A polygon near more facets than this is halved first, which bounds memory.
const MANY_SLEEVES: usize = 2048;
const MAX_HALVINGS: u32 = 24;

type Choice = SmallVec<[u32; 16]>;

/// Offers a point of each part of `polygon` that no sleeve covers, until `found` returns true.
/// The polygon and the sleeves are relative to `origin`, the offered points are not. `region` gives the
/// box of the facets that matter to a piece with a given box. No sleeve is farther than `reach` from its facet.
pub(crate) fn any_uncovered(
    polygon: Polygon,
    origin: Vec3,
    body: &Body<'_>,
    region: impl Fn(Aabb) -> Aabb,
    reach: Option<f64>,
    sleeves_of: impl Fn(&Facet, &mut dyn FnMut(Sleeve)),
    mut found: impl FnMut(Vec3) -> bool,
) -> bool {
    let framed_reach = reach.map(|reach| (polygon.frame(), reach));
    let mut pending: SmallVec<[(Polygon, u32); 2]> = SmallVec::from_iter([(polygon, 0)]);
    let mut sleeves: SmallVec<[Sleeve; 8]> = SmallVec::new();
    while let Some((mut piece, halvings)) = pending.pop() {
        let bounds = piece.bounds();
        sleeves.clear();
        let mut is_covered = false;
        let gather = |facet: &Facet| {
            sleeves_of(&Facet { corners: relative(&facet.corners, origin), ..*facet }, &mut |sleeve| {
                if sleeve.may_meet(&piece, &bounds) {
                    is_covered |= piece.corners.iter().all(|&corner| sleeve.contains(corner));
                    sleeves.push(sleeve);
                }
            });
            is_covered || sleeves.len() > MANY_SLEEVES && halvings < MAX_HALVINGS
        };
        let region = region(bounds.shifted(origin));
        let stopped = match &framed_reach {
            Some((frame, reach)) => {
                body.any_facet_in_casing(&region, &Casing::around(&piece.corners, origin, frame, *reach), gather)
            }
            None => body.any_facet_in(&region, gather),
        };
        if is_covered {
            continue;
        }
        if stopped {
            let upper = piece.split_off(&Plane::through(bounds.center(), Vec3::AXES[bounds.size().max_position()]));
            pending.extend(
                upper.into_iter().chain([piece]).filter(|half| !half.is_empty()).map(|half| (half, halvings + 1)),
            );
        } else if any_left(piece, &sleeves, &mut |point| found(point + origin)) {
            return true;
        }
    }
    false
}

fn any_left(polygon: Polygon, sleeves: &[Sleeve], found: &mut impl FnMut(Vec3) -> bool) -> bool {
    let mut pending: SmallVec<[(Polygon, Choice); 4]> =
        SmallVec::from_iter([(polygon, (0..sleeves.len() as u32).collect())]);
    while let Some((mut piece, mut choice)) = pending.pop() {
        host::poll();
        let center = piece.center();
        let covering = choice.iter().position(|&index| sleeves[index as usize].contains(center));
        if covering.is_none() && found(center) {
            return true;
        }
        let mut next = covering;
        while next.is_none() && !choice.is_empty() {
            let middle = choice.len() / 2;
            if piece.clone().clip_all(&sleeves[choice[middle] as usize].planes) {
                next = Some(middle);
            } else {
                choice.swap_remove(middle);
            }
        }
        let Some(next) = next else { continue };
        for plane in &sleeves[choice.swap_remove(next) as usize].planes {
            if let Some(outside) = piece.split_off(plane) {
                let bounds = outside.bounds();
                let relevant = choice
                    .iter()
                    .copied()
                    .filter(|&index| sleeves[index as usize].may_meet(&outside, &bounds))
                    .collect();
                pending.push((outside, relevant));
            }
        }
    }
    false
}
