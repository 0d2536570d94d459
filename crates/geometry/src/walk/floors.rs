//! The floors of one block and its surroundings, sampled at each cell, and the edges at which they end.

use super::plan::Incline;
use super::walker::{ROUNDING, Walker};
use crate::primitive::{Plane, Polygon, area_vector, sides};
use crate::{Aabb, Vec2, Vec3, host};
use glam::I64Vec2 as Cell;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// In metres: a slit of this width between two floors is walked over.
const SLIT: f64 = 0.1;
const LEAST_RISER: f64 = 0.1;
/// A cell so near to the line of an edge is not beyond it.
const ON_LINE: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Sample {
    pub z: f64,
    pub slope: f64,
    /// In plan, to the floor that it stands for. That is zero but in a slit.
    aside: Vec2,
}

pub struct Floors {
    walker: Walker,
    space: Aabb,
    inclines: Vec<Incline>,
    first: Cell,
    size: Cell,
    samples: Vec<SmallVec<[Sample; 2]>>,
}

/// The first and the last cell in a box.
pub fn cells_in(bounds: &Aabb, cell: f64) -> [Cell; 2] {
    [(bounds.min.truncate() / cell).ceil().as_i64vec2(), (bounds.max.truncate() / cell).floor().as_i64vec2()]
}

pub fn each_cell([first, last]: [Cell; 2]) -> impl Iterator<Item = Cell> {
    (first.y..=last.y).flat_map(move |y| (first.x..=last.x).map(move |x| Cell::new(x, y)))
}

impl Floors {
    pub fn new(inclines: Vec<Incline>, space: Aabb, walker: Walker) -> Self {
        let [first, last] = cells_in(&space, walker.cell);
        let size = last - first + 1;
        let mut samples = vec![SmallVec::new(); (size.x * size.y) as usize];
        for incline in &inclines {
            host::poll();
            let slope = incline.rise.length();
            for cell in
                each_cell(cells_in(&Aabb::of_triangle(&incline.corners).padded(SLIT).intersection(&space), walker.cell))
            {
                let (at, own) = (cell.as_dvec2() * walker.cell, cell - first);
                let floor = incline.nearest(at);
                let aside =
                    Some(floor.truncate() - at).filter(|aside| aside.length_squared() > 1e-16).unwrap_or_default();
                if aside.length_squared() <= SLIT * SLIT && (space.min.z..=space.max.z).contains(&floor.z) {
                    add(&mut samples[(own.y * size.x + own.x) as usize], Sample { z: floor.z, slope, aside });
                }
            }
        }
        Self { walker, space, inclines, first, size, samples }
    }

    fn at(&self, cell: Cell) -> &[Sample] {
        let own = cell - self.first;
        let is_inside = own.cmpge(Cell::ZERO).all() && own.cmplt(self.size).all();
        if is_inside { &self.samples[(own.y * self.size.x + own.x) as usize] } else { &[] }
    }

    /// Whether one of the samples at a cell lies on its floor, or in a slit between that and another.
    fn bears(&self, own: &Sample, all: &[Sample]) -> bool {
        own.aside == Vec2::ZERO
            || all.iter().any(|other| {
                let faces_it = own.aside.dot(other.aside) < -0.5 * own.aside.length() * other.aside.length();
                faces_it
                    && own.aside.distance(other.aside) <= SLIT
                    && (-ROUNDING..=self.walker.step + ROUNDING).contains(&(other.z - own.z))
            })
    }

    /// The samples that bear at the four cells round a place, each with where its cell is.
    fn around(&self, place: Vec2) -> impl Iterator<Item = (Vec2, &Sample)> {
        let first = (place / self.walker.cell).floor().as_i64vec2();
        each_cell([first, first + 1]).flat_map(move |cell| {
            let (at, all) = (cell.as_dvec2() * self.walker.cell, self.at(cell));
            all.iter().filter(move |own| self.bears(own, all)).map(move |own| (at, own))
        })
    }

    /// Whether a point is at most a step above a floor, as those of a stair or a ramp are.
    pub fn is_stepped_over(&self, point: Vec3) -> bool {
        self.around(point.truncate()).any(|(at, floor)| {
            let sloped = floor.slope * at.distance(point.truncate()) + ROUNDING;
            (-self.walker.knee()..=self.walker.step + sloped).contains(&(point.z - floor.z))
        })
    }

    /// What one could stand on at a cell, the highest first. Of floors in layers that is the top.
    pub fn tops(&self, cell: Cell) -> SmallVec<[Sample; 2]> {
        let all = self.at(cell);
        let mut tops: SmallVec<[Sample; 2]> = all.iter().filter(|own| self.bears(own, all)).copied().collect();
        tops.sort_by(|a, b| b.z.total_cmp(&a.z));
        tops.dedup_by(|lower, upper| upper.z - lower.z <= self.walker.knee());
        tops
    }

