//! From the bytes of a file to STEP text that is whole and of a known schema.

use ifc_lite_core::EntityIndex;
use pgbody_formats::{decode_name, without_byte_order_mark};
use pgbody_geometry::{Error, ErrorKind, Result};
use std::borrow::Cow;
use std::io::{Cursor, Read};

pub const MAX_UNZIPPED_BYTES: u64 = 2 << 30;
/// Room for signatures after the end mark.
const MAX_TRAILER: usize = 1 << 20;

fn malformed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::MalformedText, message)
}

/// The text in UTF-8, where its records are, and its schema.
pub(crate) fn open(bytes: &[u8]) -> Result<(Vec<u8>, EntityIndex, String)> {
    let mut text = if bytes.starts_with(b"PK") {
        Cow::Owned(without_byte_order_mark(&unzip(bytes)?).into_owned())
    } else {
        without_byte_order_mark(bytes)
    };
    let has = |part: &[u8], mark: &[u8]| part.windows(mark.len()).rev().any(|window| window.eq_ignore_ascii_case(mark));
    let (head, tail) = (&text[..text.len().min(4096)], &text[text.len().saturating_sub(MAX_TRAILER)..]);
    if !has(head, b"ISO-10303-21") {
        return Err(malformed(if has(head, b"<?xml") {
            "ifcXML cannot be read; save the model as .ifc"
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
        text = Cow::Owned(decode_name(&text).into_bytes());
    }
    let (text, index) = crate::records::tidy(&text)?;
    match ifc_lite_core::declared_schema_bounded(&text).map(|schema| schema.to_ascii_uppercase()) {
        Some(schema) if ifc_lite_core::entity_info_for_schema(&schema, "IfcWall").is_some() => {
            Ok((text, index, schema))
        }
        other => Err(Error::new(
            ErrorKind::Unsupported,
            format!("the file's schema is {}, not IFC2X3, IFC4 or IFC4X3", other.as_deref().unwrap_or("not stated")),
        )),
    }
}

fn unzip(bytes: &[u8]) -> Result<Vec<u8>> {
    let broken = |error: &dyn std::fmt::Display| {
        Error::new(ErrorKind::MalformedBinary, format!("the zip archive is truncated or damaged: {error}"))
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| broken(&error))?;
    let is_model = |name: &str| name.to_ascii_lowercase().ends_with(".ifc") && !name.starts_with("__MACOSX");
    let models: Vec<usize> = (0..archive.len())
        .filter(|&index| {
            archive.by_index_raw(index).is_ok_and(|entry| is_model(&String::from_utf8_lossy(entry.name_raw())))
        })
        .collect();
    let &[index] = models.as_slice() else {
        return Err(malformed(format!("the zip archive must hold one .ifc file, but holds {}", models.len())));
    };
    let entry = archive.by_index(index).map_err(|error| broken(&error))?;
    let size = entry.size();
    if size > MAX_UNZIPPED_BYTES {
        return Err(Error::limit(format!("the zipped file is {size} bytes, over the limit of {MAX_UNZIPPED_BYTES}")));
    }
    let mut text = Vec::new();
    entry.take(size + 1).read_to_end(&mut text).map_err(|error| broken(&error))?;
    if text.len() as u64 == size { Ok(text) } else { Err(broken(&"its file is not of the stated size")) }
}
