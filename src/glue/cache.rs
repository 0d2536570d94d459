//! Keeps toasted values for the length of a statement, so that a join fetches each of them once.
//!
//! A toasted value never changes. Its number can be used again only after it has been vacuumed away,
//! which needs this backend's oldest snapshot to move on; the cache is emptied when that happens too.

use pgbody_geometry::AlignedBytes;
use pgrx::pg_sys;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// What the map and the allocator spend on an entry.
const OVERHEAD: usize = 128;

/// PostgreSQL's `varatt_external`: sizes, value number and table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C)]
pub(crate) struct ToastPointer(pub [u32; 4]);

impl ToastPointer {
    pub fn raw_size(self) -> usize {
        self.0[0] as usize
    }
}

#[derive(Default)]
struct Cache {
    /// Each value, and whether it is whole or only a header.
    entries: FxHashMap<ToastPointer, (Rc<AlignedBytes>, bool)>,
    bytes: usize,
    last_used: Option<ToastPointer>,
    /// When the statement began, and the oldest transaction that it can see as running.
    epoch: Option<(pg_sys::TimestampTz, pg_sys::TransactionId)>,
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

pub(crate) fn get_or_fetch(
    pointer: ToastPointer,
    whole: bool,
    fetch: impl FnOnce() -> AlignedBytes,
) -> Rc<AlignedBytes> {
    // SAFETY: both only read this backend's own state.
    let epoch = Some(unsafe { (pg_sys::GetCurrentStatementStartTimestamp(), pg_sys::TransactionXmin) });
    let known = CACHE.with_borrow_mut(|cache| {
        if cache.epoch != epoch {
            *cache = Cache { epoch, ..Cache::default() };
        }
        let known =
            cache.entries.get(&pointer).filter(|(_, is_whole)| *is_whole || !whole).map(|(bytes, _)| Rc::clone(bytes));
        known.inspect(|_| cache.last_used = Some(pointer))
    });
    known.unwrap_or_else(|| {
        let bytes = Rc::new(fetch());
        CACHE.with_borrow_mut(|cache| cache.insert(pointer, Rc::clone(&bytes), whole));
        bytes
    })
}

/// The cache holds at most `work_mem`, or else only the two values that were used last.
pub(crate) fn budget() -> usize {
    // SAFETY: only reads a setting.
    (unsafe { pg_sys::work_mem } as usize) << 10
}

impl Cache {
    fn insert(&mut self, pointer: ToastPointer, bytes: Rc<AlignedBytes>, whole: bool) {
        if self.bytes + bytes.len() + OVERHEAD > budget() {
            // The value used last is the other argument, which a join will ask for again.
            self.entries.retain(|known, _| Some(*known) == self.last_used);
            self.bytes = self.entries.values().map(|(bytes, _)| bytes.len() + OVERHEAD).sum();
        }
        self.bytes += bytes.len() + OVERHEAD;
        self.entries.insert(pointer, (bytes, whole));
        self.last_used = Some(pointer);
    }
}

pub(super) fn clear_at_transaction_end() {
    unsafe extern "C-unwind" fn clear(_event: pg_sys::XactEvent::Type, _argument: *mut std::ffi::c_void) {
        // This also runs while the process exits, and must not panic then.
        _ = CACHE.try_with(|cache| cache.try_borrow_mut().map(|mut cache| *cache = Cache::default()));
    }
    // SAFETY: libraries are never unloaded, so the callback stays valid.
    unsafe { pg_sys::RegisterXactCallback(Some(clear), std::ptr::null_mut()) }
}
