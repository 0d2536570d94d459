//! Text as programs really save it: with a byte-order mark, any line ends, and names in a code page.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use pgbody_geometry::{Error, ErrorKind, Result, Vec3, host};
use std::borrow::Cow;

/// Drops a UTF-8 mark, and turns marked UTF-16 into UTF-8.
pub fn without_byte_order_mark(bytes: &[u8]) -> Cow<'_, [u8]> {
    match Encoding::for_bom(bytes) {
        None => Cow::Borrowed(bytes),
        Some((encoding, length)) if encoding == UTF_8 => Cow::Borrowed(&bytes[length..]),
        Some((encoding, length)) => {
            Cow::Owned(encoding.decode_without_bom_handling(&bytes[length..]).0.into_owned().into_bytes())
        }
    }
}

/// UTF-8 where the bytes are that, or else Windows-1252.
pub fn decode_name(bytes: &[u8]) -> String {
    decode_in(bytes, WINDOWS_1252)
}

pub(crate) fn decode_in(bytes: &[u8], code_page: &'static Encoding) -> String {
    let text = str::from_utf8(bytes).map_or_else(|_| code_page.decode_without_bom_handling(bytes).0, Cow::Borrowed);
    text.replace('\0', "").trim().to_owned()
}

/// Each line with its number. Lines end at LF, CRLF or a lone CR, and the text at a DOS end mark or at padding.
pub(crate) fn lines(bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let last = bytes
        .iter()
        .rposition(|byte| !matches!(byte, 0 | 0x1a) && !byte.is_ascii_whitespace())
        .map_or(0, |last| last + 1);
    let mut rest = &bytes
        [..bytes[last..].iter().position(|byte| matches!(byte, 0 | 0x1a)).map_or(bytes.len(), |more| last + more)];
    let next_line = move || {
        host::poll();
        let end =
            rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).or((!rest.is_empty()).then_some(rest.len()))?;
        let (line, after) = rest.split_at(end);
        rest = [&b"\r\r\n"[..], b"\r\n", b"\r", b"\n"].iter().find_map(|end| after.strip_prefix(*end)).unwrap_or(after);
        Some(line.trim_ascii())
    };
    (1..).zip(std::iter::from_fn(next_line))
}

/// The first word of a line, and the rest.
pub(crate) fn first_word(line: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
    (word, rest.trim_ascii_start())
}

pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

pub(crate) fn malformed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::MalformedText, message)
}

/// A short, printable piece of the input for a message.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", decode_name(&bytes[..bytes.len().min(30)]).replace(char::is_control, "?"))
}

pub(crate) fn number(word: &[u8]) -> Result<f64> {
    match str::from_utf8(word).ok().and_then(|word| word.parse::<f64>().ok()) {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(Error::invalid(format!("number {} is not finite", quoted(word)))),
        None if word.contains(&b',') => {
            Err(malformed(format!("expected a number with a decimal point, not a comma, but found {}", quoted(word))))
        }
        None => Err(malformed(format!("expected a number but found {}", quoted(word)))),
    }
}

/// The first three numbers of a line.
pub(crate) fn point(line: &[u8]) -> Result<Vec3> {
    let mut words = words(line);
    let mut next = || words.next().map_or_else(|| Err(malformed("a vertex needs three numbers")), number);
    Ok(Vec3::new(next()?, next()?, next()?))
}
