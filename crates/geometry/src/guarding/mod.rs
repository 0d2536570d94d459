//! Finds the edges of a floor from which one could fall.
//!
//! The rim of the floor's top is walked in short steps. At each, `lookout` looks down for the next floor and aside for a
//! barrier. `stretches` joins the steps that have the same fault.
//!
//! ```
//! use pgbody_geometry::guarding::{Guarding, unguarded_edges};
//! use pgbody_geometry::{Vec3, construct};
//!
//! let deck = construct::cuboid(Vec3::new(0.0, 0.0, 2.8), Vec3::new(4.0, 3.0, 3.0))?;
//! let rules = Guarding { landings: &[], barriers: &[], ground: 0.0, max_drop: 0.5, min_height: 1.0, max_gap: 0.1 };
//! let edges = unguarded_edges(&deck.body(), &rules)?;
//! assert_eq!((edges.len(), edges[0].fall, edges[0].height), (1, 3.0, 0.0));
//! # Ok::<(), pgbody_geometry::Error>(())
//! ```

mod lookout;
mod stretches;

use crate::faces::{facing, rim_paths};
use crate::{Body, BodyBuf, Error, Result, Vec3, non_negative};
use lookout::Lookout;
use stretches::Stretches;

/// In metres.
pub const MAX_RIM: f64 = 5_000.0;
const MAX_HEIGHT: f64 = 5.0;
/// In degrees: what is steeper is no floor.
const STEEPEST: f64 = 30.0;

/// What stands round a floor, and what is asked of it.
pub struct Guarding<'a> {
    /// What one may step or fall onto.
    pub landings: &'a [Body<'a>],
    pub barriers: &'a [Body<'a>],
    /// The height at which a fall ends that meets no landing.
    pub ground: f64,
    pub max_drop: f64,
    pub min_height: f64,
    pub max_gap: f64,
}

pub struct UnguardedEdge {
    pub edge: BodyBuf,
    pub fall: f64,
    /// Of its barrier at the lowest; 0 if it has none.
    pub height: f64,
    /// The side of the largest square that passes through a barrier which is high enough; else 0.
    pub gap: f64,
}

/// The stretches of the rim of a floor's top with a fall of more than `max_drop`, and no barrier, a low one or one with gaps.
pub fn unguarded_edges(floor: &Body<'_>, guarding: &Guarding<'_>) -> Result<Vec<UnguardedEdge>> {
    non_negative("max_drop", guarding.max_drop)?;
    non_negative("max_gap", guarding.max_gap)?;
    if non_negative("min_height", guarding.min_height)? > MAX_HEIGHT {
        return Err(Error::invalid(format!("min_height must be at most {MAX_HEIGHT}, but is {}", guarding.min_height)));
    }
    if guarding.ground.is_nan() {
        return Err(Error::invalid("ground must be a number, but is NaN"));
    }
    let top = facing(floor, Vec3::Z, STEEPEST)?;
    let rims = rim_paths(&top.body());
    let length: f64 = rims.iter().flat_map(|rim| rim.windows(2)).map(|ends| ends[0].distance(ends[1])).sum();
    if length > MAX_RIM {
        return Err(Error::limit(format!("the rim of the floor is {length:.0} long, but the limit is {MAX_RIM}")));
    }
    let mut edges = Vec::new();
    for rim in rims {
        let mut stretches = Stretches::new(guarding);
        for ends in rim.windows(2) {
            if let Some(lookout) = Lookout::along([ends[0], ends[1]], &top.body()) {
                stretches.walk(&lookout.steps(floor, guarding));
            }
        }
        edges.extend(stretches.finish(&rim)?);
    }
    Ok(edges)
}
