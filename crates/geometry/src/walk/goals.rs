//! The spots at which a walker has reached something.

use super::lattice::{Lattice, SpotId};
use super::plan::{self, Incline};
use super::scene::is_floor;
use super::walker::{ROUNDING, STEEPEST};
use crate::{Aabb, Body, Result, Triangle, Vec3, construct, host};
use rustc_hash::FxHashMap;

/// In metres: a target that ends so little under a floor is reached from it.
pub const SUNKEN: f64 = 0.05;
/// Where the walker's center gets to a target within this distance, it is not enough that its side touches it.
const SAME_TARGET: f64 = 1.0;

/// The last bit from a spot to what it is near.
#[derive(Clone, Copy)]
pub struct Approach {
    pub spot: SpotId,
    /// At about the height of the spot.
    pub end: Vec3,
    /// Whether a walk must go on to the end, though that is too near to a wall.
    pub is_needed: bool,
}

impl Approach {
    pub fn at(lattice: &Lattice<'_>, spot: SpotId) -> Self {
        Self { spot, end: lattice.place(spot), is_needed: false }
    }

    pub fn gap(&self, lattice: &Lattice<'_>) -> f64 {
        self.end.truncate().distance(lattice.place(self.spot).truncate())
    }

    fn is_there(&self, lattice: &Lattice<'_>) -> bool {
        self.gap(lattice) <= lattice.scene.walker.foot()
    }

    /// By how much the spot's own slope may rise or fall up to the end.
    fn sloped(&self, lattice: &Lattice<'_>) -> f64 {
        let slope = if self.is_there(lattice) { STEEPEST } else { f64::from(lattice[self.spot].slope) };
        slope * self.gap(lattice) + ROUNDING
    }

    /// Whether a target that begins at a height stands on a floor that is more than a step up.
    fn ends_on_platform(&self, lattice: &Lattice<'_>, underside: f64) -> bool {
        let highest = lattice[self.spot].z + lattice.scene.walker.step + self.sloped(lattice);
        let heights = highest..=underside + ROUNDING;
        !heights.is_empty()
            && floors_near(lattice, self.end.with_z(highest), underside + ROUNDING)
                .iter()
                .any(|(z, gap)| heights.contains(z) && *gap <= ROUNDING)
    }
}

#[derive(Default)]
pub struct Goals(FxHashMap<SpotId, Approach>);

impl Goals {
    pub fn of_point(lattice: &mut Lattice<'_>, point: Vec3) -> Result<Self> {
        Self::of_bodies(lattice, &[construct::point(point)?.body()])
    }

