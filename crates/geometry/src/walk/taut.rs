//! Pulls a chain of spots straight, as far as the walker keeps its clearance.

use super::goals::Approach;
use super::lattice::{Lattice, SpotId};
use crate::{Result, Vec2, host};

/// Each pulls from the other end, and moves the corners nearer to what they go round.
const PASSES: usize = 6;

/// A place in plan. The spot nearest to it tells on which floor it is.
#[derive(Clone, Copy)]
pub struct Station {
    pub at: Vec2,
    pub spot: SpotId,
}

impl Station {
    pub fn at(lattice: &Lattice<'_>, spot: SpotId) -> Self {
        Self { at: lattice.place(spot).truncate(), spot }
    }

    /// That at the end of an approach, if the walker can go there.
    pub fn approached(lattice: &mut Lattice<'_>, approach: &Approach) -> Result<Option<Self>> {
        march(lattice, Self::at(lattice, approach.spot), approach.end.truncate(), |_| {})
    }
}

/// Visits the stations on the straight way to a place. Returns the last, or `None` if something is in the way.
pub fn march(
    lattice: &mut Lattice<'_>,
    from: Station,
    to: Vec2,
    mut visit: impl FnMut(Station),
) -> Result<Option<Station>> {
    host::poll();
    let cell = lattice.scene.walker.cell;
    let (count, mut here) = ((from.at.distance(to) * 2.0 / cell).ceil(), from);
    for number in 1..=count as usize {
        let at = from.at.lerp(to, number as f64 / count);
        let nearest = (at / cell).round().as_i64vec2();
        let spot =
            if nearest == lattice.cell(here.spot) { Some(here.spot) } else { lattice.beside(here.spot, nearest)? };
        match spot {
            Some(spot) if lattice.is_free_at(spot, at)? => here = Station { at, spot },
            _ => return Ok(None),
        }
        visit(here);
    }
    Ok(Some(here))
}

/// Those after one corner up to the next. Two spots side by side have a way between them, whatever a march says.
pub fn stations_between(lattice: &mut Lattice<'_>, from: Station, to: Station) -> Result<Vec<Station>> {
    let mut stations = Vec::new();
    let arrives = march(lattice, from, to.at, |station| stations.push(station))?.is_some();
    stations.truncate(if arrives { stations.len().saturating_sub(1) } else { 0 });
    stations.push(to);
    Ok(stations)
}

/// The corners that are left. The first and the last stay.
pub fn pull_taut(lattice: &mut Lattice<'_>, mut stations: Vec<Station>) -> Result<Vec<Station>> {
    for pass in 1..=PASSES {
        let mut corners = shortcuts(lattice, &stations)?;
        corners.reverse();
        if pass == PASSES {
            return Ok(corners);
        }
        stations = vec![corners[0]];
        for ends in corners.windows(2) {
            stations.extend(stations_between(lattice, ends[0], ends[1])?);
        }
    }
    Ok(stations)
}

/// From each corner to the farthest station that can be seen, by doubling and halving.
fn shortcuts(lattice: &mut Lattice<'_>, stations: &[Station]) -> Result<Vec<Station>> {
    let (mut corners, mut here, last) = (vec![stations[0]], 0, stations.len() - 1);
    while here < last {
        let mut sees = |there: usize| {
            let end = march(lattice, stations[here], stations[there].at, |_| {})?;
            // Another floor may lie at the same place.
            Result::Ok(end.is_some_and(|end| {
                (lattice[end.spot].z - lattice[stations[there].spot].z).abs() <= lattice.scene.walker.knee()
            }))
        };
        let (mut seen, mut hidden) = (here + 1, None);
        while hidden.map_or(seen < last, |hidden| hidden > seen + 1) {
            let there = hidden.map_or((2 * seen - here).min(last), |hidden: usize| seen.midpoint(hidden));
            if sees(there)? {
                seen = there;
            } else {
                hidden = Some(there);
            }
        }
        here = seen;
        corners.push(stations[here]);
    }
    Ok(corners)
}
