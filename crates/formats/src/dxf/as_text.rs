//! From binary DXF to text, with every digit.

use super::owner::Owner;
use super::records::{Records, Value};
use crate::push_number;
use pgbody_geometry::Result;
use std::fmt::Write;

/// Marks a subclass, which release 12 does not know.
const SUBCLASS: u16 = 100;

/// Gives the entities of the model space these owners, in their order.
pub fn dxf_as_text(binary: &[u8], owners: &[Owner]) -> Result<String> {
    let (mut records, mut owners) = (Records::new(binary), owners.iter());
    let (mut text, mut is_model_space) = (String::new(), false);
    while let Some(record) = records.next()? {
        _ = writeln!(text, "  0\n{}", record.kind);
        for tag in record.tags.iter().filter(|tag| tag.code != SUBCLASS) {
            _ = writeln!(text, "{:3}", tag.code);
            match tag.value {
                Value::Text(bytes) => text.push_str(&String::from_utf8_lossy(bytes)),
                Value::Number(number) => push_number(&mut text, number),
            }
            text.push('\n');
        }
        match record.kind.as_str() {
            "SECTION" => is_model_space = record.text(2) == b"ENTITIES",
            "VERTEX" | "SEQEND" | "ENDSEC" | "EOF" => {}
            _ => {
                if is_model_space && let Some(owner) = owners.next() {
                    owner.write(&mut text);
                }
            }
        }
    }
    Ok(text)
}
