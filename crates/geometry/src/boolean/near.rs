//! The facets of two operands that may meet.

use super::faceted::Faceted;
use crate::tree::OwnedTree;
use crate::{Aabb, Error, Result};

/// Bounds the time and memory of one Boolean.
pub const MAX_PAIRS: usize = 20_000_000;

/// The facets of one operand that lie in the box that both share, or over it.
pub(super) struct Reachable {
    /// Each facet and its box, by slot.
    facets: Vec<(u32, Aabb)>,
    tree: OwnedTree,
}

impl Reachable {
    fn new(operand: &Faceted, shaft: &Aabb) -> Self {
        let boxes = operand.triangles().map(|corners| Aabb::of_triangle(&corners).intersection(shaft));
        let facets: Vec<(u32, Aabb)> = (0..).zip(boxes).filter(|(_, bounds)| !bounds.is_empty()).collect();
        let tree = OwnedTree::new(facets.iter().map(|(_, bounds)| *bounds), operand.bounds.intersection(shaft));
        Self { facets: tree.order.iter().map(|&index| facets[index as usize]).collect(), tree }
    }

    pub fn each_in(&self, query: &Aabb, mut visit: impl FnMut(usize)) {
        self.tree.view().any_in_box(query, |slot| {
            visit(self.facets[slot as usize].0 as usize);
            false
        });
    }
}

pub(super) struct Near {
    pub pairs: Vec<[u32; 2]>,
    pub reachable: [Reachable; 2],
    /// No point outside this lies in both operands.
    pub common: Aabb,
    /// The axis along which rays leave the common box.
    pub up: usize,
    pub margin: f64,
}

impl Near {
    /// `faces` has the face of each facet.
    pub fn new(operands @ [a, b]: [&Faceted; 2], faces: &[Vec<u32>; 2], margin: f64) -> Result<Self> {
        let common = a.bounds.padded(margin).intersection(&b.bounds.padded(margin));
        let up = a.bounds.union(&b.bounds).size().min_position();
        let mut shaft = common.padded(margin);
        shaft.max[up] = f64::INFINITY;
        let reachable = operands.map(|operand| Reachable::new(operand, &shaft));
        let is_aside = |side: usize, own: u32, other: u32| {
            let flat = &operands[side].faces[faces[side][own as usize] as usize].flat;
            let [p, q, r] = operands[1 - side].corners(other as usize).map(|corner| flat.height(corner));
            p.min(q).min(r) > margin || p.max(q).max(r) < -margin
        };
        let (mut pairs, mut work) = (Vec::new(), 0);
        let [first, second] = &reachable;
        let is_too_much = first.tree.view().any_pair_within(&second.tree.view(), margin, |a_slot, b_slot| {
            let ((a_facet, a_box), (b_facet, b_box)) =
                (&first.facets[a_slot as usize], &second.facets[b_slot as usize]);
            if a_box.padded(margin).meets(b_box) && !is_aside(0, *a_facet, *b_facet) && !is_aside(1, *b_facet, *a_facet)
            {
                pairs.push([*a_facet, *b_facet]);
            }
            work += 1;
            pairs.len() > MAX_PAIRS || work > 25 * MAX_PAIRS
        });
        if is_too_much {
            return Err(Error::limit(format!(
                "the bodies have more than {MAX_PAIRS} pairs of facets that lie near each other; work on their parts"
            )));
        }
        Ok(Self { pairs, reachable, common, up, margin })
    }
}
