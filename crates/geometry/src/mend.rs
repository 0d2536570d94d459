//! Closes cracks that are wider than a body would overlook, such as those that single precision leaves.

use crate::build::Edges;
use crate::mesh::VertexPool;
use crate::primitive::{midpoint, sides};
use crate::{Triangle, host};

/// Moves together the ends of unpaired edges within `width`, and splits facets at the T-junctions
/// that remain. Edges that have a partner are left alone, and facets that collapse are dropped.
pub fn mend(triangles: &[Triangle], width: f64) -> Vec<Triangle> {
    let mut pool = VertexPool::default();
    let mut facets: Vec<[u32; 3]> = triangles.iter().map(|corners| corners.map(|corner| pool.number(corner))).collect();
    let welds = Edges::exact(facets.iter().copied()).welds(&pool.points, width);
    facets.iter_mut().flatten().for_each(|vertex| *vertex = *welds.get(vertex).unwrap_or(vertex));
    facets.retain(|&[a, b, c]| a != b && b != c && c != a);
    let junctions = Edges::exact(facets.iter().copied()).junctions(&pool.points, width);

    let mut mended = Vec::with_capacity(facets.len());
    for facet in facets {
        host::poll();
        let stops = sides(&facet).map(|[from, to]| {
            let mut stops = junctions.get(&[from.min(to), from.max(to)]).cloned().unwrap_or_default();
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

/// How many edges an odd number of these triangles use. A watertight mesh has none.
pub fn unpaired_edges(triangles: &[Triangle]) -> usize {
    let mut pool = VertexPool::default();
    Edges::exact(triangles.iter().map(|corners| corners.map(|corner| pool.number(corner)))).unpaired().count()
}
