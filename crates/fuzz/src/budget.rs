//! Stands in for the server, which cancels long work and refuses large allocations.
//! So the fuzzer's own limits are met only by a loop that cannot be cancelled or memory that is not announced.

use crate::Target;
use anyhow::{Result, bail};
use pgbody_geometry::host::{self, Hooks};
use std::panic::{catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering};

const MAX_POLLS: u64 = 300_000;
const MAX_BYTES: usize = 1 << 26;

static POLLS: AtomicU64 = AtomicU64::new(0);

struct Stopped(&'static str);

fn stop(reason: &'static str) -> ! {
    resume_unwind(Box::new(Stopped(reason)))
}

fn poll() {
    if POLLS.fetch_add(1, Ordering::Relaxed) >= MAX_POLLS {
        stop("it was cancelled");
    }
}

fn expect_memory(bytes: usize) {
    if bytes > MAX_BYTES {
        stop("it ran out of memory");
    }
}

/// One input at a time, since all threads share the count.
pub fn run(target: Target, input: &[u8]) -> Result<()> {
    host::install(Hooks { poll, expect_memory, damaged: |_| stop("it is damaged") });
    POLLS.store(0, Ordering::Relaxed);
    match catch_unwind(|| target(input)).map_err(|reason| reason.downcast::<Stopped>()) {
        Ok(outcome) => outcome,
        Err(Ok(stopped)) => bail!(stopped.0),
        Err(Err(panic)) => resume_unwind(panic),
    }
}
