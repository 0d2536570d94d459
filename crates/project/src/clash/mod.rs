//! The pairs of two sets that clash or lie too close. The server finds and measures them.

mod pair;
mod search;
mod set;
mod subtypes;

pub use pair::{Clash, DETAILS, Party};
pub use search::Search;
pub(crate) use search::detail;
pub use set::{EmptySet, ROOM_CLASSES, Set, as_query, is_open, is_query};
pub(crate) use set::{Tallies, is_room, room_test};
pub use subtypes::missed_subtypes;
