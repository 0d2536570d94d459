//! Reads any model file that the program knows.

mod city_json;
mod gltf;

use crate::output::{extension, printable};
use anyhow::{Context, Result, anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use pgbody_formats::Drawing;
use pgbody_geometry::{Affine, Mat3};
use pgbody_ifc::{Element, Model};
use sha2::{Digest, Sha256};
use std::borrow::Cow;
use std::path::Path;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Unit {
    Mm,
    Cm,
    Dm,
    M,
    Km,
    In,
    Ft,
    Yd,
}

impl Unit {
    fn metres(self) -> f64 {
        [1e-3, 1e-2, 0.1, 1.0, 1e3, 0.0254, 0.3048, 0.9144][self as usize]
    }
}

#[derive(Clone, Copy, clap::Args)]
pub struct Reading {
    /// The unit of DXF, DWG, STL and OBJ coordinates, in place of any that the file states; and of IFC
    /// files that state none
    #[arg(long, value_enum, ignore_case = true)]
    unit: Option<Unit>,
    /// How far curves may stray from their facets, in the file's unit [default: for IFC, 1% of the radius and
    /// 2 mm; for DXF and DWG, 1/1000 of each curve]
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    pub chord_tolerance: Option<f64>,
    /// Place IFC models by their map conversion, for files that do not share a project origin
    #[arg(long)]
    map_coordinates: bool,
}

pub struct Source {
    /// The model's name, unless the user gives another.
    pub name: String,
    pub model: Model,
    pub origin: Origin,
    /// What the file's coordinates were multiplied by.
    pub scale: f64,
}

/// What is kept about a file.
#[derive(serde::Serialize)]
pub struct Origin {
    pub file: String,
    sha256: Option<String>,
    schema: Option<String>,
    exporter: Option<String>,
    /// The map conversion that was applied, as the four columns of its matrix.
    to_map: Option<[f64; 12]>,
}

impl Origin {
    /// Of a model that comes from no file.
    pub fn made_by(command: &str) -> Self {
        Self { file: String::new(), sha256: None, schema: None, exporter: Some(command.to_owned()), to_map: None }
    }
}

/// Shows only on a terminal.
pub fn progress_bar(message: String) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}").unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(0).with_style(style).with_message(message).with_finish(indicatif::ProgressFinish::AndClear)
}

pub fn has_curves(path: &Path) -> bool {
    matches!(extension(path).as_str(), "dxf" | "dwg")
}

/// One source, or one for each model of an archive.
pub fn read(path: &Path, reading: Reading) -> Result<Vec<Source>> {
    let read = || {
        let bytes = std::fs::read(path)?;
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let sha256: String = Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        let source = |name: &str, file: String, (model, scale): (Model, f64)| {
            let to_map = (model.to_map != Affine::IDENTITY).then(|| model.to_map.to_cols_array());
            let origin = Origin {
                file,
                sha256: Some(sha256.clone()),
                schema: model.schema.clone(),
                exporter: model.exporter.clone(),
                to_map,
            };
            Source { name: name.to_owned(), model, origin, scale }
        };
        ensure!(!bytes.is_empty(), "the file is empty");
        if !["ifc", "ifczip", "zip", "gz", "ifcxml"].contains(&extension(path).as_str()) {
            return Ok(vec![source(stem(&file), file.to_string(), read_other(path, bytes, reading)?)]);
        }
        let entries = pgbody_ifc::unzip(&bytes)?;
        let read_entry = |(entry, text): &(String, Cow<'_, [u8]>)| match entries.len() {
            1 => Ok(source(stem(&file), file.to_string(), (read_ifc(&file, text, reading)?, 1.0))),
            _ => Ok(source(
                stem(entry),
                format!("{file}/{entry}"),
                (read_ifc(entry, text, reading).context(entry.clone())?, 1.0),
            )),
        };
        entries.iter().map(read_entry).collect::<Result<_>>()
    };
    read().with_context(|| path.display().to_string())
}

