//! Reads records of a STEP text, and collects changes to it.

use super::Step;
use ifc_lite_core::{AttributeValue, DecodedEntity, EntityDecoder, IfcSchema};
use ifc_lite_geometry::ProfileProcessor;
use pgbody_geometry::{Affine, Vec3};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::Arc;

pub(super) struct Rewriter<'a> {
    step: &'a Step<'a>,
    pub decoder: EntityDecoder<'a>,
    pub curves: ProfileProcessor,
    /// By where each record begins: where it ends, and its new text.
    replaced: BTreeMap<usize, (usize, String)>,
    added: String,
    last_id: Option<u32>,
}

impl<'a> Rewriter<'a> {
    pub fn new(step: &'a Step<'a>) -> Self {
        let decoder = EntityDecoder::with_arc_index(&*step.text, Arc::clone(&step.index));
        Self {
            step,
            decoder,
            curves: ProfileProcessor::new(IfcSchema::new()),
            replaced: BTreeMap::new(),
            added: String::new(),
            last_id: None,
        }
    }

    pub fn entity(&mut self, id: u32) -> Option<DecodedEntity> {
        self.decoder.decode_by_id(id).ok()
    }

    pub fn follow(&mut self, entity: &DecodedEntity, attribute: usize) -> Option<DecodedEntity> {
        self.entity(entity.get_ref(attribute)?)
    }

    /// The point or direction that an attribute names.
    pub fn vector(&mut self, entity: &DecodedEntity, attribute: usize) -> Option<Vec3> {
        vector(self.follow(entity, attribute)?.get(0)?)
    }

    /// The placement in two or three dimensions that an attribute names, or none at all if it is unset.
    pub fn placement(&mut self, entity: &DecodedEntity, attribute: usize) -> Option<Affine> {
        if entity.get_ref(attribute).is_none() {
            return Some(Affine::IDENTITY);
        }
        let placement = self.follow(entity, attribute)?;
        let (z, x) = match placement.ifc_type.name() {
            "IfcAxis2Placement2D" => (None, self.vector(&placement, 1)),
            _ => (self.vector(&placement, 1), self.vector(&placement, 2)),
        };
        let z = z.unwrap_or(Vec3::Z).try_normalize()?;
        let x = x.unwrap_or(Vec3::X).reject_from_normalized(z).normalize_or(Vec3::Y);
        Some(Affine::from_cols(x, z.cross(x), z, self.vector(&placement, 0)?))
    }

    /// Adds a record such as `IFCPLANE(#7)`, and returns how others name it.
    pub fn add(&mut self, record: &str) -> Option<String> {
        let id = self.last_id.or_else(|| self.step.index.keys().max().copied())?.checked_add(1)?;
        self.last_id = Some(id);
        self.added += &format!("\n#{id}={record};");
        Some(format!("#{id}"))
    }

    pub fn replace(&mut self, id: u32, record: &str) -> Option<()> {
        let &(start, end) = self.step.index.get(&id)?;
        self.replaced.insert(start, (end, format!("#{id}={record};")));
        Some(())
    }

    pub fn replace_attribute(&mut self, id: u32, attribute: usize, value: &str) -> Option<()> {
        let &(start, end) = self.step.index.get(&id)?;
        let record = str::from_utf8(&self.step.text[start..end]).ok()?;
        let [from, to] = *attribute_walls(record).get(attribute..)?.first_chunk()?;
        self.replaced.insert(start, (end, format!("{}{value}{}", &record[..=from], &record[to..])));
        Some(())
    }

    /// The changed text, if anything has changed.
    pub fn finish(mut self) -> Option<Step<'static>> {
        self.replaced.last_entry()?.get_mut().1 += &self.added;
        let (mut text, mut copied) = (Vec::with_capacity(self.step.text.len()), 0);
        for (start, (end, record)) in self.replaced {
            text.extend_from_slice(&self.step.text[copied..start]);
            text.extend_from_slice(record.as_bytes());
            copied = end;
        }
        text.extend_from_slice(&self.step.text[copied..]);
        Some(Step { index: Arc::new(ifc_lite_core::build_entity_index(&text)), text: text.into() })
    }
}

/// The places of a record's outer brackets, and of the commas between its attributes.
fn attribute_walls(record: &str) -> Vec<usize> {
    let (mut walls, mut depth, mut resume) = (Vec::new(), 0, 0);
    for (at, letter) in record.char_indices() {
        let after = |mark: &str| record[at + 1..].find(mark).map_or(usize::MAX, |length| at + 1 + length + mark.len());
        match letter {
            _ if at < resume => {}
            '\'' => resume = after("'"),
            '/' if record[at..].starts_with("/*") => resume = after("*/"),
            '(' | ')' | ',' => {
                depth += i32::from(letter == '(');
                walls.extend((depth == 1).then_some(at));
                depth -= i32::from(letter == ')');
            }
            _ => {}
        }
    }
    walls
}

/// Two or three numbers.
pub(super) fn vector(value: &AttributeValue) -> Option<Vec3> {
    let numbers = value.as_list()?;
    let at = |axis: usize| numbers.get(axis).and_then(AttributeValue::as_float);
    Some(Vec3::new(at(0)?, at(1)?, at(2).unwrap_or(0.0))).filter(|vector| vector.is_finite())
}

/// Items in brackets, as STEP writes a list.
pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("({})", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

/// The first `axes` coordinates of each point.
pub(super) fn coordinates(points: &[Vec3], axes: usize) -> String {
    list(points.iter().map(|point| list((0..axes).map(|axis| format!("{:.15E}", point[axis])))))
}
