//! Equality, order and hash of the three types. Indexes store the order and the hash, so neither may change.

use crate::glue::{BodyArg, OctreeArg};
use pgbody_geometry::{Aabb, Result, host, sortable_bits};

trait Content {
    /// What makes up the value, as words that sort like it.
    fn words(&self) -> Result<impl Iterator<Item = u64>>;
}

impl Content for BodyArg {
    fn words(&self) -> Result<impl Iterator<Item = u64>> {
        Ok(self.get()?.content_words())
    }
}

impl Content for Aabb {
    fn words(&self) -> Result<impl Iterator<Item = u64>> {
        Ok(bytemuck::cast::<_, [f64; 6]>(*self).into_iter().map(|value| sortable_bits(value + 0.0)))
    }
}

/// By its binary form of format 1. That begins with the counts, so none is the start of another.
impl Content for OctreeArg {
    fn words(&self) -> Result<impl Iterator<Item = u64>> {
        let word = |bytes: &[u8]| bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        Ok(self.wire()?.chunks(8).inspect(|_| host::poll()).map(word))
    }
}

fn hash(value: &impl Content, seed: i64) -> Result<i64> {
    let mix = |hash: u64, word: u64| {
        let product = u128::from(hash ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    };
    Ok(mix(value.words()?.fold(seed as u64, mix), 0) as i64)
}

macro_rules! comparable {
    ($type:ty: $cmp:ident, $hash:ident, $hash_extended:ident; $($name:ident $operator:tt),*) => {
        export![$cmp, $hash, $hash_extended, $($name),*];

        fn $cmp(a: $type, b: $type) -> Result<i32> {
            Ok(a.words()?.cmp(b.words()?) as i32)
        }

        fn $hash(value: $type) -> Result<i32> {
            hash(&value, 0).map(|hash| hash as i32)
        }

        fn $hash_extended(value: $type, seed: i64) -> Result<i64> {
            hash(&value, seed)
        }

        $(fn $name(a: $type, b: $type) -> Result<bool> {
            Ok($cmp(a, b)? $operator 0)
        })*
    };
}

comparable!(BodyArg: body_cmp, body_hash, body_hash_extended;
    body_eq ==, body_ne !=, body_lt <, body_le <=, body_gt >, body_ge >=);
comparable!(Aabb: aabb_cmp, aabb_hash, aabb_hash_extended;
    aabb_eq ==, aabb_ne !=, aabb_lt <, aabb_le <=, aabb_gt >, aabb_ge >=);
comparable!(OctreeArg: octree_cmp, octree_hash, octree_hash_extended;
    octree_eq ==, octree_ne !=, octree_lt <, octree_le <=, octree_gt >, octree_ge >=);
