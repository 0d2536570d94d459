//! The items of a shape that are made of no other items, each as runs of facets.

mod brep;
mod directrix;
mod extrusion;
mod face_sets;
mod loft;
mod matching;
mod mending;
mod primitives;
mod revolution;
mod sectioned;
mod sweep;

pub(crate) use extrusion::prism;
pub(crate) use mending::closed;

use crate::drawing::Drawing;
use crate::step::Entity;
use crate::surfaces;
use pgbody_geometry::{Error, Result, Triangle};

/// What an item came to.
#[derive(Default)]
pub(crate) struct Drawn {
    /// Each run is a solid or a surface of its own.
    pub runs: Vec<Vec<Triangle>>,
    /// Whether each run is closed, faces outward and does not cross itself.
    pub is_clean: bool,
    /// Why some of it is missing.
    pub faults: Vec<Error>,
}

pub(crate) fn draw(item: &Entity<'_>, drawing: &Drawing) -> Result<Drawn> {
    let mut faults = Vec::new();
    let mended = |triangles: Vec<Triangle>| mending::mended(triangles, drawing.metres);
    let (runs, is_clean) = match item.class() {
        "IfcExtrudedAreaSolid" => extrusion::extruded(item, drawing)?,
        "IfcExtrudedAreaSolidTapered" => (extrusion::tapered(item, drawing)?, false),
        "IfcRevolvedAreaSolid" | "IfcRevolvedAreaSolidTapered" => (revolution::revolved(item, drawing)?, false),
        "IfcSweptDiskSolid" | "IfcSweptDiskSolidPolygonal" => (sweep::disk(item, drawing)?, false),
        "IfcSurfaceCurveSweptAreaSolid"
        | "IfcFixedReferenceSweptAreaSolid"
        | "IfcDirectrixDerivedReferenceSweptAreaSolid" => (sweep::area(item, drawing)?, false),
        "IfcSectionedSolidHorizontal" | "IfcSectionedSurface" | "IfcSectionedSpine" => {
            (sectioned::read(item, drawing)?, false)
        }
        "IfcBlock" | "IfcRectangularPyramid" | "IfcRightCircularCone" | "IfcRightCircularCylinder" | "IfcSphere" => {
            (vec![primitives::read(item, drawing)?], true)
        }
        "IfcTriangulatedFaceSet" | "IfcTriangulatedIrregularNetwork" => {
            (mended(face_sets::triangulated(item, &mut faults)?), false)
        }
        "IfcPolygonalFaceSet" => (mended(face_sets::polygonal(item, &mut faults)?), false),
        class if brep::CLASSES.contains(&class) => {
            (brep::shells(item, drawing, &mut faults)?.into_iter().flat_map(mended).collect(), false)
        }
        class if surfaces::BOUNDED.contains(&class) => (vec![surfaces::bounded(item, drawing)?], false),
        _ => return Err(item.unexpected("solid or surface")),
    };
    Ok(Drawn { runs, is_clean, faults })
}
