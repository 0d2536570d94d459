//! Properties for the table.

/// JSON without the one character that `jsonb` cannot hold.
pub fn storable(value: &serde_json::Value) -> String {
    value.to_string().split("\\\\").map(|piece| piece.replace("\\u0000", "")).collect::<Vec<_>>().join("\\\\")
}
