//! IFC's identifiers: 128 bits in 22 letters.

use uuid::Uuid;

const LETTERS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

/// The same for the same seed, on every run.
pub fn lasting(seed: &[u8]) -> String {
    let bits = Uuid::new_v5(&Uuid::NAMESPACE_OID, seed).as_u128();
    (0..22).rev().map(|place| char::from(LETTERS[(bits >> (6 * place)) as usize % 64])).collect()
}
