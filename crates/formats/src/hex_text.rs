//! Bytes as hex digits, a block at a time so that a cancel is heard.

use crate::text::malformed;
use pgbody_geometry::{Result, host};

const BLOCK: usize = 1 << 20;

pub fn decode_hex(digits: &str) -> Result<Vec<u8>> {
    if digits.len() % 2 == 1 {
        return Err(malformed("hex has an odd number of digits"));
    }
    pgbody_geometry::host::expect_memory::<u8>(digits.len() / 2);
    let mut bytes = vec![0; digits.len() / 2];
    for (block, (digits, bytes)) in digits.as_bytes().chunks(2 * BLOCK).zip(bytes.chunks_mut(BLOCK)).enumerate() {
        host::poll();
        hex::decode_to_slice(digits, bytes).map_err(|_| {
            let offender = digits.iter().position(|digit| !digit.is_ascii_hexdigit()).unwrap_or(0);
            malformed(format!("no hex digit at character {}", 2 * BLOCK * block + offender + 1))
        })?;
    }
    Ok(bytes)
}

pub fn encode_hex(bytes: &[u8]) -> String {
    bytes.chunks(BLOCK).inspect(|_| host::poll()).map(hex::encode).collect()
}
