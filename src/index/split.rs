//! Where a new box goes, and how a full page is split. Both go by surface area, since the volume of
//! the flat boxes that buildings are full of says nothing.

use pgbody_geometry::{Aabb, Vec3};

/// Neither side of a split gets less than this share of the entries.
const LEAST_SHARE: f64 = 0.3;

fn size(bounds: &Aabb) -> Vec3 {
    bounds.size().max(Vec3::ZERO)
}

fn area(bounds: &Aabb) -> f64 {
    let Vec3 { x, y, z } = size(bounds);
    x * y + y * z + z * x
}

/// Any growth in area costs more than any growth in length; among pages that need not grow, the
/// smallest wins. The three ranks take the two top bits of the exponent.
pub(super) fn penalty(page: &Aabb, new: &Aabb) -> f32 {
    let grown = page.union(new);
    let costs = [(2, area(&grown) - area(page)), (1, size(&grown).element_sum() - size(page).element_sum())];
    let (rank, cost) = costs.into_iter().find(|&(_, cost)| cost > 0.0).unwrap_or((0, area(page)));
    f32::from_bits(rank << 29 | (cost as f32).abs().to_bits() >> 2)
}

/// An order of the boxes along one axis, and where to cut it so that a search expects the least work.
pub(super) fn best_cut(boxes: &[Aabb]) -> (Vec<usize>, usize) {
    let count = boxes.len();
    let least = ((count as f64 * LEAST_SHARE) as usize).max(1);
    // Points along a line have no area, so every box is taken a little larger.
    let margin = size(&super::union(boxes.iter().copied())).max_element() / 64.0;
    let mut best = (f64::INFINITY, (0..count).collect(), count / 2);
    for axis in 0..3 {
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_unstable_by(|&a, &b| boxes[a].center()[axis].total_cmp(&boxes[b].center()[axis]));
        let grow = |all: &mut Aabb, &index: &usize| {
            *all = all.union(&boxes[index]);
            Some(area(&all.padded(margin)))
        };
        let lower: Vec<f64> = order.iter().scan(Aabb::EMPTY, grow).collect();
        let upper: Vec<f64> = order.iter().rev().scan(Aabb::EMPTY, grow).collect();
        let cost = |cut: usize| lower[cut - 1] * cut as f64 + upper[count - cut - 1] * (count - cut) as f64;
        if let Some(cut) = (least..=count - least)
            .min_by_key(|&cut| (cost(cut).to_bits(), cut.abs_diff(count / 2)))
            .filter(|&cut| cost(cut) < best.0)
        {
            best = (cost(cut), order, cut);
        }
    }
    (best.1, best.2)
}
