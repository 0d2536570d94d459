//! The triangles of each product, with the cracks closed that single precision leaves in them.

use crate::Options;
use crate::restate::{Restated, Step, restate};
use ifc_lite_core::{EntityDecoder, EntityIndex};
use ifc_lite_processing::{
    Batching, Features, MeshData, MeshFrame, ProcessingRequest, ProcessingSink, ProductGeometryAudit,
};
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Aabb, Affine, Dimension, Error, Mesh, Result, Triangle, Vec3, mend};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// In metres, narrowest first. The widest is the default tolerance, under which no gap counts anyway.
const CRACK_WIDTHS: [f64; 3] = [2e-6, 2e-5, 1e-4];
/// In metres. Wider gaps are left open, as faces that are missing.
const SLIT_WIDTH: f64 = 3e-3;
/// Meshes of these classes belong to types, not to placed elements.
const TYPE_GEOMETRY: [u8; 2] = [1, 2];

pub(crate) struct Shapes {
    by_product: FxHashMap<u32, Vec<MeshData>>,
    frame: MeshFrame,
    to_map: Affine,
    audit: ProductGeometryAudit,
    /// The products that hold a solid which was drawn wrongly.
    doubtful: FxHashSet<u32>,
    pub notes: Vec<String>,
}

struct Sink<'a> {
    progress: &'a (dyn Fn(usize, usize) + Sync),
    audit: ProductGeometryAudit,
}

impl ProcessingSink for Sink<'_> {
    fn product_geometry_audit(&self) -> Option<ProductGeometryAudit> {
        Some(self.audit.clone())
    }

    fn on_batch(&mut self, _meshes: &[MeshData], done: usize, total: usize) {
        (self.progress)(done, total);
    }
}

pub(crate) fn tessellate(step: Step<'_>, options: Options, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<Shapes> {
    let Restated { step, states_unit, doubts } = restate(step, options.assumed_unit);
    let (content, index) = (&*step.text, &step.index);
    // Vertices are single precision. This makes them relative to each element, not to the whole site.
    ifc_lite_geometry::local_frame_set_enabled_override(Some(true));
    let request = ProcessingRequest::default()
        .batching(Batching::new(500, 500))
        .layer_slicing(false)
        .retain_meshes(true)
        .features(Features::default().properties(false))
        .index(Arc::clone(index));
    let mut sink = Sink { progress, audit: ProductGeometryAudit::default() };
    let result = ifc_lite_processing::process(content, &request, &mut sink);
    let mut by_product: FxHashMap<u32, Vec<MeshData>> = FxHashMap::default();
    for mesh in result
        .meshes
        .into_iter()
        .filter(|mesh| !TYPE_GEOMETRY.contains(&mesh.geometry_class) && !mesh.indices.is_empty())
    {
        by_product.entry(mesh.express_id).or_default().push(mesh);
    }
    let refused = result.stats.refused_prepass_records;
    let mut notes: Vec<String> =
        (refused > 0).then(|| format!("passed over {refused} malformed records")).into_iter().collect();
    match (states_unit, options.assumed_unit) {
        (false, None) => notes.push("the file states no unit, so metres are assumed; --unit names another".to_owned()),
        (true, Some(_)) => notes.push("--unit does not apply: the file states its own".to_owned()),
        _ => {}
    }
    let to_map = if options.map_coordinates { map_conversion(content, index)? } else { Affine::IDENTITY };
    let mut decoder = EntityDecoder::with_arc_index(content, Arc::clone(index));
    let doubtful = doubts.among(&mut decoder, by_product.keys().copied());
    Ok(Shapes { by_product, frame: result.frame, to_map, audit: sink.audit, doubtful, notes })
}

