//! Values that lie outside their rows.

use super::values::VARLENA_HEADER;
use pgbody_geometry::AlignedBytes;
use pgrx::pg_sys::{self, Oid};

/// The bits of the stored size. The others name a compression.
const SIZE_BITS: u32 = 0x3fff_ffff;

/// PostgreSQL's `varatt_external`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C)]
pub(crate) struct ToastPointer {
    /// With the length word.
    pub raw_size: u32,
    pub stored_size: u32,
    pub value: Oid,
    pub table: Oid,
}

impl ToastPointer {
    /// The value or its first bytes, after a length word of 0, unless it is compressed. PostgreSQL's usual way would
    /// put it in memory that does not last, and copying it from there is a tenth of some joins.
    pub fn fetch_if_plain(self, prefix: Option<usize>) -> Option<AlignedBytes> {
        let size = (self.stored_size & SIZE_BITS) as usize;
        if size == 0 || size + VARLENA_HEADER != self.raw_size as usize {
            return None;
        }
        let mut bytes = AlignedBytes::zeroed((size + VARLENA_HEADER).min(prefix.unwrap_or(usize::MAX)));
        let (length, into) = ((bytes.len() - VARLENA_HEADER) as i32, bytes.bytes_mut().as_mut_ptr().cast());
        // SAFETY: the pointer comes from a row that is in use. The table writes `length` bytes after the length word,
        // and an error closes it with the transaction.
        unsafe {
            let table = pg_sys::table_open(self.table, pg_sys::AccessShareLock as _);
            let fetched = (*(*table).rd_tableam).relation_fetch_toast_slice.map(|fetch| {
                pg_sys::ffi::pg_guard_ffi_boundary(|| fetch(table, self.value, size as i32, 0, length, into));
            });
            pg_sys::table_close(table, pg_sys::AccessShareLock as _);
            fetched.map(|()| bytes)
        }
    }
}
