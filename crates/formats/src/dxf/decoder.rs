//! Turns the strings of a DXF file into text.

use crate::text::decode_in;
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

/// By code page, and by the digit after `\M+`.
const EAST_ASIAN: [(u16, char, &Encoding); 4] =
    [(932, '1', SHIFT_JIS), (950, '2', BIG5), (949, '3', EUC_KR), (936, '5', GBK)];

#[derive(Clone, Copy)]
pub(super) struct Decoder {
    encoding: &'static Encoding,
    /// One of DOS, which goes before `encoding`.
    dos_page: Option<u16>,
    /// From release 2007 on, whatever code page the file states.
    pub is_unicode: bool,
}

impl Default for Decoder {
    fn default() -> Self {
        Self { encoding: WINDOWS_1252, dos_page: None, is_unicode: false }
    }
}

impl Decoder {
    pub fn set_code_page(&mut self, name: &[u8]) {
        let digits: String = name.iter().filter(|byte| byte.is_ascii_digit()).map(|&byte| char::from(byte)).collect();
        let number = digits.parse::<u16>().ok();
        let known = EAST_ASIAN.iter().find(|(page, ..)| Some(*page) == number).map(|&(.., encoding)| encoding);
        let labels = [format!("windows-{digits}"), format!("cp{digits}")];
        let encoding =
            known.or_else(|| labels.iter().map(String::as_bytes).chain([name]).find_map(Encoding::for_label));
        (self.encoding, self.dos_page) = (encoding.unwrap_or(WINDOWS_1252), number.filter(|_| encoding.is_none()));
    }

    /// Also resolves `\U+00E4` and `\M+5C7BD`, which stand for characters outside the code page.
    pub fn decode(self, bytes: &[u8]) -> String {
        let dos = self
            .dos_page
            .and_then(|page| DECODING_TABLE_CP_MAP.get(&page))
            .map(|table| table.decode_string_lossy(bytes));
        // Many programs state Windows-1252 without meaning it, so there UTF-8 is tried first.
        let stated = || {
            self.encoding
                .decode_without_bom_handling_and_without_replacement(bytes)
                .filter(|_| self.encoding != WINDOWS_1252)
        };
        let stated = dos.or_else(|| stated().map(String::from)).filter(|_| !self.is_unicode);
        let text = decode_in(stated.as_ref().map_or(bytes, String::as_bytes), self.encoding);
        let mut pieces = text.split('\\');
        let mut units: Vec<u16> = pieces.next().unwrap_or_default().encode_utf16().collect();
        for piece in pieces {
            let (unit, rest) = escape(piece).unwrap_or((u16::from(b'\\'), piece));
            units.extend([unit].into_iter().chain(rest.encode_utf16()));
        }
        String::from_utf16_lossy(&units)
    }
}

/// What the text after a backslash begins with, and the rest.
fn escape(piece: &str) -> Option<(u16, &str)> {
    let code = |digits: &str| u16::from_str_radix(digits.get(..4)?, 16).ok().filter(|&code| code != 0);
    if let Some(digits) = piece.strip_prefix("U+") {
        return Some((code(digits)?, &digits[4..]));
    }
    let (encoding, digits) = EAST_ASIAN
        .iter()
        .find_map(|&(_, page, encoding)| Some((encoding, piece.strip_prefix("M+")?.strip_prefix(page)?)))?;
    Some((encoding.decode_without_bom_handling(&code(digits)?.to_be_bytes()).0.encode_utf16().next()?, &digits[4..]))
}
