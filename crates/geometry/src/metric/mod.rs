//! Distances between point sets. With an empty body there is none.

mod clash_detail;
mod distance;
mod farthest;
mod gap_along;
mod hulls;
mod penetration;

pub use clash_detail::{ClashDetail, clash_detail};
pub(crate) use distance::is_within;
pub use distance::{distance, distance_range, is_closer, is_farther, shortest_line, surface_distance};
pub use farthest::{diameter, maxdist, maxdist_range};
pub use gap_along::gap_along;
pub use hulls::hull_gap;
pub use penetration::{clash_point, penetration_depth};
