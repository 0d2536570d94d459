//! A run of facets on its way into an element.

use crate::placements::object::Place;
use pgbody_geometry::boolean::{Precision, Solid};
use pgbody_geometry::primitive::reversed;
use pgbody_geometry::{Aabb, Affine, BodyBuf, Mesh, Result, Triangle};
use std::sync::Arc;

/// Copies of one shape share their facets.
#[derive(Clone)]
pub(crate) struct Part {
    pub facets: Arc<Vec<Triangle>>,
    pub map: Affine,
    /// Whether it is closed, faces outward and does not cross itself.
    pub is_clean: bool,
    pub layer: Option<Arc<str>>,
    pub color: Option<[u8; 4]>,
}

impl Part {
    pub fn new(facets: Vec<Triangle>, is_clean: bool) -> Self {
        Self { facets: Arc::new(facets), map: Affine::IDENTITY, is_clean, layer: None, color: None }
    }

    /// Other facets that stand in its place.
    pub fn replaced_by(&self, facets: Vec<Triangle>, is_clean: bool) -> Self {
        Self { facets: Arc::new(facets), map: Affine::IDENTITY, is_clean, ..self.clone() }
    }

    #[must_use]
    pub fn mapped(self, map: &Affine) -> Self {
        Self { map: *map * self.map, ..self }
    }

    /// A mirror turns them over, so that they face as they did.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = Triangle> {
        let mirrors = self.map.matrix3.determinant() < 0.0;
        let placed = self.facets.iter().map(|facet| facet.map(|corner| self.map.transform_point3(corner)));
        placed.map(move |facet| if mirrors { reversed(facet) } else { facet })
    }

    pub fn bounds(&self) -> Aabb {
        self.triangles().fold(Aabb::EMPTY, |bounds, facet| bounds.union(&Aabb::of_triangle(&facet)))
    }

    /// Its solid, and the whole of it if that also has open faces.
    pub fn to_solid(&self, precision: Precision) -> Result<(Solid, Option<BodyBuf>)> {
        if self.is_clean {
            return Ok((Solid::of_clean(&self.triangles().collect::<Vec<_>>(), precision), None));
        }
        let body = Mesh::from_triangles(self.triangles())?.build()?;
        Ok((Solid::of(&body.body(), precision), (!body.body().is_closed()).then_some(body)))
    }
}

/// Parts, and why some are missing.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    pub parts: Vec<Part>,
    pub faults: Vec<String>,
    /// Whether cuts left nothing of some item.
    pub is_consumed: bool,
}

impl Shape {
    /// More faults than this in one shape are not kept.
    const MAX_FAULTS: usize = 20;

    pub fn of(parts: Vec<Part>) -> Self {
        Self { parts, ..Self::default() }
    }

    pub fn note(&mut self, fault: impl ToString) {
        let fault = (self.faults.len() < Self::MAX_FAULTS).then(|| fault.to_string());
        self.faults.extend(fault.filter(|fault| !self.faults.contains(fault)));
    }

    /// The map of a place, whose doubt becomes this one's.
    pub fn take_place(&mut self, place: Place) -> Affine {
        if let Some(doubt) = place.doubt {
            self.note(doubt);
        }
        place.map
    }

    /// Takes in another shape, or the reason why there is none.
    pub fn absorb(&mut self, other: Result<Self>) {
        self.is_consumed |= other.as_ref().is_ok_and(|other| other.is_consumed);
        let parts = self.parts_of(other);
        self.parts.extend(parts);
    }

    /// The parts of another shape, whose faults become this one's.
    pub fn parts_of(&mut self, other: Result<Self>) -> Vec<Part> {
        let other = other.unwrap_or_else(|error| Self { faults: vec![error.message], ..Self::default() });
        for fault in other.faults {
            self.note(fault);
        }
        other.parts
    }

    pub fn bounds(&self) -> Aabb {
        self.parts.iter().fold(Aabb::EMPTY, |bounds, part| bounds.union(&part.bounds()))
    }

    #[must_use]
    pub fn mapped(self, map: &Affine) -> Self {
        Self { parts: self.parts.into_iter().map(|part| part.mapped(map)).collect(), ..self }
    }

    pub fn facet_count(&self) -> usize {
        self.parts.iter().map(|part| part.facets.len()).sum()
    }
}
