//! Bodies that are derived from one other. Each file is named for its function.

mod buffer;
mod convex_hull;
mod extrude;
mod fill_holes;
mod footprint;
mod holes;
mod inset;
mod oriented_box;
mod quickhull;
mod section;

pub use buffer::{MAX_BUFFER_FACETS, buffer};
pub use convex_hull::convex_hull;
pub use extrude::{MAX_SWEPT_FACES, extrude};
pub use fill_holes::{close_tubes, fill_holes};
pub use footprint::footprint;
pub use holes::each_hole;
pub use inset::inset;
pub use oriented_box::{OrientedBox, oriented_box, plan_angle};
pub use section::section;

pub(crate) use buffer::convex::convex_rings;
pub(crate) use convex_hull::Hull;
