//! The library's scanner passes over what it cannot read. This writes each record in the one form that it can, and
//! refuses the rest, so that no element goes missing.

use super::index::Index;
use memchr::{memchr, memchr_iter, memchr2, memmem};
use pgbody_geometry::{Error, ErrorKind, Result};
use rustc_hash::FxHashMap;
use std::ops::Range;

const END: &[u8] = b"END-ISO-10303-21";

/// By byte, whether a copy must stop at it.
const NEEDS_A_LOOK: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = matches!(byte as u8, b'\'' | b'/' | b';' | b'=' | b'\r' | b'\n' | b'a'..=b'z');
        byte += 1;
    }
    table
};

pub(super) struct Tidied {
    /// With no comments and no line breaks inside its records, and in upper case outside their strings. Each
    /// record begins on the line where it did.
    pub text: Vec<u8>,
    pub index: Index,
    pub by_keyword: FxHashMap<Box<str>, Vec<u32>>,
    /// For each record whose number an earlier and different one has: the spare number that it is filed under, and that.
    pub renumbered: FxHashMap<u32, u32>,
}

/// The text is rewritten where it lies, since it is the largest thing that an import holds.
pub(super) fn tidy(text: Vec<u8>) -> Result<Tidied> {
    let mut read = end_of_header(&text);
    let mut written = read;
    let index = Index::for_text(text.len());
    let mut tidied = Tidied { text, index, by_keyword: FxHashMap::default(), renumbered: FxHashMap::default() };
    let (mut copy, mut namesakes) = (Vec::new(), Vec::new());
    while read < tidied.text.len() && !begins(&tidied.text[read..], END) {
        copy.clear();
        let statement = Statement::copy(&tidied.text[read..], &mut copy);
        let place = || format!("at line {}", line_at(&tidied.text, written));
        if let Some((id, keyword)) = statement.checked_head(&copy, place)? {
            let span = written..written + copy.len();
            match tidied.index.get(id) {
                None => tidied.file(id, keyword, span),
                Some(earlier) if tidied.text[earlier.clone()] == copy => {}
                Some(_) => namesakes.push((id, keyword.to_owned(), span)),
            }
        }
        let (text, end) = (&mut tidied.text, read + statement.length);
        let end_of_gap = end + gap_length(&text[end..]);
        let line_ends = text[if statement.may_span_lines { read } else { end }..end_of_gap].iter();
        copy.extend(line_ends.filter(|&&byte| byte == b'\n'));
        read = end_of_gap;
        // An escape can make a record longer.
        if written + copy.len() > read {
            let room = copy.len() + text.len() / 64;
            text.reserve_exact(room);
            text.splice(read..read, std::iter::repeat_n(b' ', room));
            read += room;
        }
        text[written..][..copy.len()].copy_from_slice(&copy);
        written += copy.len();
    }
    let mut spare = u32::MAX;
    for (id, keyword, span) in namesakes {
        while tidied.index.get(spare).is_some() {
            spare -= 1;
        }
        tidied.file(spare, &keyword, span);
        tidied.renumbered.insert(spare, id);
    }
    tidied.text.truncate(written);
    tidied.text.extend_from_slice(END);
    tidied.text.push(b';');
    // The library would print its own warnings, which name no place.
    ifc_lite_core::set_report_sink(|_| {});
    Ok(tidied)
}

impl Tidied {
    fn file(&mut self, id: u32, keyword: &str, span: Range<usize>) {
        self.index.insert(id, span);
        match self.by_keyword.get_mut(keyword) {
            Some(ids) => ids.push(id),
            None => _ = self.by_keyword.insert(keyword.into(), vec![id]),
        }
    }
}

fn begins(text: &[u8], word: &[u8]) -> bool {
    text.get(..word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word))
}

fn end_of_header(text: &[u8]) -> usize {
    let ends_header =
        |&at: &usize| begins(&text[at..], b"ENDSEC;") && begins(&text[at + 7 + gap_length(&text[at + 7..])..], b"DATA");
    // A header may quote those words, but a stray apostrophe in it must not hide the real ones.
    let is_unquoted = |&at: &usize| memchr_iter(b'\'', &text[..at]).count().is_multiple_of(2);
    let candidates = || (0..text.len()).filter(ends_header);
    candidates().take(100).find(is_unquoted).or_else(|| candidates().next()).unwrap_or(0)
}

fn malformed(place: &str) -> Error {
    let advice = "look there for a missing semicolon, or an apostrophe that is not doubled";
    Error::new(ErrorKind::MalformedText, format!("a record is malformed {place}; {advice}"))
}

/// The length of the spaces and comments that a text begins with.
fn gap_length(text: &[u8]) -> usize {
    let mut rest = text.trim_ascii_start();
    while let Some(length) = comment_length(rest) {
        rest = rest[length..].trim_ascii_start();
    }
    text.len() - rest.len()
}

fn comment_length(text: &[u8]) -> Option<usize> {
    memmem::find(text.strip_prefix(b"/*")?, b"*/").map(|length| length + 4)
}

/// All up to a semicolon: a record, or a word such as `DATA`.
#[derive(Default)]
struct Statement {
    length: usize,
    equal_signs: usize,
    has_stray_apostrophe: bool,
    may_span_lines: bool,
}

