//! Linear octrees: made from bodies, combined, measured and turned into grids.
//!
//! Every recursion here goes one level down, so none is deeper than [`MAX_DEPTH`].

mod balance;
pub mod bounds;
mod builder;
mod cell;
mod child_masks;
mod combine;
mod generate;
mod stored;
mod voxels;

pub use balance::balance;
pub use builder::{Builder, Merge};
pub use cell::{Cell, Grid, Label, Leaf, MAX_DEPTH, State};
pub use combine::{Collector, compact, difference, intersection, union};
pub use generate::{Generation, check_size, generate};
pub use stored::{MAX_NODES, Node, Octree, OctreeBuf, Stats};
pub use voxels::{MAX_VOXEL_DEPTH, from_voxels, to_voxels};
