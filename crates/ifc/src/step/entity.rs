//! One record, from which the records that it names can be followed. Whatever is missing or of the wrong
//! kind is an error that names the record and its line.

use super::{File, plain};
use ifc_lite_core::{AttributeValue, DecodedEntity, EntityDecoder};
use pgbody_geometry::{Error, ErrorKind, Result, Vec3, host};
use std::cell::RefCell;

/// Ends every loop of references, and keeps the stack small. Chains that real files make long are followed in loops.
const MAX_DEPTH: u32 = 200;

/// Reads records for one thread.
pub(crate) struct Reader<'a> {
    pub file: &'a File,
    decoder: EntityDecoder<'a>,
    /// What could be read in two ways, since `take_doubts` was last called.
    doubts: RefCell<Vec<String>>,
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a File) -> Self {
        Self { file, decoder: EntityDecoder::new(&file.text), doubts: RefCell::default() }
    }

    pub fn take_doubts(&self) -> Vec<String> {
        self.doubts.take()
    }

    pub fn get(&'a self, id: u32) -> Result<Entity<'a>> {
        host::poll();
        let span = self.file.index.get(id).ok_or_else(|| Error::invalid(format!("#{id} does not exist")))?;
        let malformed =
            |_| Error::new(ErrorKind::MalformedText, format!("#{id} is malformed at line {}", self.file.line_of(id)));
        let mut record = match plain::decode(id, &self.file.text[span.clone()]) {
            Some(record) => record,
            None => self.decoder.decode_at_uncached(span.start, span.end).map_err(malformed)?,
        };
        // A record whose number was taken is filed under another.
        record.id = id;
        Ok(Entity { reader: self, record, depth: 0 })
    }

    /// The records of one class that can be read.
    pub fn all(&'a self, class: &str) -> impl Iterator<Item = Entity<'a>> + use<'a> {
        self.file.all(class).iter().filter_map(|&id| self.get(id).ok())
    }
}

#[derive(Clone)]
pub(crate) struct Entity<'a> {
    pub reader: &'a Reader<'a>,
    record: DecodedEntity,
    /// How many references were followed to reach it.
    depth: u32,
}

impl<'a> Entity<'a> {
    pub fn id(&self) -> u32 {
        self.record.id
    }

    pub fn class(&self) -> &str {
        self.record.ifc_type.name()
    }

    /// The file's schema, or else another that knows its class.
    fn schema(&self) -> &str {
        let knows = |schema: &&str| ifc_lite_core::entity_info_for_schema(schema, self.class()).is_some();
        [&self.reader.file.schema, "IFC4X3", "IFC4", "IFC2X3"].into_iter().find(knows).unwrap_or_default()
    }

    pub fn is_a(&self, class: &str) -> bool {
        ifc_lite_core::is_subtype_of_for_schema(self.schema(), self.class(), class)
    }

