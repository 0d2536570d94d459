//! The order for sorted index builds: a Z curve through the centers of the boxes.
//!
//! The functions that the sort calls neither panic nor call PostgreSQL, and so need no guard.

use crate::glue::allocate;
use pgbody_geometry::{Aabb, Result};
use pgrx::pg_sys::{Datum, SortSupportData};
use std::cmp::Ordering;

export![gist_sortsupport];

/// Fixed point keeps the curve's cells cubes wherever the model lies; floating-point bits would not.
const STEPS_PER_UNIT: f64 = 4096.0;
/// Puts the origin, near which most models lie, well inside a cell of every size.
const BIAS: u64 = u64::MAX / 3;
/// The bits of each coordinate that fit into an abbreviated key.
const KEPT_BITS: u32 = 19;

#[derive(Clone, Copy)]
pub(crate) struct Place([u64; 3]);

impl Place {
    #[inline]
    pub fn of(bounds: &Aabb) -> Self {
        let (center, fixed) = (bounds.center() * STEPS_PER_UNIT, |value: f64| BIAS.wrapping_add_signed(value as i64));
        Self([fixed(center.x), fixed(center.y), fixed(center.z)])
    }

    #[inline]
    pub fn order(self, other: Self) -> Ordering {
        let level = |axis: usize| (self.0[axis] ^ other.0[axis]).leading_zeros();
        let axis = if level(0) <= level(1).min(level(2)) { 0 } else { 1 + usize::from(level(2) < level(1)) };
        self.0[axis].cmp(&other.0[axis])
    }

    /// One word that never contradicts the order: the level at which the curve leaves the cells of a
    /// fixed place, and then its next turns. No extent has to be known ahead.
    pub fn abbreviated(self, fixed: Self) -> u64 {
        let shared_bits = (0..3).fold(1, |all, axis| all | self.0[axis] ^ fixed.0[axis]).leading_zeros();
        let rank = if self.order(fixed).is_lt() { shared_bits } else { 127 - shared_bits };
        let [x, y, z] = self.0.map(|value| value << shared_bits >> (64 - KEPT_BITS));
        let turns = |word: u64, bit: u32| word << 3 | (x >> bit & 1) << 2 | (y >> bit & 1) << 1 | z >> bit & 1;
        (0..KEPT_BITS).rev().fold(rank.into(), turns)
    }
}

fn gist_sortsupport(support: *mut SortSupportData) -> Result<Datum> {
    // SAFETY: PostgreSQL passes its own struct to be filled in, in the memory context of the sort.
    let support = unsafe { &mut *support };
    support.comparator = Some(compare);
    if support.abbreviate {
        support.ssup_extra = allocate::<Option<Place>>(&[None]).cast();
        support.abbrev_full_comparator = support.comparator.replace(compare_abbreviated);
        support.abbrev_converter = Some(abbreviate);
        support.abbrev_abort = Some(never_give_up);
    }
    Ok(Datum::null())
}

/// # Safety
/// The datum must be a compressed key, which is a box.
#[inline]
unsafe fn place(key: Datum) -> Place {
    // SAFETY: passed on from the caller.
    Place::of(&unsafe { key.cast_mut_ptr::<Aabb>().read_unaligned() })
}

unsafe extern "C-unwind" fn compare(a: Datum, b: Datum, _support: *mut SortSupportData) -> i32 {
    // SAFETY: the sort compares compressed keys.
    unsafe { place(a).order(place(b)) as i32 }
}

unsafe extern "C-unwind" fn abbreviate(key: Datum, support: *mut SortSupportData) -> Datum {
    // SAFETY: the sort passes a compressed key, and the struct that `gist_sortsupport` filled in.
    let (place, first) = unsafe { (place(key), &mut *(*support).ssup_extra.cast::<Option<Place>>()) };
    place.abbreviated(*first.get_or_insert(place)).into()
}

unsafe extern "C-unwind" fn compare_abbreviated(a: Datum, b: Datum, _support: *mut SortSupportData) -> i32 {
    a.value().cmp(&b.value()) as i32
}

unsafe extern "C-unwind" fn never_give_up(_rows: i32, _support: *mut SortSupportData) -> bool {
    false
}
