//! What the commands write, to the terminal and to files.

use anyhow::{Context, Result};
use std::fs::{File, Permissions};
use std::io::{ErrorKind, Write};
use std::path::Path;

/// Prints a line. A reader that has left, as `head` does, is no error.
pub fn say(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error).context("cannot write to standard output"),
        _ => Ok(()),
    }
}

/// A name from a model, without the characters that would steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// "1 element", "2 elements".
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// The file name's ending, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = match std::fs::metadata(path) {
        // A pipe or a device must stay what it is.
        Ok(existing) if !existing.is_file() => std::fs::write(path, bytes),
        Ok(existing) => path.canonicalize().and_then(|target| replace(&target, bytes, Some(existing.permissions()))),
        Err(_) if path.is_symlink() => std::fs::write(path, bytes),
        Err(_) => replace(path, bytes, None),
    };
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// Writes beside the file and then renames, so that a failure leaves what was there.
fn replace(path: &Path, bytes: &[u8], permissions: Option<Permissions>) -> std::io::Result<()> {
    let partial = path.with_added_extension(format!("{}.partial", std::process::id()));
    let write = || {
        let mut file = File::create(&partial)?;
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        file.write_all(bytes)?;
        std::fs::rename(&partial, path)
    };
    write().inspect_err(|_| _ = std::fs::remove_file(&partial))
}

/// How an element is named in a message.
pub fn label(class: Option<&String>, global_id: Option<&String>, name: Option<&String>) -> String {
    let words: Vec<String> =
        [class.cloned(), global_id.cloned(), name.map(|name| format!("\"{name}\""))].into_iter().flatten().collect();
    if words.is_empty() { "a body without a name".to_owned() } else { printable(&words.join(" ")) }
}

/// A spreadsheet would run a cell that starts like a formula. The apostrophe keeps it text.
pub fn as_text(cell: &str) -> String {
    if cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r', '\n']) {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

pub fn css_color([red, green, blue, alpha]: [u8; 4]) -> String {
    let opacity = if alpha == u8::MAX { String::new() } else { format!("{alpha:02x}") };
    format!("#{red:02x}{green:02x}{blue:02x}{opacity}")
}

/// For HTML and XML, which cannot hold most control characters at all.
pub fn escaped(text: &str) -> String {
    let is_forbidden =
        |letter: char| letter.is_control() && !"\n\t".contains(letter) || "\u{fffe}\u{ffff}".contains(letter);
    let text = text.replace(is_forbidden, " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

/// Rounded, and never "-0".
pub fn figure(value: f64, decimals: usize) -> String {
    let unit = 10_f64.powi(decimals as i32);
    format!("{:.decimals$}", (value * unit).round() / unit + 0.0)
}
