//! Parts of a boundary, as bodies of their own. Each file is named for its function.
//!
//! ```
//! use pgbody_geometry::{Vec3, construct, faces, measure};
//!
//! let room = construct::cuboid(Vec3::ZERO, Vec3::new(5.0, 4.0, 3.0))?;
//! let floor = faces::facing(&room.body(), -Vec3::Z, 10.0)?;
//! assert_eq!(measure::area(&floor.body()), 20.0);
//! assert_eq!(measure::line_length(&faces::outline(&floor.body())?.body()), 18.0);
//! assert!(faces::largest_circle(&floor.body())?.is_some_and(|circle| (circle.diameter - 4.0).abs() < 0.004));
//! # Ok::<(), pgbody_geometry::Error>(())
//! ```

mod contact_surface;
mod each_face;
mod facing;
mod flats;
mod largest_circle;
mod outline;
mod paths;

pub use contact_surface::contact_surface;
pub use each_face::{FlatFace, each_face};
pub use facing::facing;
pub use largest_circle::{Circle, largest_circle};
pub use outline::outline;
pub use paths::{rim_paths, wire_paths};
