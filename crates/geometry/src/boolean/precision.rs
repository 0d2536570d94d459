//! The two lengths that a Boolean overlooks.

use crate::{Aabb, Result, non_negative};

#[derive(Clone, Copy, Debug)]
pub struct Precision {
    /// Faces of two operands that are closer than this are moved into one plane.
    pub(crate) snap: f64,
    /// Points that are closer than this to a point, an edge or a plane lie on it.
    pub(crate) grain: f64,
}

impl Precision {
    /// For work on operands with these boxes.
    pub fn new(operands: impl IntoIterator<Item = Aabb>, tolerance: f64) -> Result<Self> {
        let tolerance = non_negative("tolerance", tolerance)?.min(1e16);
        let (mut all, mut crack) = (Aabb::EMPTY, f64::MAX);
        for bounds in operands.into_iter().filter(|bounds| !bounds.is_empty()) {
            all = all.union(&bounds);
            if bounds.min != bounds.max {
                crack = crack.min(bounds.crack_width());
            }
        }
        let rounding = if all.is_empty() { 0.0 } else { 8.0 * all.resolution() }.max(1e-100);
        // What is finer than a tenth of a crack, a stored body does not keep apart either.
        let grain = (tolerance / 8.0).clamp(crack.min(1e-6) / 10.0, crack).max(rounding);
        Ok(Self { snap: (0.75 * tolerance).max(grain), grain })
    }

    /// The finest that a body with this box can have.
    pub(crate) fn finest(bounds: Aabb) -> Self {
        Self::new([bounds], 0.0).expect("0 is a tolerance")
    }
}
