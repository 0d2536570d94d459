//! Group codes and their values, from ASCII or binary DXF, gathered into records.

use crate::text::{lines, malformed, number, quoted};
use pgbody_geometry::{Error, ErrorKind, Result, Vec3, host};

const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
const COMMENT: u16 = 999;
/// Enough for a mesh of the most facets that a body may have.
const MAX_TAGS: usize = 30_000_000;

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Text(&'a [u8]),
    Number(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Tag<'a> {
    pub code: u16,
    pub value: Value<'a>,
    /// The line of the value, or the byte at which the tag starts.
    pub position: u32,
}

impl<'a> Tag<'a> {
    pub fn text(&self) -> &'a [u8] {
        match self.value {
            Value::Text(text) => text,
            Value::Number(_) => b"",
        }
    }

    pub fn number(&self) -> Result<f64> {
        match self.value {
            Value::Text(text) => number(text).map_err(|error| error.at(format_args!("line {}", self.position))),
            Value::Number(value) if value.is_finite() => Ok(value),
            Value::Number(value) => {
                Err(Error::invalid(format!("number {value} is not finite at byte {}", self.position)))
            }
        }
    }
}

/// A tag with code 0, and those that follow it.
#[derive(Default)]
pub(super) struct Record<'a> {
    /// In upper case.
    pub kind: String,
    pub tags: Vec<Tag<'a>>,
    position: u32,
    is_binary: bool,
}

impl<'a> Record<'a> {
    pub fn place(&self) -> String {
        format!("{} {}", if self.is_binary { "byte" } else { "line" }, self.position)
    }

    pub fn error(&self, message: &str) -> Error {
        Error::invalid(format!("{} {message}", self.kind)).at(self.place())
    }

    pub fn find(&self, code: u16) -> Option<&Tag<'a>> {
        self.tags.iter().find(|tag| tag.code == code)
    }

    pub fn text(&self, code: u16) -> &'a [u8] {
        self.find(code).map_or(b"", Tag::text)
    }

    pub fn number_or(&self, code: u16, default: f64) -> Result<f64> {
        self.find(code).map_or(Ok(default), Tag::number)
    }

    pub fn integer(&self, code: u16) -> Result<i64> {
        self.number_or(code, 0.0).map(|value| value.clamp(-1e12, 1e12) as i64)
    }

    /// The point whose x has this code.
    pub fn point(&self, code: u16) -> Result<Vec3> {
        Ok(Vec3::new(self.number_or(code, 0.0)?, self.number_or(code + 10, 0.0)?, self.number_or(code + 20, 0.0)?))
    }
}

pub(super) struct Records<'a> {
    tags: Box<dyn Iterator<Item = Result<Tag<'a>>> + 'a>,
    next_head: Option<Tag<'a>>,
    is_binary: bool,
}

impl<'a> Records<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let is_binary = bytes.starts_with(BINARY_MARK);
        Self {
            tags: if is_binary { Box::new(binary_tags(bytes)) } else { Box::new(text_tags(bytes)) },
            next_head: None,
            is_binary,
        }
    }

    pub fn next(&mut self) -> Result<Option<Record<'a>>> {
        let mut head = self.next_head.take();
        let mut tags = Vec::new();
        // What follows the end mark need not be DXF.
        while !head.is_some_and(|head| head.text().eq_ignore_ascii_case(b"EOF")) {
            match self.tags.next().transpose()? {
                None => break,
                Some(tag) if tag.code == COMMENT => {}
                Some(tag) if tag.code == 0 && head.is_none() => head = Some(tag),
                Some(tag) if tag.code == 0 => {
                    self.next_head = Some(tag);
                    break;
                }
                Some(_) if tags.len() >= MAX_TAGS => {
                    return Err(Error::limit(format!("a DXF entity may have at most {MAX_TAGS} values")));
                }
                Some(tag) => tags.push(tag),
            }
        }
        let kind = |head: Tag<'_>| {
            String::from_utf8_lossy(&head.text()[..head.text().len().min(60)])
                .replace(char::is_control, "?")
                .to_ascii_uppercase()
        };
        Ok(head.map(|head| Record { kind: kind(head), tags, position: head.position, is_binary: self.is_binary }))
    }
}

fn text_tags(bytes: &[u8]) -> impl Iterator<Item = Result<Tag<'_>>> {
    let mut lines = lines(bytes);
    std::iter::from_fn(move || {
        let (line, code) = lines.find(|(_, code)| !code.is_empty())?;
        let Some(code) = str::from_utf8(code).ok().and_then(|code| code.parse().ok()) else {
            return Some(Err(malformed(format!(
                "expected a DXF group code but found {} at line {line}",
                quoted(code)
            ))));
        };
        lines.next().map(|(line, value)| Ok(Tag { code, value: Value::Text(value), position: line as u32 }))
    })
}

fn binary_tags(bytes: &[u8]) -> impl Iterator<Item = Result<Tag<'_>>> {
    let mut rest = &bytes[BINARY_MARK.len()..];
    // The first tag is 0 SECTION. Up to R12 its code takes one byte.
    let has_wide_codes = rest.get(1) == Some(&0);
    std::iter::from_fn(move || {
        host::poll();
        let position = (bytes.len() - rest.len()) as u32;
        let broken = || {
            Error::new(
                ErrorKind::MalformedBinary,
                format!("binary DXF is truncated or has an unknown group code at byte {position}"),
            )
        };
        (!rest.is_empty()).then(|| {
            binary_tag(&mut rest, has_wide_codes).map(|(code, value)| Tag { code, value, position }).ok_or_else(broken)
        })
    })
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}

fn binary_tag<'a>(rest: &mut &'a [u8], has_wide_codes: bool) -> Option<(u16, Value<'a>)> {
    let code = match if has_wide_codes { u8::MAX } else { take::<1>(rest)?[0] } {
        u8::MAX => u16::from_le_bytes(take(rest)?),
        narrow => narrow.into(),
    };
    let value = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Value::Number(f64::from_le_bytes(take(rest)?)),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            Value::Number(i16::from_le_bytes(take(rest)?).into())
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => Value::Number(i32::from_le_bytes(take(rest)?).into()),
        160..=169 => Value::Number(i64::from_le_bytes(take(rest)?) as f64),
        290..=299 => Value::Number(take::<1>(rest)?[0].into()),
        310..=319 | 1004 => {
            let [length] = take(rest)?;
            Value::Text(rest.split_off(..usize::from(length))?)
        }
        0..=9 | 100..=109 | 300..=309 | 320..=369 | 390..=399 | 410..=419 | 430..=439 | 470..=481 | 999..=1009 => {
            let text = rest.split_off(..=rest.iter().position(|&byte| byte == 0)?)?;
            Value::Text(&text[..text.len() - 1])
        }
        _ => return None,
    };
    Some((code, value))
}
