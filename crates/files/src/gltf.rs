//! glTF and GLB: an element for each node with a mesh, turned from Y up to Z up.

use anyhow::{Context, Result, anyhow, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use gltf::accessor::{DataType, Dimensions, Item};
use gltf::json::validation::{Error as Fault, Validate};
use gltf::mesh::{Mode, Semantic};
use gltf::{Accessor, Gltf, Node, Primitive};
use pgbody_formats::MAX_FILE_FACETS;
use pgbody_geometry::transform::{append_mapped, is_rigid};
use pgbody_geometry::{Affine, Mat3, Mesh, Vec3};
use pgbody_ifc::{Element, Model, Placed};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};
use std::path::{Component, Path};
use std::sync::Arc;

const Z_UP: Mat3 = Mat3::from_cols(Vec3::X, Vec3::Z, Vec3::NEG_Y);
/// Parts of the names of those that are read, are named where they are used, or leave shapes as they are.
const KNOWN_EXTENSIONS: [&str; 8] =
    ["CESIUM_RTC", "gpu_instancing", "quantization", "compression", "_material", "_texture", "_light", "_technique"];
/// The instances of a node are one row, up to this many facets.
const FACETS_A_ROW: usize = 1_000_000;

pub fn read(bytes: &[u8], path: &Path) -> Result<Model> {
    let bytes = if bytes.starts_with(b"glTF") { bytes.into() } else { pgbody_formats::without_byte_order_mark(bytes) };
    // The library panics at lengths that do not add up.
    let model = std::panic::catch_unwind(|| Reader::open(&bytes, path)?.model());
    model.unwrap_or_else(|_| Err(anyhow!("the glTF file is damaged")))
}

struct Reader {
    file: Gltf,
    /// The same, with what the library rounds or leaves out.
    json: Value,
    buffers: Vec<Result<Vec<u8>, String>>,
}

