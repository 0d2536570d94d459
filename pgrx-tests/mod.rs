//! Tests that need to run inside a backend, since SQL cannot see what they check. They are compiled
//! in by the feature `pg_test`, and `tests/test_backend.py` calls each one.

use crate::glue::cache::{budget, get_or_fetch};
use crate::glue::toast::ToastPointer;
use crate::glue::{Argument, BodyArg, LazyBody, allocate};
use crate::index::sort::Place;
use pgbody_geometry::{Aabb, AlignedBytes, Result, Vec3, construct};
use pgrx::pg_sys;
use std::rc::Rc;

export![test_plain_body_is_read_in_place, test_misaligned_body_is_copied, test_cache_fetches_once];
export![test_cache_is_bounded, test_cache_forgets_when_the_snapshot_moves, test_abbreviated_keys_keep_the_order];

/// A cube as a varlena that begins `offset` bytes after an aligned address.
fn cube_at(offset: usize) -> Result<*mut u8> {
    let cube = construct::cuboid(Vec3::ZERO, Vec3::ONE)?;
    // SAFETY: the allocation holds the padding and then the cube.
    unsafe {
        let varlena = allocate(&[&vec![0; offset], cube.bytes()].concat()).add(offset);
        pgrx::set_varsize_4b(varlena.cast(), cube.bytes().len() as i32);
        Ok(varlena)
    }
}

fn is_read_in_place(varlena: *mut u8) -> Result<bool> {
    // SAFETY: the pointer is to a body.
    let (body, lazy) = unsafe { (BodyArg::from_datum(varlena.into())?, LazyBody::from_datum(varlena.into())?) };
    assert_eq!((lazy.bounds()?.max, body.get()?.facet_count()), (Vec3::ONE, 12));
    Ok(std::ptr::from_ref(body.get()?.bounds()).addr() == varlena.addr() + 8)
}

fn test_plain_body_is_read_in_place(_seed: i32) -> Result<bool> {
    is_read_in_place(cube_at(0)?)
}

fn test_misaligned_body_is_copied(_seed: i32) -> Result<bool> {
    is_read_in_place(cube_at(4)?).map(|in_place| !in_place)
}

/// The cached value, and whether it had to be fetched.
fn ask(number: i32, whole: bool, size: usize) -> (Rc<AlignedBytes>, bool) {
    let mut fetched = false;
    let pointer =
        ToastPointer { raw_size: 0, stored_size: 0, value: (number as u32).into(), table: pg_sys::Oid::INVALID };
    let value = get_or_fetch(pointer, whole, || {
        fetched = true;
        AlignedBytes::concatenate(&[&vec![0; size]])
    });
    (value, fetched)
}

fn test_cache_fetches_once(seed: i32) -> Result<bool> {
    Ok([false, false, true, true, false].map(|whole| ask(seed, whole, 8).1) == [true, false, true, false, false])
}

fn test_cache_is_bounded(seed: i32) -> Result<bool> {
    let mut held = Vec::new();
    for number in 1..100 {
        assert_eq!(ask(seed, true, 8).1, number == 1, "the other argument of a join must stay");
        held.push(Rc::downgrade(&ask(seed + number, true, budget() / 10).0));
    }
    Ok(held.iter().filter(|value| value.strong_count() > 0).count() <= 10)
}

fn test_cache_forgets_when_the_snapshot_moves(seed: i32) -> Result<bool> {
    ask(seed, true, 8);
    // SAFETY: nothing else runs before the value is put back.
    unsafe {
        let oldest = pg_sys::TransactionXmin;
        pg_sys::TransactionXmin = (oldest.into_inner() + 1).into();
        let fetched = ask(seed, true, 8).1;
        pg_sys::TransactionXmin = oldest;
        Ok(fetched)
    }
}

fn test_abbreviated_keys_keep_the_order(seed: i32) -> Result<bool> {
    // Points on both sides of zero, from a millimetre to a thousand kilometres out.
    let point = |number: i32| {
        let wave = |pace: i32| f64::from(seed + number * pace).sin();
        Vec3::new(wave(3), wave(5), wave(7)) * 10_f64.powi(number % 10 - 3)
    };
    let mut places: Vec<Place> = (0..2000).map(|number| Place::of(&Aabb::at(point(number)))).collect();
    let fixed = places[1];
    places.sort_by(|a, b| a.order(*b));
    let keys: Vec<u64> = places.iter().map(|place| place.abbreviated(fixed)).collect();
    assert!(keys.is_sorted());
    let distinct_places = places.chunk_by(|a, b| a.order(*b).is_eq()).count();
    Ok(100 * keys.chunk_by(u64::eq).count() >= 99 * distinct_places)
}
