//! The part of a body in a solid, the part outside it, and the union of bodies.
//!
//! Between solids, faces that coincide within the tolerance are moved into one plane (`snap`). The boundaries
//! are then cut exactly (`cut`), which gives the outline of each flat face (`outlines`). Those are rid of all
//! that rounding left (`tidy`) and filled with facets (`fill`). No step can open a closed boundary.
//!
//! ```
//! use pgbody_geometry::{Vec3, boolean, construct, measure};
//!
//! let wall = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 0.25, 3.0))?;
//! let door = construct::cuboid(Vec3::new(1.0, 0.0, 0.0), Vec3::new(2.0, 0.24999, 2.0))?;
//! let left = boolean::subtract(&wall.body(), &door.body(), 0.0001)?;
//! assert!((measure::volume(&left.body()) - 2.5).abs() < 1e-12);
//! assert_eq!(left.body().facet_count(), 28);
//! # Ok::<(), pgbody_geometry::Error>(())
//! ```

mod closed;
mod cover;
mod cut;
pub(crate) mod exact;
mod faceted;
mod fill;
mod gathered;
mod gauge;
mod near;
mod outlines;
mod precision;
mod rings;
mod slivers;
mod snap;
mod solid;
mod thin;
mod tidy;
mod union;

pub use cover::closed_walks;
pub(crate) use cover::cover;
pub(crate) use faceted::{Faceted, Flat, Shell};
pub use gathered::Gathered;
pub use near::MAX_PAIRS;
pub(crate) use outlines::{Outlines, Wear};
pub use precision::Precision;
pub use rings::{fill_area, fill_rims, span_edges, span_rings};
pub use solid::Solid;
pub(crate) use thin::{has_given_thin_parts, open_sheets, wires_in_order};

use crate::topology::Pair;
use crate::{Body, BodyBuf, Error, Mesh, Result};
use thin::Sieve;
pub use thin::keeps_thin_parts;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Clip,
    Subtract,
    Unite,
}

/// What becomes of one operand's boundary where it lies inside the other, and outside it: 1 is kept, 0 is
/// dropped, and -1 is turned over.
#[derive(Clone, Copy)]
struct Weights {
    inside: i32,
    outside: i32,
}

impl Operation {
    fn weights(self) -> [Weights; 2] {
        let (inner, outer) = (Weights { inside: 1, outside: 0 }, Weights { inside: 0, outside: 1 });
        match self {
            Self::Clip => [inner, inner],
            Self::Subtract => [outer, Weights { inside: -1, outside: 0 }],
            Self::Unite => [outer, outer],
        }
    }
}

/// The part of `a` that lies in the solid `b`. Solids that only touch have none.
pub fn clip(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> Result<BodyBuf> {
    demand_solid(b, "clip needs a solid as its second body", "swap the two, or make it one")?;
    part(a, b, Operation::Clip, tolerance)
}

/// The part of `a` that lies outside the solid `b`.
pub fn subtract(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> Result<BodyBuf> {
    demand_solid(b, "only a solid can be subtracted", "make it one")?;
    part(a, b, Operation::Subtract, tolerance)
}

fn demand_solid(body: &Body<'_>, rule: &str, remedy: &str) -> Result<()> {
    if body.is_solid() || body.is_empty() {
        return Ok(());
    }
    let kind = body.kind().name();
    Err(Error::invalid(format!("{rule}, but this is a {kind}; {remedy} with fill_holes, extrude or buffer")))
}

fn part(a: &Body<'_>, b: &Body<'_>, operation: Operation, tolerance: f64) -> Result<BodyBuf> {
    let precision = Precision::new([*a.bounds(), *b.bounds()], tolerance)?;
    let (pair, keeps_inside) = (Pair::new(b, a, tolerance)?, operation == Operation::Clip);
    // Where the relation settles it, the result agrees with the relation.
    let solid = if !a.is_solid() || !pair.clashes() {
        if keeps_inside { Solid::EMPTY } else { Solid::of(a, precision) }
    } else if pair.covers() {
        if keeps_inside { Solid::of(a, precision) } else { Solid::EMPTY }
    } else {
        Solid::of(a, precision).combine(operation, Solid::of(b, precision), precision)?
    };
    let solid = solid.into_body(precision)?;
    if !keeps_thin_parts(a) {
        return Ok(solid);
    }
    let mut mesh = Mesh::new();
    solid.body().append_to(&mut mesh)?;
    Sieve { solid: b, keeps_inside, precision }.pass(a, &mut mesh)?;
    mesh.build()
}

/// All points of the bodies, with no buried faces.
pub fn unite(bodies: &[Body<'_>], tolerance: f64) -> Result<BodyBuf> {
    let mut gathered = Gathered::default();
    bodies.iter().try_for_each(|body| gathered.add(body))?;
    gathered.unite(tolerance)
}
