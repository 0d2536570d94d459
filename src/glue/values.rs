//! Numbers, boxes, text and bytes, in and out.

use super::{Argument, Output};
use pgbody_geometry::{Aabb, Error, Result};
use pgrx::pg_sys::{self, Datum};
use std::borrow::Cow;
use std::ffi::CStr;

pub(super) const UTF8: i32 = pg_sys::pg_enc::PG_UTF8 as i32;
pub(super) const VARLENA_HEADER: usize = 4;
const MAX_VALUE_BYTES: usize = (1 << 30) - 1;

macro_rules! by_value {
    ($($type:ty: $from:expr, $into:expr;)*) => {$(
        impl Argument for $type {
            #[inline]
            unsafe fn from_datum(datum: Datum) -> Result<Self> {
                Ok($from(datum.value()))
            }
        }

        impl Output for $type {
            #[inline]
            fn into_datum(self) -> Option<Datum> {
                Some(Datum::from($into(self)))
            }
        }
    )*};
}

by_value! {
    bool: |bits| bits != 0, usize::from;
    i16: |bits| bits as i16, i64::from;
    i32: |bits| bits as i32, i64::from;
    i64: |bits| bits as i64, i64::from;
    f64: |bits| f64::from_bits(bits as u64), f64::to_bits;
}

impl Output for Datum {
    fn into_datum(self) -> Option<Datum> {
        Some(self)
    }
}

/// The SQL type `internal`.
impl<T> Argument for *mut T {
    #[inline]
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        Ok(datum.cast_mut_ptr())
    }
}

impl<T> Output for *mut T {
    fn into_datum(self) -> Option<Datum> {
        Some(self.into())
    }
}

/// Copies values into the current memory context.
pub(crate) fn allocate<T: Copy>(values: &[T]) -> *mut T {
    // SAFETY: palloc returns room for the values, aligned for any of our types, or raises an error.
    unsafe {
        let copy = pg_sys::palloc(size_of_val(values)).cast::<T>();
        copy.copy_from_nonoverlapping(values.as_ptr(), values.len());
        copy
    }
}

impl Argument for Aabb {
    #[inline]
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        // SAFETY: an aabb is 48 bytes, passed by reference.
        Ok(unsafe { datum.cast_mut_ptr::<Self>().read_unaligned() })
    }
}

impl Output for Aabb {
    fn into_datum(self) -> Option<Datum> {
        allocate(&[self]).into_datum()
    }
}

fn check_size(bytes: &[u8]) {
    if bytes.len() + VARLENA_HEADER > MAX_VALUE_BYTES {
        super::raise(Error::limit(format!(
            "the result would be {} bytes, but PostgreSQL's limit for one value is 1 GB",
            bytes.len()
        )));
    }
}

impl Output for &[u8] {
    fn into_datum(self) -> Option<Datum> {
        check_size(self);
        // SAFETY: the allocation has room for the header and the bytes.
        unsafe {
            let varlena = pg_sys::palloc(VARLENA_HEADER + self.len()).cast::<u8>();
            varlena.add(VARLENA_HEADER).copy_from_nonoverlapping(self.as_ptr(), self.len());
            pgrx::set_varsize_4b(varlena.cast(), (VARLENA_HEADER + self.len()) as i32);
            varlena.into_datum()
        }
    }
}

impl Output for Vec<u8> {
    fn into_datum(self) -> Option<Datum> {
        self.as_slice().into_datum()
    }
}

/// Runs one of PostgreSQL's two conversions, which return their input where nothing changes.
fn converted(bytes: &[u8], convert: unsafe fn(*const std::ffi::c_char, i32, i32) -> *mut std::ffi::c_char) -> &[u8] {
    check_size(bytes);
    // SAFETY: any other result is a C string that lasts as long as the current memory context.
    unsafe {
        let result = convert(bytes.as_ptr().cast(), bytes.len() as i32, UTF8);
        if result.cast_const().cast() == bytes.as_ptr() { bytes } else { CStr::from_ptr(result).to_bytes() }
    }
}

fn from_server(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(if bytes.is_ascii() { bytes } else { converted(bytes, pg_sys::pg_server_to_any) })
}

impl Output for &str {
    fn into_datum(self) -> Option<Datum> {
        if self.is_ascii() { self.as_bytes() } else { converted(self.as_bytes(), pg_sys::pg_any_to_server) }
            .into_datum()
    }
}

impl Output for String {
    fn into_datum(self) -> Option<Datum> {
        self.as_str().into_datum()
    }
}

/// A `bytea`, valid for the call.
pub(crate) struct Bytes(pub &'static [u8]);

impl Argument for Bytes {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        // SAFETY: the datum is a varlena, and its plain form lasts as long as the call.
        Ok(Self(unsafe { pgrx::varlena_to_byte_slice(pg_sys::pg_detoast_datum_packed(datum.cast_mut_ptr())) }))
    }
}

impl Argument for String {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        // SAFETY: text is laid out like bytea.
        Ok(from_server(unsafe { Bytes::from_datum(datum) }?.0).into_owned())
    }
}

/// A `cstring`, as the input and output functions of types use. Output must be ASCII.
pub(crate) struct CText(pub Cow<'static, str>);

impl Argument for CText {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        // SAFETY: a cstring ends in a zero byte and lasts as long as the call.
        Ok(Self(from_server(unsafe { CStr::from_ptr(datum.cast_mut_ptr()) }.to_bytes())))
    }
}

impl Output for CText {
    fn into_datum(self) -> Option<Datum> {
        check_size(self.0.as_bytes());
        // SAFETY: copies exactly the bytes of the string, and ends them with a zero.
        unsafe { pg_sys::pnstrdup(self.0.as_ptr().cast(), self.0.len()) }.into_datum()
    }
}

/// The unread rest of the message that a receive function is given.
pub(crate) struct Message(pub &'static [u8]);

impl Argument for Message {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        // SAFETY: the datum is a StringInfo, whose cursor never passes its length.
        unsafe {
            let buffer = &mut *datum.cast_mut_ptr::<pg_sys::StringInfoData>();
            let start = std::mem::replace(&mut buffer.cursor, buffer.len);
            Ok(Self(std::slice::from_raw_parts(buffer.data.add(start as usize).cast(), (buffer.len - start) as usize)))
        }
    }
}
