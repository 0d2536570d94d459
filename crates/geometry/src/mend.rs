//! Closes cracks that are wider than a body would overlook, such as those that single precision leaves.

use crate::build::{Edges, LooseEnds};
use crate::mesh::VertexPool;
use crate::primitive::{is_needle, midpoint, sides};
use crate::{Triangle, Vec3, host};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// Closing a slit takes time quadratic in this.
const MAX_SLIT_EDGES: usize = 2000;

/// Moves together the ends of unpaired edges within `width`, and splits facets at the T-junctions
/// that remain. Edges that have a partner are left alone, and facets that collapse are dropped.
pub fn mend(triangles: &[Triangle], width: f64) -> Vec<Triangle> {
    let (pool, mut facets) = VertexPool::of(triangles);
    let ends = LooseEnds::of(Edges::exact(facets.iter().copied()).unpaired(), &pool.points);
    let welds = ends.welds(width);
    for vertex in facets.iter_mut().flatten() {
        *vertex = welds.target_of(*vertex);
    }
    facets.retain(|&[a, b, c]| a != b && b != c && c != a);
    let edges = Edges::exact(facets.iter().copied());
    let junctions = edges.junctions(&LooseEnds::of(edges.unpaired(), &pool.points), width);

    let mut mended = Vec::with_capacity(facets.len());
    for facet in facets {
        host::poll();
        let stops = sides(&facet).map(|[from, to]| {
            let mut stops = junctions.stops_on([from.min(to), from.max(to)]).to_vec();
            if from > to {
                stops.reverse();
            }
            stops
        });
        let point = |vertex: u32| pool.points[vertex as usize];
        let split_sides: Vec<usize> = (0..3).filter(|&side| !stops[side].is_empty()).collect();
        let (apex, walked) = match split_sides.as_slice() {
            [] => (point(facet[2]), 0..1),
            &[side] => (point(facet[(side + 2) % 3]), side..side + 1),
            _ => (midpoint(&facet.map(point)), 0..3),
        };
        for side in walked {
            let chain: Vec<u32> = [&[facet[side]], stops[side].as_slice(), &[facet[(side + 1) % 3]]].concat();
            mended.extend(chain.windows(2).map(|pair| [point(pair[0]), point(pair[1]), apex]));
        }
    }
    mended
}

/// Facets that close the slits left where two faces follow one curve by different points, as a pipe and
/// its cap often do. `None` if some opening is wider than `width`. No vertex moves.
pub fn slit_covers(triangles: &[Triangle], width: f64) -> Option<Vec<Triangle>> {
    let (pool, facets) = VertexPool::of(triangles);
    let edges = Edges::exact(facets.iter().copied());
    let mut unwalked: BTreeSet<[u32; 2]> = edges.unpaired().flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    let (mut covers, mut path) = (Vec::new(), Vec::new());
    // Every vertex has an even number of unpaired edges, so a walk along them always closes.
    while let Some(&[start, _]) = unwalked.first() {
        host::poll();
        if path.len() <= 1 {
            path = vec![start];
        }
        let here = *path.last()?;
        // Where the two sides of a slit touch, the way on is the one that turns back.
        let heading = |from: u32, to: u32| (pool.points[to as usize] - pool.points[from as usize]).normalize_or_zero();
        let turn = |next: u32| heading(path[path.len().saturating_sub(2)], here).dot(heading(here, next));
        let ways = unwalked.range([here, 0]..=[here, u32::MAX]).map(|&[_, next]| next);
        let next = ways.min_by(|&a, &b| turn(a).total_cmp(&turn(b))).filter(|_| path.len() < MAX_SLIT_EDGES)?;
        unwalked.remove(&[here, next]);
        unwalked.remove(&[next, here]);
        if let Some(first) = path.iter().position(|&vertex| vertex == next) {
            covers.extend(zipped(path.drain(first..).map(|vertex| pool.points[vertex as usize]).collect(), width)?);
        }
        path.push(next);
    }
    Some(covers)
}

/// Cuts off the corner with the shortest diagonal until none is left, if all of them are narrow.
fn zipped(mut ring: Vec<Vec3>, width: f64) -> Option<Vec<Triangle>> {
    let mut covers = Vec::new();
    while ring.len() > 2 {
        host::poll();
        let corner = |at: usize| [ring.len() - 1, 0, 1].map(|step| ring[(at + step) % ring.len()]);
        let at = (0..ring.len()).min_by_key(|&at| corner(at)[0].distance_squared(corner(at)[2]).to_bits())?;
        covers.push(Some(corner(at)).filter(|cover| is_needle(cover, width))?);
        ring.remove(at);
    }
    Some(covers)
}

/// Where the second copy begins, if one surface is given twice over, as for a front and a back. The
/// copies share most of their vertices, but need not be triangulated alike.
pub fn second_copy(triangles: &[Triangle]) -> Option<usize> {
    let (count, mut pool, mut unpaired) =
        (triangles.len(), VertexPool::for_facets(triangles.len() / 2), FxHashSet::default());
    // Near the middle, the end of the run that leaves the fewest edges unpaired, and its vertices.
    let mut best: Option<(usize, usize, usize)> = None;
    let (front, back) = triangles.split_at((count + count / 20) / 2);
    for (corners, length) in front.iter().zip(1..) {
        host::poll();
        for [from, to] in sides(&corners.map(|corner| pool.number(corner))) {
            if !unpaired.remove(&[from.min(to), from.max(to)]) {
                unpaired.insert([from.min(to), from.max(to)]);
            }
        }
        if length >= 4
            && count.abs_diff(2 * length) <= count / 20
            && best.is_none_or(|(least, ..)| unpaired.len() < least)
        {
            best = Some((unpaired.len(), length, pool.points.len()));
        }
    }
    let (_, length, vertices) = best.filter(|&(unpaired, length, _)| 2 * unpaired < length)?;
    for &corner in back.as_flattened() {
        host::poll();
        pool.number(corner);
    }
    (3 * (pool.points.len() - vertices) <= vertices).then_some(length)
}

/// The distinct corners of the triangles, and each triangle's numbers among them.
pub fn indexed(triangles: &[Triangle]) -> (Vec<Vec3>, Vec<[u32; 3]>) {
    let (pool, facets) = VertexPool::of(triangles);
    (pool.points, facets)
}

/// How many edges an odd number of these triangles use. A watertight mesh has none.
pub fn unpaired_edges(triangles: &[Triangle]) -> usize {
    Edges::exact(VertexPool::of(triangles).1.iter().copied()).unpaired().count()
}

/// The distinct corners and the facets of a surface, and the edges of its rim as those facets walk them.
pub fn indexed_with_rim(triangles: &[Triangle]) -> (Vec<Vec3>, Vec<[u32; 3]>, Vec<[u32; 2]>) {
    let (points, facets) = indexed(triangles);
    let rim = Edges::exact(facets.iter().copied()).unbalanced().collect();
    (points, facets, rim)
}
