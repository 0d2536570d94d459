//! The extended data by which an exported entity tells the body that it belongs to.

use super::decoder::Decoder;
use super::records::{Record, Tag};
use pgbody_geometry::Result;
use std::fmt::Write;

/// The name under which it stands.
pub const APPLICATION: &str = "PGBODY";
/// The longest string that it may hold.
const MAX_STRING: usize = 250;

#[derive(Clone)]
pub struct Owner {
    /// In full, which the name of a block cannot be.
    pub name: String,
    /// The entities of one body have the same, and follow each other.
    pub number: i64,
    /// Whether the entity is a closed path round a flat surface, or round a hole in one.
    pub is_rim: bool,
}

impl Owner {
    pub(super) fn read(record: &Record<'_>, decoder: Decoder) -> Result<Option<Self>> {
        let Some(start) = record.tags.iter().position(|tag| tag.code == 1001 && tag.text() == APPLICATION.as_bytes())
        else {
            return Ok(None);
        };
        let tags = || record.tags[start + 1..].iter().take_while(|tag| tag.code != 1001);
        let name: Vec<u8> = tags().filter(|tag| tag.code == 1000).flat_map(Tag::text).copied().collect();
        let number = |code: u16| tags().find(|tag| tag.code == code).map_or(Ok(0.0), Tag::number);
        Ok(Some(Self { name: decoder.decode(&name), number: number(1071)? as i64, is_rim: number(1070)? != 0.0 }))
    }

    pub(super) fn write(&self, text: &mut String) {
        _ = writeln!(text, "1001\n{APPLICATION}");
        for piece in escaped_pieces(&self.name) {
            _ = writeln!(text, "1000\n{piece}");
        }
        _ = writeln!(text, "1071\n{}\n1070\n{}", self.number, u8::from(self.is_rim));
    }
}

/// Printable ASCII, in pieces that do not end in a space, which readers would trim.
fn escaped_pieces(name: &str) -> Vec<String> {
    let mut pieces = vec![String::new()];
    let mut units = name.encode_utf16().peekable();
    while let Some(unit) = units.next() {
        if pieces[pieces.len() - 1].len() >= MAX_STRING - 7 {
            pieces.push(String::new());
        }
        let last = pieces.len() - 1;
        let is_at_an_end =
            pieces[last].is_empty() || pieces[last].len() + 1 >= MAX_STRING - 7 || units.peek().is_none();
        match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii_graphic() && !b"\\^".contains(&byte) || byte == b' ' && !is_at_an_end => {
                pieces[last].push(byte.into())
            }
            _ => _ = write!(pieces[last], "\\U+{unit:04X}"),
        }
    }
    pieces
}
