//! How two bodies lie to each other, up to a tolerance.
//!
//! Three questions settle every relation: is there a gap, do the interiors meet, and does each body
//! stick out of the other? An empty body is disjoint from everything.

mod interiors;
mod outside;
mod piercing;
mod sticks_out;
mod thin_contact;
mod uncovered;

pub(crate) use interiors::{holds_core, solids_interpenetrate};
pub(crate) use sticks_out::{facet_sticks_out, leaves_boundary};
pub(crate) use uncovered::any_uncovered;

use crate::metric::is_within;
use crate::{Body, Result, non_negative};
use interiors::{interiors_meet, one_sinks_in};
use sticks_out::sticks_out;

pub const DEFAULT_TOLERANCE: f64 = 1e-4;

/// In tolerances. Whatever is thicker has points deep enough inside it to be seen.
const THIN: f64 = 9.0;

fn is_thin(body: &Body<'_>, tolerance: f64) -> bool {
    body.has_thin_parts() || body.thickness() < THIN * tolerance
}

/// Exactly one holds for any two bodies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// There is a gap.
    Disjoint,
    /// Each lies in the other.
    Equal,
    /// They meet, but their interiors do not.
    Touch,
    /// Their interiors meet, and the second lies in the first.
    Contains,
    /// Their interiors meet, and the first lies in the second.
    Within,
    /// Their interiors meet, and each sticks out of the other.
    Overlap,
}

impl Relation {
    pub fn name(self) -> &'static str {
        ["disjoint", "equal", "touch", "contains", "within", "overlap"][self as usize]
    }

    /// The relation with the bodies swapped.
    #[must_use]
    pub fn mirrored(self) -> Self {
        match self {
            Self::Contains => Self::Within,
            Self::Within => Self::Contains,
            symmetric => symmetric,
        }
    }
}

/// Two bodies and a tolerance. Each test asks only the questions that it needs, cheapest first.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, topology::{Pair, Relation}};
///
/// let wall = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 0.2, 3.0))?;
/// let next = construct::cuboid(Vec3::new(3.95, 0.0, 0.0), Vec3::new(8.0, 0.2, 3.0))?;
/// assert_eq!(Pair::new(&wall.body(), &next.body(), 0.001)?.relate(), Relation::Overlap);
/// assert_eq!(Pair::new(&wall.body(), &next.body(), 0.2)?.relate(), Relation::Touch);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    a: &'a Body<'a>,
    b: &'a Body<'a>,
    tolerance: f64,
}

/// The tolerance, raised to what doubles can resolve where the two bodies are.
pub(crate) fn working_tolerance(a: &Body<'_>, b: &Body<'_>, tolerance: f64) -> Result<f64> {
    let both = a.bounds().union(b.bounds());
    let resolution = if both.is_empty() { 0.0 } else { 4.0 * both.resolution() + 1e-14 * both.size().max_element() };
    // Beyond the size of the two together, a larger tolerance changes nothing.
    Ok(non_negative("tolerance", tolerance)?.min(1e16).max(resolution).max(1e-100))
}

impl<'a> Pair<'a> {
    /// Fails if the tolerance is negative or NaN.
    pub fn new(a: &'a Body<'a>, b: &'a Body<'a>, tolerance: f64) -> Result<Self> {
        Ok(Self { a, b, tolerance: working_tolerance(a, b, tolerance)? })
    }

    fn swapped(&self) -> Self {
        Self { a: self.b, b: self.a, ..*self }
    }

    fn first_lies_in_second(&self) -> bool {
        !sticks_out(self.a, self.b, self.tolerance)
    }

    fn first_fits_box_of_second(&self) -> bool {
        self.b.bounds().padded(self.tolerance).covers(self.a.bounds())
    }

    fn interiors_meet(&self) -> bool {
        interiors_meet(self.a, self.b, self.tolerance)
    }

    /// The one relation that holds.
    pub fn relate(&self) -> Relation {
        if !self.intersects() {
            return Relation::Disjoint;
        }
        if self.equal() {
            return Relation::Equal;
        }
        if !self.interiors_meet() {
            Relation::Touch
        } else if self.first_lies_in_second() {
            Relation::Within
        } else if self.swapped().first_lies_in_second() {
            Relation::Contains
        } else {
            Relation::Overlap
        }
    }

    /// They come within the tolerance of each other.
    pub fn intersects(&self) -> bool {
        // Where a long slanted sliver is crossed, rounding can leave a distance, though less than a crack.
        let crack = self.a.bounds().crack_width().max(self.b.bounds().crack_width());
        is_within(self.a, self.b, self.tolerance)
            || self.tolerance < crack
                && is_within(self.a, self.b, crack)
                && one_sinks_in(self.a, self.b, self.tolerance)
    }

    /// There is a gap wider than the tolerance, or one of them is empty.
    pub fn disjoint(&self) -> bool {
        !self.intersects()
    }

    fn are_solids(&self) -> bool {
        self.a.is_solid() && self.b.is_solid()
    }

    fn each_lies_in_the_other(&self) -> bool {
        let swapped = self.swapped();
        self.first_fits_box_of_second()
            && swapped.first_fits_box_of_second()
            && self.intersects()
            && self.first_lies_in_second()
            && swapped.first_lies_in_second()
    }

    /// Thin solids side by side lie within the tolerance of each other too, but are not one thing.
    pub fn equal(&self) -> bool {
        self.each_lies_in_the_other() && (!self.are_solids() || self.interiors_meet())
    }

    /// They meet, but their interiors do not.
    pub fn touch(&self) -> bool {
        self.intersects() && !self.clashes()
    }

    /// Their interiors meet: any relation but disjoint and touch.
    pub fn clashes(&self) -> bool {
        self.interiors_meet() || !self.are_solids() && self.each_lies_in_the_other()
    }

    /// Their interiors meet, and each sticks out of the other.
    pub fn overlap(&self) -> bool {
        self.interiors_meet() && !self.first_lies_in_second() && !self.swapped().first_lies_in_second()
    }

    /// Their interiors meet, and the first lies in the second without being equal to it.
    pub fn within(&self) -> bool {
        self.swapped().covers() && !self.swapped().first_lies_in_second()
    }

    /// The second is within the first.
    pub fn contains(&self) -> bool {
        self.swapped().within()
    }

    /// Contains or equal.
    pub fn covers(&self) -> bool {
        self.swapped().first_fits_box_of_second() && self.swapped().first_lies_in_second() && self.clashes()
    }
}
