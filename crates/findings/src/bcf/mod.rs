//! The BIM Collaboration Format: 2.1 and 3.0 are written, and 2.0 is read too.

mod description;
mod markup;
mod read;
mod viewpoint;
mod write;
mod xml;

pub(crate) use description::{Stamp, listed_size};
pub use read::{Answer, read};
pub use viewpoint::{SNAPSHOT_SIZE, Viewpoint, eye_of};
pub use write::{Archive, write};
pub use xml::Version;
