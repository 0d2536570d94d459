//! Bodies, their stored layout and every exact operator on them.
//!
//! A [`Mesh`] holds facets as they were given. [`Mesh::build`] works out the point set that they
//! describe and lays it out as a [`BodyBuf`]. Operators read those bytes in place through a [`Body`].

mod aabb;
pub mod air;
pub mod boolean;
mod build;
pub mod construct;
pub mod derive;
pub mod direction;
mod error;
mod face;
pub mod faces;
pub mod focus;
pub mod guarding;
pub mod host;
pub mod inspect;
pub mod likeness;
pub mod measure;
pub mod mend;
mod mesh;
pub mod metric;
pub mod primitive;
mod stored;
mod thickness;
pub mod topology;
pub mod transform;
mod tree;
mod triangulate;
pub mod walk;
mod winding;

pub use aabb::Aabb;
pub use error::{Error, ErrorKind, Result, distance_limit, non_negative};
pub use glam::{DAffine3 as Affine, DMat3 as Mat3, DVec2 as Vec2, DVec3 as Vec3};
pub use mesh::{Dimension, MAX_COORDINATE, MAX_FACETS, Mesh};
pub use stored::{
    AlignedBytes, Body, BodyBuf, FORMAT_VERSION, Facet, HEADER_BYTES, Kind, Role, peek_bounds, sortable_bits,
};
pub use triangulate::triangulate;

/// Three corners. A segment repeats its second corner, and a point its first.
pub type Triangle = [Vec3; 3];