impl Reader {
    fn open(bytes: &[u8], path: &Path) -> Result<Self> {
        let damaged = |error: gltf::Error| anyhow!("the glTF file is truncated or damaged: {error}");
        let mut file = Gltf::from_slice_without_validation(bytes).map_err(damaged)?;
        // Its other checks would refuse all files with compressed meshes, of which the rest can be read.
        let mut dangling = None;
        file.as_json().validate(file.as_json(), gltf::json::Path::new, &mut |place, fault| {
            dangling =
                dangling.take().or_else(|| matches!(fault, Fault::IndexOutOfBounds | Fault::Invalid).then(place));
        });
        if let Some(place) = dangling {
            bail!("the glTF file is damaged at {place}");
        }
        let text =
            if bytes.starts_with(b"glTF") { gltf::Glb::from_slice(bytes).map_err(damaged)?.json } else { bytes.into() };
        let (json, mut blob) = (serde_json::from_slice::<Value>(&text)?, file.blob.take());
        let load = |buffer: gltf::Buffer<'_>| match buffer.source() {
            gltf::buffer::Source::Bin => Ok(blob.take().ok_or_else(|| "its data is compressed or missing".to_owned())),
            gltf::buffer::Source::Uri(uri) => fetch(uri, path).map(Ok),
        };
        let buffers = file.buffers().map(load).collect::<Result<_>>()?;
        Ok(Self { file, json, buffers })
    }

    fn model(&self) -> Result<Model> {
        let children: FxHashSet<usize> =
            self.file.nodes().flat_map(|node| node.children()).map(|child| child.index()).collect();
        let roots: Vec<Node<'_>> = match self.file.default_scene().or_else(|| self.file.scenes().next()) {
            Some(scene) => scene.nodes().collect(),
            None => self.file.nodes().filter(|node| !children.contains(&node.index())).collect(),
        };
        // Cesium gives the center with Z up already.
        let center = numbers(&self.json["extensions"]["CESIUM_RTC"]["center"]).map_or(Vec3::ZERO, Vec3::from);
        let world = Affine::from_mat3_translation(Z_UP, center);
        let mut pending: Vec<_> = roots.into_iter().rev().map(|node| (node, world, None)).collect();
        let (mut seen, mut meshes, mut facets) = (FxHashSet::default(), FxHashMap::default(), 0);
        let (mut elements, mut unread) = (Vec::new(), Vec::new());
        while let Some((node, outer, parent_name)) = pending.pop() {
            ensure!(seen.insert(node.index()), "node {} has two parents, or holds itself", node.index());
            let place = outer * self.matrix(&node);
            let children: Vec<_> = node.children().map(|child| (child, place, node.name())).collect();
            pending.extend(children.into_iter().rev());
            let Some(mesh) = node.mesh() else { continue };
            let name = node.name().or(mesh.name()).map(|name| name.replace('\0', ""));
            let (shape, mut problem) = match meshes.get(&mesh.index()).cloned() {
                Some(known) => known,
                None => self.mesh(&mesh).with_context(|| format!("mesh {}", mesh.index()))?,
            };
            meshes.insert(mesh.index(), (Arc::clone(&shape), problem.clone()));
            let raw = &self.json["nodes"][node.index()];
            let weights = node.weights().or(mesh.weights()).unwrap_or_default();
            if node.skin().is_some() || weights.iter().any(|&weight| weight != 0.0) {
                problem.get_or_insert_with(|| {
                    "it is read without the pose that its skin or morph targets give it".to_owned()
                });
            }
            unread.extend(
                problem
                    .iter()
                    .map(|why| format!("\n  node {} {:?}: {why}", node.index(), name.as_deref().unwrap_or_default())),
            );
            let instances = self.instances(raw).with_context(|| format!("the instances of node {}", node.index()))?;
            facets += shape.len() * instances.as_ref().map_or(1, Vec::len);
            ensure!(facets <= MAX_FILE_FACETS, "a file may have at most {MAX_FILE_FACETS} facets");
            let shapes = match instances {
                None => vec![shape],
                Some(maps) => copies(&shape, &maps)?,
            };
            let material =
                mesh.primitives().map(|primitive| primitive.material()).find(|material| material.index().is_some());
            for placed in shapes.into_iter().map(|mesh| Placed { mesh, place }) {
                elements.push(Element {
                    name: name.clone(),
                    layer: parent_name.map(|name| name.replace('\0', "")),
                    properties: raw
                        .get("extras")
                        .map(|extras| crate::json::storable(&json!({ "extras": extras })).into()),
                    materials: mesh
                        .primitives()
                        .filter_map(|primitive| primitive.material().name().map(|name| name.replace('\0', "")))
                        .collect(),
                    color: material
                        .as_ref()
                        .map(|material| srgb(material.pbr_metallic_roughness().base_color_factor())),
                    problem: problem.clone(),
                    shape: if is_rigid(&place) { placed } else { placed.in_place()?.into() },
                    ..Element::default()
                });
            }
        }
        elements.retain(|element| !element.shape.mesh.is_empty());
        let mut notes: Vec<String> = (!unread.is_empty())
            .then(|| format!("{} could not be read in full:{}", unread.len(), unread.concat()))
            .into_iter()
            .collect();
        let elsewhere = self.file.nodes().filter(|node| node.mesh().is_some() && !seen.contains(&node.index())).count();
        if elsewhere > 0 {
            notes.push(format!("skipped {elsewhere} with a mesh that are not in the file's main scene"));
        }
        let is_unknown = |name: &&str| !KNOWN_EXTENSIONS.iter().any(|known| name.contains(known));
        for name in self.file.extensions_required().filter(is_unknown) {
            notes.push(format!(
                "the file requires the extension {name:?}, which is not read; shapes may be out of place"
            ));
        }
        ensure!(!elements.is_empty(), "the glTF file has no mesh that can be read. {}", notes.concat());
        let [schema, exporter] =
            ["version", "generator"].map(|key| self.json["asset"][key].as_str().map(|text| text.replace('\0', "")));
        Ok(Model {
            elements,
            notes,
            schema: schema.map(|version| format!("glTF {version}")),
            exporter,
            ..Model::default()
        })
    }

    /// In doubles, which a building far from the origin needs.
    fn matrix(&self, node: &Node<'_>) -> Affine {
        let node = &self.json["nodes"][node.index()];
        numbers(&node["matrix"]).map(|matrix| Affine::from_mat4(glam::DMat4::from_cols_array(&matrix))).unwrap_or_else(
            || {
                Affine::from_scale_rotation_translation(
                    numbers(&node["scale"]).map_or(Vec3::ONE, Vec3::from),
                    numbers(&node["rotation"])
                        .map_or(glam::DQuat::IDENTITY, |parts| glam::DQuat::from_array(parts).normalize()),
                    numbers(&node["translation"]).map_or(Vec3::ZERO, Vec3::from),
                )
            },
        )
    }

    /// The places of a node's mesh within the node, if it has several.
    fn instances(&self, node: &Value) -> Result<Option<Vec<Affine>>> {
        let Some(instancing) = node["extensions"].get("EXT_mesh_gpu_instancing") else { return Ok(None) };
        let accessor = |name: &str| {
            let index = instancing["attributes"].get(name)?;
            Some(index.as_u64().and_then(|index| self.file.accessors().nth(index as usize)))
        };
        let damaged = "they are truncated, damaged or compressed";
        let vectors = |name: &str| accessor(name).map(|own| own.and_then(|own| self.points(&own)).context(damaged));
        let turns = accessor("ROTATION")
            .map(|own| own.and_then(|own| self.items::<4>(&own, Dimensions::Vec4)).context(damaged));
        let (moves, scales, turns) =
            (vectors("TRANSLATION").transpose()?, vectors("SCALE").transpose()?, turns.transpose()?);
        let counts = [moves.as_ref().map(Vec::len), scales.as_ref().map(Vec::len), turns.as_ref().map(Vec::len)];
        let Some(count) = counts.into_iter().flatten().max() else { return Ok(None) };
        ensure!(counts.into_iter().flatten().all(|own| own == count), "their attributes differ in length");
        let place = |at: usize| {
            Affine::from_scale_rotation_translation(
                scales.as_ref().map_or(Vec3::ONE, |scales| scales[at]),
                turns.as_ref().map_or(glam::DQuat::IDENTITY, |turns| glam::DQuat::from_array(turns[at]).normalize()),
                moves.as_ref().map_or(Vec3::ZERO, |moves| moves[at]),
            )
        };
        Ok(Some((0..count).map(place).collect()))
    }

    /// Primitives are one member, since a solid with several materials is split among them. Also tells what is missing.
    fn mesh(&self, source: &gltf::Mesh<'_>) -> Result<(Arc<Mesh>, Option<String>)> {
        let (mut mesh, mut problem) = (Mesh::new(), None);
        for primitive in source.primitives() {
            let raw = &self.json["meshes"][source.index()]["primitives"][primitive.index()];
            let Some(positions) = primitive.get(&Semantic::Positions) else { continue };
            let unusable = positions.view().and_then(|view| self.buffers[view.buffer().index()].as_ref().err());
            if raw["extensions"].get("KHR_draco_mesh_compression").is_some() && positions.view().is_none() {
                problem = Some("its mesh is compressed with Draco; export it without compression".to_owned());
            } else if let Some(why) = unusable {
                problem = Some(format!("{why}; export it without compression"));
            } else {
                self.add(&primitive, &positions, &mut mesh)?;
            }
        }
        Ok((Arc::new(mesh), problem))
    }

    fn data(&self, buffer: &gltf::Buffer<'_>) -> Option<&[u8]> {
        self.buffers[buffer.index()].as_deref().ok()
    }

    fn points(&self, accessor: &Accessor<'_>) -> Option<Vec<Vec3>> {
        Some(self.items(accessor, Dimensions::Vec3)?.into_iter().map(Vec3::from).collect())
    }

    fn items<const N: usize>(&self, accessor: &Accessor<'_>, dimensions: Dimensions) -> Option<Vec<[f64; N]>>
    where
        [f32; N]: Item,
        [i8; N]: Item,
        [u8; N]: Item,
        [i16; N]: Item,
        [u16; N]: Item,
    {
        // Quantized meshes hold whole numbers, which may stand for shares of their range.
        macro_rules! read {
            ($number:ty, $range:expr) => {{
                let unit = if accessor.normalized() { f64::from($range) } else { 1.0 };
                let items = gltf::accessor::Iter::<[$number; N]>::new(accessor.clone(), |buffer| self.data(&buffer))?;
                Some(items.map(|item| item.map(|number| f64::from(number) / unit)).collect())
            }};
        }
        match accessor.data_type() {
            _ if accessor.dimensions() != dimensions || accessor.count() > 3 * MAX_FILE_FACETS => None,
            DataType::F32 => read!(f32, 1),
            DataType::I8 => read!(i8, i8::MAX),
            DataType::U8 => read!(u8, u8::MAX),
            DataType::I16 => read!(i16, i16::MAX),
            DataType::U16 => read!(u16, u16::MAX),
            DataType::U32 => None,
        }
    }

    fn add(&self, primitive: &Primitive<'_>, positions: &Accessor<'_>, mesh: &mut Mesh) -> Result<()> {
        let points = self.points(positions).context("its vertices are truncated or damaged")?;
        let corners: Vec<Vec3> = match primitive.indices() {
            None => points,
            Some(accessor) => {
                let reader = primitive.reader(|buffer| self.data(&buffer));
                let indices = reader
                    .read_indices()
                    .filter(|_| accessor.count() <= 3 * MAX_FILE_FACETS)
                    .context("its indices are truncated or damaged")?;
                indices
                    .into_u32()
                    .map(|index| points.get(index as usize).copied())
                    .collect::<Option<_>>()
                    .context("it names a vertex that it does not have")?
            }
        };
        let (mode, count) = (primitive.mode(), corners.len());
        for at in 0..count {
            let ahead = |steps: usize| corners[(at + steps) % count];
            match mode {
                Mode::Points => mesh.push_point(ahead(0))?,
                Mode::Lines if at % 2 == 1 => {}
                Mode::Lines | Mode::LineStrip if at + 1 < count => mesh.push_wire(ahead(0), ahead(1))?,
                Mode::LineLoop => mesh.push_wire(ahead(0), ahead(1))?,
                _ if at + 2 >= count => {}
                Mode::Triangles if at % 3 == 0 => mesh.push_triangle([ahead(0), ahead(1), ahead(2)])?,
                Mode::TriangleStrip => mesh.push_triangle([ahead(0), ahead(1 + at % 2), ahead(2 - at % 2)])?,
                Mode::TriangleFan => mesh.push_triangle([corners[0], ahead(1), ahead(2)])?,
                _ => {}
            }
        }
        Ok(())
    }
}

fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    value.as_array()?.iter().map(Value::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// A mesh in each of these places, in as few meshes as will hold them.
fn copies(mesh: &Mesh, places: &[Affine]) -> Result<Vec<Arc<Mesh>>> {
    let together = |places: &[Affine]| {
        let mut all = Mesh::new();
        places.iter().try_for_each(|place| append_mapped(&mut all, mesh.members(), place))?;
        Ok(Arc::new(all))
    };
    places.chunks((FACETS_A_ROW / mesh.len().max(1)).max(1)).map(together).collect()
}

/// A buffer that is spelt out, or lies in the file's folder or below it.
fn fetch(uri: &str, path: &Path) -> Result<Vec<u8>> {
    if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
        return BASE64_STANDARD.decode(data).context("a buffer is damaged");
    }
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    if name.contains("://")
        || !Path::new(&*name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
    {
        bail!("the buffer {uri:?} does not lie beside the file; copy it there, or save the model as GLB");
    }
    std::fs::read(path.with_file_name(&*name)).with_context(|| format!("cannot read the buffer {name:?}"))
}

/// glTF's colors are linear.
fn srgb([red, green, blue, alpha]: [f32; 4]) -> [u8; 4] {
    csscolorparser::Color::from_linear_rgba(red, green, blue, alpha).to_rgba8()
}
