//! Copies of records, with an offset taken from their coordinates.

use super::frames::{Layout, frame_of, layout_of};
use crate::catalog::references;
use crate::restate::representations::is_undrawn;
use crate::restate::rewriter::{Rewriter, list, numbers, vector};
use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use ifc_lite_geometry::{GeometryRouter, TessellationQuality};
use pgbody_geometry::{Aabb, Vec3};
use rustc_hash::FxHashMap;

/// In metres. Up to here, single precision is off by under a tenth of the default tolerance.
const NEAR: f64 = 256.0;
/// In metres. A coordinate beyond this is damage, and as a placement it would spoil the other products.
const FARTHEST: f64 = 1e9;
/// In metres. Over this distance, single precision is off by more than the default tolerance.
const WIDEST: f64 = 2048.0;
/// More than the longest chain of clippings. A damaged file may loop.
const MAX_DEPTH: usize = 400;

pub(super) struct Mover<'a, 'b> {
    rewriter: &'b mut Rewriter<'a>,
    router: GeometryRouter,
    metres: f64,
    depth: usize,
    landmarks: FxHashMap<u32, Option<Vec3>>,
    done: FxHashMap<(u32, [u64; 3]), Option<u32>>,
}

impl<'a, 'b> Mover<'a, 'b> {
    pub fn new(rewriter: &'b mut Rewriter<'a>) -> Self {
        let metres = rewriter.decoder.length_unit_scale();
        let (landmarks, done) = Default::default();
        Self { rewriter, router: GeometryRouter::with_scale(1.0), metres, depth: 0, landmarks, done }
    }

    /// Of each record that has been copied, its copies.
    pub fn into_copies(self) -> FxHashMap<u32, Vec<u32>> {
        let mut copies: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        for ((id, _), copy) in self.done {
            if let Some(copy) = copy.filter(|&copy| copy != id) {
                copies.entry(id).or_default().push(copy);
            }
        }
        copies
    }

    /// What would bring the record near its origin: zero on each axis on which it is near already.
    pub fn offset_of(&mut self, id: u32) -> Vec3 {
        self.landmark(id)
            .unwrap_or_default()
            .map(|along| if along.abs() * self.metres > NEAR { along.round() } else { 0.0 })
    }

    pub fn is_on_earth(&self, offset: Vec3) -> bool {
        offset.length() * self.metres < FARTHEST
    }

