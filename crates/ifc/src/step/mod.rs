//! The records of a STEP file, and their attributes.

mod angles;
mod archive;
mod container;
mod entity;
mod index;
mod namesakes;
mod plain;
mod records;
mod units;

pub(crate) use angles::{AngleUnit, Evidence};
pub use archive::{MAX_UNZIPPED_BYTES, unzip};
pub(crate) use entity::{Entity, Reader};
pub(crate) use namesakes::Namesakes;
pub(crate) use units::{Units, assigned_units, length_unit_named, size_in_si};

use ifc_lite_core::EntityDecoder;
use index::Index;
use pgbody_geometry::{Result, Vec3};
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

const PAGE_BYTES: usize = 2048;

pub(crate) struct File {
    text: Vec<u8>,
    index: Index,
    /// One that the library knows, nearest to the stated one.
    pub schema: String,
    pub stated_schema: String,
    /// The numbers of the records of each keyword, in the order of the file.
    by_keyword: FxHashMap<Box<str>, Vec<u32>>,
    /// The stated number of each record that had to be filed under a spare one.
    renumbered: FxHashMap<u32, u32>,
    /// For each page of the text, how many lines end before it.
    lines_before: OnceLock<Vec<usize>>,
}

impl File {
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        let (records::Tidied { text, index, by_keyword, renumbered }, [schema, stated_schema]) =
            container::open(bytes)?;
        Ok(Self { text, index, schema, stated_schema, by_keyword, renumbered, lines_before: OnceLock::new() })
    }

    /// The records of one class, without those of its subclasses.
    pub fn all(&self, class: &str) -> &[u32] {
        self.by_keyword.get(class.to_ascii_uppercase().as_str()).map_or(&[], Vec::as_slice)
    }

    /// Each keyword in upper case, with its records.
    pub fn keywords(&self) -> impl Iterator<Item = (&str, &[u32])> {
        self.by_keyword.iter().map(|(keyword, ids)| (&**keyword, ids.as_slice()))
    }

    /// The header's originating system, or else its preprocessor.
    pub fn exporter(&self) -> Option<String> {
        let head = &self.text[..self.text.len().min(1 << 16)];
        let record = [b"#1=", &head[memchr::memmem::find(head, b"FILE_NAME")?..]].concat();
        let name = EntityDecoder::new(&record).decode_at_uncached(0, record.len()).ok()?;
        [5, 4]
            .into_iter()
            .find_map(|at| Some(name.get(at)?.as_string()?.replace('\0', "")).filter(|text| !text.trim().is_empty()))
    }

    pub fn mentions(&self, word: &str) -> bool {
        memchr::memmem::find(&self.text, word.as_bytes()).is_some()
    }

    /// A Cartesian point in its usual spelling. Most records are such, and this spares decoding them.
    fn plain_point(&self, id: u32) -> Option<Vec3> {
        plain_coordinates(self.after_number(id)?.strip_prefix("IFCCARTESIANPOINT((")?.strip_suffix("));")?)
    }

    /// Likewise a list of points, which is most of a file of meshes.
    fn plain_point_list(&self, id: u32) -> Option<Vec<Vec3>> {
        let list = self.after_number(id)?.strip_prefix("IFCCARTESIANPOINTLIST3D(((")?;
        let list = list.strip_suffix(")));").or_else(|| list.strip_suffix(")),$);"))?;
        list.split(')')
            .zip(0..)
            .map(|(point, at)| plain_coordinates(if at == 0 { point } else { point.strip_prefix(",(")? }))
            .collect()
    }

    fn is_conic(&self, id: u32) -> bool {
        let keyword = self.after_number(id).and_then(|record| record.split('(').next());
        matches!(keyword.map(str::trim_ascii_end), Some("IFCCIRCLE" | "IFCELLIPSE"))
    }

    fn after_number(&self, id: u32) -> Option<&str> {
        let record = &self.text[self.index.get(id)?];
        str::from_utf8(record[record.iter().position(|&byte| byte == b'=')? + 1..].trim_ascii_start()).ok()
    }

    pub fn stated_number(&self, id: u32) -> u32 {
        self.renumbered.get(&id).copied().unwrap_or(id)
    }

    /// Where a record begins, in bytes.
    pub fn start_of(&self, id: u32) -> usize {
        self.index.get(id).map_or(0, |span| span.start)
    }

    pub fn line_of(&self, id: u32) -> usize {
        let lines_in = |text: &[u8]| memchr::memchr_iter(b'\n', text).count();
        let lines_before = self.lines_before.get_or_init(|| {
            let pages = self.text.chunks(PAGE_BYTES);
            pages.scan(0, |lines, page| Some(std::mem::replace(lines, *lines + lines_in(page)))).collect()
        });
        let start = self.start_of(id);
        lines_before[start / PAGE_BYTES] + lines_in(&self.text[start - start % PAGE_BYTES..start]) + 1
    }
}

fn plain_coordinates(text: &str) -> Option<Vec3> {
    // For such short pieces, a list of letters is matched faster than one letter.
    let mut numbers = text.split([',']);
    let mut next = |absent: Option<f64>| numbers.next().map_or(absent, |number| number.trim_ascii().parse().ok());
    Some(Vec3::new(next(None)?, next(None)?, next(Some(0.0))?))
        .filter(|point| point.is_finite() && numbers.next().is_none())
}
