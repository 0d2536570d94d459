//! One target for each reader.

use crate::checks::{UNIT_CUBE, is_sound, keeps_its_cells, survives_a_dump};
use anyhow::{Context, Result};
use pgbody_formats::{self as formats, Drawing};
use pgbody_geometry::topology::{DEFAULT_TOLERANCE, Pair};
use pgbody_geometry::{BodyBuf, Mesh, Vec3, construct, inspect, measure, metric};
use pgbody_ifc::{Model, Options};
use pgbody_octree::OctreeBuf;
use std::io::{Cursor, Write};
use std::path::Path;

/// Large arrays are legal, but building them would take all the time.
const MAX_BUILT_FACETS: usize = 500;
const MAX_BUILT_ELEMENTS: usize = 20;
/// Stands between the markup and the viewpoint of a BCF topic. A mutated archive would only fail its checksum.
pub const BCF_DIVIDER: u8 = 0x1c;

fn build(mesh: Mesh) -> Result<()> {
    if mesh.len() <= MAX_BUILT_FACETS {
        survives_a_dump(&mesh.build()?);
    }
    Ok(())
}

fn build_items(drawing: Drawing) -> Result<()> {
    drawing.items.into_iter().take(MAX_BUILT_ELEMENTS).try_for_each(|item| build(item.mesh))
}

fn build_elements(model: &Model) -> Result<()> {
    for element in model.elements.iter().take(MAX_BUILT_ELEMENTS) {
        if element.shape.mesh.len() <= MAX_BUILT_FACETS {
            is_sound(&element.shape.build()?.body());
        }
    }
    Ok(())
}

/// For the readers that take a path.
fn as_file<T>(input: &[u8], extension: &str, read: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
    let path = std::env::temp_dir().join(format!("pgbody-fuzz-{}.{extension}", std::process::id()));
    std::fs::write(&path, input).expect("cannot write a temporary file");
    let outcome = read(&path);
    std::fs::remove_file(&path)?;
    outcome
}

fn model_file(input: &[u8], extension: &str) -> Result<()> {
    let sources = as_file(input, extension, |path| pgbody_files::read(path, Options::default(), &|_, _, _| {}))?;
    sources.iter().try_for_each(|source| build_elements(&source.model))
}

pub fn wkt(input: &[u8]) -> Result<()> {
    build(formats::read_wkt(str::from_utf8(input)?)?)
}

pub fn wkb(input: &[u8]) -> Result<()> {
    build(formats::read_wkb(input)?)
}

pub fn packed(input: &[u8]) -> Result<()> {
    build(formats::read_packed(input).context("it is not packed")??)
}

/// Only a damaged disk gives such bytes. The answers may be wrong, but there must be an answer or an error.
pub fn stored_body(input: &[u8]) -> Result<()> {
    let (stored, cube) = (BodyBuf::from_bytes(input)?, construct::cuboid(Vec3::ZERO, Vec3::ONE)?);
    let (body, cube) = (stored.body(), cube.body());
    std::hint::black_box((
        formats::write_wkb(&body),
        inspect::summary(&body),
        measure::volume(&body),
        metric::distance(&body, &cube),
        Pair::new(&body, &cube, DEFAULT_TOLERANCE)?.relate(),
    ));
    Ok(())
}

pub fn stored_octree(input: &[u8]) -> Result<()> {
    keeps_its_cells(&OctreeBuf::from_wire(input)?)
}

pub fn pot(input: &[u8]) -> Result<()> {
    keeps_its_cells(&formats::read_pot(input, &UNIT_CUBE)?)
}

pub fn stl(input: &[u8]) -> Result<()> {
    build_items(formats::read_stl(input)?)
}

pub fn obj(input: &[u8]) -> Result<()> {
    build_items(formats::read_obj(input)?)
}

pub fn dxf(input: &[u8]) -> Result<()> {
    build_items(formats::read_dxf(input, 0.1)?)
}

pub fn ifc(input: &[u8]) -> Result<()> {
    for (_, text) in pgbody_ifc::unzip(input.to_vec())? {
        let options = Options { map_coordinates: text.len().is_multiple_of(4), ..Options::default() };
        build_elements(&pgbody_ifc::read_ifc(text, options, &|_, _| {})?)?;
    }
    Ok(())
}

pub fn gltf(input: &[u8]) -> Result<()> {
    model_file(input, "gltf")
}

pub fn city_json(input: &[u8]) -> Result<()> {
    model_file(input, "json")
}

pub fn bcf(input: &[u8]) -> Result<()> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let uncompressed = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let parts = input.splitn(2, |&byte| byte == BCF_DIVIDER);
    for (name, content) in ["topic/markup.bcf", "topic/viewpoint.bcfv"].into_iter().zip(parts) {
        archive.start_file(name, uncompressed)?;
        archive.write_all(content)?;
    }
    pgbody_findings::bcf::read(archive.finish()?).map(drop)
}

pub fn rules(input: &[u8]) -> Result<()> {
    as_file(input, "toml", |path| pgbody_project::check::file::read(path, DEFAULT_TOLERANCE)).map(drop)
}
