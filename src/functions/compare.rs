//! Equality, order and hash of the given facets. Indexes store the order and the hash, so neither may change.

use crate::glue::BodyArg;
use pgbody_geometry::Result;

export![body_cmp, body_hash, body_hash_extended];

fn body_cmp(a: BodyArg, b: BodyArg) -> Result<i32> {
    Ok(a.get()?.compare_content(&b.get()?) as i32)
}

macro_rules! comparisons {
    ($($name:ident: $operator:tt),*) => {$(
        export![$name];

        fn $name(a: BodyArg, b: BodyArg) -> Result<bool> {
            Ok(body_cmp(a, b)? $operator 0)
        }
    )*};
}

comparisons!(body_eq: ==, body_ne: !=, body_lt: <, body_le: <=, body_gt: >, body_ge: >=);

fn body_hash(body: BodyArg) -> Result<i32> {
    body_hash_extended(body, 0).map(|hash| hash as i32)
}

fn body_hash_extended(body: BodyArg, seed: i64) -> Result<i64> {
    let mix = |hash: u64, word: u64| {
        let product = u128::from(hash ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    };
    Ok(mix(body.get()?.content_words().fold(seed as u64, mix), 0) as i64)
}
