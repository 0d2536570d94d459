//! The items of a representation, among them those that are made of other items.

use super::cuts::{Tool, cut};
use super::half_spaces::{self, is_half_space};
use super::looks::Looks;
use super::part::{Part, Shape};
use crate::drawing::Drawing;
use crate::placements::axes::{greatest_scale, operator, position};
use crate::solids;
use crate::step::Entity;
use pgbody_geometry::boolean::Operation;
use pgbody_geometry::{Aabb, MAX_FACETS, Result, host};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Mutex;

/// Lights, curves, points and notes, which some programs put beside the solids of a body.
const WITHOUT_EXTENT: [&str; 12] = [
    "LightSource",
    "Curve",
    "Line",
    "Polyline",
    "Circle",
    "Ellipse",
    "Point",
    "PointList",
    "Text",
    "Annotation",
    "Vertex",
    "Edge",
];

/// Draws items for all threads.
pub(super) struct Items<'a> {
    pub looks: &'a Looks,
    /// The representation maps so far, by number, by scale and by whether they are voids.
    pub sources: Mutex<FxHashMap<(u32, u32, bool), Shape>>,
}

impl Items<'_> {
    /// As many of the items of a representation or a set as can be built.
    pub fn all(&self, holder: &Entity<'_>, attribute: usize, drawing: &Drawing) -> Result<Shape> {
        let (mut shape, mut facets) = (Shape::default(), 0);
        for item in holder.follow_all(attribute) {
            let own = item.and_then(|item| self.draw(&item, drawing));
            facets += own.as_ref().map_or(0, Shape::facet_count);
            if facets > MAX_FACETS {
                return Err(holder.fault(format_args!("has over {MAX_FACETS} facets")));
            }
            shape.absorb(own);
        }
        self.looks.dress(holder.id(), &mut shape);
        Ok(shape)
    }

    fn draw(&self, item: &Entity<'_>, drawing: &Drawing) -> Result<Shape> {
        let mut shape = match item.class() {
            "IfcMappedItem" => self.mapped(item, drawing)?,
            "IfcCsgSolid" => self.draw(&item.follow(0)?, drawing)?,
            _ if is_boolean(item) => self.boolean(item, None, drawing)?,
            "IfcGeometricSet" | "IfcGeometricCurveSet" => self.all(item, 0, drawing)?,
            class if has_no_extent(class) => Shape::default(),
            _ => {
                let drawn = solids::draw(item, drawing)?;
                let parts = drawn
                    .runs
                    .into_iter()
                    .filter(|facets| !facets.is_empty())
                    .map(|facets| Part::new(facets, drawn.is_clean));
                let mut shape = Shape::of(parts.collect());
                for fault in drawn.faults {
                    shape.note(fault);
                }
                if shape.parts.is_empty() && shape.faults.is_empty() {
                    shape.note(item.fault("has no faces"));
                }
                shape
            }
        };
        for doubt in item.reader.take_doubts() {
            shape.note(doubt);
        }
        self.looks.dress(item.id(), &mut shape);
        self.looks.dress_by_faces(item, &mut shape);
        Ok(shape)
    }

    fn mapped(&self, item: &Entity<'_>, drawing: &Drawing) -> Result<Shape> {
        let source = item.follow(0)?;
        if super::representations::is_clearance(&source.follow(1)?) {
            return Ok(Shape::default());
        }
        let map = item.follow_if_any(1)?.map(|target| operator(&target)).transpose()?.unwrap_or_default()
            * position(&source, 0)?;
        let drawing = drawing.before_scaling(greatest_scale(&map));
        let key = (source.id(), (drawing.metres as f32).to_bits(), drawing.is_void);
        let sources = || self.sources.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let known = sources().get(&key).cloned();
        let shape = match known {
            Some(shape) => shape,
            None => {
                let shape = self.all(&source.follow(1)?, 3, &drawing)?;
                sources().entry(key).or_insert(shape).clone()
            }
        };
        for _ in &shape.parts {
            host::poll();
        }
        Ok(shape.mapped(&map))
    }

    /// An operand of which only the part in `around` matters. That gives half-spaces a size.
    fn operand(&self, item: &Entity<'_>, around: Option<&Aabb>, drawing: &Drawing) -> Result<Shape> {
        match around {
            Some(bounds) if is_half_space(item) && bounds.is_empty() => Ok(Shape::default()),
            Some(bounds) if is_half_space(item) => Ok(Shape::of(half_spaces::within(item, bounds, drawing)?)),
            Some(_) if is_boolean(item) => self.boolean(item, around, drawing),
            _ => self.draw(item, drawing),
        }
    }

    /// A chain of results, each the first operand of the next, is worked off in one cut where its operator stays the same.
    fn boolean(&self, result: &Entity<'_>, around: Option<&Aabb>, drawing: &Drawing) -> Result<Shape> {
        let (mut chain, mut seen, mut base) = (Vec::new(), FxHashSet::default(), result.clone());
        while is_boolean(&base) {
            let first = base.follow_chain(1)?.filter(|_| seen.insert(base.id()));
            let first = first.ok_or_else(|| base.fault("has no first operand, or is its own"))?;
            chain.push(std::mem::replace(&mut base, first));
        }
        chain.reverse();
        // A half-space has no size of its own, so it takes that of the other operand.
        let other = chain
            .first()
            .filter(|first| around.is_none() && is_half_space(&base) && first.word(0) == Some("INTERSECTION"));
        let size = other.map(|first| self.draw(&first.follow(2)?, drawing)).transpose()?.map(|other| other.bounds());
        let mut shape = self.operand(&base, around.or(size.as_ref()), drawing)?;
        for steps in chain.chunk_by(|a, b| a.word(0) == b.word(0) && a.word(0) != Some("INTERSECTION")) {
            let (operation, drawing) = match steps[0].word(0) {
                Some("DIFFERENCE") => (Operation::Subtract, drawing.inverted()),
                Some("INTERSECTION") => (Operation::Clip, *drawing),
                Some("UNION") => (Operation::Unite, *drawing),
                _ => return Err(steps[0].fault("has no operator")),
            };
            let (bounds, mut tools) = (shape.bounds(), Vec::new());
            let mut facets = shape.facet_count();
            for step in steps {
                let around = if operation == Operation::Unite { around } else { Some(&bounds) };
                let operand = step.follow(2).and_then(|operand| self.operand(&operand, around, &drawing));
                facets += operand.as_ref().map_or(0, Shape::facet_count);
                if facets > MAX_FACETS {
                    return Err(step.fault(format_args!("has over {MAX_FACETS} facets")));
                }
                tools.push(Tool {
                    parts: shape.parts_of(operand),
                    name: format!("the second operand of {}", step.label()),
                });
            }
            match operation {
                Operation::Unite => shape.parts.extend(tools.into_iter().flat_map(|tool| tool.parts)),
                _ => cut(&mut shape, operation, &tools, &drawing),
            }
        }
        if shape.parts.is_empty() && shape.faults.is_empty() {
            shape.is_consumed = true;
        }
        Ok(shape)
    }
}

fn is_boolean(item: &Entity<'_>) -> bool {
    matches!(item.class(), "IfcBooleanResult" | "IfcBooleanClippingResult")
}

fn has_no_extent(class: &str) -> bool {
    let is_named = |word: &&str| class.ends_with(*word) || class.starts_with(&format!("Ifc{word}"));
    class == "IfcBoundingBox"
        || !class.contains("Bounded")
            && (WITHOUT_EXTENT.iter().any(is_named) || class.contains("SplineCurve") || class.contains("PointList"))
}
