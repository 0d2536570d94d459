//! The PostgreSQL extension: datums, SQL functions, index and planner support. It holds no geometry.
//!
//! A SQL function `f` is declared in `sql/source` and runs the Rust function `f` in `functions`.

#[allow(unsafe_code)]
#[macro_use]
mod glue;

mod functions;
#[allow(unsafe_code)]
mod index;
#[allow(unsafe_code)]
mod planner;

#[cfg(feature = "pg_test")]
#[allow(unsafe_code)]
#[path = "../pgrx-tests/mod.rs"]
mod backend_tests;
