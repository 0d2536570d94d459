//! Keeps toasted values for the length of a statement, so that a join fetches each of them once.
//!
//! A toasted value never changes. Its number can be used again only after it has been vacuumed away,
//! which needs this backend's oldest snapshot to move on; the cache is emptied when that happens too.

use super::toast::ToastPointer;
use pgbody_geometry::AlignedBytes;
use pgrx::pg_sys;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;

/// What the map and the allocator spend on an entry.
const OVERHEAD: usize = 128;

/// Among this many values that were used last, the largest are likely to be asked for again in the next row.
const RECENT: usize = 16;
/// How many values a sweep keeps, whatever their size.
const SPARED: usize = 3;

struct Entry {
    bytes: Rc<AlignedBytes>,
    /// Or else only a header.
    is_whole: bool,
    last_use: u64,
}

#[derive(Default)]
struct Cache {
    entries: FxHashMap<ToastPointer, Entry>,
    /// Without the large entries that the last sweep spared.
    bytes: usize,
    uses: u64,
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
        let entry = cache.entries.get_mut(&pointer).filter(|entry| entry.is_whole || !whole)?;
        cache.uses += 1;
        entry.last_use = cache.uses;
        Some(Rc::clone(&entry.bytes))
    });
    known.unwrap_or_else(|| {
        let bytes = Rc::new(fetch());
        CACHE.with_borrow_mut(|cache| cache.insert(pointer, Rc::clone(&bytes), whole));
        bytes
    })
}

/// The cache holds at most `work_mem`, beside the three values that a sweep spares and the newest.
pub(crate) fn budget() -> usize {
    // SAFETY: only reads a setting.
    (unsafe { pg_sys::work_mem } as usize) << 10
}

impl Cache {
    fn insert(&mut self, pointer: ToastPointer, bytes: Rc<AlignedBytes>, is_whole: bool) {
        if self.bytes > 0 && self.bytes + bytes.len() + OVERHEAD > budget() {
            self.sweep();
        }
        (self.bytes, self.uses) = (self.bytes + bytes.len() + OVERHEAD, self.uses + 1);
        self.entries.insert(pointer, Entry { bytes, is_whole, last_use: self.uses });
    }

    /// Spares the value used last, which is the other argument, and the two largest of the recent ones. Of the rest,
    /// it keeps as many of the latest as fill half the budget.
    fn sweep(&mut self) {
        let mut entries: Vec<(ToastPointer, Entry)> = self.entries.drain().collect();
        entries.sort_unstable_by_key(|(_, entry)| Reverse(entry.last_use));
        let recent = entries.len().min(RECENT);
        entries[1..recent].sort_by_key(|(_, entry)| Reverse(entry.bytes.len()));
        self.bytes = 0;
        for (rank, (pointer, entry)) in entries.into_iter().enumerate() {
            let size = entry.bytes.len() + OVERHEAD;
            let is_spared = rank < SPARED;
            if is_spared || self.bytes + size <= budget() / 2 {
                // Large ones would leave no room for others, and be swept again and again.
                self.bytes += if is_spared && size > budget() / 4 { 0 } else { size };
                self.entries.insert(pointer, entry);
            }
        }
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
