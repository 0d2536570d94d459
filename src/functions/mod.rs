//! The SQL functions, in files named like those in `sql/source`. None of this is unsafe.

mod aabb;
mod aggregates;
mod air;
mod body;
mod boolean;
mod bounds;
mod compare;
mod construct;
mod derive;
mod direction;
mod faces;
mod files;
mod guarding;
mod measure;
mod metric;
mod octree;
pub(crate) mod search;
mod topology;
mod walk;
