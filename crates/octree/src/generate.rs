//! From a body to its octree, top down, each cell with the facets that enter it.
//!
//! Nothing is flooded, so nothing can leak. A child that no facet enters is inside if it is behind all
//! facets of its parent, and outside if it is in front of all; otherwise the body is asked.

use crate::builder::too_many_nodes;
use crate::child_masks::entered_and_in_front;
use crate::{Builder, Cell, Grid, Label, Leaf, MAX_NODES, Merge, Node, OctreeBuf, State};
use pgbody_geometry::primitive::{Plane, Polygon, area_vector, is_needle, relative};
use pgbody_geometry::{Aabb, Body, Result, Role, Triangle, Vec3, host};
use rustc_hash::FxHashMap;
use std::sync::Mutex;

/// In cells: how far a facet that lies in a cell wall is moved off it.
const NUDGE: f64 = 1e-6;
/// The level whose cells are shared out among threads.
const JOB_LEVEL: u8 = 3;

#[derive(Clone, Copy, Debug)]
pub struct Generation {
    /// Whether cells in the solid are inside, or outside like all that is no boundary.
    pub fill: bool,
    pub label: Label,
    /// With 1, no thread is started.
    pub threads: usize,
}

impl Default for Generation {
    fn default() -> Self {
        Self { fill: true, label: Label::NONE, threads: 1 }
    }
}

/// A facet in units of the finest cell.
struct GridFacet {
    corners: Triangle,
    normal: Vec3,
    is_skin: bool,
}

pub fn generate(body: &Body<'_>, grid: Grid, options: Generation) -> Result<OctreeBuf> {
    check_size([*body], &grid)?;
    let facets = grid_facets(body, &grid);
    let shared = Shared { body, grid, options, facets: &facets };
    let all: Vec<u32> = (0..facets.len() as u32).collect();
    let mut walk = Walk::new(&shared, all);
    if options.threads > 1 && grid.depth > JOB_LEVEL + 1 {
        walk.jobs = Some(Vec::new());
        walk.root(&mut Builder::new(grid))?;
        walk.done = shared.run(walk.jobs.take().unwrap_or_default())?;
    }
    let mut builder = Builder::new(grid);
    let root = walk.root(&mut builder)?;
    Ok(builder.finish(root))
}

/// The facets that enter the root. One in a cell wall goes to the cell behind it, so that a box that
/// fits the grid fills its own cells and no more.
fn grid_facets(body: &Body<'_>, grid: &Grid) -> Vec<GridFacet> {
    let (count, snap) = (f64::from(1_u32 << grid.depth), grid.snap_distance());
    let mut facets = Vec::new();
    body.each_facet_in(&grid.bounds(Cell::ROOT).padded(snap * grid.step()), |facet| {
        let mut corners = facet.corners.map(|corner| grid.snapped((corner - grid.origin) / grid.step()));
        let (is_skin, is_flat) =
            (facet.role == Role::Skin, is_needle(&corners, 1e-12 * Aabb::of_triangle(&corners).size().max_element()));
        let normal = if is_flat { Vec3::ZERO } else { area_vector(&corners) };
        if is_skin && is_needle(&facet.corners, body.bounds().resolution()) {
            return;
        }
        for axis in 0..3 {
            let level = corners[0][axis];
            if level.fract() == 0.0 && corners.iter().all(|corner| corner[axis] == level) {
                let goes_down =
                    level == count && !is_skin || is_skin && (normal[axis] > 0.0 || is_flat && level == count);
                corners.iter_mut().for_each(|corner| corner[axis] += if goes_down { -NUDGE } else { NUDGE });
            }
        }
        // The root is the last child of a cell around the origin.
        if entered_and_in_front(&corners, normal, count).0 & 0x80 != 0 {
            facets.push(GridFacet { corners, normal, is_skin: is_skin && !is_flat });
        }
    });
    facets
}

/// Refuses bodies whose tree would clearly have too many nodes. A surface passes through about as many
/// cells as its three shadows cover, and each of those takes 8/3 nodes.
pub fn check_size<'a>(bodies: impl IntoIterator<Item = Body<'a>>, grid: &Grid) -> Result<()> {
    if 8_f64.powi(grid.depth.into()) < MAX_NODES as f64 {
        return Ok(());
    }
    let walls = Plane::around(&Aabb { min: Vec3::ZERO, max: Vec3::splat(grid.side) });
    let shadow = |corners: Triangle| {
        let mut within = Polygon::of(&relative(&corners, grid.origin));
        within.clip_all(&walls);
        within.fan().map(|part| area_vector(&part).abs().element_sum() / 2.0).sum::<f64>()
    };
    let cells = bodies.into_iter().flat_map(|body| body.triangles(body.boundary())).map(shadow).sum::<f64>()
        / grid.step().powi(2);
    if cells * 8.0 / 3.0 > 1.25 * MAX_NODES as f64 { Err(too_many_nodes()) } else { Ok(()) }
}

