//! Cuts ears off a short ring, which is far quicker than a Delaunay triangulation of it.

use glam::DVec2;
use smallvec::SmallVec;

/// The time is quadratic in the corners.
pub(crate) const FEW_CORNERS: usize = 64;

/// Hands over the facets of a counter-clockwise ring, none of whose diagonals passes within `margin` of a
/// corner. If there are no such facets, it hands over none and returns false.
pub(crate) fn simple_facets(
    ring: &[u32],
    place: impl Fn(u32) -> DVec2,
    margin: f64,
    emit: impl FnMut([u32; 3]),
) -> bool {
    // Whether a point lies clearly to the left of a line.
    let is_left = |from: DVec2, to: DVec2, point: DVec2| {
        let area = (to - from).perp_dot(point - from);
        area > 0.0 && area * area > margin * margin * from.distance_squared(to)
    };
    let mut left: SmallVec<[(u32, DVec2); 16]> = ring.iter().map(|&vertex| (vertex, place(vertex))).collect();
    let ear = |left: &[(u32, DVec2)], at: usize| [0, 1, 2].map(|step| left[(at + step) % left.len()]);
    let hollow: SmallVec<[(u32, DVec2); 16]> = (0..left.len())
        .map(|at| ear(&left, at))
        .filter(|[a, b, c]| !is_left(c.1, a.1, b.1))
        .map(|[_, tip, _]| tip)
        .collect();
    let (mut facets, mut at, mut misses) = (SmallVec::<[[u32; 3]; 16]>::new(), 0, 0);
    while left.len() > 3 {
        let [a, b, c] = ear(&left, at);
        let is_clear = |&(vertex, point): &(u32, DVec2)| {
            [a.0, b.0, c.0].contains(&vertex)
                || is_left(a.1, c.1, point)
                || is_left(b.1, a.1, point)
                || is_left(c.1, b.1, point)
        };
        if is_left(c.1, a.1, b.1) && hollow.iter().all(is_clear) {
            facets.push([a.0, b.0, c.0]);
            left.remove((at + 1) % left.len());
            misses = 0;
        } else if misses > left.len() {
            return false;
        }
        (at, misses) = ((at + 1) % left.len(), misses + 1);
    }
    let [a, b, c] = ear(&left, 0);
    let is_done = facets.is_empty() || is_left(c.1, a.1, b.1);
    if is_done {
        facets.into_iter().chain([[a.0, b.0, c.0]]).for_each(emit);
    }
    is_done
}