    /// Whether, within the walker's radius of a cell, a floor lies a step or two under a height, and bare.
    pub fn has_tread_below(&self, cell: Cell, z: f64) -> bool {
        let reach = self.walker.reach() / self.walker.cell;
        let [far, slant] = [reach, reach / std::f64::consts::SQRT_2].map(|cells| cells as i64);
        let ways =
            [Cell::new(far, 0), Cell::splat(slant)].into_iter().flat_map(|way| [way, way.perp(), -way, -way.perp()]);
        let mut floors = ways.map(|way| {
            let near =
                self.at(cell + way).iter().filter(|own| own.aside == Vec2::ZERO && own.z <= z + self.walker.knee());
            near.max_by(|a, b| a.z.total_cmp(&b.z))
        });
        floors.any(|top| {
            top.is_some_and(|top| top.slope < 0.1 && (LEAST_RISER..=2.0 * self.walker.step).contains(&(z - top.z)))
        })
    }

    /// Points along the edges from which the next floor is more than a step up or down.
    pub fn ledges(&self, space: &Aabb) -> Vec<Vec3> {
        let (space, spacing) = (space.intersection(&self.space), self.walker.cell / 2.0);
        let (mut ledges, mut known) = (Vec::new(), FxHashSet::default());
        for incline in self.inclines.iter().filter(|incline| Aabb::of_triangle(&incline.corners).meets(&space)) {
            host::poll();
            let turn = area_vector(&incline.corners).z.signum();
            for [from, to] in sides(&incline.corners) {
                let (outward, mut part) =
                    (-(to - from).truncate().perp().normalize_or_zero() * turn, Polygon::of(&[from, to, to]));
                if !part.clip_all(&Plane::around(&space)) {
                    continue;
                }
                // Clipping may give an end twice.
                let from = part.corners[0];
                let to = part.corners.iter().copied().max_by_key(|end| end.distance(from).to_bits()).unwrap_or(from);
                let is_long = from.distance(to) > SLIT;
                let count = (from.distance(to) / spacing).ceil().max(1.0);
                for point in (0..=count as usize).map(|number| from.lerp(to, number as f64 / count)) {
                    // Detailed furniture has thousands of edges in one place.
                    let key = (point / Vec3::new(spacing / 4.0, spacing / 4.0, 0.02)).floor().as_i64vec3();
                    let is_ledge = || self.looks_like_ledge(point, outward, incline.rise.length());
                    if !known.contains(&key)
                        && is_ledge()
                        && !(is_long && self.has_floor_at(point + outward.extend(0.0) * 0.002))
                    {
                        known.insert(key);
                        ledges.push(point);
                    }
                }
            }
        }
        ledges
    }

    /// Within a step. The samples miss this where a joint meets the side of a floor at a sharp angle.
    fn has_floor_at(&self, point: Vec3) -> bool {
        let column =
            Aabb::spanning(point - Vec3::Z * self.walker.step, point + Vec3::Z * self.walker.step).padded(0.002);
        let mut near = self.inclines.iter().filter(|incline| Aabb::of_triangle(&incline.corners).meets(&column));
        near.any(|incline| {
            let floor = incline.nearest(point.truncate());
            floor.truncate() == point.truncate()
                && (floor.z - point.z).abs() <= self.walker.step + 0.002 * incline.rise.length() + ROUNDING
        })
    }

    fn looks_like_ledge(&self, point: Vec3, outward: Vec2, slope: f64) -> bool {
        let Walker { cell, step, .. } = self.walker;
        let ahead = |place: Vec2| (place - point.truncate()).dot(outward);
        // How much higher a floor is, and how much of that slopes explain.
        let rise = |at: Vec2, floor: &Sample| {
            (floor.z - point.z, floor.slope.max(slope) * at.distance(point.truncate()) + ROUNDING)
        };
        let goes_on = |distance: f64| {
            let beyond = self.around(point.truncate() + outward * distance);
            let beyond = beyond.filter(|(at, floor)| ahead(*at) > ON_LINE && ahead(*at + floor.aside) > ON_LINE);
            beyond.map(|(at, floor)| rise(at, floor)).any(|(up, sloped)| up.abs() <= step + sloped)
        };
        let is_covered = || {
            let behind = self.around(point.truncate()).filter(|(at, _)| ahead(*at) < ON_LINE);
            behind.map(|(at, floor)| rise(at, floor)).any(|(up, sloped)| up > sloped && up <= self.walker.knee())
        };
        !goes_on(0.71 * cell) && !goes_on(SLIT) && !is_covered()
    }
}

/// Keeps one of the many samples that a finely divided floor gives.
fn add(samples: &mut SmallVec<[Sample; 2]>, new: Sample) {
    let is_alike = |own: &&mut Sample| {
        (own.z - new.z).abs() <= ROUNDING + own.slope.max(new.slope) * own.aside.distance(new.aside)
            && own.aside.dot(new.aside) >= 0.0
    };
    match samples.iter_mut().find(is_alike) {
        Some(known) if new.aside.length_squared() < known.aside.length_squared() => *known = new,
        Some(_) => {}
        None => samples.push(new),
    }
}
