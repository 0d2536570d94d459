//! The scanner passes over what it cannot read. This notices, so that no element goes missing with it.

use pgbody_geometry::{Error, ErrorKind, Result};
use rustc_hash::FxHashSet;

/// Is shown the records of a text in order.
pub(crate) struct Soundness<'a> {
    text: &'a [u8],
    /// Where the last record ended, once there has been one.
    checked: Option<usize>,
    ids: FxHashSet<u32>,
}

impl<'a> Soundness<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        let data = text.windows(6).position(|window| window.eq_ignore_ascii_case(b"\nDATA;"));
        Self { text, checked: data, ids: FxHashSet::default() }
    }

    pub fn record(&mut self, id: u32, start: usize, end: usize) -> Result<()> {
        self.nothing_skipped_before(start)?;
        self.checked = Some(end);
        // After a stray apostrophe, a record runs on up to the next one.
        let record = &self.text[start..end];
        let swallows = |at: usize| begins_record(record[at + 1..].trim_ascii_start());
        if memchr::memchr_iter(b';', record).any(swallows) && record.contains(&b'\n') {
            return Err(self.malformed(start));
        }
        if !self.ids.insert(id) {
            let message = format!("the number #{id} is given to a second record at line {}", line_at(self.text, start));
            return Err(Error::new(ErrorKind::MalformedText, message));
        }
        Ok(())
    }

    pub fn nothing_skipped_before(&self, end: usize) -> Result<()> {
        let mut at = self.checked.unwrap_or(end);
        while at < end {
            let rest = &self.text[at..end];
            if begins_record(rest) {
                return Err(self.malformed(at));
            }
            at += if rest.starts_with(b"/*") { memchr::memmem::find(rest, b"*/").unwrap_or(1) } else { 1 };
        }
        Ok(())
    }

    fn malformed(&self, at: usize) -> Error {
        let message = format!(
            "a record is malformed at line {}; look there for a missing semicolon, or an apostrophe that is not doubled",
            line_at(self.text, at)
        );
        Error::new(ErrorKind::MalformedText, message)
    }
}

/// Whether the text begins like `#12=`.
fn begins_record(text: &[u8]) -> bool {
    let Some(rest) = text.strip_prefix(b"#") else { return false };
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 0 && rest[digits..].trim_ascii_start().starts_with(b"=")
}

pub(crate) fn line_at(text: &[u8], at: usize) -> usize {
    memchr::memchr_iter(b'\n', &text[..at]).count() + 1
}
