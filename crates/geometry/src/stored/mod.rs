//! The stored form of a body: one flat run of little-endian bytes that is read in place.
//!
//! | section | holds |
//! |---|---|
//! | header | version, box and counts |
//! | vertices | three doubles each |
//! | nodes | the boundary's tree, its twins if it has any, then the rim's tree |
//! | members | dimension and length of each run of given facets |
//! | seeds | one vertex of each connected piece of the boundary |
//! | slots | three vertex numbers a facet: skin, sheet, wire and rim in leaf order, then hidden facets |
//! | given | for each facet as it was given, twice its slot, plus one if it was turned over |

mod bytes;
mod content;
mod moved;
mod view;
mod write;

pub use bytes::AlignedBytes;
pub use content::sortable_bits;
pub use view::{Body, Facet, peek_bounds};
pub use write::BodyBuf;
pub(crate) use write::{Layout, Slot};

use crate::Aabb;
use bytemuck::{Pod, Zeroable};

#[cfg(target_endian = "big")]
compile_error!("the stored form is little-endian and is read in place");

pub const FORMAT_VERSION: u8 = 1;
pub const HEADER_BYTES: usize = size_of::<Header>();

/// The highest dimension of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Empty,
    Point,
    Line,
    Surface,
    Solid,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Empty, Self::Point, Self::Line, Self::Surface, Self::Solid];

    pub fn name(self) -> &'static str {
        ["empty", "point", "line", "surface", "solid"][self as usize]
    }
}

/// What a facet is to the point set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Has the solid behind it and nothing in front.
    Skin,
    /// Has nothing on either side.
    Sheet,
    /// A segment or a point.
    Wire,
    /// A free edge of a sheet, or an end of a line.
    Rim,
}

const WIDE_INDICES: u8 = 1;
const HAS_OPEN_FACETS: u8 = 2;
/// The second half of the nodes before the rim's are twins of the first half.
const HAS_TWINS: u8 = 4;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Header {
    /// Left to the container: PostgreSQL keeps the datum's length here.
    container: u32,
    version: u8,
    kind: u8,
    flags: u8,
    /// The solid is nowhere thinner than two to this power, but for the tips of wedges.
    thickness: i8,
    bounds: Aabb,
    vertices: u32,
    nodes: u32,
    members: u32,
    seeds: u32,
    slots: u32,
    given: u32,
    /// The slot after the last of each role.
    role_ends: [u32; 4],
    rim_root: u32,
    /// How far from the rim the interior of sheets and lines begins, at the most.
    rim_margin: f32,
}

impl Header {
    /// The length in bytes of each section after the header.
    fn sections(&self) -> [usize; 6] {
        let index = if self.flags & WIDE_INDICES == 0 { 2 } else { 4 };
        let counts = [self.vertices, self.nodes, self.members, self.seeds, self.slots, self.given];
        let sizes = [size_of::<crate::Vec3>(), size_of::<crate::tree::Node>(), 4, 4, 3 * index, index];
        std::array::from_fn(|section| counts[section] as usize * sizes[section])
    }
}
