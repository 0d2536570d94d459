//! Bodies and octrees as datums. A plain one is read where it lies, even in a shared buffer.

use super::cache;
use super::toast::ToastPointer;
use super::values::VARLENA_HEADER;
use super::{Argument, Output};
use pgbody_geometry::{Aabb, AlignedBytes, Body, BodyBuf, HEADER_BYTES, Result, peek_bounds};
use pgbody_octree::{Octree, OctreeBuf};
use pgrx::pg_sys::{self, Datum, varlena};
use std::rc::Rc;

/// Up to this size, fetching all of a toasted value costs about as much as fetching its header.
const SMALL_TOAST: usize = 8192;

enum Stored {
    InPlace(&'static [u8]),
    Fetched(Rc<AlignedBytes>),
}

impl Stored {
    #[inline]
    fn bytes(&self) -> &[u8] {
        match self {
            Self::InPlace(bytes) => bytes,
            Self::Fetched(bytes) => bytes,
        }
    }
}

/// A varlena that lasts as long as the call.
#[derive(Clone, Copy)]
struct Varlena(*mut varlena);

impl Varlena {
    #[inline]
    fn in_place(self) -> Option<&'static [u8]> {
        // SAFETY: a plain varlena begins with its length, which includes the header.
        unsafe {
            (pgrx::varatt_is_4b_u(self.0) && self.0.addr().is_multiple_of(8))
                .then(|| std::slice::from_raw_parts(self.0.cast(), pgrx::varsize_4b(self.0)))
        }
    }

    fn toast_pointer(self) -> Option<ToastPointer> {
        // SAFETY: an external varlena has a tag, and one that is on disk has its pointer after that.
        unsafe {
            let is_on_disk = pgrx::varatt_is_1b_e(self.0)
                && u32::from(pgrx::vartag_external(self.0)) == pg_sys::vartag_external::VARTAG_ONDISK;
            is_on_disk.then(|| self.0.byte_add(2).cast::<ToastPointer>().read_unaligned())
        }
    }

    /// An aligned copy of the value, or of only its first bytes. Index and sort functions must not
    /// leak, so PostgreSQL's own copy is freed at once.
    fn copy(self, prefix: Option<usize>) -> AlignedBytes {
        // SAFETY: both calls return a plain varlena: this one, or a new one that is ours to free.
        unsafe {
            let plain = match prefix {
                Some(length) => pg_sys::pg_detoast_datum_slice(self.0, 0, (length - VARLENA_HEADER) as i32),
                None => pg_sys::pg_detoast_datum_packed(self.0),
            };
            let copy = AlignedBytes::concatenate(&[&[0; VARLENA_HEADER], pgrx::varlena_to_byte_slice(plain)]);
            if plain != self.0 {
                pg_sys::pfree(plain.cast());
            }
            copy
        }
    }

    #[inline]
    fn open(self) -> Stored {
        self.in_place().map_or_else(|| Stored::Fetched(self.fetch(None)), Stored::InPlace)
    }

    fn fetch(self, prefix: Option<usize>) -> Rc<AlignedBytes> {
        match self.toast_pointer() {
            Some(pointer) => {
                let prefix = prefix.filter(|_| pointer.raw_size as usize > SMALL_TOAST);
                cache::get_or_fetch(pointer, prefix.is_none(), || {
                    pointer.fetch_if_plain(prefix).unwrap_or_else(|| self.copy(prefix))
                })
            }
            None => Rc::new(self.copy(prefix)),
        }
    }
}

/// A body that is not fetched until more than its box is needed.
#[derive(Clone, Copy)]
pub(crate) struct LazyBody(Varlena);

impl LazyBody {
    #[inline]
    pub fn bounds(self) -> Result<Aabb> {
        self.0.in_place().map_or_else(|| peek_bounds(&self.0.fetch(Some(HEADER_BYTES))), peek_bounds)
    }

    #[inline]
    pub fn open(self) -> BodyArg {
        BodyArg(self.0.open())
    }
}

impl Argument for LazyBody {
    #[inline]
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        Ok(Self(Varlena(datum.cast_mut_ptr())))
    }
}

impl Output for LazyBody {
    fn into_datum(self) -> Option<Datum> {
        self.0.0.into_datum()
    }
}

pub(crate) struct BodyArg(Stored);

impl BodyArg {
    #[inline]
    pub fn get(&self) -> Result<Body<'_>> {
        Body::from_bytes(self.0.bytes())
    }
}

impl Argument for BodyArg {
    #[inline]
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        Ok(Self(Varlena(datum.cast_mut_ptr()).open()))
    }
}

pub(crate) struct OctreeArg(Stored);

impl OctreeArg {
    pub fn get(&self) -> Result<Octree<'_>> {
        Octree::from_bytes(self.0.bytes())
    }

    /// The stored form without its length word.
    pub fn wire(&self) -> Result<&[u8]> {
        self.get().map(|_| &self.0.bytes()[VARLENA_HEADER..])
    }
}

impl Argument for OctreeArg {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        Ok(Self(Varlena(datum.cast_mut_ptr()).open()))
    }
}

impl Output for BodyBuf {
    fn into_datum(self) -> Option<Datum> {
        self.bytes()[VARLENA_HEADER..].into_datum()
    }
}

impl Output for OctreeBuf {
    fn into_datum(self) -> Option<Datum> {
        self.bytes()[VARLENA_HEADER..].into_datum()
    }
}
