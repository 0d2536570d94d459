//! Facets that span any closed walk of edges. They close what rounding has left open.

use crate::primitive::area_vector;
use crate::{Vec3, host};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Sorts edges into rings that visit no vertex twice. As many must arrive at each vertex as leave it.
pub fn closed_walks(mut edges: Vec<[u32; 2]>) -> Vec<Vec<u32>> {
    host::sort_by_key(&mut edges, |&edge| edge);
    let mut walked = vec![0; edges.len()];
    let mut leave = |vertex: u32| {
        let first = edges.partition_point(|edge| edge[0] < vertex);
        let [_, to] = edges.get(first + *walked.get(first)?).filter(|edge| edge[0] == vertex)?;
        walked[first] += 1;
        Some(*to)
    };
    let (mut rings, mut places) = (Vec::new(), FxHashMap::default());
    for &[start, _] in &edges {
        let mut path = vec![start];
        places.insert(start, 0);
        while let Some(next) = path.last().and_then(|&here| leave(here)) {
            host::poll();
            if let Some(&place) = places.get(&next) {
                let ring = path.split_off(place);
                for vertex in &ring {
                    places.remove(vertex);
                }
                rings.push(ring);
            }
            places.insert(next, path.len());
            path.push(next);
        }
        for vertex in &path {
            places.remove(vertex);
        }
    }
    rings
}

/// Facets whose boundary is these edges. The smallest corner goes first, so a slit gets only needles.
pub(crate) fn cover(edges: Vec<[u32; 2]>, points: &[Vec3]) -> Vec<[u32; 3]> {
    let mut facets = Vec::new();
    for ring in closed_walks(edges) {
        let count = ring.len();
        let mut beside: Vec<[usize; 2]> = (0..count).map(|at| [(at + count - 1) % count, (at + 1) % count]).collect();
        let ear = |at: usize, [before, after]: [usize; 2]| {
            let area = area_vector(&[before, at, after].map(|place| points[ring[place] as usize])).length();
            Reverse((area.to_bits(), at, [before, after]))
        };
        let mut ears: BinaryHeap<_> = (0..count).map(|at| ear(at, beside[at])).collect();
        let mut left = count;
        while let Some(Reverse((_, at, [before, after]))) = ears.pop().filter(|_| left > 2) {
            host::poll();
            if beside[at] != [before, after] {
                continue;
            }
            facets.push([before, at, after].map(|place| ring[place]));
            (beside[at], beside[before][1], beside[after][0]) = ([usize::MAX; 2], after, before);
            ears.extend([before, after].map(|place| ear(place, beside[place])));
            left -= 1;
        }
    }
    facets
}
