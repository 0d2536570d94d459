//! The hull of points that span space. Which facets a point sees is decided exactly, since the corners of
//! buildings lie in common planes and lines, where rounding makes a hull fold over.

use crate::boolean::exact::{Grid, Point, Screen};
use crate::primitive::reversed;
use crate::{Aabb, Vec3, host};

struct Side {
    corners: [u32; 3],
    /// Beyond the edge from each corner.
    neighbours: [u32; 3],
    screen: Screen,
    normal: Vec3,
    /// The points over it that no other side has taken, and their heights.
    outside: Vec<(u32, f64)>,
    is_buried: bool,
}

struct Hull<'a> {
    points: &'a [Vec3],
    exact: Vec<Point>,
    sides: Vec<Side>,
    margin: f64,
}

/// Outward facets on the numbers of the points. `first` are four that lie in no plane. Points may stay
/// outside by `margin`.
pub(super) fn hull_facets(points: &[Vec3], first: [u32; 4], margin: f64) -> Vec<[u32; 3]> {
    let grid = Grid::over(&Aabb::of(points));
    let mut hull =
        Hull { points, exact: points.iter().map(|&point| grid.point(point)).collect(), sides: Vec::new(), margin };
    let base = [first[0], first[1], first[2]];
    let faces_tip =
        Screen::fixed(base.map(|corner| hull.exact[corner as usize])).is_under(hull.exact[first[3] as usize]);
    let ([a, b, c], d) = (if faces_tip { reversed(base) } else { base }, first[3]);
    for (corners, neighbours) in
        [([a, b, c], [1, 2, 3]), ([b, a, d], [0, 3, 2]), ([c, b, d], [0, 1, 3]), ([a, c, d], [0, 2, 1])]
    {
        hull.add_side(corners, neighbours);
    }
    hull.deal(0..points.len() as u32, 0);
    let mut next = 0;
    while let Some(side) = hull.sides.get(next) {
        if let Some(&(apex, _)) = side.outside.iter().max_by_key(|(_, height)| height.to_bits()) {
            hull.raise(next as u32, apex);
        }
        next += 1;
    }
    hull.sides.iter().filter(|side| !side.is_buried).map(|side| side.corners).collect()
}

impl Hull<'_> {
    fn add_side(&mut self, corners: [u32; 3], neighbours: [u32; 3]) {
        let screen = Screen::fixed(corners.map(|corner| self.exact[corner as usize]));
        self.sides.push(Side {
            corners,
            neighbours,
            normal: screen.unit_normal(),
            screen,
            outside: Vec::new(),
            is_buried: false,
        });
    }

    /// Gives each point to a side that it lies over, from `first` on.
    fn deal(&mut self, points: impl Iterator<Item = u32>, first: usize) {
        for point in points {
            host::poll();
            for side in &mut self.sides[first..] {
                let height = (self.points[point as usize] - self.points[side.corners[0] as usize]).dot(side.normal);
                if height > self.margin && side.screen.is_under(self.exact[point as usize]) {
                    side.outside.push((point, height));
                    break;
                }
            }
        }
    }

    /// Replaces the sides that a point sees by a cone from it.
    fn raise(&mut self, seen: u32, apex: u32) {
        let (mut horizon, mut orphans) = (Vec::new(), std::mem::take(&mut self.sides[seen as usize].outside));
        self.sides[seen as usize].is_buried = true;
        // Depth first, and round each side in order, this meets the edges of the horizon one after the other.
        let mut pending = vec![(seen, 2), (seen, 1), (seen, 0)];
        while let Some((side, edge)) = pending.pop() {
            host::poll();
            let (corners, beyond) = (self.sides[side as usize].corners, self.sides[side as usize].neighbours[edge]);
            let other = &mut self.sides[beyond as usize];
            let back =
                other.neighbours.iter().position(|&neighbour| neighbour == side).expect("neighbours know each other");
            if other.is_buried {
                continue;
            }
            if other.screen.is_under(self.exact[apex as usize]) {
                other.is_buried = true;
                orphans.append(&mut std::mem::take(&mut other.outside));
                pending.extend([(beyond, (back + 2) % 3), (beyond, (back + 1) % 3)]);
            } else {
                horizon.push(([corners[edge], corners[(edge + 1) % 3], apex], beyond, back));
            }
        }
        let (first, count) = (self.sides.len() as u32, horizon.len() as u32);
        for (index, (corners, beyond, back)) in (0..).zip(horizon) {
            self.sides[beyond as usize].neighbours[back] = first + index;
            self.add_side(corners, [beyond, first + (index + 1) % count, first + (index + count - 1) % count]);
        }
        self.deal(orphans.into_iter().map(|(point, _)| point).filter(|&point| point != apex), first as usize);
    }
}
