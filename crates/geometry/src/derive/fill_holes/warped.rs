//! Covers for rings that lie in no plane.

use super::openings::Opening;
use crate::boolean::cover;
use crate::primitive::area_vector;
use crate::{Triangle, Vec3, host};

/// The time is cubic in the corners.
const MAX_CORNERS: usize = 150;

/// The best cover of a run of corners.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Span {
    /// The sharpest fold, in steps between flat and doubled back.
    fold: u8,
    area: f64,
    tip: usize,
}

/// Of all covers, one whose sharpest fold is the gentlest, and of those the smallest. It never lies back on
/// the surface, as the very smallest may. `None` if the ring is too long.
pub(super) fn smoothest_cover(Opening { corners, behind, .. }: &Opening) -> Option<Vec<Triangle>> {
    let count = Some(corners.len()).filter(|&count| count <= MAX_CORNERS)?;
    let fold = |[from, to]: [usize; 2], tips: [Vec3; 2]| {
        let [one, other] = tips.map(|tip| area_vector(&[corners[from], corners[to], tip]).try_normalize());
        one.zip(other).map_or(u8::MAX, |(one, other)| ((1.0 + one.dot(other)) * 16.0).round() as u8)
    };
    let mut best = vec![vec![Span { fold: 0, area: 0.0, tip: 0 }; count]; count];
    for (from, to) in (2..count).flat_map(|length| (0..count - length).map(move |from| (from, from + length))) {
        host::poll();
        let beyond = |from: usize, to: usize| if to == from + 1 { behind[from] } else { corners[best[from][to].tip] };
        let span = |tip: usize| {
            let (first, second) = (best[from][tip], best[tip][to]);
            let closing = if to - from == count - 1 { fold([to, from], [corners[tip], behind[to]]) } else { 0 };
            let folds = [
                fold([from, tip], [corners[to], beyond(from, tip)]),
                fold([tip, to], [corners[from], beyond(tip, to)]),
            ];
            let area = first.area + second.area + area_vector(&[from, tip, to].map(|at| corners[at])).length();
            Span { fold: first.fold.max(second.fold).max(closing).max(folds[0]).max(folds[1]), area, tip }
        };
        best[from][to] = (from + 1..to).map(span).reduce(|least, other| if other < least { other } else { least })?;
    }
    let (mut facets, mut pending) = (Vec::new(), vec![(0, count - 1)]);
    while let Some((from, to)) = pending.pop() {
        if to > from + 1 {
            let tip = best[from][to].tip;
            facets.push([from, tip, to].map(|at| corners[at]));
            pending.extend([(from, tip), (tip, to)]);
        }
    }
    Some(facets)
}

pub(super) fn cover_by_corners(ring: &[Vec3]) -> Vec<Triangle> {
    let edges = (0..ring.len() as u32).map(|at| [at, (at + 1) % ring.len() as u32]).collect();
    cover(edges, ring).into_iter().map(|facet| facet.map(|at| ring[at as usize])).collect()
}