struct Shared<'a> {
    body: &'a Body<'a>,
    grid: Grid,
    options: Generation,
    facets: &'a [GridFacet],
}

type Job = (Cell, Vec<u32>);
type Subtrees = FxHashMap<Cell, (Node, Builder)>;

impl Shared<'_> {
    fn run(&self, jobs: Vec<Job>) -> Result<Subtrees> {
        let jobs = Mutex::new(jobs);
        let work = || -> Result<Subtrees> {
            let build = |(cell, facets): Job| {
                let mut builder = Builder::new(self.grid);
                let node = Walk::new(self, facets).split(&mut builder, cell, 0)?;
                Ok((cell, (node, builder)))
            };
            std::iter::from_fn(|| jobs.lock().ok()?.pop()).map(build).collect()
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..self.options.threads).map(|_| scope.spawn(work)).collect();
            let mut all = Subtrees::default();
            for worker in workers {
                all.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
            }
            Ok(all)
        })
    }

    fn leaf(&self, state: State) -> Node {
        Node::Leaf(if state == State::Outside { Leaf::OUTSIDE } else { Leaf { state, label: self.options.label } })
    }

    fn ask_body(&self, cell: Cell) -> State {
        if self.options.fill && self.body.encloses(self.grid.bounds(cell).center()) {
            State::Inside
        } else {
            State::Outside
        }
    }
}

struct Walk<'a> {
    shared: &'a Shared<'a>,
    /// The facets of each cell on the way down, one list after the other, and the children each enters.
    lists: Vec<u32>,
    masks: Vec<u8>,
    /// Where set, cells of the job level are noted here and not split.
    jobs: Option<Vec<Job>>,
    done: Subtrees,
}

impl<'a> Walk<'a> {
    fn new(shared: &'a Shared<'a>, facets: Vec<u32>) -> Self {
        Self { shared, lists: facets, masks: Vec::new(), jobs: None, done: Subtrees::default() }
    }

    fn root(&mut self, builder: &mut Builder) -> Result<Node> {
        match (self.lists.is_empty(), self.shared.grid.depth) {
            (true, _) => Ok(self.shared.leaf(self.shared.ask_body(Cell::ROOT))),
            (false, 0) => Ok(self.shared.leaf(State::Boundary)),
            (false, _) => self.split(builder, Cell::ROOT, 0),
        }
    }

    /// Splits the cell whose facets are the last list, which begins at `start`.
    fn split(&mut self, builder: &mut Builder, cell: Cell, start: usize) -> Result<Node> {
        if cell.level == JOB_LEVEL {
            if let Some(jobs) = &mut self.jobs {
                jobs.push((cell, self.lists[start..].to_vec()));
                return Ok(Node::Inner(0));
            }
            if let Some((node, subtree)) = self.done.remove(&cell) {
                return builder.graft(subtree).map(|()| node);
            }
        }
        let (shared, end) = (self.shared, self.lists.len());
        let (first, count) = cell.extent(shared.grid.depth);
        let side = f64::from(count / 2);
        let center = Vec3::from(first.map(f64::from)) + side;
        let (mut entered, mut before_some, mut behind_some) = (0, 0, 0);
        self.masks.truncate(start);
        for facet in self.lists[start..].iter().map(|&index| &shared.facets[index as usize]) {
            if self.masks.len().is_multiple_of(4096) {
                host::poll();
            }
            let (mask, in_front) = entered_and_in_front(&relative(&facet.corners, center), facet.normal, side);
            self.masks.push(mask);
            entered |= mask;
            if facet.is_skin {
                (before_some, behind_some) = (before_some | in_front, behind_some | !in_front);
            }
        }
        let mut states = [State::Boundary; 8];
        builder.node(cell.level, Merge::LikeSiblings, |builder, index| {
            let has = |mask: u8| mask >> index & 1 == 1;
            if !has(entered) {
                let sibling =
                    [1, 2, 4].into_iter().map(|step| states[index ^ step]).find(|&state| state != State::Boundary);
                states[index] = match (has(before_some), has(behind_some)) {
                    (false, true) if shared.options.fill => State::Inside,
                    (true, false) => State::Outside,
                    _ => sibling.unwrap_or_else(|| shared.ask_body(cell.child(index))),
                };
            }
            if !has(entered) || cell.level + 1 == shared.grid.depth {
                return Ok(shared.leaf(states[index]));
            }
            for position in start..end {
                if has(self.masks[position]) {
                    self.lists.push(self.lists[position]);
                }
            }
            let child = self.split(builder, cell.child(index), end);
            self.lists.truncate(end);
            child
        })
    }
}
