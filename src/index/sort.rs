//! The order for sorted index builds: a Z curve through the centers of the boxes.

use pgbody_geometry::{Aabb, Result};
use pgrx::pg_sys::{Datum, SortSupportData};

export![gist_sortsupport];

/// Fixed point keeps the curve's cells cubes wherever the model lies; floating-point bits would not.
const STEPS_PER_UNIT: f64 = 4096.0;

fn gist_sortsupport(support: *mut SortSupportData) -> Result<Datum> {
    // SAFETY: PostgreSQL passes its own struct to be filled in.
    unsafe { (*support).comparator = Some(compare) };
    Ok(Datum::null())
}

/// Neither panics nor calls PostgreSQL, and so needs no guard.
unsafe extern "C-unwind" fn compare(a: Datum, b: Datum, _support: *mut SortSupportData) -> i32 {
    let [a, b] = [a, b].map(|key| {
        // SAFETY: the sort compares compressed keys, which are boxes.
        let bounds = unsafe { key.cast_mut_ptr::<Aabb>().read_unaligned() };
        (bounds.center() * STEPS_PER_UNIT).to_array().map(|value| value as i64)
    });
    let differences = [0, 1, 2].map(|axis| ((a[axis] ^ b[axis]) as u64).leading_zeros());
    let axis = (0..3).min_by_key(|&axis| differences[axis]).unwrap_or(0);
    a[axis].cmp(&b[axis]) as i32
}
