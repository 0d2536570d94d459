//! Stands in for the server, which cancels long work and refuses large allocations.
//! So the fuzzer's own limits are met only by a loop that cannot be cancelled or memory that is not announced.

use crate::TARGETS;
use anyhow::{Result, bail};
use pgbody_geometry::host::{self, Hooks};
use pgbody_geometry::{Error, ErrorKind};
use std::panic::{catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering};

const MAX_POLLS: u64 = 300_000;
const MAX_BYTES: usize = 1 << 26;

static POLLS: AtomicU64 = AtomicU64::new(0);

struct Stopped(&'static str);
struct Damaged(String);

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
pub fn run(name: &str, input: &[u8]) -> Result<()> {
    let &(_, target) = TARGETS.iter().find(|(known, _)| *known == name).expect("no target has that name");
    host::install(Hooks { poll, expect_memory, damaged: |what| resume_unwind(Box::new(Damaged(what.to_owned()))) });
    POLLS.store(0, Ordering::Relaxed);
    let outcome = catch_unwind(|| target(input)).unwrap_or_else(|reason| {
        if let Some(Stopped(why)) = reason.downcast_ref() {
            bail!(*why);
        }
        match reason.downcast_ref() {
            Some(Damaged(what)) => Err(Error::new(ErrorKind::Damaged, what).into()),
            None => resume_unwind(reason),
        }
    });
    let error = outcome.as_ref().err().and_then(|error| error.downcast_ref::<Error>());
    let is_damaged = error.is_some_and(|error| error.kind == ErrorKind::Damaged);
    assert!(!is_damaged || name == "body", "a value of our own making is damaged: {outcome:?}");
    outcome
}
