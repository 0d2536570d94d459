//! The records of a STEP file, and their attributes.

mod archive;
mod container;
mod entity;
mod records;
mod units;

pub use archive::{MAX_UNZIPPED_BYTES, unzip};
pub(crate) use entity::{Entity, Reader};
pub(crate) use units::{Units, assigned_units, size_in_si};

use ifc_lite_core::{EntityDecoder, EntityIndex};
use pgbody_geometry::{Result, Vec3};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

pub(crate) struct File {
    text: Vec<u8>,
    index: Arc<EntityIndex>,
    /// One that the library knows, nearest to the stated one.
    pub schema: String,
    pub stated_schema: String,
    /// The numbers of the records of each keyword, in the order of the file.
    by_keyword: FxHashMap<Box<str>, Vec<u32>>,
    line_ends: OnceLock<Vec<usize>>,
}

impl File {
    pub fn open(bytes: &[u8]) -> Result<Self> {
        let (records::Tidied { text, index, by_keyword }, [schema, stated_schema]) = container::open(bytes)?;
        Ok(Self { text, index: Arc::new(index), schema, stated_schema, by_keyword, line_ends: OnceLock::new() })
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

    pub fn decoder(&self) -> EntityDecoder<'_> {
        EntityDecoder::with_arc_index(&self.text, Arc::clone(&self.index))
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

    fn after_number(&self, id: u32) -> Option<&str> {
        let &(start, end) = self.index.get(&id)?;
        Some(str::from_utf8(&self.text[start..end]).ok()?.split_once('=')?.1.trim_ascii_start())
    }

    /// Where a record begins, in bytes.
    pub fn start_of(&self, id: u32) -> usize {
        self.index.get(&id).map_or(0, |&(start, _)| start)
    }

    pub fn line_of(&self, id: u32) -> usize {
        let ends = self.line_ends.get_or_init(|| memchr::memchr_iter(b'\n', &self.text).collect());
        ends.partition_point(|&end| end < self.start_of(id)) + 1
    }
}

fn plain_coordinates(text: &str) -> Option<Vec3> {
    let mut numbers = text.split(',');
    let mut next = |absent: Option<f64>| numbers.next().map_or(absent, |number| number.trim_ascii().parse().ok());
    Some(Vec3::new(next(None)?, next(None)?, next(Some(0.0))?))
        .filter(|point| point.is_finite() && numbers.next().is_none())
}
