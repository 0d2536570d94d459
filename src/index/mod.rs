//! The GiST operator class. Keys are the exact boxes of the bodies, so `&&` needs no recheck.

pub(crate) mod sort;
mod split;

use crate::functions::search::{is_near, rounding};
use crate::glue::{Argument, LazyBody, Output, allocate, run};
use pgbody_geometry::{Aabb, Result};
use pgrx::pg_sys::{Datum, FunctionCallInfo, GIST_SPLITVEC, GISTENTRY, GistEntryVector, NullableDatum};

declare![gist_consistent];
export![gist_union, gist_compress, gist_penalty, gist_picksplit, gist_same, gist_distance];

/// The strategy numbers of the operators that take a box, as the install script gives them.
const MEETS_AABB: i16 = 4;
pub(crate) const IS_NEAR: i16 = 5;

/// An entry that GiST passes in, whose key is a box.
#[derive(Clone, Copy)]
struct Key(Aabb);

impl Key {
    /// # Safety
    /// The entry must hold a compressed key.
    #[inline]
    unsafe fn of(entry: &GISTENTRY) -> Aabb {
        // SAFETY: GiST never passes NULL keys to support functions.
        unsafe { entry.key.cast_mut_ptr::<Aabb>().read_unaligned() }
    }
}

impl Argument for Key {
    #[inline]
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        // SAFETY: passed on from the caller.
        Ok(Self(unsafe { Self::of(&*datum.cast_mut_ptr()) }))
    }
}

/// # Safety
/// `entries` must come from GiST, and hold keys from position `first` on.
unsafe fn keys(entries: *mut GistEntryVector, first: usize) -> Vec<Aabb> {
    // SAFETY: the vector has `n` entries.
    unsafe { (*entries).vector.as_slice((*entries).n as usize)[first..].iter().map(|entry| Key::of(entry)).collect() }
}

fn union(boxes: impl Iterator<Item = Aabb>) -> Aabb {
    boxes.fold(Aabb::EMPTY, |all, one| all.union(&one))
}

/// Runs for every key on every page that a scan reads. Against a box it can neither fail nor call
/// PostgreSQL, and so skips the guard, which would cost more than the test.
#[unsafe(export_name = "pgbody_gist_consistent")]
unsafe extern "C-unwind" fn gist_consistent(call: FunctionCallInfo) -> Datum {
    // SAFETY: GiST passes the entry, the query, the strategy that fixes its type, a subtype and its own flag.
    unsafe {
        let [entry, query, strategy, _, recheck] =
            (*call).args.as_ptr().cast::<[NullableDatum; 5]>().read().map(|argument| argument.value);
        *recheck.cast_mut_ptr() = false;
        let (key, region) = (Key::of(&*entry.cast_mut_ptr()), || query.cast_mut_ptr::<Aabb>().read_unaligned());
        match strategy.value() as i16 {
            IS_NEAR => is_near(&key, &region()).into(),
            MEETS_AABB => key.meets(&region()).into(),
            _ => run(call, |Key(key): Key, query: LazyBody| Ok(key.meets(&query.bounds()?))),
        }
    }
}

/// A little under the distance between the boxes, since the exact one that reorders the rows must
/// never be less. Empty bodies have no distance, and come last.
fn gist_distance(Key(key): Key, query: LazyBody, _strategy: i16, _subtype: i32, recheck: *mut bool) -> Result<f64> {
    let query = query.bounds()?;
    // SAFETY: `recheck` is GiST's own flag.
    unsafe { *recheck = true };
    Ok(if key.is_empty() || query.is_empty() {
        f64::INFINITY
    } else {
        (key.distance_squared(&query).sqrt() - rounding(&key) - rounding(&query)).max(0.0)
    })
}

fn gist_compress(entry: *mut GISTENTRY) -> Result<*mut GISTENTRY> {
    // SAFETY: GiST passes a valid entry, whose key is a body if it is a leaf's.
    unsafe {
        if !(*entry).leafkey {
            return Ok(entry);
        }
        let key = allocate(&[LazyBody::from_datum((*entry).key)?.bounds()?]).into();
        Ok(allocate(&[GISTENTRY { key, leafkey: false, ..*entry }]))
    }
}

fn gist_union(entries: *mut GistEntryVector, size: *mut i32) -> Result<Aabb> {
    // SAFETY: both come from GiST, which here fills the vector from position 0.
    unsafe {
        *size = size_of::<Aabb>() as i32;
        Ok(union(keys(entries, 0).into_iter()))
    }
}

fn gist_same(a: Aabb, b: Aabb, result: *mut bool) -> Result<*mut bool> {
    // SAFETY: `result` is GiST's own flag.
    unsafe { *result = a == b };
    Ok(result)
}

fn gist_penalty(Key(page): Key, Key(new): Key, penalty: *mut f32) -> Result<*mut f32> {
    // SAFETY: `penalty` is GiST's own variable.
    unsafe { *penalty = split::penalty(&page, &new) };
    Ok(penalty)
}

fn gist_picksplit(entries: *mut GistEntryVector, result: *mut GIST_SPLITVEC) -> Result<*mut GIST_SPLITVEC> {
    // SAFETY: both come from GiST, which here fills the vector from position 1.
    let (boxes, split) = unsafe { (keys(entries, 1), &mut *result) };
    let side = |indices: &[usize]| {
        // GiST may move entries from one side to the other, so each list has room for all.
        let mut offsets: Vec<u16> = indices.iter().map(|&index| index as u16 + 1).collect();
        offsets.resize(boxes.len() + 1, 0);
        (
            allocate(&offsets),
            indices.len() as i32,
            union(indices.iter().map(|&index| boxes[index])).into_datum().unwrap_or(Datum::null()),
        )
    };
    let (order, cut) = split::best_cut(&boxes);
    (split.spl_left, split.spl_nleft, split.spl_ldatum) = side(&order[..cut]);
    (split.spl_right, split.spl_nright, split.spl_rdatum) = side(&order[cut..]);
    Ok(result)
}
