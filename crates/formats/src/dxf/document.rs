//! The sections of a DXF file: its unit and code page, its blocks, and its model space.

use super::decoder::Decoder;
use super::entities::{Entity, Omission, Shape, read_shape};
use super::owner::Owner;
use super::records::{Record, Records};
use crate::drawing::check_file_size;
use crate::text::malformed;
use pgbody_geometry::{Result, Vec3};
use rustc_hash::FxHashMap;

/// Metres for each value of $INSUNITS. 0 has no unit.
const UNITS: [f64; 25] = [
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
    149_597_870_700.0,
    9.460_730_472_580_8e15,
    3.085_677_581_491_367e16,
    1200.0 / 3937.0,
    100.0 / 3937.0,
    3600.0 / 3937.0,
    6_336_000.0 / 3937.0,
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
    /// For each nameless block that holds one state of a dynamic block, the name of that.
    pub dynamic_names: FxHashMap<String, String>,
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
        let mut reader = Reader { records: Records::new(bytes), ahead: None, decoder: Decoder::default(), facets: 0 };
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
                b"TABLES" => document.read_tables(&mut reader)?,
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
                decoder.set_code_page(pair[1].text());
            } else if pair[0].text().eq_ignore_ascii_case(b"$ACADVER") {
                decoder.is_unicode = pair[1].text().to_ascii_uppercase().as_slice() >= b"AC1021".as_slice();
            } else if pair[0].text().eq_ignore_ascii_case(b"$INSUNITS") {
                self.metres_per_unit = UNITS.get(pair[1].number()? as usize).copied().filter(|&metres| metres > 0.0);
            }
        }
        Ok(())
    }

    fn read_tables(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let (mut by_handle, mut states) = (FxHashMap::default(), Vec::new());
        while let Some(record) = reader.next_if(|kind| kind != "ENDSEC")? {
            if record.kind == "BLOCK_RECORD" {
                let name = reader.decoder.decode(record.text(2));
                let mut own_data =
                    record.tags.iter().skip_while(|tag| tag.code != 1001 || tag.text() != b"AcDbBlockRepBTag");
                states.extend(own_data.find(|tag| tag.code == 1005).map(|tag| (name.to_uppercase(), tag.text())));
                by_handle.insert(record.text(5), name);
            }
        }
        self.dynamic_names
            .extend(states.into_iter().filter_map(|(state, handle)| Some((state, by_handle.get(handle)?.clone()))));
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
            let shape = match (record.integer(67)?, record.integer(60)?) {
                (1, _) => Shape::left_out("paper space entity"),
                (_, 1) => Shape::LeftOut(Omission::Invisible, record.kind.clone()),
                _ => shape,
            };
            entities.push(Entity {
                layer: record.find(8).map_or_else(|| "0".to_owned(), |tag| decoder.decode(tag.text())),
                shape,
                owner: if record.kind == "INSERT" { None } else { Owner::read(&record, decoder)?.map(Box::new) },
            });
        }
        Ok(entities)
    }
}
