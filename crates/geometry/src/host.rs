//! Calls from the kernel to the program that embeds it. All hooks may unwind.

use std::sync::OnceLock;

pub struct Hooks {
    /// Called often in every long loop; unwinds to cancel the work.
    pub poll: fn(),
    /// Called before one allocation that may be far larger than all so far; unwinds if it would fail.
    pub expect_memory: fn(usize),
    /// Called when stored bytes contradict themselves.
    pub damaged: fn(&str) -> !,
}

static HOOKS: OnceLock<Hooks> = OnceLock::new();

/// Sets the hooks of this process. Only the first call counts.
pub fn install(hooks: Hooks) {
    HOOKS.get_or_init(|| hooks);
}

#[inline]
pub fn poll() {
    if let Some(hooks) = HOOKS.get() {
        (hooks.poll)();
    }
}

/// Announces a vector of `count` items.
#[inline]
pub fn expect_memory<T>(count: usize) {
    if let Some(hooks) = HOOKS.get() {
        (hooks.expect_memory)(count.saturating_mul(size_of::<T>()));
    }
}

#[cold]
#[inline(never)]
pub fn damaged(what: &str) -> ! {
    match HOOKS.get() {
        Some(hooks) => (hooks.damaged)(what),
        None => panic!("stored value is damaged: {what}"),
    }
}

/// An unstable sort that polls, by partitioning long slices before it sorts the pieces.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Copy) {
    poll();
    if items.len() <= 1 << 18 {
        items.sort_unstable_by_key(key);
    } else {
        let (low, _, high) = items.select_nth_unstable_by_key(items.len() / 2, key);
        sort_by_key(low, key);
        sort_by_key(high, key);
    }
}
