//! IFC, read and written. Elements are read with their bodies in metres and in the project's own coordinates.

mod catalog;
mod conventions;
mod curves;
mod drawing;
pub mod global_id;
mod meaning;
mod model;
mod notes;
mod placements;
mod products;
mod profiles;
mod remainder;
pub mod row;
mod shapes;
mod solids;
mod step;
mod styles;
mod surfaces;
mod write;

pub use catalog::lineage;
pub use conventions::Conventions;
pub use model::{Element, Link, Model, Placed};
pub use step::{MAX_UNZIPPED_BYTES, unzip};
pub use write::{Origin, Share, Surroundings, Written, write_ifc};

use catalog::Catalog;
use drawing::Drawing;
use meaning::{Meaning, Recent};
use notes::Remark;
use pgbody_geometry::{Aabb, Affine, Error, Result};
use placements::map::Conversion;
use placements::object::Placements;
use products::{Outcome, Products};
use rayon::prelude::*;
use shapes::{Looks, Shapes};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use step::{File, Namesakes, Reader, Units};

/// Room for shapes that are nested as deep as they may be.
const STACK_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Applies the file's map conversion, where it has one.
    pub map_coordinates: bool,
    /// In metres, for a file that states no unit.
    pub assumed_unit: Option<f64>,
    /// How far chords may stray from curves, in the file's unit.
    pub chord_tolerance: Option<f64>,
}

/// Reads IFC2X3, IFC4 or IFC4X3. `progress` is told how many elements of how many are done.
pub fn read_ifc(bytes: Vec<u8>, options: Options, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<Model> {
    let chord_tolerance =
        options.chord_tolerance.map(|chord| pgbody_geometry::non_negative("chord tolerance", chord)).transpose()?;
    let options = Options { chord_tolerance: chord_tolerance.filter(|chord| *chord > 0.0), ..options };
    let file = File::open(bytes)?;
    let threads = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let (mut model, outcomes) = threads
        .map_err(|error| Error::limit(format!("cannot start threads: {error}")))?
        .install(|| read(&file, options, progress))?;
    drop(file);
    model.elements.reserve(outcomes.len());
    for outcome in outcomes.into_iter().filter(Outcome::is_kept) {
        if outcome.is_object() { &mut model.objects } else { &mut model.elements }.push(*outcome.element);
    }
    if model.elements.is_empty() {
        return Err(Error::invalid(
            [&["the IFC file has no element with a body".to_owned()], &model.notes[..]].concat().join("; "),
        ));
    }
    Ok(model)
}

/// The model still lacks its elements and objects.
fn read(file: &File, options: Options, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<(Model, Vec<Outcome>)> {
    let reader = Reader::new(file);
    let (catalog, looks) = rayon::join(|| Catalog::read(&Reader::new(file)), || Looks::read(&Reader::new(file)));
    let (catalog, units) = (catalog?, Units::of(&reader));
    let metres = units.metres.or(options.assumed_unit).unwrap_or(1.0);
    let programs: String =
        reader.all("IfcApplication").filter_map(|program| program.text(2)).chain(file.exporter()).collect();
    let sweeps_whole_curves = ["allplan", "revit"].iter().any(|name| programs.to_ascii_lowercase().contains(name));
    let conversion = options.map_coordinates.then(|| Conversion::read(&reader, metres)).transpose()?;
    let to_map = conversion.as_ref().map_or(Affine::IDENTITY, |conversion| conversion.to_map);
    let drawing = Drawing::new(metres, units.angles.radians, options.chord_tolerance, sweeps_whole_curves);
    let (shapes, namesakes) = (Shapes::new(&looks, drawing, to_map), Namesakes::find(&reader));

    let (meaning, links) =
        rayon::join(|| Meaning::read(&Reader::new(file), &catalog, metres), || meaning::links(&Reader::new(file)));
    let meaning = meaning?;

    let products = Products { catalog: &catalog, shapes: &shapes, meaning: &meaning, namesakes: &namesakes, metres };
    let done = AtomicUsize::new(0);
    let for_thread = || (Reader::new(file), Placements::default(), Recent::default());
    let outcomes = catalog.products.par_iter().map_init(for_thread, |(reader, placements, recent), product| {
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, catalog.products.len());
        products.product(product, reader, placements, recent)
    });
    let mut outcomes: Vec<Outcome> = outcomes.collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
    outcomes.extend(products.groups(&reader));
    outcomes.extend(products.axes(&reader));
    let rows = outcomes.iter().filter(|outcome| outcome.is_kept()).map(|outcome| (outcome.id, &*outcome.element));
    let mut links = links?;
    links.extend(meaning::links_of_structure(&reader, &rows.collect())?);
    meaning.restore_global_ids(&mut links);
    links.par_sort_unstable();
    links.dedup();

    let mut notes = Vec::from_iter(Namesakes::note(file));
    if let Some(conversion) = &conversion {
        let bodies = outcomes.iter().filter(|outcome| !outcome.is_object());
        let boxes = bodies.map(|outcome| outcome.element.shape.rough_bounds());
        notes.extend(conversion.notes(&boxes.fold(Aabb::EMPTY, |all, one| all.union(&one))));
    }
    notes.extend(remarks(&outcomes));
    notes.extend(units.angles.note);
    notes.extend(notes::unknown_classes(&catalog.unknown));
    match (units.metres, options.assumed_unit) {
        (None, None) => notes.push("the file states no unit, so metres are assumed; --unit names another".to_owned()),
        (Some(_), Some(_)) => notes.push("--unit does not apply: the file states its own".to_owned()),
        _ => {}
    }
    let map = conversion.or_else(|| Conversion::if_any(&reader, metres)).map(Conversion::into_map);
    let names_system = ["IfcGeographicCRS", "IfcProjectedCRS"].iter().any(|class| reader.all(class).next().is_some());
    let (has_other_georeference, true_north) = (map.is_none() && names_system, placements::true_north(&reader));
    let model = Model {
        notes,
        elements: Vec::new(),
        objects: Vec::new(),
        links,
        schema: Some(file.stated_schema.clone()),
        exporter: file.exporter().or_else(|| reader.all("IfcApplication").find_map(|program| program.text(2))),
        to_map,
        conventions: Some(Conventions { map, has_other_georeference, true_north, ..meaning.into_conventions() }),
    };
    Ok((model, outcomes))
}

/// A note for each kind, the worst first.
fn remarks(outcomes: &[Outcome]) -> Vec<String> {
    let mut remarks: BTreeMap<Remark, Vec<&Element>> = BTreeMap::new();
    for outcome in outcomes {
        if let Some(remark) = outcome.remark {
            remarks.entry(remark).or_default().push(&outcome.element);
        }
    }
    remarks.iter().rev().map(|(&remark, elements)| notes::describe(remark, elements)).collect()
}
