//! Keeps one element from holding up or failing the import of the others.

use pgbody_geometry::{Error, Result, host};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// How often the work on one element may poll, which it does for each record and each facet. It is a count and
/// not a time, so that a file imports alike on every machine. It comes to about half a minute.
const MAX_STEPS: u64 = 200_000_000;

thread_local! {
    static STEPS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

struct Exhausted;

fn poll() {
    match STEPS_LEFT.get() {
        0 => resume_unwind(Box::new(Exhausted)),
        left => STEPS_LEFT.set(left - 1),
    }
}

pub(super) fn limited<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    host::install(host::Hooks {
        poll,
        expect_memory: |_| {},
        damaged: |what| panic!("stored value is damaged: {what}"),
    });
    STEPS_LEFT.set(MAX_STEPS);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    STEPS_LEFT.set(u64::MAX);
    outcome.unwrap_or_else(|reason| {
        Err(if reason.is::<Exhausted>() {
            Error::limit("it takes too long to build")
        } else {
            Error::invalid("it meets a fault in pgbody itself")
        })
    })
}
