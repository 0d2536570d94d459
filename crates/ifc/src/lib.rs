//! The elements of an IFC file, with their bodies in metres and in the project's own coordinates.

mod catalog;
mod curves;
mod drawing;
mod meaning;
mod model;
mod notes;
mod placements;
mod profiles;
mod shapes;
mod solids;
mod step;
mod styles;
mod surfaces;

pub use catalog::lineage;
pub use model::{Element, Link, Model, Placed};
pub use step::{MAX_UNZIPPED_BYTES, unzip};

use catalog::{Catalog, Product};
use drawing::Drawing;
use meaning::Meaning;
use notes::Remark;
use pgbody_geometry::{Affine, Error, Result};
use placements::object::Placements;
use rayon::prelude::*;
use shapes::{Looks, Shapes};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use step::{File, Reader, Units};

/// Room for shapes that are nested as deep as they may be.
const STACK_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Applies the file's map conversion, where it has one.
    pub map_coordinates: bool,
    /// In metres, for a file that states no unit.
    pub assumed_unit: Option<f64>,
    /// How far chords may stray from curves, in the file's unit.
    pub chord_tolerance: Option<f64>,
}

/// Reads IFC2X3, IFC4 or IFC4X3. `progress` is told how many elements of how many are done.
pub fn read_ifc(bytes: &[u8], options: Options, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<Model> {
    let chord_tolerance =
        options.chord_tolerance.map(|chord| pgbody_geometry::non_negative("chord tolerance", chord)).transpose()?;
    let options = Options { chord_tolerance: chord_tolerance.filter(|chord| *chord > 0.0), ..options };
    let file = File::open(bytes)?;
    let threads = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let model = threads
        .map_err(|error| Error::limit(format!("cannot start threads: {error}")))?
        .install(|| read(&file, options, progress))?;
    if model.elements.is_empty() {
        return Err(Error::invalid(
            [&["the IFC file has no element with a body".to_owned()], &model.notes[..]].concat().join("; "),
        ));
    }
    Ok(model)
}

fn read(file: &File, options: Options, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<Model> {
    let reader = Reader::new(file);
    let (catalog, looks) = rayon::join(|| Catalog::read(&Reader::new(file)), || Looks::read(&Reader::new(file)));
    let (catalog, units) = (catalog?, Units::of(&reader));
    let metres = units.metres.or(options.assumed_unit).unwrap_or(1.0);
    let is_from_allplan = reader
        .all("IfcApplication")
        .filter_map(|program| program.text(2))
        .any(|name| name.to_ascii_lowercase().contains("allplan"));
    let to_map = if options.map_coordinates { placements::map::conversion(&reader, metres)? } else { Affine::IDENTITY };
    let shapes =
        Shapes::new(&looks, Drawing::new(metres, units.radians, options.chord_tolerance, is_from_allplan), to_map);

    let (meaning, links) =
        rayon::join(|| Meaning::read(&Reader::new(file), &catalog, metres), || meaning::links(&Reader::new(file)));
    let meaning = meaning?;

    let done = AtomicUsize::new(0);
    let for_thread = || (Reader::new(file), Placements::default());
    let outcomes = catalog.products.par_iter().map_init(for_thread, |(reader, placements), product| {
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, catalog.products.len());
        element(product, reader, &catalog, &shapes, &meaning, placements)
    });
    let outcomes: Vec<(Option<Remark>, Element)> = outcomes.collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
    let mut remarks: BTreeMap<Remark, Vec<&Element>> = BTreeMap::new();
    for (remark, element) in &outcomes {
        if let Some(remark) = remark {
            remarks.entry(*remark).or_default().push(element);
        }
    }
    let mut notes: Vec<String> =
        remarks.iter().rev().map(|(&remark, elements)| notes::describe(remark, elements)).collect();
    notes.extend(notes::unknown_classes(&catalog.unknown));
    match (units.metres, options.assumed_unit) {
        (None, None) => notes.push("the file states no unit, so metres are assumed; --unit names another".to_owned()),
        (Some(_), Some(_)) => notes.push("--unit does not apply: the file states its own".to_owned()),
        _ => {}
    }
    Ok(Model {
        notes,
        elements: outcomes
            .into_iter()
            .map(|(_, element)| element)
            .filter(|element| !element.shape.mesh.is_empty())
            .collect(),
        links: links?,
        schema: Some(file.stated_schema.clone()),
        exporter: file.exporter().or_else(|| reader.all("IfcApplication").find_map(|program| program.text(2))),
        to_map,
    })
}

fn element(
    product: &Product,
    reader: &Reader<'_>,
    catalog: &Catalog,
    shapes: &Shapes<'_>,
    meaning: &Meaning<'_>,
    placements: &mut Placements,
) -> Result<(Option<Remark>, Element)> {
    let entity = product.entity(reader)?;
    let mut element =
        Element { global_id: entity.text(0), name: entity.text(2), is_a: product.is_a.to_vec(), ..Element::default() };
    if product.is("IfcFeatureElementSubtraction") {
        return Ok((Some(Remark::Opening), element));
    }
    if product.is_a.len() == 1 {
        element.problem =
            Some(format!("no schema knows the class of #{} at line {}", product.id, reader.file.line_of(product.id)));
        return Ok((Some(Remark::Unreadable), element));
    }
    let is_conduit = product.is("IfcFlowSegment") || product.is("IfcFlowFitting");
    let built = shapes.build(&entity, &catalog.openings_of(product.id), is_conduit, placements);
    let is_physical = product.is("IfcElement") && !product.is("IfcVirtualElement");
    let remark = match (built.shape.mesh.is_empty(), built.faults.is_empty()) {
        (false, true) => built.got_ends.then_some(Remark::GotEnds),
        (false, false) => Some(Remark::Incomplete),
        (true, false) => Some(Remark::Unreadable),
        (true, true) if built.is_consumed => Some(Remark::Consumed),
        (true, true) if is_physical && !catalog.has_parts(product.id) => Some(Remark::Missing),
        (true, true) => Some(Remark::Shapeless),
    };
    let more = if built.faults.len() > 1 { "; and more" } else { "" };
    element.problem = built.faults.first().map(|fault| format!("{fault}{more}"));
    if !built.shape.mesh.is_empty() {
        (element.shape, element.layer, element.color) = (built.shape, built.layer, built.color);
        meaning.describe(&entity, &mut element);
    }
    Ok((remark, element))
}
