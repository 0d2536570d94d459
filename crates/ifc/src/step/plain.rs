//! Records in their usual spelling, decoded in one pass. All else, and every error, is left to the library.

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use memchr::{memchr, memchr2};

const MAX_NESTING: usize = 8;

/// `record` is tidied, and runs from its number to its semicolon.
pub(super) fn decode(id: u32, record: &[u8]) -> Option<DecodedEntity> {
    let mut rest = Rest(record[memchr(b'=', record)? + 1..].trim_ascii_start());
    let class = IfcType::from_str(rest.word()?);
    let attributes = rest.list(0)?;
    (rest.0 == b";").then(|| DecodedEntity::new(id, class, attributes))
}

struct Rest<'a>(&'a [u8]);

impl<'a> Rest<'a> {
    fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.iter().take_while(|&&byte| is_wanted(byte)).count());
        taken
    }

    fn skip(&mut self, byte: u8) -> Option<()> {
        self.0 = self.0.strip_prefix(&[byte])?;
        Some(())
    }

    fn word(&mut self) -> Option<&'a str> {
        let word = self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        str::from_utf8(word).ok().filter(|word| !word.is_empty())
    }

    fn list(&mut self, depth: usize) -> Option<Vec<AttributeValue>> {
        self.skip(b'(')?;
        let mut items = Vec::with_capacity(4);
        while self.skip(b')').is_none() {
            if !items.is_empty() {
                self.skip(b',')?;
                _ = self.skip(b' ');
            }
            items.push(self.value(depth)?);
        }
        Some(items)
    }

    fn value(&mut self, depth: usize) -> Option<AttributeValue> {
        match *self.0.first()? {
            b'#' => self.reference(),
            b'$' => self.skip(b'$').map(|()| AttributeValue::Null),
            b'*' => self.skip(b'*').map(|()| AttributeValue::Derived),
            b'\'' => self.string(),
            b'-' | b'0'..=b'9' => self.number(),
            b'.' => {
                self.skip(b'.')?;
                let word = self.word()?;
                self.skip(b'.').map(|()| AttributeValue::Enum(word.to_owned()))
            }
            b'(' if depth < MAX_NESTING => self.list(depth + 1).map(AttributeValue::List),
            b'A'..=b'Z' if depth < MAX_NESTING => {
                let name = self.word()?.into();
                self.skip(b'(')?;
                let value = Box::new(self.value(depth + 1)?);
                self.skip(b')').map(|()| AttributeValue::Typed { name, value })
            }
            _ => None,
        }
    }

    fn reference(&mut self) -> Option<AttributeValue> {
        self.skip(b'#')?;
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        let number = || digits.iter().fold(0, |number, digit| 10 * number + u32::from(digit - b'0'));
        matches!(digits.len(), 1..=9).then(|| AttributeValue::EntityRef(number()))
    }

    /// One without escapes. After a doubled apostrophe, its list finds no comma.
    fn string(&mut self) -> Option<AttributeValue> {
        self.skip(b'\'')?;
        let text;
        (text, self.0) = self.0.split_at(memchr2(b'\'', b'\\', self.0)?);
        self.skip(b'\'')?;
        Some(AttributeValue::String(str::from_utf8(text).ok()?.to_owned()))
    }

    fn number(&mut self) -> Option<AttributeValue> {
        let digits = self.take_while(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'E'));
        let text = str::from_utf8(digits).ok().filter(|text| !text.starts_with("-."))?;
        if digits.contains(&b'.') {
            text.parse().ok().filter(|real: &f64| real.is_finite()).map(AttributeValue::Float)
        } else {
            text.parse().ok().map(AttributeValue::Integer)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::decode;
    use ifc_lite_core::EntityDecoder;

    const RECORDS: [&str; 4] = [
        "#1=IFCPROPERTYSINGLEVALUE('Höhe',$,IFCLENGTHMEASURE(-2.5E-3),*);",
        "#22= IFCPOLYLOOP((#1,#20, #300));",
        "#3=IFCINDEXEDPOLYCURVE(#7,(IFCLINEINDEX((1,2,-0)),()),.F.);",
        "#4=IFCCARTESIANPOINT((0.,-0.,1.E+2));",
    ];

    #[test]
    fn what_is_decoded_is_what_the_library_decodes() {
        let mut random = fastrand::Rng::with_seed(1);
        let letters = b"()',.#$*-+E019 \\A";
        for round in 0..40_000 {
            let mut record = RECORDS[round % RECORDS.len()].as_bytes().to_vec();
            let changes = round / RECORDS.len() % 3;
            for _ in 0..changes {
                let at = random.usize(5..record.len() - 1);
                record.splice(at..at + random.usize(..2), random.choice(*letters).into_iter().take(random.usize(..2)));
            }
            let Some(ours) = decode(0, &record) else {
                assert!(changes > 0);
                continue;
            };
            let text = String::from_utf8_lossy(&record);
            let theirs = EntityDecoder::new(&record).decode_at_uncached(0, record.len()).expect(&text);
            let [ours, theirs] = [ours, theirs].map(|own| format!("{:?}", (own.ifc_type, own.attributes)));
            assert_eq!(ours, theirs, "{text}");
        }
    }
}
