//! The IFC files in a zip or gzip archive.

use pgbody_geometry::{Error, ErrorKind, Result};
use std::io::{Cursor, Read};

/// For all files of an archive together.
pub const MAX_UNZIPPED_BYTES: u64 = 2 << 30;
pub(super) const NO_XML: &str = "ifcXML cannot be read; save the model as .ifc, or convert it with IfcOpenShell";

fn broken(error: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::MalformedBinary, format!("the archive is truncated or damaged: {error}"))
}

fn too_large() -> Error {
    Error::limit(format!("the archive unpacks to a size over the limit of {MAX_UNZIPPED_BYTES} bytes"))
}

/// Each file with its name in the archive, if it has one. Bytes that are no archive come back as they are.
pub fn unzip(bytes: Vec<u8>) -> Result<Vec<(String, Vec<u8>)>> {
    if bytes.starts_with(b"PK") {
        return entries(&bytes);
    } else if !bytes.starts_with(b"\x1f\x8b") {
        return Ok(vec![(String::new(), bytes)]);
    }
    let mut text = Vec::new();
    flate2::read::MultiGzDecoder::new(&*bytes).take(MAX_UNZIPPED_BYTES + 1).read_to_end(&mut text).map_err(broken)?;
    if text.len() as u64 > MAX_UNZIPPED_BYTES { Err(too_large()) } else { Ok(vec![(String::new(), text)]) }
}

fn entries(bytes: &[u8]) -> Result<Vec<(String, Vec<u8>)>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let (mut files, mut room, mut has_xml) = (Vec::new(), MAX_UNZIPPED_BYTES, false);
    for index in 0..archive.len() {
        let name =
            pgbody_formats::decode_name(archive.by_index_raw(index).map_err(broken)?.name_raw()).replace('\\', "/");
        let is_resource_fork = name.split('/').any(|part| part == "__MACOSX" || part.starts_with("._"));
        has_xml |= name.to_ascii_lowercase().ends_with(".ifcxml");
        if is_resource_fork || !name.to_ascii_lowercase().ends_with(".ifc") {
            continue;
        }
        let entry = archive.by_index(index).map_err(broken)?;
        let (size, mut text) = (entry.size(), Vec::new());
        room = room.checked_sub(size).ok_or_else(too_large)?;
        if entry.take(size + 1).read_to_end(&mut text).map_err(broken)? as u64 != size {
            return Err(broken(format_args!("{name} is not of the stated size")));
        }
        files.push((name, text));
    }
    if files.is_empty() {
        return Err(Error::new(
            ErrorKind::Unsupported,
            if has_xml { NO_XML } else { "the zip archive holds no .ifc file" },
        ));
    }
    Ok(files)
}
