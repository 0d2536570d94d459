//! From the bytes of a file to STEP text that is whole and of a known schema.

use super::records::{Tidied, tidy};
use pgbody_formats::{decode_name, without_byte_order_mark};
use pgbody_geometry::{Error, ErrorKind, Result};
use std::borrow::Cow;

/// Room for signatures after the end mark.
const MAX_TRAILER: usize = 1 << 20;

fn malformed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::MalformedText, message)
}

/// The text in UTF-8, where its records are, and its schema as known and as stated.
pub(super) fn open(mut text: Vec<u8>) -> Result<(Tidied, [String; 2])> {
    match without_byte_order_mark(&text) {
        Cow::Borrowed(rest) => _ = text.drain(..text.len() - rest.len()),
        Cow::Owned(decoded) => text = decoded,
    }
    let has = |part: &[u8], mark: &[u8]| part.windows(mark.len()).rev().any(|window| window.eq_ignore_ascii_case(mark));
    let (head, tail) = (&text[..text.len().min(4096)], &text[text.len().saturating_sub(MAX_TRAILER)..]);
    if !has(head, b"ISO-10303-21") {
        return Err(malformed(if has(head, b"<?xml") {
            super::archive::NO_XML
        } else {
            "this is no IFC file: it does not begin with ISO-10303-21"
        }));
    }
    if !has(tail, b"END-ISO-10303-21") {
        return Err(malformed(format!(
            "the IFC file is truncated: it stops at line {} without END-ISO-10303-21",
            text.split(|&byte| byte == b'\n').count()
        )));
    }
    if str::from_utf8(&text).is_err() {
        // String by string, since a header in a code page may stand over names in UTF-8.
        let mut decoded = Vec::with_capacity(text.len() + text.len() / 64);
        for piece in text.split(|&byte| byte == b'\'') {
            if str::from_utf8(piece).is_ok() {
                decoded.extend_from_slice(piece);
            } else {
                decoded.extend(decode_name(&[b"'", piece, b"'"].concat()).trim_matches('\'').bytes());
            }
            decoded.push(b'\'');
        }
        decoded.pop();
        text = decoded;
    }
    let tidied = tidy(text)?;
    let stated = ifc_lite_core::declared_schema_bounded(&tidied.text).map(|schema| schema.to_ascii_uppercase());
    match stated.as_deref().and_then(known_schema) {
        Some(schema) => Ok((tidied, [schema.to_owned(), stated.unwrap_or_default()])),
        None => Err(Error::new(
            ErrorKind::Unsupported,
            format!("the file's schema is {}, not IFC2X3, IFC4 or IFC4X3", stated.as_deref().unwrap_or("not stated")),
        )),
    }
}

/// The release that a label stands for. IFC2X and IFC2X2 have the same shapes as IFC2X3, and IFC2X4 became IFC4.
fn known_schema(label: &str) -> Option<&'static str> {
    Some(match label.trim().split(['_', ' ']).next()? {
        "IFC2X" | "IFC2X2" | "IFC2X3" => "IFC2X3",
        "IFC2X4" | "IFC4" | "IFC4RC1" | "IFC4RC2" | "IFC4RC3" | "IFC4RC4" => "IFC4",
        "IFC4X1" => "IFC4X1",
        "IFC4X2" => "IFC4X2",
        "IFC4X3" => "IFC4X3",
        _ => return None,
    })
}
