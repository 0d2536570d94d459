//! Keeps a lack of memory from aborting the backend, which would make the server restart all others.
//!
//! An allocator may not unwind, so this one looks ahead: when less memory is left than the extension
//! holds, the next poll raises an error. If an allocation fails all the same, only this session ends.

use super::raise;
use pgbody_geometry::{Error, ErrorKind};
use pgrx::PgSqlErrorCode;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Looking ahead takes system calls, so it is done only after this much growth.
const STEP: usize = 4 << 20;

// A backend has one thread, so these need no locked instructions.
static HELD: AtomicUsize = AtomicUsize::new(0);
static HELD_AT_LAST_LOOK: AtomicUsize = AtomicUsize::new(0);
static IS_SHORT: AtomicBool = AtomicBool::new(false);
static IS_ENDING: AtomicBool = AtomicBool::new(false);

#[global_allocator]
static ALLOCATOR: Watchful = Watchful;

struct Watchful;

// SAFETY: every call is passed on to the system's allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for Watchful {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on from the caller.
        taken(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on from the caller.
        taken(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        given_back(layout.size());
        // SAFETY: passed on from the caller.
        taken(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        given_back(layout.size());
        // SAFETY: passed on from the caller.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn taken(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        end_session(size);
    }
    let held = HELD.load(Relaxed) + size;
    HELD.store(held, Relaxed);
    if held > HELD_AT_LAST_LOOK.load(Relaxed) + STEP {
        HELD_AT_LAST_LOOK.store(held, Relaxed);
        IS_SHORT.store(!is_free(held + STEP), Relaxed);
    }
    block
}

#[inline]
fn given_back(size: usize) {
    let held = HELD.load(Relaxed).saturating_sub(size);
    HELD.store(held, Relaxed);
    HELD_AT_LAST_LOOK.store(HELD_AT_LAST_LOOK.load(Relaxed).min(held), Relaxed);
}

/// Whether the system would grant this much more. The block is never touched, and so takes no pages.
#[cold]
fn is_free(size: usize) -> bool {
    let Ok(layout) = Layout::array::<u8>(size.max(1)) else { return false };
    // SAFETY: the layout is not empty, and the block is freed with it.
    unsafe {
        let block = std::hint::black_box(System.alloc(layout));
        if !block.is_null() {
            System.dealloc(block, layout);
        }
        !block.is_null()
    }
}

#[cold]
fn end_session(size: usize) {
    if !IS_ENDING.swap(true, Relaxed) {
        pgrx::ereport!(
            FATAL,
            PgSqlErrorCode::ERRCODE_OUT_OF_MEMORY,
            format!("out of memory: {size} bytes were refused")
        );
    }
}

#[inline]
pub(super) fn poll() {
    if IS_SHORT.load(Relaxed) {
        IS_SHORT.store(false, Relaxed);
        demand(HELD.load(Relaxed) + STEP);
    }
}

/// Raises an error unless this much can be allocated.
pub(super) fn expect(size: usize) {
    if size > STEP {
        demand(size + STEP);
    }
}

fn demand(size: usize) {
    if !is_free(size) {
        let [held, wanted] = [HELD.load(Relaxed), size].map(|bytes| bytes >> 20);
        let message =
            format!("out of memory: pgbody holds {held} MB, and may need {wanted} MB more, which are not free");
        raise(Error::new(ErrorKind::OutOfMemory, message));
    }
}
