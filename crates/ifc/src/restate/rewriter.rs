//! Reads records of a STEP text, and collects changes to it.

use super::Step;
use ifc_lite_core::{AttributeValue, DecodedEntity, EntityDecoder, IfcSchema};
use ifc_lite_geometry::ProfileProcessor;
use ifc_lite_geometry::placement::Axis2Placement;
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
    last_added: Option<u32>,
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
            last_added: None,
        }
    }

    pub fn text(&self) -> &'a [u8] {
        &self.step.text
    }

    pub fn entity(&mut self, id: u32) -> Option<DecodedEntity> {
        self.decoder.decode_by_id(id).ok()
    }

    /// For a record that will not be read again.
    pub fn glance(&self, id: u32) -> Option<DecodedEntity> {
        let &(start, end) = self.step.index.get(&id)?;
        self.decoder.decode_at_uncached(start, end).ok()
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
        let placement = Axis2Placement::read_id(entity.get_ref(attribute)?, &mut self.decoder).ok()?;
        Some(affine(placement.matrix().as_slice()))
    }

    /// The operator in two dimensions that an attribute names.
    pub fn flat_operator(&mut self, entity: &DecodedEntity, attribute: usize) -> Option<Affine> {
        let operator = self.follow(entity, attribute)?;
        let second = self.vector(&operator, 1);
        let x = self.vector(&operator, 0).or(second.map(|y| y.cross(Vec3::Z))).unwrap_or(Vec3::X).try_normalize()?;
        let left = Vec3::Z.cross(x);
        let y = if second.is_some_and(|y| y.dot(left) < 0.0) { -left } else { left };
        let scale = operator.get_float(3).unwrap_or(1.0);
        let y = y * operator.get_float(4).unwrap_or(scale);
        Some(Affine::from_cols(x * scale, y, Vec3::Z, self.vector(&operator, 2)?))
    }

    /// Adds a record such as `IFCPLANE(#7)`, and returns how others name it.
    pub fn add(&mut self, record: &str) -> Option<String> {
        self.add_numbered(record).map(|id| format!("#{id}"))
    }

    /// A placement in two or three dimensions that moves and does not turn.
    pub fn add_placement(&mut self, origin: Vec3, axes: usize) -> Option<String> {
        let origin = self.add(&format!("IFCCARTESIANPOINT({})", numbers(origin, axes)))?;
        self.add(&format!("IFCAXIS2PLACEMENT{axes}D({origin}{})", ",$".repeat(axes - 1)))
    }

    pub fn add_numbered(&mut self, record: &str) -> Option<u32> {
        let mut id = self.last_added.or_else(|| self.step.index.keys().max().copied())?;
        loop {
            id = id.checked_add(1).unwrap_or(1);
            if !self.step.index.contains_key(&id) {
                break;
            }
        }
        self.last_added = Some(id);
        self.added += &format!("\n#{id}={record};");
        Some(id)
    }

    pub fn replace(&mut self, id: u32, record: &str) -> Option<()> {
        let &(start, end) = self.step.index.get(&id)?;
        self.replaced.insert(start, (end, format!("#{id}={record};")));
        Some(())
    }

    pub fn replace_attributes(&mut self, id: u32, values: &[(usize, String)]) -> Option<()> {
        let record = self.record_with(id, values)?;
        self.replace(id, &record)
    }

    /// A record's keyword, and the texts of its attributes.
    pub fn split(&self, id: u32) -> Option<(&'a str, Vec<&'a str>)> {
        let &(start, end) = self.step.index.get(&id)?;
        let (_, record) = str::from_utf8(&self.text()[start..end]).ok()?.split_once('=')?;
        let walls = attribute_walls(record);
        Some((&record[..*walls.first()?], walls.windows(2).map(|pair| &record[pair[0] + 1..pair[1]]).collect()))
    }

    pub fn attribute_text(&self, id: u32, attribute: usize) -> Option<&'a str> {
        self.split(id)?.1.get(attribute).copied()
    }

    /// A record's text, such as `IFCPLANE(#7)`, with other values for some attributes.
    pub fn record_with(&self, id: u32, values: &[(usize, String)]) -> Option<String> {
        let (keyword, mut attributes) = self.split(id)?;
        for (attribute, value) in values {
            *attributes.get_mut(*attribute)? = value;
        }
        Some(format!("{keyword}{}", list(attributes)))
    }

    /// The changed text, if anything has changed.
    pub fn finish(mut self) -> Option<Step<'static>> {
        if self.replaced.is_empty() && self.added.is_empty() {
            return None;
        }
        let end = self.step.index.values().map(|&(_, end)| end).max()?;
        self.replaced.insert(end, (end, self.added));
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
    let (mut walls, mut depth, mut is_quoted) = (Vec::new(), 0, false);
    for (at, letter) in record.char_indices() {
        match letter {
            '\'' => is_quoted = !is_quoted,
            _ if is_quoted => {}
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

/// From a matrix of four by four, column after column.
pub(super) fn affine(matrix: &[f64]) -> Affine {
    let [x, y, z, origin] = [0, 4, 8, 12].map(|start| Vec3::from_slice(&matrix[start..]));
    Affine::from_cols(x, y, z, origin)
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

/// The first `axes` coordinates of a point.
pub(super) fn numbers(point: Vec3, axes: usize) -> String {
    list((0..axes).map(|axis| format!("{:.15E}", point[axis])))
}

pub(super) fn coordinates(points: &[Vec3], axes: usize) -> String {
    list(points.iter().map(|&point| numbers(point, axes)))
}