    pub fn attribute_names(&self) -> &'static [&'static str] {
        ifc_lite_core::attribute_names_for_schema(self.schema(), self.class()).unwrap_or_default()
    }

    pub fn position_of(&self, attribute: &str) -> Option<usize> {
        self.attribute_names().iter().position(|name| *name == attribute)
    }

    pub fn attribute_count(&self) -> usize {
        self.record.attributes.len()
    }

    pub fn label(&self) -> String {
        let file = self.reader.file;
        format!("{} #{} at line {}", self.class(), file.stated_number(self.id()), file.line_of(self.id()))
    }

    pub fn fault(&self, what: impl std::fmt::Display) -> Error {
        Error::invalid(format!("{} {what}", self.label()))
    }

    /// Notes which way it was read, where there were two. That ends in the `problem` of the element being built.
    pub fn doubt(&self, what: impl std::fmt::Display) {
        self.reader.doubts.borrow_mut().push(format!("{} {what}", self.label()));
    }

    /// For the errors of the kernel, which know no place.
    pub fn blame(&self, error: Error) -> Error {
        Error { kind: error.kind, ..self.fault(format_args!("cannot be built: {error}")) }
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        self.fault(format_args!("is no {wanted} that can be built"))
    }

    fn lacks(&self, what: &str, attribute: usize) -> Error {
        self.fault(format_args!("lacks {what} in attribute {}", attribute + 1))
    }

    /// `None` where it is left out. A typed value keeps its type.
    pub fn raw(&self, attribute: usize) -> Option<&AttributeValue> {
        self.record.get(attribute).filter(|value| !matches!(value, AttributeValue::Null | AttributeValue::Derived))
    }

    pub fn value(&self, attribute: usize) -> Option<&AttributeValue> {
        self.raw(attribute).map(AttributeValue::unwrap_typed)
    }

    pub fn list(&self, attribute: usize) -> &[AttributeValue] {
        self.value(attribute).and_then(AttributeValue::as_list).unwrap_or_default()
    }

    pub fn text(&self, attribute: usize) -> Option<String> {
        self.value(attribute)?.as_string().map(|text| text.replace('\0', "")).filter(|text| !text.is_empty())
    }

    pub fn word(&self, attribute: usize) -> Option<&str> {
        self.value(attribute)?.as_enum()
    }

    /// Only a plain false is false.
    pub fn flag(&self, attribute: usize) -> bool {
        !matches!(self.word(attribute), Some("F" | "FALSE"))
    }

    pub fn number_if_any(&self, attribute: usize) -> Option<f64> {
        self.value(attribute)?.as_float().filter(|number| number.is_finite())
    }

    pub fn number(&self, attribute: usize) -> Result<f64> {
        self.number_if_any(attribute).ok_or_else(|| self.lacks("a number", attribute))
    }

    pub fn positive(&self, attribute: usize) -> Result<f64> {
        let number = self.number(attribute)?;
        if number > 0.0 {
            Ok(number)
        } else {
            Err(self.fault(format_args!("has a size of {number} in attribute {}", attribute + 1)))
        }
    }

    pub fn numbers_in(&self, values: &[AttributeValue]) -> Result<Vec<f64>> {
        values.iter().map(|value| self.number_in(value)).collect()
    }

    fn number_in(&self, value: &AttributeValue) -> Result<f64> {
        let number = value.unwrap_typed().as_float().filter(|number| number.is_finite());
        number.ok_or_else(|| self.fault("has something else in a list of numbers"))
    }

    /// Two numbers lie at z = 0.
    pub fn vector_in(&self, values: &[AttributeValue]) -> Result<Vec3> {
        match values {
            [x, y] => Ok(Vec3::new(self.number_in(x)?, self.number_in(y)?, 0.0)),
            [x, y, z] => Ok(Vec3::new(self.number_in(x)?, self.number_in(y)?, self.number_in(z)?)),
            _ => Err(self.fault(format_args!("has {} coordinates", values.len()))),
        }
    }

    /// The numbers of the records that an attribute names, be it one or a list.
    pub fn ids(&self, attribute: usize) -> impl Iterator<Item = u32> + Clone + '_ {
        let values = self.value(attribute).map(|value| value.as_list().unwrap_or(std::slice::from_ref(value)));
        values.unwrap_or_default().iter().filter_map(AttributeValue::as_entity_ref)
    }

    pub fn id_at(&self, attribute: usize) -> Option<u32> {
        self.ids(attribute).next()
    }

    pub fn named(&self, id: u32) -> Result<Self> {
        if self.depth >= MAX_DEPTH {
            return Err(self.fault(format_args!("holds itself, or is nested over {MAX_DEPTH} deep")));
        }
        let entity = self.reader.get(id).map_err(|error| self.fault(format_args!("cannot be followed: {error}")))?;
        Ok(Self { depth: self.depth + 1, ..entity })
    }

    pub fn follow(&self, attribute: usize) -> Result<Self> {
        self.follow_if_any(attribute)?.ok_or_else(|| self.lacks("a reference", attribute))
    }

    pub fn follow_if_any(&self, attribute: usize) -> Result<Option<Self>> {
        self.id_at(attribute).map(|id| self.named(id)).transpose()
    }

    pub fn follow_all(&self, attribute: usize) -> impl Iterator<Item = Result<Self>> + '_ {
        self.ids(attribute).map(|id| self.named(id))
    }

    /// The next link of a chain whose length the caller limits.
    pub fn follow_chain(&self, attribute: usize) -> Result<Option<Self>> {
        Ok(self.follow_if_any(attribute)?.map(|next| Self { depth: self.depth, ..next }))
    }

    /// The Cartesian point of that number.
    pub fn point_named(&self, id: u32) -> Result<Vec3> {
        host::poll();
        match self.reader.file.plain_point(id) {
            Some(point) => Ok(point),
            None => self.named(id).and_then(|point| match point.class() {
                "IfcCartesianPoint" => point.vector_in(point.list(0)),
                _ => Err(point.unexpected("point")),
            }),
        }
    }

    pub fn point(&self, attribute: usize) -> Result<Vec3> {
        self.point_named(self.id_at(attribute).ok_or_else(|| self.lacks("a point", attribute))?)
    }

    pub fn points(&self, attribute: usize) -> Result<Vec<Vec3>> {
        self.ids(attribute).map(|id| self.point_named(id)).collect()
    }

    /// The points of the list that an attribute names.
    pub fn point_list(&self, attribute: usize) -> Result<Vec<Vec3>> {
        if let Some(points) = self.id_at(attribute).and_then(|id| self.reader.file.plain_point_list(id)) {
            return Ok(points);
        }
        let points = self.follow(attribute)?;
        points.list(0).iter().map(|point| points.vector_in(point.as_list().unwrap_or_default())).collect()
    }

    /// The items at these places, which are counted from 1.
    pub fn pick<T: Copy>(&self, places: &AttributeValue, items: &[T]) -> Result<Vec<T>> {
        let item = |place: &AttributeValue| {
            let place = place.unwrap_typed().as_int().unwrap_or(0);
            let item = usize::try_from(place).ok().and_then(|place| items.get(place.checked_sub(1)?));
            item.copied().ok_or_else(|| self.fault(format_args!("names point {place} of {}", items.len())))
        };
        places.unwrap_typed().as_list().unwrap_or_default().iter().map(item).collect()
    }

    /// Of length 1.
    pub fn direction_if_any(&self, attribute: usize) -> Result<Option<Vec3>> {
        let unit = |way: Self| way.vector_in(way.list(0))?.try_normalize().ok_or_else(|| way.fault("has no length"));
        self.follow_if_any(attribute)?.map(unit).transpose()
    }

    pub fn direction(&self, attribute: usize) -> Result<Vec3> {
        self.direction_if_any(attribute)?.ok_or_else(|| self.lacks("a direction", attribute))
    }
}
