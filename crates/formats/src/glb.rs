//! Binary glTF. Vertices must be single precision, so each body is written about its own center, and
//! its node, whose numbers are doubles, moves it into place.

use crate::Named;
use pgbody_geometry::{Aabb, Dimension, Error, Result, Vec3};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;
const DEFAULT_COLOR: [u8; 4] = [200, 200, 200, 255];

fn y_up(point: Vec3) -> Vec3 {
    Vec3::new(point.x, point.z, -point.y) + 0.0
}

#[derive(Default)]
struct Asset {
    buffer: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    colors: Vec<[u8; 4]>,
}

impl Asset {
    fn add_accessor(&mut self, bytes: impl Iterator<Item = u8>, target: u32, mut accessor: Value) -> usize {
        let start = self.buffer.len();
        self.buffer.extend(bytes);
        accessor["bufferView"] = self.views.len().into();
        self.views
            .push(json!({"buffer": 0, "byteOffset": start, "byteLength": self.buffer.len() - start, "target": target}));
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }

    fn primitive(&mut self, named: &Named<'_>, dimension: Dimension) -> Option<Value> {
        let center = named.body.bounds().center();
        let (mut numbers, mut positions, mut indices) = (FxHashMap::default(), Vec::new(), Vec::new());
        for corners in named.body.outward_members().filter(|(own, _)| *own == dimension).flat_map(|(_, facets)| facets)
        {
            for position in corners[..=dimension as usize].iter().map(|&corner| y_up(corner - center).as_vec3()) {
                indices.push(*numbers.entry(position.to_array().map(f32::to_bits)).or_insert_with(|| {
                    positions.push(position.as_dvec3());
                    positions.len() as u32 - 1
                }));
            }
        }
        let bounds = Some(Aabb::of(&positions)).filter(|bounds| !bounds.is_empty())?;
        let accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": positions.len(), "min": bounds.min.to_array(), "max": bounds.max.to_array()});
        let positions = self.add_accessor(
            positions.iter().flat_map(|position| position.as_vec3().to_array()).flat_map(f32::to_le_bytes),
            VERTEX_BUFFER,
            accessor,
        );
        let accessor = json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": indices.len()});
        let indices = self.add_accessor(indices.into_iter().flat_map(u32::to_le_bytes), INDEX_BUFFER, accessor);
        let color = named.color.unwrap_or(DEFAULT_COLOR);
        let material = self.colors.iter().position(|&known| known == color).unwrap_or_else(|| {
            self.colors.push(color);
            self.colors.len() - 1
        });
        let mode = [0, 1, 4][dimension as usize];
        Some(json!({"attributes": {"POSITION": positions}, "indices": indices, "material": material, "mode": mode}))
    }
}

fn material(&[red, green, blue, opacity]: &[u8; 4]) -> Value {
    let linear = |value: u8| (f64::from(value) / 255.0).powf(2.2);
    json!({
        "doubleSided": true,
        "alphaMode": if opacity == u8::MAX { "OPAQUE" } else { "BLEND" },
        "pbrMetallicRoughness": {"baseColorFactor": [linear(red), linear(green), linear(blue), f64::from(opacity) / 255.0], "metallicFactor": 0},
    })
}

/// One named node for each body, with Y up.
pub fn write_glb(bodies: &[Named<'_>]) -> Result<Vec<u8>> {
    let (mut asset, mut nodes, mut meshes) = (Asset::default(), Vec::new(), Vec::new());
    for named in bodies {
        let primitives: Vec<Value> = [Dimension::Triangles, Dimension::Segments, Dimension::Points]
            .into_iter()
            .filter_map(|dimension| asset.primitive(named, dimension))
            .collect();
        if primitives.is_empty() {
            nodes.push(json!({"name": named.name}));
        } else {
            nodes.push(json!({"name": named.name, "mesh": meshes.len(), "translation": y_up(named.body.bounds().center()).to_array()}));
            meshes.push(json!({"name": named.name, "primitives": primitives}));
        }
    }
    let scene = if nodes.is_empty() { json!({}) } else { json!({"nodes": (0..nodes.len()).collect::<Vec<_>>()}) };
    let mut document = json!({"asset": {"version": "2.0", "generator": "pgbody"}, "scene": 0, "scenes": [scene]});
    let buffers = (!asset.buffer.is_empty()).then(|| json!({"byteLength": asset.buffer.len()})).into_iter().collect();
    let materials = asset.colors.iter().map(material).collect();
    for (key, list) in [
        ("nodes", nodes),
        ("meshes", meshes),
        ("materials", materials),
        ("accessors", asset.accessors),
        ("bufferViews", asset.views),
        ("buffers", buffers),
    ] {
        if !list.is_empty() {
            document[key] = list.into();
        }
    }
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let mut bytes = [*b"glTF", 2_u32.to_le_bytes(), [0; 4]].concat();
    for (kind, chunk) in [(b"JSON", text), (b"BIN\0", asset.buffer)].into_iter().filter(|(_, chunk)| !chunk.is_empty())
    {
        bytes.extend((chunk.len() as u32).to_le_bytes().iter().chain(kind).chain(&chunk));
    }
    let length = u32::try_from(bytes.len()).map_err(|_| Error::limit("a GLB file may be at most 4 GB"))?;
    bytes[8..12].copy_from_slice(&length.to_le_bytes());
    Ok(bytes)
}
