//! The library's scanner passes over what it cannot read. This writes each record in the one form that it can, and
//! refuses the rest, so that no element goes missing.

use ifc_lite_core::EntityIndex;
use memchr::{memchr, memchr_iter, memmem};
use pgbody_geometry::{Error, ErrorKind, Result};
use rustc_hash::FxHashMap;

pub(super) struct Tidied {
    /// With no comments and no line breaks inside its records, and in upper case outside their strings. Each
    /// record begins on the line where it did.
    pub text: Vec<u8>,
    pub index: EntityIndex,
    pub by_keyword: FxHashMap<Box<str>, Vec<u32>>,
}

pub(super) fn tidy(text: &[u8]) -> Result<Tidied> {
    let begins =
        |at: usize, word: &[u8]| text[at..].get(..word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word));
    let ends_header = |&at: &usize| begins(at, b"ENDSEC;") && begins(at + 7 + gap_length(&text[at + 7..]), b"DATA");
    // A header may quote those words, but a stray apostrophe in it must not hide the real ones.
    let is_unquoted = |&at: &usize| memchr_iter(b'\'', &text[..at]).count().is_multiple_of(2);
    let candidates = || (0..text.len()).filter(ends_header);
    let mut at = candidates().take(100).find(is_unquoted).or_else(|| candidates().next()).unwrap_or(0);
    let mut tidied = Vec::with_capacity(text.len());
    tidied.extend_from_slice(&text[..at]);
    let (mut index, mut by_keyword) = (EntityIndex::default(), FxHashMap::<Box<str>, Vec<u32>>::default());
    index.reserve(text.len() / 80);
    while at < text.len() && !begins(at, b"END-ISO-10303-21") {
        let begin = tidied.len();
        let statement = Statement::copy(&text[at..], &mut tidied);
        let place = || format!("at line {}", line_at(text, at));
        if let Some((id, keyword)) = statement.checked_head(&tidied[begin..], place)? {
            if index.insert(id, (begin, tidied.len())).is_some() {
                let message = format!("the number #{id} is given to a second record {}", place());
                return Err(Error::new(ErrorKind::MalformedText, message));
            }
            match by_keyword.get_mut(keyword) {
                Some(ids) => ids.push(id),
                None => by_keyword.extend([(keyword.into(), vec![id])]),
            }
        }
        let end = at + statement.length;
        let end_of_gap = end + gap_length(&text[end..]);
        tidied.extend(memchr_iter(b'\n', &text[at..end_of_gap]).map(|_| b'\n'));
        at = end_of_gap;
    }
    tidied.extend_from_slice(b"END-ISO-10303-21;");
    // The library would print its own warnings, which name no place.
    ifc_lite_core::set_report_sink(|_| {});
    Ok(Tidied { text: tidied, index, by_keyword })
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
}

impl Statement {
    fn copy(text: &[u8], into: &mut Vec<u8>) -> Self {
        let (mut statement, mut rest) = (Self::default(), text);
        let needs_a_look = |byte: &u8| matches!(byte, b'\'' | b'/' | b';' | b'=' | b'\r' | b'\n' | b'a'..=b'z');
        while let Some(plain) = rest.iter().position(needs_a_look) {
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
        let keyword = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"_-!".contains(byte)).count();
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
        into.extend(text[at..end].iter().filter(|byte| !b"\r\n".contains(byte)));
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
