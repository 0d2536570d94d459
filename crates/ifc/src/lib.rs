//! The elements of an IFC file, with their bodies in metres and in the project's own coordinates.

mod catalog;
mod container;
mod properties;
mod records;
mod restate;
mod shapes;

pub use container::MAX_UNZIPPED_BYTES;

use catalog::{Catalog, Product};
use pgbody_geometry::{Error, Mesh, Result};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Debug, Default)]
pub struct Element {
    pub global_id: Option<String>,
    pub name: Option<String>,
    /// The class, then its supertypes.
    pub is_a: Vec<String>,
    pub storey: Option<String>,
    pub layer: Option<String>,
    /// A JSON object of property sets, each an object of values.
    pub properties: Option<String>,
    pub mesh: Mesh,
}

impl Element {
    pub fn is_room(&self) -> bool {
        self.is_a.iter().any(|class| class == "IfcSpace" || class == "IfcSpatialZone")
    }

    fn is_physical(&self) -> bool {
        self.is_a.iter().any(|class| class == "IfcElement") && self.is_a[0] != "IfcVirtualElement"
    }
}

#[derive(Debug, Default)]
pub struct Model {
    pub elements: Vec<Element>,
    /// What was skipped or may be wrong, counted and named.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Applies the file's map conversion, where it has one.
    pub map_coordinates: bool,
    /// In metres, for a file that states no unit.
    pub assumed_unit: Option<f64>,
}

/// Reads IFC2X3, IFC4 or IFC4X3, plain or zipped. `progress` is told how many elements of how many are done.
pub fn read_ifc(bytes: &[u8], options: Options, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<Model> {
    let (text, index, schema) = container::open(bytes)?;
    let index = Arc::new(index);
    let work = || {
        let (catalog, shapes) = rayon::join(
            || Catalog::read(&text, &schema, &index),
            || {
                shapes::tessellate(
                    restate::Step { text: (&*text).into(), index: Arc::clone(&index) },
                    options,
                    progress,
                )
            },
        );
        Ok(assemble(catalog?, shapes?))
    };
    let model: Result<Model> = ifc_lite_processing::run_on_geometry_pool(work)
        .map_err(|error| Error::limit(format!("cannot start threads: {error}")))?;
    match model? {
        Model { elements, notes } if elements.is_empty() => Err(Error::invalid(
            ["the IFC file has no element with a body".to_owned()]
                .into_iter()
                .chain(notes)
                .collect::<Vec<_>>()
                .join("; "),
        )),
        model => Ok(model),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Remark {
    Opening,
    Shapeless,
    Missing,
    Unreadable,
    Incomplete,
}

fn assemble(catalog: Catalog, shapes: shapes::Shapes) -> Model {
    let outcomes: Vec<(Option<Remark>, Product)> = catalog
        .products
        .into_par_iter()
        .map(|mut product| {
            let remark = match shapes.mesh(product.id) {
                _ if product.element.is_a.iter().any(|class| class == "IfcFeatureElementSubtraction") => {
                    Some(Remark::Opening)
                }
                Some(Ok((mesh, layer))) => {
                    (product.element.mesh, product.element.layer) = (mesh, layer);
                    shapes.is_incomplete(product.id).then_some(Remark::Incomplete)
                }
                None if !product.has_body && !product.has_parts && product.element.is_physical() => {
                    Some(Remark::Missing)
                }
                None if !product.has_body => Some(Remark::Shapeless),
                None | Some(Err(_)) => Some(Remark::Unreadable),
            };
            (remark, product)
        })
        .collect();
    let mut remarks: BTreeMap<Remark, Vec<&Element>> = BTreeMap::new();
    outcomes.iter().for_each(|(remark, product)| {
        remark.iter().for_each(|&remark| remarks.entry(remark).or_default().push(&product.element))
    });
    let notes = remarks.iter().map(|(&remark, elements)| describe(remark, elements)).chain(shapes.notes).collect();
    Model {
        notes,
        elements: outcomes
            .into_iter()
            .map(|(_, product)| product.element)
            .filter(|element| !element.mesh.is_empty())
            .collect(),
    }
}

fn describe(remark: Remark, elements: &[&Element]) -> String {
    let count = elements.len();
    let by_class = || {
        let mut classes: BTreeMap<&str, usize> = BTreeMap::new();
        elements.iter().for_each(|element| *classes.entry(&element.is_a[0]).or_default() += 1);
        classes.iter().map(|(class, count)| format!("{count} {class}")).collect::<Vec<_>>().join(", ")
    };
    let label = |element: &&Element| {
        format!(
            "\n  {} {} {:?}",
            element.is_a[0],
            element.global_id.as_deref().unwrap_or("?"),
            element.name.as_deref().unwrap_or_default()
        )
    };
    let one_by_one = || elements.iter().map(label).collect::<String>();
    match remark {
        Remark::Opening => format!("openings are not listed: {}", by_class()),
        Remark::Shapeless => format!("skipped, with no 3D body of their own: {}", by_class()),
        Remark::Missing => format!("skipped {count} with neither a 3D body nor parts:{}", one_by_one()),
        Remark::Unreadable => {
            format!("skipped {count} whose body could not be built; export them as meshes:{}", one_by_one())
        }
        Remark::Incomplete => {
            format!("loaded {count} whose body may lack a part or an opening, or be out of shape:{}", one_by_one())
        }
    }
}