    pub fn of_bodies(lattice: &mut Lattice<'_>, targets: &[Body<'_>]) -> Result<Self> {
        let mut goals = Self::default();
        for facet in targets.iter().flat_map(|target| target.triangles(target.boundary())) {
            let facet = facet.map(|corner| lattice.scene.local(corner));
            if facet != [facet[0]; 3] {
                let space = lattice.scene.bounds.padded(lattice.scene.walker.height + lattice.scene.walker.reach());
                plan::each_tile(&facet, &space, |tile| goals.add(lattice, &facet, &tile, false))?;
            } else if let Some(foot) = floor_under(lattice, facet[0]) {
                goals.add(lattice, &[foot; 3], &Aabb::at(foot), true)?;
            }
        }
        goals.drop_needless(lattice);
        Ok(goals)
    }

    fn add(&mut self, lattice: &mut Lattice<'_>, facet: &Triangle, bounds: &Aabb, is_foot: bool) -> Result<()> {
        let walker = lattice.scene.walker;
        let [below, above] = if is_foot { [walker.knee(); 2] } else { [SUNKEN, walker.height] };
        let reach = walker.reach() * std::f64::consts::SQRT_2;
        let space =
            Aabb { min: bounds.min - Vec3::new(reach, reach, above), max: bounds.max + Vec3::new(reach, reach, below) };
        lattice.cover(&space)?;
        for spot in lattice.free_spots_in(&space) {
            host::poll();
            let place = lattice.place(spot);
            let part = plan::between(facet, place.z - below, place.z + above);
            if part.is_empty() {
                continue;
            }
            let end = plan::nearest(&part.corners, place.truncate()).with_z(if is_foot { facet[0].z } else { place.z });
            let approach = Approach { spot, end, is_needed: is_foot };
            let is_better = |known: &Approach| approach.gap(lattice) < known.gap(lattice);
            // A point in a corner is farther from the walker's center than a wall is.
            if approach.gap(lattice) <= if is_foot { reach } else { walker.reach() }
                && self.0.get(&spot).is_none_or(is_better)
                && !approach.ends_on_platform(lattice, Aabb::of(&part.corners).min.z)
            {
                self.0.insert(spot, approach);
            }
        }
        Ok(())
    }

    /// Of those to one target, only the best kind is kept.
    fn drop_needless(&mut self, lattice: &Lattice<'_>) {
        let walker = lattice.scene.walker;
        self.0.retain(|&spot, own| (own.end.z - lattice[spot].z).abs() <= walker.step + own.sloped(lattice));
        let is_there = |own: &Approach| own.is_there(lattice);
        self.prefer(is_there);
        let clearance = |own: &Approach| lattice.scene.clearance_along(lattice.place(own.spot), own.end.truncate());
        self.prefer(|own| is_there(own) || clearance(own) >= walker.radius);
        self.0.retain(|_, own| {
            own.is_needed |= !is_there(own);
            let from = lattice.place(own.spot);
            is_there(own) || lattice.scene.is_open_between(from, own.end.with_z(from.z + own.sloped(lattice)))
        });
    }

    /// Drops the others where they lead to the same target as a good one.
    fn prefer(&mut self, is_good: impl Fn(&Approach) -> bool) {
        let region = |at: Vec3| (at / SAME_TARGET).floor().as_i64vec3();
        let (mut ends, mut others) = (FxHashMap::<_, Vec<Vec3>>::default(), Vec::new());
        for own in self.0.values() {
            host::poll();
            if is_good(own) { ends.entry(region(own.end)).or_default().push(own.end) } else { others.push(*own) }
        }
        for own in others {
            host::poll();
            let regions = (0..27).map(|way| region(own.end) + glam::I64Vec3::new(way % 3, way / 3 % 3, way / 9) - 1);
            // Each point is a target of its own.
            let reach = if own.is_needed { ROUNDING } else { SAME_TARGET };
            if regions.filter_map(|region| ends.get(&region)).flatten().any(|end| end.distance(own.end) <= reach) {
                self.0.remove(&own.spot);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, spot: SpotId) -> Option<&Approach> {
        self.0.get(&spot)
    }

    pub fn all(&self) -> impl Iterator<Item = &Approach> {
        self.0.values()
    }
}

/// The heights of the floors round an upright line, each with its distance from it.
fn floors_near(lattice: &Lattice<'_>, foot: Vec3, top: f64) -> Vec<(f64, f64)> {
    let mut found = Vec::new();
    lattice.scene.each_facet_in(&Aabb::spanning(foot, foot.with_z(top)).padded(SUNKEN), |facet| {
        if is_floor(&facet) {
            let nearest = Incline::of(facet.corners).nearest(foot.truncate());
            found.push((nearest.z, nearest.truncate().distance(foot.truncate())));
        }
    });
    found
}

/// The highest floor that is at most a step above a point. In a slit, that beside it.
fn floor_under(lattice: &Lattice<'_>, point: Vec3) -> Option<Vec3> {
    let scene = &lattice.scene;
    let top = point.z + scene.walker.step.max(SUNKEN) + ROUNDING;
    let found = floors_near(lattice, point.with_z(scene.bounds.min.z.min(top)), top);
    let highest =
        |reach: f64| found.iter().filter(|&&(z, gap)| z <= top && gap <= reach).map(|(z, _)| *z).reduce(f64::max);
    let (under, beside) = (highest(1e-6), highest(SUNKEN).filter(|z| (z - point.z).abs() <= top - point.z));
    let is_close = |z: &f64| beside.is_none_or(|beside| beside - z <= scene.walker.step + ROUNDING);
    Some(point.with_z(under.filter(is_close).or(beside)?))
}
