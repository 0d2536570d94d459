//! The measures of a walker, and those of the search that follow from them. All are in metres.

use crate::{Error, Result};

/// The tangent and the cosine of 30°, a hair more lenient.
pub const STEEPEST: f64 = 0.577_36;
pub const LEAST_UPWARD: f64 = 0.866_02;
/// By so much a height may be off.
pub const ROUNDING: f64 = 1e-4;
/// A passage 0.1 wider than the walker must hold a chain of spots at any angle. No round length is a multiple of this.
const WIDEST_CELL: f64 = 0.0617;
/// A thinner walker could slip through a wall between two spots.
const LEAST_RADIUS: f64 = 0.025;

#[derive(Clone, Copy, Debug)]
pub struct Walker {
    pub(super) radius: f64,
    pub(super) height: f64,
    pub(super) step: f64,
    /// The distance between two spots.
    pub(super) cell: f64,
}

impl Walker {
    pub fn new(radius: f64, height: f64, step: f64) -> Result<Self> {
        for (name, value, range) in
            [("radius", radius, 0.0..=2.0), ("height", height, 0.1..=10.0), ("step", step, 0.0..=1.0)]
        {
            if !range.contains(&value) {
                let (least, most) = range.into_inner();
                return Err(Error::invalid(format!("{name} must be from {least} to {most} metres, but is {value}")));
            }
        }
        if step >= height {
            return Err(Error::invalid(format!("step must be less than the height of {height}, but is {step}")));
        }
        let radius = radius.max(LEAST_RADIUS);
        Ok(Self { radius, height, step, cell: WIDEST_CELL.min(0.617 * radius) })
    }

    /// Up to this height, what lies within the radius may be the next steps of a stair.
    pub(super) fn knee(&self) -> f64 {
        (self.step + self.radius.max(self.step)).min(self.height / 2.0).max(self.step) + ROUNDING
    }

    /// On a stair, headroom is measured straight up from the treads. The side of a cylinder would lose a step of it.
    pub(super) fn top(&self, is_on_stair: bool) -> f64 {
        let ducked = if is_on_stair { self.step.min(self.radius).min(self.height / 4.0) } else { 0.0 };
        self.height - ducked - ROUNDING
    }

    /// What a spot must have, so that the radius is kept between spots too.
    pub(super) fn clearance(&self) -> f64 {
        self.radius + self.cell * self.cell / (4.0 * self.radius) + 0.001
    }

    /// A spot lies this near to each place.
    pub(super) fn foot(&self) -> f64 {
        0.75 * self.cell
    }

    /// A clearance of more is not measured.
    pub(super) fn reach(&self) -> f64 {
        self.clearance() + 1.5 * self.cell
    }
}
