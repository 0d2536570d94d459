//! DXF of release 12, which every CAD program reads: a block for each body, inserted once.

use super::APPLICATION;
use crate::{Named, push_number};
use std::fmt::Write;

/// The longest string that extended data may hold, and the longest block name.
const MAX_STRING: usize = 250;
const MAX_NAME: usize = 31;

fn push_tags(text: &mut String, tags: &[(u16, &str)]) {
    tags.iter().for_each(|(code, value)| _ = writeln!(text, "{code:3}\n{value}"));
}

/// As much of the name as a block may have. The number keeps blocks apart.
fn block_name(named: &Named<'_>, number: usize) -> String {
    let suffix = format!("_{number}");
    named
        .name
        .chars()
        .map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' })
        .take(MAX_NAME - suffix.len())
        .chain(suffix.chars())
        .collect()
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

pub fn write_dxf(bodies: &[Named<'_>]) -> String {
    let mut text = String::new();
    push_tags(&mut text, &[(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009"), (0, "ENDSEC")]);
    push_tags(
        &mut text,
        &[
            (0, "SECTION"),
            (2, "TABLES"),
            (0, "TABLE"),
            (2, "APPID"),
            (70, "1"),
            (0, "APPID"),
            (2, APPLICATION),
            (70, "0"),
            (0, "ENDTAB"),
            (0, "ENDSEC"),
        ],
    );
    push_tags(&mut text, &[(0, "SECTION"), (2, "BLOCKS")]);
    let at_origin = [(10, "0"), (20, "0"), (30, "0")];
    for (named, number) in bodies.iter().zip(1..) {
        push_tags(&mut text, &[(0, "BLOCK"), (8, "0"), (2, &block_name(named, number)), (70, "0")]);
        push_tags(&mut text, &at_origin);
        for (dimension, facets) in named.body.outward_members() {
            let (kind, count) = [("POINT", 1), ("LINE", 2), ("3DFACE", 4)][dimension as usize];
            for [a, b, c] in facets {
                push_tags(&mut text, &[(0, kind), (8, "0")]);
                for (corner, code) in [a, b, c, c].into_iter().take(count).zip(10..) {
                    for axis in 0..3 {
                        _ = writeln!(text, "{:3}", code + 10 * axis);
                        push_number(&mut text, corner[axis]);
                        text.push('\n');
                    }
                }
            }
        }
        push_tags(&mut text, &[(0, "ENDBLK"), (8, "0")]);
    }
    push_tags(&mut text, &[(0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")]);
    for (named, number) in bodies.iter().zip(1..) {
        push_tags(&mut text, &[(0, "INSERT"), (8, "0"), (2, &block_name(named, number))]);
        push_tags(&mut text, &at_origin);
        push_tags(&mut text, &[(1001, APPLICATION)]);
        escaped_pieces(named.name).iter().for_each(|piece| push_tags(&mut text, &[(1000, piece)]));
    }
    push_tags(&mut text, &[(0, "ENDSEC"), (0, "EOF")]);
    text
}
