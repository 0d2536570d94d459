//! What the commands write, to the terminal and to files.

use crate::progress::aside;
use anyhow::{Context, Result};
use std::fs::{File, Permissions};
use std::io::{ErrorKind, Write};
use std::path::Path;

/// Prints a line. A reader that has left, as `head` does, is no error.
pub fn say(text: &str) -> Result<()> {
    match aside(|| writeln!(std::io::stdout(), "{text}")) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error).context("cannot write to standard output"),
        _ => Ok(()),
    }
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        aside(|| eprintln!("pgbody: warning: {}", pgbody_words::printable(warning)));
    }
}

/// What is good to know about a result, apart from it.
pub fn tell(notes: &[String]) {
    for note in notes {
        aside(|| eprintln!("pgbody: {}", pgbody_words::printable(note)));
    }
}

pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = match std::fs::metadata(path) {
        // A pipe or a device must stay what it is.
        Ok(existing) if !existing.is_file() => aside(|| std::fs::write(path, bytes)),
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
