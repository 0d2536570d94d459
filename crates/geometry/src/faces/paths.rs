//! Joins edges to paths, as a pen would draw them. A closed path ends with its first corner.

use crate::primitive::closest_on_segment;
use crate::{Body, Role, Vec3, host};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The rim of a body's open faces. That of a flat surface is closed paths that do not touch themselves.
pub fn rim_paths(body: &Body<'_>) -> Vec<Vec<Vec3>> {
    paths(body, &segments(body, Role::Rim))
}

/// A body's lines, and then a path of one corner for each of its points.
pub fn wire_paths(body: &Body<'_>) -> Vec<Vec<Vec3>> {
    let mut all = paths(body, &segments(body, Role::Wire));
    all.extend(body.triangles(body.slots(Role::Wire)).filter(|[from, to, _]| from == to).map(|[at, ..]| vec![at]));
    all
}

fn segments(body: &Body<'_>, role: Role) -> Vec<[u32; 2]> {
    let ends = body.slots(role).map(|slot| body.vertex_numbers(slot)).map(|[from, to, _]| [from, to]);
    ends.filter(|[from, to]| from != to).collect()
}

/// Edges between vertices of the body, without the corners at which they go straight on.
pub(super) fn paths(body: &Body<'_>, edges: &[[u32; 2]]) -> Vec<Vec<Vec3>> {
    let mut unwalked = BTreeSet::new();
    let mut degrees: FxHashMap<u32, u32> = FxHashMap::default();
    for &[from, to] in edges {
        host::poll();
        for way in [[from, to], [to, from]] {
            *degrees.entry(way[0]).or_default() += u32::from(unwalked.insert(way));
        }
    }
    // A path that began between two loose ends would part the line there.
    let mut starts: Vec<u32> = degrees.keys().copied().collect();
    host::sort_by_key(&mut starts, |vertex| (degrees[vertex].is_multiple_of(2), *vertex));
    let mut walks = Vec::new();
    for start in starts {
        while unwalked.range([start, 0]..=[start, u32::MAX]).next().is_some() {
            walk(start, &mut unwalked, &mut walks);
        }
    }
    let straightened = |walk: Vec<u32>| {
        let corners: Vec<Vec3> = walk.iter().map(|&vertex| body.vertices()[vertex as usize]).collect();
        let is_fork: Vec<bool> = walk.iter().map(|vertex| degrees[vertex] > 2).collect();
        without_straight_corners(&corners, &is_fork, body.bounds().crack_width() / 10.0)
    };
    walks.into_iter().map(straightened).collect()
}

/// Goes on until no edge is left to take. Each loop on the way is a walk of its own.
fn walk(start: u32, unwalked: &mut BTreeSet<[u32; 2]>, walks: &mut Vec<Vec<u32>>) {
    let (mut path, mut here) = (vec![start], start);
    let mut places = FxHashMap::from_iter([(start, 0)]);
    while let Some(&[_, next]) = unwalked.range([here, 0]..=[here, u32::MAX]).next() {
        host::poll();
        unwalked.remove(&[here, next]);
        unwalked.remove(&[next, here]);
        if let Some(&place) = places.get(&next) {
            let mut ring = path.split_off(place);
            for vertex in &ring {
                places.remove(vertex);
            }
            ring.push(next);
            walks.push(ring);
        }
        places.insert(next, path.len());
        path.push(next);
        here = next;
    }
    if path.len() > 1 {
        walks.push(path);
    }
}

fn without_straight_corners(corners: &[Vec3], is_fork: &[bool], width: f64) -> Vec<Vec3> {
    let is_between =
        |before: Vec3, at: Vec3, after: Vec3| closest_on_segment([before, after], at).distance(at) <= width;
    let mut kept = vec![corners[0]];
    for at in 1..corners.len() {
        host::poll();
        let goes_straight_on = |&next: &Vec3| is_between(kept[kept.len() - 1], corners[at], next);
        if is_fork[at] || !corners.get(at + 1).is_some_and(goes_straight_on) {
            kept.push(corners[at]);
        }
    }
    if let [first, second, _, .., before, last] = *kept.as_slice()
        && first == last
        && !is_fork[0]
        && is_between(before, first, second)
    {
        kept.remove(0);
        kept.pop();
        kept.push(second);
    }
    kept
}
