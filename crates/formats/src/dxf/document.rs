//! The sections of a DXF file: its unit and code page, its blocks, and its model space.

use super::entities::{Entity, Shape, read_shape};
use super::records::{Record, Records};
use crate::drawing::check_file_size;
use crate::text::{decode_in, malformed};
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};
use pgbody_geometry::{Result, Vec3};
use rustc_hash::FxHashMap;

/// Metres for each value of $INSUNITS. 0 has no unit.
const UNITS: [f64; 22] = [
    0.0,
    0.0254,
    0.3048,
    1609.344,
    1e-3,
    1e-2,
    1.0,
    1e3,
    2.54e-8,
    2.54e-5,
    0.9144,
    1e-10,
    1e-9,
    1e-6,
    0.1,
    10.0,
    100.0,
    1e9,
    0.0,
    0.0,
    0.0,
    1200.0 / 3937.0,
];
const EXTERNAL_REFERENCE: i64 = 4;

#[derive(Default)]
pub(super) struct Block {
    pub base: Vec3,
    pub entities: Vec<Entity>,
}

#[derive(Default)]
pub(super) struct Document {
    pub metres_per_unit: Option<f64>,
    /// By name in upper case.
    pub blocks: FxHashMap<String, Block>,
    pub model_space: Vec<Entity>,
}

/// Turns the file's strings into text.
#[derive(Clone, Copy)]
pub(super) struct Decoder(&'static Encoding);

impl Decoder {
    fn for_code_page(name: &[u8]) -> Self {
        let number: String = name.iter().filter(|byte| byte.is_ascii_digit()).map(|&byte| char::from(byte)).collect();
        let known = [("932", SHIFT_JIS), ("936", GBK), ("949", EUC_KR), ("950", BIG5)]
            .into_iter()
            .find(|(known, _)| *known == number)
            .map(|(_, encoding)| encoding);
        let labelled = || {
            [format!("windows-{number}"), format!("cp{number}")]
                .iter()
                .map(String::as_bytes)
                .chain([name])
                .find_map(Encoding::for_label)
        };
        Self(known.or_else(labelled).unwrap_or(WINDOWS_1252))
    }

    /// Also resolves `\U+00E4`, which stands for characters outside the code page.
    pub fn decode(self, bytes: &[u8]) -> String {
        let text = decode_in(bytes, self.0);
        let mut pieces = text.split("\\U+");
        let mut units: Vec<u16> = pieces.next().unwrap_or_default().encode_utf16().collect();
        for piece in pieces {
            match piece.split_at_checked(4).and_then(|(digits, rest)| {
                Some((u16::from_str_radix(digits, 16).ok().filter(|&unit| unit != 0)?, rest))
            }) {
                Some((unit, rest)) => units.extend([unit].into_iter().chain(rest.encode_utf16())),
                None => units.extend("\\U+".encode_utf16().chain(piece.encode_utf16())),
            }
        }
        String::from_utf16_lossy(&units)
    }
}

struct Reader<'a> {
    records: Records<'a>,
    /// A record that was read too far.
    ahead: Option<Record<'a>>,
    decoder: Decoder,
    facets: usize,
}

impl Document {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let mut reader =
            Reader { records: Records::new(bytes), ahead: None, decoder: Decoder(WINDOWS_1252), facets: 0 };
        let (mut document, mut sections) = (Self::default(), 0);
        while let Some(record) = reader.records.next()?.filter(|record| record.kind != "EOF") {
            if record.kind != "SECTION" {
                return Err(malformed(format!(
                    "expected a DXF SECTION but found \"{}\" at {}",
                    record.kind,
                    record.place()
                )));
            }
            sections += 1;
            match record.text(2).to_ascii_uppercase().as_slice() {
                b"HEADER" => document.read_header(&record, &mut reader.decoder)?,
                b"BLOCKS" => document.read_blocks(&mut reader)?,
                b"ENTITIES" => document.model_space.extend(reader.entities()?),
                _ => {}
            }
            while reader.next()?.kind != "ENDSEC" {}
        }
        if sections == 0 {
            return Err(malformed("this is no DXF file: it has no SECTION"));
        }
        document.model_space.extend(
            ["*MODEL_SPACE", "$MODEL_SPACE"]
                .iter()
                .filter_map(|name| document.blocks.remove(*name))
                .flat_map(|block| block.entities),
        );
        Ok(document)
    }

    fn read_header(&mut self, header: &Record<'_>, decoder: &mut Decoder) -> Result<()> {
        for pair in header.tags.windows(2).filter(|pair| pair[0].code == 9) {
            if pair[0].text().eq_ignore_ascii_case(b"$DWGCODEPAGE") {
                *decoder = Decoder::for_code_page(pair[1].text());
            } else if pair[0].text().eq_ignore_ascii_case(b"$INSUNITS") {
                self.metres_per_unit = UNITS.get(pair[1].number()? as usize).copied().filter(|&metres| metres > 0.0);
            }
        }
        Ok(())
    }

    fn read_blocks(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        while let Some(record) = reader.next_if(|kind| kind != "ENDSEC")? {
            if record.kind == "BLOCK" {
                let block = Block { base: record.point(10)?, entities: reader.entities()? };
                if record.integer(70)? & EXTERNAL_REFERENCE == 0 || !block.entities.is_empty() {
                    self.blocks.insert(reader.decoder.decode(record.text(2)).to_uppercase(), block);
                }
            }
        }
        Ok(())
    }
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Result<Record<'a>> {
        let record = if self.ahead.is_some() { self.ahead.take() } else { self.records.next()? };
        record
            .filter(|record| record.kind != "EOF")
            .ok_or_else(|| malformed("the DXF file ends inside a section; it is truncated"))
    }

    fn next_if(&mut self, wanted: impl Fn(&str) -> bool) -> Result<Option<Record<'a>>> {
        self.ahead = Some(self.next()?);
        Ok(self.ahead.take_if(|record| wanted(&record.kind)))
    }

    /// The entities up to the end of the block or section.
    fn entities(&mut self) -> Result<Vec<Entity>> {
        let mut entities = Vec::new();
        while let Some(record) = self.next_if(|kind| !matches!(kind, "ENDSEC" | "ENDBLK" | "BLOCK"))? {
            let decoder = self.decoder;
            let shape = read_shape(&record, decoder, &mut || self.next_if(|kind| kind == "VERTEX"))?;
            let Some(shape) = shape else { continue };
            self.facets += shape.size();
            check_file_size(self.facets)?;
            let shape = if record.integer(67)? == 1 { Shape::left_out("paper space entity") } else { shape };
            entities.push(Entity {
                layer: record.find(8).map_or_else(|| "0".to_owned(), |tag| decoder.decode(tag.text())),
                shape,
            });
        }
        Ok(entities)
    }
}
