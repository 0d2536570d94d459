//! Values as parameters in binary form. Many rows go as an array for each column, which the server need not parse.

use std::borrow::Cow;
use uuid::Uuid;

const BYTEA: libpq::Oid = 17;
const BIGINT: libpq::Oid = 20;
const TEXT: libpq::Oid = 25;
const TID: libpq::Oid = 27;
const FLOAT: libpq::Oid = 701;
const BYTEA_ARRAY: libpq::Oid = 1001;
const TEXT_ARRAY: libpq::Oid = 1009;
const TID_ARRAY: libpq::Oid = 1010;
const BIGINT_ARRAY: libpq::Oid = 1016;
const FLOAT_ARRAY: libpq::Oid = 1022;
const UUID: libpq::Oid = 2950;
const UUID_ARRAY: libpq::Oid = 2951;
const JSONB: libpq::Oid = 3802;
const JSONB_VERSION: u8 = 1;

pub struct Parameter<'a> {
    pub(crate) sql_type: libpq::Oid,
    pub(crate) bytes: Cow<'a, [u8]>,
}

impl<'a> Parameter<'a> {
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        let bytes = match text.into() {
            Cow::Borrowed(text) => text.as_bytes().into(),
            Cow::Owned(text) => text.into_bytes().into(),
        };
        Self { sql_type: TEXT, bytes }
    }

    pub fn jsonb(json: &str) -> Self {
        Self { sql_type: JSONB, bytes: [&[JSONB_VERSION], json.as_bytes()].concat().into() }
    }

    pub fn bytes(bytes: &'a [u8]) -> Self {
        Self { sql_type: BYTEA, bytes: bytes.into() }
    }

    pub fn byte_strings<'b>(items: impl ExactSizeIterator<Item = &'b [u8]>) -> Self {
        Self::array([BYTEA_ARRAY, BYTEA], &[items.len()], items.map(Some))
    }

    pub fn texts(items: impl ExactSizeIterator<Item = Option<impl AsRef<[u8]>>>) -> Self {
        Self::array([TEXT_ARRAY, TEXT], &[items.len()], items)
    }

    pub fn bigints(items: impl ExactSizeIterator<Item = Option<i64>>) -> Self {
        Self::array([BIGINT_ARRAY, BIGINT], &[items.len()], items.map(|item| item.map(i64::to_be_bytes)))
    }

    /// The server would parse the text of a list again for each row that a condition tests.
    pub fn ids(ids: impl Iterator<Item = i64>) -> Self {
        Self::bigints(ids.map(Some).collect::<Vec<_>>().into_iter())
    }

    pub fn uuids(items: &[Uuid]) -> Self {
        Self::array([UUID_ARRAY, UUID], &[items.len()], items.iter().map(Some))
    }

    /// A `tid[]`.
    pub fn places(items: impl ExactSizeIterator<Item = [u8; 6]>) -> Self {
        Self::array([TID_ARRAY, TID], &[items.len()], items.map(Some))
    }

    pub fn floats(items: impl ExactSizeIterator<Item = Option<f64>>) -> Self {
        Self::array([FLOAT_ARRAY, FLOAT], &[items.len()], items.map(|item| item.map(f64::to_be_bytes)))
    }

    /// A `float8[][]`.
    pub fn float_rows<const WIDTH: usize>(rows: &[[f64; WIDTH]]) -> Self {
        let items = rows.as_flattened().iter().map(|item| Some(item.to_be_bytes()));
        Self::array([FLOAT_ARRAY, FLOAT], &[rows.len(), WIDTH], items)
    }

    fn array(
        [sql_type, item_type]: [libpq::Oid; 2],
        sizes: &[usize],
        items: impl Iterator<Item = Option<impl AsRef<[u8]>>>,
    ) -> Self {
        // The server looks for NULLs itself, whatever the second word says.
        let head =
            [sizes.len() as u32, 0, item_type].into_iter().chain(sizes.iter().flat_map(|&size| [size as u32, 1]));
        let mut bytes: Vec<u8> = head.flat_map(u32::to_be_bytes).collect();
        for item in items {
            let item = item.as_ref().map(AsRef::as_ref);
            bytes.extend(item.map_or(-1, |item| item.len() as i32).to_be_bytes());
            bytes.extend_from_slice(item.unwrap_or_default());
        }
        Self { sql_type, bytes: bytes.into() }
    }
}

/// Those of an array in binary form that are not NULL.
pub fn items_of(array: &[u8]) -> Option<impl Iterator<Item = &[u8]>> {
    // Three words, and two for each dimension.
    let dimensions = u32::from_be_bytes(*array.first_chunk()?) as usize;
    let mut rest = array.get(12 + 8 * dimensions..)?;
    let next = move || {
        let (length, after) = rest.split_first_chunk()?;
        let length = usize::try_from(i32::from_be_bytes(*length)).ok();
        let item;
        (item, rest) = after.split_at_checked(length.unwrap_or(0))?;
        Some(length.map(|_| item))
    };
    Some(std::iter::from_fn(next).flatten())
}

/// The text of a `text[]`.
pub fn text_list(items: &[String]) -> String {
    let mut list = String::from("{");
    for item in items {
        list.push_str(if list.len() > 1 { ",\"" } else { "\"" });
        for letter in item.chars() {
            if letter == '"' || letter == '\\' {
                list.push('\\');
            }
            list.push(letter);
        }
        list.push('"');
    }
    list + "}"
}

/// Rows that a statement reads from its parameters.
#[derive(Default)]
pub struct RowSource<'a> {
    pub parameters: Vec<Parameter<'a>>,
    columns: Vec<String>,
}

impl<'a> RowSource<'a> {
    /// One that is the same for all rows. Returns how the statement names it.
    pub fn constant(&mut self, value: Parameter<'a>) -> String {
        self.parameters.push(value);
        format!("${}", self.parameters.len())
    }

    /// An array with an item for each row. Returns how the statement names that item.
    pub fn column(&mut self, array: Parameter<'a>) -> String {
        let (array, number) = (self.constant(array), self.columns.len());
        self.columns.push(format!("unnest({array}) AS c{number}"));
        format!("r.c{number}")
    }

    /// For a FROM clause. In a select list, `unnest` does not store its rows first.
    pub fn sql(&self) -> String {
        format!("(SELECT {}) r", self.columns.join(", "))
    }
}