    /// Whether the shape has items so far apart that no one origin suits them all.
    pub fn is_scattered(&mut self, shape: u32) -> bool {
        let representations = self.rewriter.glance(shape).map(|shape| references(&shape, 2)).unwrap_or_default();
        let drawn = representations.iter().filter_map(|&id| self.rewriter.glance(id)).filter(|one| !is_undrawn(one));
        let items: Vec<u32> = drawn.flat_map(|representation| references(&representation, 3)).collect();
        let landmarks: Vec<Vec3> = items.into_iter().filter_map(|item| self.landmark(item)).collect();
        Aabb::of(&landmarks).size().max_element() * self.metres > WIDEST
    }

    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let result = if self.depth <= MAX_DEPTH { work(self) } else { None };
        self.depth -= 1;
        result
    }

    /// A point on what the record describes, or close by.
    fn landmark(&mut self, id: u32) -> Option<Vec3> {
        if let Some(&known) = self.landmarks.get(&id) {
            return known;
        }
        let found = self.deeper(|mover| mover.find_landmark(id));
        self.landmarks.insert(id, found);
        found
    }

    fn find_landmark(&mut self, id: u32) -> Option<Vec3> {
        let entity = self.rewriter.glance(id)?;
        let is = |class: IfcType| entity.ifc_type.is_subtype_of(class);
        // The center of an arc may lie far from it, so curves are drawn.
        if is(IfcType::IfcCompositeCurve) || is(IfcType::IfcTrimmedCurve) {
            let Rewriter { curves, decoder, .. } = self.rewriter;
            let points = curves.get_directrix_points(&entity, decoder, None, None, TessellationQuality::Medium).ok()?;
            return points.first().map(|point| Vec3::new(point.x, point.y, point.z));
        }
        match layout_of(&entity) {
            _ if is_undrawn(&entity) => None,
            _ if is(IfcType::IfcCartesianPoint) => vector(entity.get(0)?),
            // A point that no face uses is likeliest at either end.
            _ if is(IfcType::IfcCartesianPointList) => {
                entity.get(0)?.as_list().and_then(|all| vector(all.get(all.len() / 2)?))
            }
            Layout::Framed { frame, inner, .. } => {
                let inside = parts(&entity, inner).first().and_then(|&part| self.landmark(part)).unwrap_or_default();
                Some(frame_of(self.rewriter, &self.router, &entity, frame)?.transform_point3(inside))
            }
            Layout::Holder(attributes) => self.first_landmark(parts(&entity, attributes)),
            Layout::Plain | Layout::Fixed => self.first_landmark(parts(&entity, &all_attributes(&entity))),
        }
    }

    fn first_landmark(&mut self, ids: Vec<u32>) -> Option<Vec3> {
        ids.into_iter().find_map(|id| self.landmark(id))
    }

    /// The record itself if nothing in it has to move, and `None` if something cannot.
    pub fn moved(&mut self, id: u32, offset: Vec3) -> Option<u32> {
        // Adding zero makes -0 and 0 one key.
        let key = (id, offset.to_array().map(|along| (along + 0.0).to_bits()));
        if let Some(&known) = self.done.get(&key) {
            return known;
        }
        // Until it is done, so that a loop ends.
        self.done.insert(key, None);
        let copy = self.deeper(|mover| mover.copy(id, offset));
        self.done.insert(key, copy);
        copy
    }

    fn copy(&mut self, id: u32, offset: Vec3) -> Option<u32> {
        // The tessellator reports what is missing.
        let Some(entity) = self.rewriter.glance(id) else { return Some(id) };
        let is = |class: IfcType| entity.ifc_type.is_subtype_of(class);
        let is_still = offset == Vec3::ZERO;
        let changes = match layout_of(&entity) {
            Layout::Plain | Layout::Fixed if is_still => Vec::new(),
            Layout::Fixed => return None,
            _ if is(IfcType::IfcCartesianPoint) => vec![(0, moved_point(entity.get(0)?, offset)?)],
            _ if is(IfcType::IfcCartesianPointList) => {
                let points = entity.get(0)?.as_list()?.iter().map(|point| moved_point(point, offset));
                vec![(0, list(points.collect::<Option<Vec<_>>>()?))]
            }
            _ if is_undrawn(&entity) => Vec::new(),
            Layout::Plain => self.changes(&entity, &all_attributes(&entity), offset)?,
            Layout::Holder(attributes) => self.changes(&entity, attributes, offset)?,
            Layout::Framed { frame, inner, outer } => {
                let inner_offset = parts(&entity, inner).first().map_or(Vec3::ZERO, |&part| self.offset_of(part));
                let mut changes =
                    [self.changes(&entity, inner, inner_offset)?, self.changes(&entity, outer, offset)?].concat();
                if !is_still || inner_offset != Vec3::ZERO {
                    let carried =
                        frame_of(self.rewriter, &self.router, &entity, frame)?.transform_vector3(inner_offset);
                    changes.extend(self.moved_frame(&entity, frame, offset - carried)?);
                }
                changes
            }
        };
        if changes.is_empty() {
            return Some(id);
        }
        let record = self.rewriter.record_with(id, &changes)?;
        self.rewriter.add_numbered(&record)
    }

    fn moved_frame(&mut self, entity: &DecodedEntity, frame: usize, offset: Vec3) -> Option<Vec<(usize, String)>> {
        if entity.get_ref(frame).is_some() {
            return self.changes(entity, &[frame], offset);
        }
        let axes = if entity.ifc_type.is_subtype_of(IfcType::IfcProfileDef) { 2 } else { 3 };
        Some(vec![(frame, self.rewriter.add_placement(-offset, axes)?)])
    }

    /// The new texts of those of the attributes that name something which moves.
    fn changes(&mut self, entity: &DecodedEntity, attributes: &[usize], offset: Vec3) -> Option<Vec<(usize, String)>> {
        let mut changes = Vec::new();
        for &attribute in attributes.iter().filter(|&&attribute| entity.get(attribute).is_some_and(names_records)) {
            let old = self.rewriter.attribute_text(entity.id, attribute)?;
            let mut pieces = old.split('#');
            let mut new = pieces.next()?.to_owned();
            for piece in pieces {
                let (digits, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
                new += &format!("#{}{rest}", self.moved(digits.parse().ok()?, offset)?);
            }
            changes.extend((new != old).then_some((attribute, new)));
        }
        Some(changes)
    }
}

fn all_attributes(entity: &DecodedEntity) -> Vec<usize> {
    (0..entity.attributes.len()).collect()
}

fn parts(entity: &DecodedEntity, attributes: &[usize]) -> Vec<u32> {
    attributes.iter().flat_map(|&attribute| references(entity, attribute)).collect()
}

fn names_records(value: &AttributeValue) -> bool {
    value.as_entity_ref().is_some() || value.as_list().is_some_and(|items| items.iter().any(names_records))
}

/// A point in the plane cannot leave it.
fn moved_point(point: &AttributeValue, offset: Vec3) -> Option<String> {
    let axes = point.as_list()?.len().min(3);
    (axes == 3 || offset.z == 0.0).then_some(numbers(vector(point)? - offset, axes))
}