impl Statement {
    fn copy(text: &[u8], into: &mut Vec<u8>) -> Self {
        let (mut statement, mut rest) = (Self::default(), text);
        while let Some(plain) = rest.iter().position(|&byte| NEEDS_A_LOOK[usize::from(byte)]) {
            into.extend_from_slice(&rest[..plain]);
            rest = &rest[plain..];
            let (byte, mut taken) = (rest[0], 1);
            match (byte, comment_length(rest)) {
                (_, Some(length)) => taken = length,
                (b'\r' | b'\n', _) => {}
                (b'\'', _) => {
                    let start = into.len();
                    taken = copy_string(rest, into);
                    drop_print_directives(into, start);
                    let next = rest[taken..].trim_ascii_start().first();
                    statement.has_stray_apostrophe |= !next.is_some_and(|next| b"',)/".contains(next));
                }
                _ => into.push(byte.to_ascii_uppercase()),
            }
            statement.equal_signs += usize::from(byte == b'=');
            statement.may_span_lines |= byte != b'=' && byte != b';' && rest[..taken].contains(&b'\n');
            rest = &rest[taken..];
            if byte == b';' {
                return Self { length: text.len() - rest.len(), ..statement };
            }
        }
        into.extend_from_slice(rest);
        Self { length: text.len(), ..statement }
    }

    /// The number and the keyword of the record that `copy` holds, if it is one of a single class of the standard.
    fn checked_head<'a>(&self, copy: &'a [u8], place: impl Fn() -> String) -> Result<Option<(u32, &'a str)>> {
        let malformed = || malformed(&place());
        // After a stray apostrophe, a record runs on up to the next one.
        let swallows_another = || memchr_iter(b';', copy).any(|at| head(copy[at + 1..].trim_ascii_start()).is_some());
        if self.equal_signs > 1 || self.has_stray_apostrophe && swallows_another() {
            return Err(malformed());
        }
        // Stray apostrophes can hide a record's number and its equal sign in a string.
        if self.equal_signs == 0 && (copy.starts_with(b"DATA") || !copy.contains(&b'#')) {
            return Ok(None);
        }
        let (digits, rest) = head(copy).filter(|_| copy.ends_with(b";")).ok_or_else(malformed)?;
        let keyword =
            rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'!')).count();
        if !rest[keyword..].trim_ascii_start().starts_with(b"(") {
            return Err(malformed());
        }
        if keyword == 0 {
            let unquoted = || rest.split(|&byte| byte == b'\'').step_by(2).flatten();
            let count = |bracket: u8| unquoted().filter(|&&byte| byte == bracket).count();
            if count(b'(') != count(b')') {
                return Err(malformed());
            }
            let message = || format!("the product {} is a complex instance, which cannot be read", place());
            return memmem::find(rest, b"IFCPRODUCT(")
                .map_or(Ok(None), |_| Err(Error::new(ErrorKind::Unsupported, message())));
        }
        let id = digits.iter().try_fold(0_u32, |id, digit| id.checked_mul(10)?.checked_add((digit - b'0').into()));
        let too_high = || Error::limit(format!("the number of the record {} is over {}", place(), u32::MAX));
        let keyword = str::from_utf8(&rest[..keyword]).map_err(|_| malformed())?;
        Ok(Some((id.ok_or_else(too_high)?, keyword)).filter(|_| !keyword.starts_with('!')))
    }
}

/// Copies from one apostrophe to the next that ends a string, and returns the length that this had.
fn copy_string(text: &[u8], into: &mut Vec<u8>) -> usize {
    into.push(b'\'');
    let mut at = 1;
    loop {
        let end = memchr(b'\'', &text[at..]).map_or(text.len(), |length| at + length + 1);
        match memchr2(b'\r', b'\n', &text[at..end]) {
            Some(_) => into.extend(text[at..end].iter().filter(|byte| !b"\r\n".contains(byte))),
            None => into.extend_from_slice(&text[at..end]),
        }
        if end == text.len() || !into.ends_with(br"\S\'") {
            return end;
        }
        // That is a section sign. Some programs double its apostrophe too.
        into.truncate(into.len() - 4);
        into.extend_from_slice(br"\X\A7");
        let is_doubled = text[end] == b'\'' && !matches!(text.get(end + 1), Some(b',' | b')'));
        at = end + usize::from(is_doubled);
    }
}

/// `\N\` and `\F\` only tell a printer where to break the string that begins at `start`.
fn drop_print_directives(text: &mut Vec<u8>, mut start: usize) {
    while let Some(at) = memchr(b'\\', &text[start..]).map(|offset| start + offset) {
        start = match text[at + 1..] {
            [b'N' | b'F', b'\\', ..] => {
                text.drain(at..at + 3);
                at
            }
            // The letter after this escape may be a backslash itself.
            [b'S', b'\\', _, ..] => at + 4,
            [b'X', b'\\', _, _, ..] => at + 5,
            // Past the backslash that ends this escape, so that it begins no other.
            _ => memchr(b'\\', &text[at + 1..]).map_or(text.len(), |length| {
                let end = at + length + 2;
                let is_wide = matches!(text[at + 1..], [b'X', b'2' | b'4', ..]);
                if is_wide { memmem::find(&text[end..], br"\X0\").map_or(end, |rest| end + rest + 4) } else { end }
            }),
        };
    }
}

/// Splits a text that begins like `#12=` into the digits and what follows.
fn head(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let text = text.strip_prefix(b"#")?;
    let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let rest = rest.trim_ascii_start().strip_prefix(b"=").filter(|_| !digits.is_empty())?;
    Some((digits, rest.trim_ascii_start()))
}

fn line_at(text: &[u8], at: usize) -> usize {
    memchr_iter(b'\n', &text[..at]).count() + 1
}