/// The name without its folder and its ending, which may have two parts.
fn stem(file: &str) -> &str {
    let name = file.rsplit('/').next().unwrap_or(file);
    let endings = [".ifc.gz", ".city.json", ".city.jsonl"];
    let ending = endings.iter().find(|ending| name.to_ascii_lowercase().ends_with(**ending));
    ending
        .map(|ending| name.len() - ending.len())
        .or_else(|| name.rfind('.'))
        .filter(|&end| end > 0)
        .map_or(name, |end| &name[..end])
}

fn read_other(path: &Path, bytes: Vec<u8>, reading: Reading) -> Result<(Model, f64)> {
    let chord_tolerance = reading.chord_tolerance.unwrap_or(0.0);
    let drawing = match extension(path).as_str() {
        "dxf" => pgbody_formats::read_dxf(&bytes, chord_tolerance)?,
        "dwg" => pgbody_formats::read_dxf(&dwg_as_dxf(bytes)?, chord_tolerance)?,
        "stl" => pgbody_formats::read_stl(&bytes)?,
        "obj" => pgbody_formats::read_obj(&bytes)?,
        "gltf" | "glb" => return scaled(gltf::read(&bytes, path)?, reading.unit.map_or(1.0, Unit::metres)),
        "json" | "jsonl" | "cityjson" => {
            return scaled(city_json::read(&bytes)?, reading.unit.map_or(1.0, Unit::metres));
        }
        _ => bail!(
            "unknown kind of file; its name must end in .ifc, .ifczip, .ifc.gz, .dxf, .dwg, .stl, .obj, .gltf, .glb, .json or .jsonl"
        ),
    };
    in_metres(drawing, reading)
}

fn read_ifc(name: &str, bytes: &[u8], reading: Reading) -> Result<Model> {
    let bar = progress_bar(format!("reading {}", printable(name)));
    let options = pgbody_ifc::Options {
        map_coordinates: reading.map_coordinates,
        assumed_unit: reading.unit.map(Unit::metres),
        chord_tolerance: reading.chord_tolerance,
    };
    Ok(pgbody_ifc::read_ifc(bytes, options, &|done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    })?)
}

/// Binary DXF holds the same doubles, so both formats share one reading of their entities.
fn dwg_as_dxf(bytes: Vec<u8>) -> Result<Vec<u8>> {
    let convert = || {
        let document = acadrust::DwgReader::from_stream(std::io::Cursor::new(bytes)).read()?;
        acadrust::DxfWriter::new_binary(&document).write_to_vec()
    };
    let converted = std::panic::catch_unwind(convert).map_err(|_| anyhow!("the DWG file is damaged"))?;
    converted.map_err(|error| anyhow!("cannot read the DWG file: {error}; try saving it as DXF"))
}

fn in_metres(drawing: Drawing, reading: Reading) -> Result<(Model, f64)> {
    let (stated, mut notes) = (reading.unit.map(Unit::metres).or(drawing.metres_per_unit), drawing.warnings);
    match stated {
        None => notes.push(
            "the file states no unit, so its coordinates are kept as they are; --unit converts them to metres"
                .to_owned(),
        ),
        Some(metres) if reading.unit.is_none() && metres != 1.0 => {
            notes.push(format!("the file's unit is {metres} m; --unit overrides it"))
        }
        Some(_) => {}
    }
    let element = |item: pgbody_formats::Item| Element {
        name: item.name,
        layer: item.layer,
        shape: item.mesh.into(),
        ..Element::default()
    };
    scaled(
        Model { elements: drawing.items.into_iter().map(element).collect(), notes, ..Model::default() },
        stated.unwrap_or(1.0),
    )
}

fn scaled(mut model: Model, scale: f64) -> Result<(Model, f64)> {
    for element in model.elements.iter_mut().filter(|_| scale != 1.0) {
        element.shape.place = Affine::from_mat3(Mat3::IDENTITY * scale) * element.shape.place;
        element.shape = element.shape.in_place()?.into();
    }
    Ok((model, scale))
}

/// JSON without the one character that `jsonb` cannot hold.
fn storable(value: &serde_json::Value) -> String {
    value.to_string().split("\\\\").map(|piece| piece.replace("\\u0000", "")).collect::<Vec<_>>().join("\\\\")
}
