//! What a model file holds, whatever its format.

use crate::conventions::Conventions;
use pgbody_geometry::transform::{append_mapped, transform};
use pgbody_geometry::{Aabb, Affine, BodyBuf, Mesh, Result};
use std::sync::Arc;

/// A mesh in metres, which copies share, and the rigid motion that takes it to its place.
#[derive(Clone, Debug, Default)]
pub struct Placed {
    pub mesh: Arc<Mesh>,
    pub place: Affine,
}

impl From<Mesh> for Placed {
    fn from(mesh: Mesh) -> Self {
        Self { mesh: Arc::new(mesh), place: Affine::IDENTITY }
    }
}

impl Placed {
    pub fn in_place(&self) -> Result<Mesh> {
        let mut mesh = Mesh::new();
        append_mapped(&mut mesh, self.mesh.members(), &self.place)?;
        Ok(mesh)
    }

    /// Holds it in its place.
    pub(crate) fn rough_bounds(&self) -> Aabb {
        let own = self.mesh.bounds();
        let corners = (0..8).filter(|_| !own.is_empty()).map(|corner| self.place.transform_point3(own.corner(corner)));
        Aabb::of(&corners.collect::<Vec<_>>())
    }

    /// As the server builds it.
    pub fn build(&self) -> Result<BodyBuf> {
        transform(&Mesh::clone(&self.mesh).build()?.body(), &self.place)
    }
}

#[derive(Debug, Default)]
pub struct Element {
    pub global_id: Option<String>,
    pub name: Option<String>,
    /// The class, then its supertypes.
    pub is_a: Arc<[String]>,
    pub storey: Option<String>,
    pub layer: Option<String>,
    /// A JSON object of property sets, each an object of values. Like elements may share one text.
    pub properties: Option<Arc<str>>,
    /// Those of the properties that have a unit, in SI.
    pub measures: Option<Arc<str>>,
    pub long_name: Option<String>,
    pub type_name: Option<String>,
    pub predefined_type: Option<String>,
    pub tag: Option<String>,
    pub materials: Vec<String>,
    pub systems: Vec<String>,
    pub classifications: Vec<String>,
    /// Red, green, blue and opacity.
    pub color: Option<[u8; 4]>,
    /// Why its shape may be wrong or incomplete.
    pub problem: Option<String>,
    /// From its own axes to those of the model, in metres.
    pub placement: Option<Affine>,
    /// A JSON object of its other plain attributes and those of its type, in SI.
    pub attributes: Option<Arc<str>>,
    pub shape: Placed,
}

impl Element {
    pub fn is(&self, class: &str) -> bool {
        self.is_a.iter().any(|own| own == class)
    }

    pub fn is_room(&self) -> bool {
        self.is("IfcSpace") || self.is("IfcSpatialZone")
    }

    pub(crate) fn is_place(&self) -> bool {
        self.is("IfcSpatialElement") || self.is("IfcSpatialStructureElement")
    }
}

/// Between two GlobalIds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub from: String,
    pub kind: &'static str,
    pub to: String,
}

#[derive(Debug, Default)]
pub struct Model {
    pub elements: Vec<Element>,
    /// The project, places, groups and wholes without a body, openings, and the axes of grids.
    pub objects: Vec<Element>,
    pub links: Vec<Link>,
    /// What was skipped or may be wrong, worst first. Lines after a note's first name one element each.
    pub notes: Vec<String>,
    pub schema: Option<String>,
    pub exporter: Option<String>,
    /// From the file's own coordinates, in metres, to those of the elements.
    pub to_map: Affine,
    pub conventions: Option<Conventions>,
}
