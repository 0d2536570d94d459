//! The shortest way through the free cells. Each cell is entered straight from the last bend where that is clear,
//! so lengths do not depend on how space happens to be cut.

use super::cells::Cells;
use super::taut::Sight;
use crate::primitive::{Polygon, area_vector, closest_on_segment};
use crate::{Aabb, Body, BodyBuf, Error, Mesh, Result, Vec3, non_negative, sortable_bits};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MAX_OBSTACLE_FACETS: usize = 2_000_000;
/// Trusting the straight line to the goal a little too much spares most cells that are as good as the best.
const HASTE: f64 = 1.03;

/// A line that keeps the clearance from the obstacles, or `None` if there is none. A passage wider than three times the
/// clearance is always found.
///
/// ```
/// use pgbody_geometry::{Vec3, air, construct, metric};
///
/// let wall = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 0.5, 3.0))?;
/// let (from, to) = (Vec3::new(2.0, -1.0, 1.5), Vec3::new(2.0, 1.5, 1.5));
/// let path = air::shortest_path(&wall.body(), from, to, 0.25)?.expect("there is a way round");
/// assert!(metric::distance(&path.body(), &wall.body()) > Some(0.249));
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn shortest_path(obstacles: &Body<'_>, from: Vec3, to: Vec3, clearance: f64) -> Result<Option<BodyBuf>> {
    let (clearance, all) = (non_negative("clearance", clearance)?, obstacles.bounds().union(&Aabb::spanning(from, to)));
    if obstacles.boundary().len() > MAX_OBSTACLE_FACETS {
        return Err(Error::limit(format!("the obstacles of a path may have at most {MAX_OBSTACLE_FACETS} facets")));
    }
    // A path of no clearance must still not pass through faces.
    let mut kept = clearance.max(1e-7 * all.size().length()) * (1.0 + 1e-9) + 4.0 * all.resolution();
    for (name, end) in [("from_point", from), ("to_point", to)] {
        let distance = obstacles.nearest_on_boundary(end, 2.0 * kept).map_or(f64::MAX, |(_, near)| near.distance(end));
        if obstacles.encloses(end) || distance == 0.0 {
            return Err(Error::invalid(format!("{name} lies inside an obstacle, or on one")));
        } else if distance < clearance * (1.0 - 1e-9) {
            return Err(Error::invalid(format!(
                "{name} lies {distance:.6} from an obstacle, which is inside the clearance of {clearance}"
            )));
        }
        kept = kept.min(distance * (1.0 - 1e-12));
    }
    let (origin, sight) = (all.center(), Sight { obstacles, origin: all.center(), clearance: kept });
    let ends = [from - origin, to - origin];
    let path = if sight.is_clear(ends[0], ends[1]) {
        ends.to_vec()
    } else {
        let space = all.shifted(-origin).padded(4.0 * kept + 0.01 * all.size().length());
        let Some(path) = search(&mut Cells::new(obstacles, origin, space, kept), &sight, ends)? else {
            return Ok(None);
        };
        sight.taut(path)
    };
    let bends = path[1..path.len() - 1].iter().map(|&bend| bend + origin);
    let (points, mut line) = ([from].into_iter().chain(bends).chain([to]).collect::<Vec<_>>(), Mesh::new());
    for ends in points.windows(2).filter(|ends| ends[0] != ends[1] || points.len() == 2) {
        line.push_wire(ends[0], ends[1])?;
    }
    line.build().map(Some)
}

/// The free cells that an end can step into, each with a point of it. The end itself may lie in a blocked one.
fn doorsteps(cells: &mut Cells, sight: &Sight<'_>, end: Vec3) -> Result<FxHashMap<u32, Vec3>> {
    let ways = (0..27)
        .filter_map(|way| Vec3::from([way % 3, way / 3 % 3, way / 9].map(|step| f64::from(step - 1))).try_normalize());
    let points =
        [0.6, 1.2, 2.4].into_iter().flat_map(|step| ways.clone().map(move |way| end + way * (step * sight.clearance)));
    let mut steps = FxHashMap::default();
    for point in [end].into_iter().chain(points) {
        if let Some(cell) = cells.at(point)?.filter(|_| sight.is_clear(end, point)) {
            steps.entry(cell).or_insert(point);
        }
    }
    Ok(steps)
}

#[derive(Clone, Copy)]
struct Step {
    cell: u32,
    point: Vec3,
    length: f64,
    /// The step that it comes from in a straight line, and the one in the cell before.
    anchor: usize,
    before: usize,
}

/// One direction of the search.
struct Front {
    goal: Vec3,
    exits: FxHashMap<u32, Vec3>,
    steps: Vec<Step>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    /// For each cell, where it was entered and after what length.
    entered: FxHashMap<u32, Vec<(Vec3, f64)>>,
}

