//! From the triangles of a result to a body that is closed.
//!
//! Every edge of a result is walked as often each way. But rounding can leave a fin or a flake without thickness, which
//! a body takes for open faces.

use crate::build::Analysis;
use crate::measure::{area, volume};
use crate::mesh::VertexPool;
use crate::primitive::{cone_volume, reversed};
use crate::{BodyBuf, Mesh, Result, Triangle, host};
use rustc_hash::FxHashMap;

/// Taking a fin away may bare the next.
const MAX_ROUNDS: usize = 4;

/// Leaves out the facets that belong to no shell, as long as that costs no more than a layer of this thickness.
pub(super) fn closed_body(triangles: &[Triangle], thickness: f64) -> Result<BodyBuf> {
    let is_closed = |body: &BodyBuf| body.body().is_closed() || body.body().is_empty();
    let whole = Mesh::from_triangles(triangles.iter().copied())?.build()?;
    if is_closed(&whole) {
        return Ok(whole);
    }
    let enclosed = triangles.iter().map(|facet| cone_volume(facet, triangles[0][0])).sum::<f64>() / 6.0;
    let mut kept = without_opposites(triangles);
    for _ in 0..MAX_ROUNDS {
        let mesh = Mesh::from_triangles(kept.iter().copied())?;
        let body = mesh.clone().build()?;
        if is_closed(&body) {
            let layer = thickness.max(whole.body().bounds().crack_width()) * area(&whole.body());
            let left = volume(&body.body());
            let is_faithful = [enclosed, volume(&whole.body())].iter().any(|wanted| (left - wanted).abs() <= layer);
            return Ok(if is_faithful { body } else { whole });
        }
        let mut in_shells: Vec<u32> =
            Analysis::of(&mesh).found.shells.iter().flat_map(|shell| &shell.facets).copied().collect();
        host::sort_by_key(&mut in_shells, |&facet| facet);
        kept = in_shells.into_iter().map(|facet| kept[facet as usize]).collect();
    }
    Ok(whole)
}

/// A body would keep one of two facets that have the same corners, though they face each other and cancel.
fn without_opposites(triangles: &[Triangle]) -> Vec<Triangle> {
    let lowest_first = |mut facet: [u32; 3]| {
        let lowest = (0..3).min_by_key(|&at| facet[at]).unwrap_or(0);
        facet.rotate_left(lowest);
        facet
    };
    let mut unmatched: FxHashMap<[u32; 3], Vec<usize>> = FxHashMap::default();
    let mut is_kept = vec![true; triangles.len()];
    for (index, facet) in VertexPool::of(triangles).1.into_iter().map(lowest_first).enumerate() {
        host::poll();
        match unmatched.get_mut(&reversed(facet)).and_then(Vec::pop) {
            Some(other) => (is_kept[index], is_kept[other]) = (false, false),
            None => unmatched.entry(facet).or_default().push(index),
        }
    }
    triangles.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(facet, _)| *facet).collect()
}
