//! All that touches PostgreSQL's memory on behalf of plain SQL functions.

#[macro_use]
mod call;
mod arrays;
pub(crate) mod cache;
mod error;
mod memory;
mod rows;
mod stored;
pub(crate) mod toast;
mod values;

pub(crate) use arrays::{Bodies, Matrix, TypeModifiers};
pub(crate) use call::{Argument, Call, Output, run};
pub(crate) use error::{raise, warn};
pub(crate) use rows::{Record, RowsWritten, State};
pub(crate) use stored::{BodyArg, LazyBody, OctreeArg};
pub(crate) use values::{Bytes, CText, Message, allocate};

use pgbody_geometry::{Error, ErrorKind, host};
use pgrx::pg_guard;

pgrx::pg_module_magic!();

#[pg_guard]
pub extern "C-unwind" fn _PG_init() {
    host::install(host::Hooks {
        poll: || {
            pgrx::check_for_interrupts!();
            memory::poll();
        },
        expect_memory: memory::expect,
        damaged: |what| raise(Error::new(ErrorKind::Damaged, format!("stored value is damaged: {what}"))),
    });
    cache::clear_at_transaction_end();
}