/// Stands for the goal.
const NO_CELL: u32 = u32::MAX;
/// A large cell may be worth entering again at another end.
const MAX_ENTRIES: usize = 3;

impl Front {
    fn new(start: Vec3, entries: &FxHashMap<u32, Vec3>, goal: Vec3, exits: &FxHashMap<u32, Vec3>) -> Self {
        let steps = vec![Step { cell: NO_CELL, point: start, length: 0.0, anchor: 0, before: 0 }];
        let mut front =
            Self { goal, exits: exits.clone(), steps, queue: BinaryHeap::new(), entered: FxHashMap::default() };
        for (&cell, &point) in entries {
            front.offer(cell, point, 0, 0);
        }
        front
    }

    fn is_worth_entering(&self, cell: u32, point: Vec3, length: f64) -> bool {
        let is_better = |&(there, then): &(Vec3, f64)| 1.02 * length < then + 0.5 * there.distance(point);
        self.entered.get(&cell).is_none_or(|known| known.len() < MAX_ENTRIES && known.iter().all(is_better))
    }

    fn offer(&mut self, cell: u32, point: Vec3, anchor: usize, before: usize) {
        let length = self.steps[anchor].length + self.steps[anchor].point.distance(point);
        if self.is_worth_entering(cell, point, length) {
            self.queue.push(Reverse((sortable_bits(length + HASTE * point.distance(self.goal)), self.steps.len())));
            self.steps.push(Step { cell, point, length, anchor, before });
        }
    }

    /// Takes the most promising step. Returns the path once it is at the goal.
    fn advance(&mut self, at: usize, cells: &mut Cells, sight: &Sight<'_>) -> Result<Option<Vec<Vec3>>> {
        let Step { cell, point, length, anchor, before } = self.steps[at];
        if !self.is_worth_entering(cell, point, length) {
            return Ok(None);
        } else if anchor != before && !sight.is_clear(self.steps[anchor].point, point) {
            self.offer(cell, point, before, before);
            return Ok(None);
        } else if cell == NO_CELL {
            let back = std::iter::successors(Some(at), |&step| (step > 0).then(|| self.steps[step].anchor));
            return Ok(Some([self.goal].into_iter().chain(back.map(|step| self.steps[step].point)).collect()));
        }
        self.entered.entry(cell).or_default().push((point, length));
        if let Some(&exit) = self.exits.get(&cell) {
            self.offer(NO_CELL, exit, anchor, at);
        }
        for (next, window) in cells.neighbours(cell)? {
            self.offer(next, crossing(&window, self.steps[anchor].point, self.goal), anchor, at);
        }
        Ok(None)
    }
}

fn search(cells: &mut Cells, sight: &Sight<'_>, [from, to]: [Vec3; 2]) -> Result<Option<Vec<Vec3>>> {
    let (entries, exits) = (doorsteps(cells, sight, from)?, doorsteps(cells, sight, to)?);
    // From both ends, so that one that is shut in is found out soon. The second runs at a lower pace.
    let mut fronts = [Front::new(from, &entries, to, &exits), Front::new(to, &exits, from, &entries)];
    for turn in 0_usize.. {
        let is_back = turn % 4 == 3;
        let front = &mut fronts[usize::from(is_back)];
        let Some(Reverse((_, step))) = front.queue.pop() else { break };
        if let Some(mut path) = front.advance(step, cells, sight)? {
            if !is_back {
                path.reverse();
            }
            return Ok(Some(path));
        }
    }
    Ok(None)
}

/// About the point of a window through which the way from one point to another is shortest.
fn crossing(window: &Polygon, from: Vec3, to: Vec3) -> Vec3 {
    let (center, normal) =
        (window.center(), window.fan().map(|facet| area_vector(&facet)).sum::<Vec3>().normalize_or_zero());
    let [near, far] = [from, to].map(|end| (end - center).dot(normal).abs());
    let aim = center + (from.lerp(to, near / (near + far + 1e-300)) - center).reject_from_normalized(normal);
    let is_inside = window.sides().all(|[start, end]| (end - start).cross(aim - start).dot(normal) >= 0.0);
    let on_side = |[start, end]: [Vec3; 2]| {
        // With both points turned about the side into one plane, the way is straight.
        let along = (end - start).normalize_or_zero();
        let [near, far] = [from, to].map(|point| (point - start).reject_from_normalized(along).length());
        closest_on_segment([start, end], from.lerp(to, near / (near + far + 1e-300)))
    };
    let on_rim =
        window.sides().map(on_side).min_by_key(|point| sortable_bits(point.distance(from) + point.distance(to)));
    on_rim.filter(|_| !is_inside).unwrap_or(aim).lerp(center, 1e-6)
}
