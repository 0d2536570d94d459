//! What each product and group becomes: an element, an object, or a remark in the summary.

use crate::catalog::{Catalog, Product, lineage};
use crate::meaning::{Meaning, Recent};
use crate::model::Element;
use crate::notes::Remark;
use crate::placements::object::Placements;
use crate::shapes::Shapes;
use crate::step::{Entity, Namesakes, Reader};
use pgbody_geometry::{Affine, Result, Vec3};

const OBJECT_PLACEMENT: usize = 5;
const REPRESENTATION: usize = 6;
/// The attributes of a grid that list its axes.
const AXIS_ROWS: [(usize, &str); 3] = [(7, "U"), (8, "V"), (9, "W")];

pub(crate) struct Outcome {
    /// The number of its record.
    pub id: u32,
    pub element: Box<Element>,
    pub remark: Option<Remark>,
}

impl Outcome {
    pub fn is_object(&self) -> bool {
        self.remark == Some(Remark::Object)
    }

    pub fn is_kept(&self) -> bool {
        self.is_object() || !self.element.shape.mesh.is_empty()
    }
}

pub(crate) struct Products<'a> {
    pub catalog: &'a Catalog,
    pub shapes: &'a Shapes<'a>,
    pub meaning: &'a Meaning<'a>,
    pub namesakes: &'a Namesakes,
    pub metres: f64,
}

fn named(entity: &Entity<'_>, product: &Product) -> Box<Element> {
    Box::new(Element {
        global_id: entity.text(0),
        name: entity.text(2),
        is_a: product.is_a.clone(),
        ..Element::default()
    })
}

impl Products<'_> {
    pub fn product(
        &self,
        product: &Product,
        reader: &Reader<'_>,
        placements: &mut Placements,
        recent: &mut Recent,
    ) -> Result<Outcome> {
        let entity = product.entity(reader)?;
        let mut outcome = Outcome { id: product.id, element: named(&entity, product), remark: None };
        let (element, mut layer_color) = (&mut outcome.element, None);
        outcome.remark = if product.is("IfcFeatureElementSubtraction") {
            match self.shapes.void(&entity, placements) {
                Ok(shape) => element.shape = shape,
                Err(error) => element.problem = Some(error.message),
            }
            Some(Remark::Object)
        } else if product.is("IfcStructuralItem") || product.is("IfcStructuralActivity") {
            Some(Remark::Analysis)
        } else if product.is_a.len() == 1 {
            let line = reader.file.line_of(product.id);
            element.problem = Some(format!("no schema knows the class of #{} at line {line}", product.id));
            Some(Remark::Unreadable)
        } else {
            self.build(product, &entity, element, &mut layer_color, placements)
        };
        if outcome.is_kept() {
            let element = &mut outcome.element;
            self.meaning.describe(&entity, element, recent);
            element.color = element.color.or(layer_color).filter(|_| !element.shape.mesh.is_empty());
            element.placement = self.placement(&entity, element, placements);
        }
        Ok(outcome)
    }

    /// Gives an element its body, and tells what there is to say about that.
    fn build(
        &self,
        product: &Product,
        entity: &Entity<'_>,
        element: &mut Element,
        layer_color: &mut Option<[u8; 4]>,
        placements: &mut Placements,
    ) -> Option<Remark> {
        let is_conduit = product.is("IfcFlowSegment") || product.is("IfcFlowFitting");
        let openings = self.catalog.openings_of(product.id);
        let mut built = self.shapes.build(entity, &openings, is_conduit, placements);
        if let Some(fault) = self.namesakes.fault_of(entity.reader.file, [product.id].into_iter().chain(openings))
            && (entity.id_at(REPRESENTATION).is_some() || product.is("IfcElement"))
        {
            built.faults.insert(0, fault);
        }
        let more = if built.faults.len() > 1 { "; and more" } else { "" };
        element.problem = built.faults.first().map(|fault| format!("{fault}{more}"));
        let is_whole = product.is("IfcElement") && self.catalog.has_parts(product.id);
        let remark = match (built.shape.mesh.is_empty(), built.faults.is_empty()) {
            (false, true) => built.got_ends.then_some(Remark::GotEnds),
            (false, false) => Some(Remark::Incomplete),
            (true, false) => Some(Remark::Unreadable),
            (true, true) if built.is_consumed => Some(Remark::Consumed),
            (true, true) if is_whole || element.is_place() => Some(Remark::Object),
            (true, true) if product.is("IfcElement") && !product.is("IfcVirtualElement") => Some(Remark::Missing),
            (true, true) => Some(Remark::Shapeless),
        };
        if !built.shape.mesh.is_empty() {
            (element.shape, element.layer, element.color) = (built.shape, built.layer, built.color);
            *layer_color = built.layer_color;
        }
        remark
    }

    /// A body without one is drawn in the project's axes, and a storey without one lies at its elevation.
    fn placement(&self, entity: &Entity<'_>, element: &Element, placements: &mut Placements) -> Option<Affine> {
        if entity.id_at(OBJECT_PLACEMENT).is_some() || !element.shape.mesh.is_empty() {
            let origin = self.meaning.former_origin(entity.id()).map_or(Vec3::ZERO, Vec3::from);
            return Some(self.shapes.placement(entity, placements)? * Affine::from_translation(origin))
                .filter(Affine::is_finite);
        }
        let elevation = entity.number_if_any(entity.position_of("Elevation")?)? * self.metres;
        let building = self.catalog.with_wholes(entity.id()).nth(1).and_then(|id| entity.reader.get(id).ok());
        let ground = self.shapes.placement(building.as_ref().unwrap_or(entity), placements)?;
        Some(ground * Affine::from_translation(Vec3::Z * elevation)).filter(Affine::is_finite)
    }

    pub fn groups(&self, reader: &Reader<'_>) -> Vec<Outcome> {
        let (mut outcomes, mut recent) = (Vec::new(), Recent::default());
        for group in &self.catalog.groups {
            let Ok(entity) = group.entity(reader) else { continue };
            let mut element = named(&entity, group);
            self.meaning.describe(&entity, &mut element, &mut recent);
            // Some files put circuits in storeys, which the schema forbids.
            element.storey = None;
            outcomes.push(Outcome { id: group.id, element, remark: Some(Remark::Object) });
        }
        outcomes
    }

    /// An axis has the name, storey and placement of its grid beside its own label, and its row as its tag.
    pub fn axes(&self, reader: &Reader<'_>) -> Vec<Outcome> {
        let (mut outcomes, mut placements) = (Vec::new(), Placements::default());
        for grid in reader.all("IfcGrid") {
            let Some(placement) = self.shapes.placement(&grid, &mut placements) else { continue };
            for (attribute, row) in AXIS_ROWS {
                for axis in grid.follow_all(attribute).flatten() {
                    let line = self.shapes.axis(&axis, &placement);
                    let element = Element {
                        name: axis.text(0),
                        is_a: lineage(&reader.file.schema, "IFCGRIDAXIS").into(),
                        long_name: grid.text(2),
                        tag: Some(row.to_owned()),
                        storey: self.catalog.storey_of(grid.id()),
                        placement: Some(placement),
                        problem: line.as_ref().err().map(|error| error.message.clone()),
                        shape: line.unwrap_or_default(),
                        ..Element::default()
                    };
                    outcomes.push(Outcome { id: axis.id(), element: Box::new(element), remark: Some(Remark::Object) });
                }
            }
        }
        outcomes
    }
}
