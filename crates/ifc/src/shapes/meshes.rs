//! From parts to the mesh of an element. Elements that are copies of one shape share it.

use super::cuts::{is_open, pooled};
use super::part::Part;
use crate::drawing::Drawing;
use crate::model::Placed;
use pgbody_geometry::transform::is_rigid;
use pgbody_geometry::{Aabb, Affine, Dimension, MAX_COORDINATE, Mesh, Result, Vec3, derive};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, PoisonError};

/// The addresses of the parts' facets, and whether they carry a flow.
type Key = (Vec<usize>, bool);

#[derive(Clone)]
struct Shared {
    mesh: Arc<Mesh>,
    got_ends: bool,
    /// Keeps the addresses from being used again.
    _parts: Arc<[Part]>,
}

pub(super) struct Meshes {
    drawing: Drawing,
    to_map: Affine,
    shared: Mutex<FxHashMap<Key, Shared>>,
    /// By their hashes. Many programs spell one shape out again for each element.
    by_content: Mutex<FxHashMap<u64, Arc<Mesh>>>,
}

impl Meshes {
    pub fn new(drawing: Drawing, to_map: Affine) -> Self {
        Self { drawing, to_map, shared: Mutex::default(), by_content: Mutex::default() }
    }

    /// A placement in the file's unit, as one from metres to the model's coordinates.
    pub fn in_model(&self, map: Affine) -> Affine {
        self.to_map * Affine { translation: map.translation * self.drawing.metres, ..map }
    }

    /// Also tells whether tubes were closed.
    pub fn placed(&self, parts: &[Part], place: &Affine, is_conduit: bool) -> Result<(Placed, bool)> {
        let to_metres = Affine::from_scale(Vec3::splat(self.drawing.metres));
        let motion = |map: Affine| {
            let motion = self.in_model(map);
            (is_rigid(&motion) && motion.translation.length() < MAX_COORDINATE / 2.0).then_some(motion)
        };
        let common_map = parts.first().map(|first| first.map).filter(|map| parts.iter().all(|part| part.map == *map));
        let (local, motion) = match (common_map.and_then(|map| motion(*place * map)), motion(*place)) {
            (Some(motion), _) => (self.shared_mesh(parts, &to_metres, is_conduit)?, motion),
            (None, Some(motion)) => (self.mesh(parts.to_vec(), &to_metres, is_conduit)?, motion),
            _ => (self.mesh(parts.to_vec(), &(self.to_map * to_metres * *place), is_conduit)?, Affine::IDENTITY),
        };
        let placed = Placed { mesh: local.0, place: motion };
        let is_near = Aabb::at(Vec3::ZERO).padded(MAX_COORDINATE / 4.0).covers(&placed.mesh.bounds());
        Ok((if is_near { placed } else { placed.in_place()?.into() }, local.1))
    }

    /// Of the parts without their common map.
    fn shared_mesh(&self, parts: &[Part], to_metres: &Affine, is_conduit: bool) -> Result<(Arc<Mesh>, bool)> {
        let shared = || self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (parts.iter().map(|part| Arc::as_ptr(&part.facets).addr()).collect(), is_conduit);
        if let Some(known) = shared().get(&key) {
            return Ok((Arc::clone(&known.mesh), known.got_ends));
        }
        let may_recur = parts.iter().all(|part| Arc::strong_count(&part.facets) > 1);
        let unmapped = parts.iter().map(|part| Part { map: Affine::IDENTITY, ..part.clone() }).collect();
        let (mesh, got_ends) = self.mesh(unmapped, to_metres, is_conduit)?;
        if may_recur {
            shared().insert(key, Shared { mesh: Arc::clone(&mesh), got_ends, _parts: parts.into() });
        }
        Ok((mesh, got_ends))
    }

    /// A member for each part.
    fn mesh(&self, parts: Vec<Part>, map: &Affine, is_conduit: bool) -> Result<(Arc<Mesh>, bool)> {
        let is_alone = parts.len() < 2 && !is_conduit;
        let (closed, open): (Vec<Part>, Vec<Part>) = parts.into_iter().partition(|part| is_alone || !is_open(part));
        let open = pooled(open, &self.drawing);
        let (mut mesh, has_open_parts) = (Mesh::new(), is_conduit && open.iter().any(is_open));
        for part in closed.into_iter().chain(open) {
            mesh.push_member(Dimension::Triangles, part.mapped(map).triangles())?;
        }
        let with_ends = if has_open_parts { derive::close_tubes(&mesh)? } else { None };
        let got_ends = with_ends.is_some();
        Ok((self.first_like(with_ends.unwrap_or(mesh)), got_ends))
    }

    fn first_like(&self, mesh: Mesh) -> Arc<Mesh> {
        let (hash, mesh) = (FxBuildHasher.hash_one(&mesh), Arc::new(mesh));
        let first = self
            .by_content
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(hash)
            .or_insert_with(|| mesh.clone())
            .clone();
        if Arc::ptr_eq(&first, &mesh) || first == mesh { first } else { mesh }
    }
}