/// From the project's coordinates to those of its map, both in metres. The scale is left out: it would
/// change every clearance, and files often state it wrongly.
fn map_conversion(content: &[u8], index: &Arc<EntityIndex>) -> Result<Affine> {
    let map = ifc_lite_processing::extract_georeferencing_with_index(content, index)
        .filter(|map| map.source.as_deref() != Some("siteLocation"));
    let map =
        map.ok_or_else(|| Error::invalid("map coordinates were asked for, but the file has no map conversion"))?;
    let metres = map
        .map_unit_scale
        .unwrap_or_else(|| EntityDecoder::with_arc_index(content, Arc::clone(index)).length_unit_scale());
    Ok(Affine::from_translation(Vec3::new(map.eastings, map.northings, map.orthogonal_height) * metres)
        * rotation(2, map.rotation_degrees))
}

impl Shapes {
    /// The product's mesh, with a member for each of its items, and its layer.
    pub fn mesh(&self, product: u32) -> Option<Result<(Mesh, Option<String>)>> {
        let items = self.by_product.get(&product)?;
        let layer = items.iter().find_map(|item| item.presentation_layer.as_ref()).map(|layer| layer.replace('\0', ""));
        let (mut mesh, mut open) = (Mesh::new(), Vec::new());
        let mut members: Vec<Vec<Triangle>> = Vec::new();
        for triangles in items.iter().map(|item| self.triangles(item)) {
            // The cracks of two copies would hide each other.
            let close_each =
                |start: usize| [&triangles[..start], &triangles[start..]].map(|copy| closed(copy.to_vec()));
            if let Some([Ok(first), Ok(second)]) = mend::second_copy(&triangles).map(close_each) {
                members.extend([first, second]);
                continue;
            }
            match closed(triangles) {
                Ok(triangles) => members.push(triangles),
                Err(triangles) => open.push(triangles),
            }
        }
        // Items that are open on their own may be the faces of one solid.
        match (open.len() > 1).then(|| closed(open.concat())) {
            Some(Ok(together)) => members.push(together),
            _ => members.extend(open),
        }
        Some(
            members
                .into_iter()
                .try_for_each(|triangles| mesh.push_member(Dimension::Triangles, triangles))
                .map(|()| (mesh, layer)),
        )
    }

    /// Whether the tessellator left out an item, drew one wrongly or could not make a cut. That it drops
    /// triangles without area loses nothing.
    pub fn is_incomplete(&self, product: u32) -> bool {
        self.doubtful.contains(&product)
            || self.audit.require_complete(product).is_err_and(|reasons| {
                ["dropped representation items", "refused", "CSG"].iter().any(|sign| reasons.contains(sign))
            })
    }

    fn triangles(&self, item: &MeshData) -> Vec<Triangle> {
        let to_world = self.frame.world_mapper();
        let place = |&local: &[f32; 3]| {
            self.to_map.transform_point3(
                to_world((Vec3::from(local.map(f64::from)) + Vec3::from(item.origin)).to_array()).into(),
            )
        };
        let points: Vec<Vec3> = item.positions.as_chunks().0.iter().map(place).collect();
        item.indices
            .as_chunks::<3>()
            .0
            .iter()
            .map(|corners| corners.map(|index| points.get(index as usize).copied().unwrap_or(Vec3::NAN)))
            .collect()
    }
}

/// The triangles with the least mending that closes them, or else unchanged as the error.
fn closed(triangles: Vec<Triangle>) -> std::result::Result<Vec<Triangle>, Vec<Triangle>> {
    if mend::unpaired_edges(&triangles) == 0 || !Aabb::of(triangles.as_flattened()).size().is_finite() {
        return Ok(triangles);
    }
    let welded = |width: f64| Some(mend::mend(&triangles, width)).filter(|mended| !mended.is_empty());
    let covered = || {
        let mended = welded(CRACK_WIDTHS[0])?;
        mend::slit_covers(&mended, SLIT_WIDTH).map(|covers| [mended, covers].concat())
    };
    let closed = CRACK_WIDTHS.into_iter().filter_map(welded).find(|mended| mend::unpaired_edges(mended) == 0);
    closed.or_else(covered).ok_or(triangles)
}
