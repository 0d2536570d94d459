//! Reads any model file that the program knows.

use crate::content::{Checksum, Content};
use crate::names::{extension, stem};
use crate::{city_json, gltf};
use anyhow::{Context, Result, anyhow, bail, ensure};
use pgbody_formats::Drawing;
use pgbody_geometry::{Affine, Mat3};
use pgbody_ifc::{Conventions, Element, Model, Options};
use pgbody_words::{Progress, during};
use std::path::Path;

pub struct Source {
    /// The model's name, unless the user gives another.
    pub name: String,
    pub model: Model,
    pub origin: Origin,
    /// Of the whole file, also where that is an archive.
    pub checksum: Checksum,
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
    conventions: Option<Conventions>,
}

impl Origin {
    /// Of a model that comes from no file.
    pub fn made_by(command: &str) -> Self {
        Self {
            file: String::new(),
            sha256: None,
            schema: None,
            exporter: Some(command.to_owned()),
            to_map: None,
            conventions: None,
        }
    }
}

pub fn has_curves(path: &Path) -> bool {
    matches!(extension(path).as_str(), "dxf" | "dwg")
}

/// Whether it names no other files whose content is part of its model.
pub fn stands_alone(path: &Path) -> bool {
    !matches!(extension(path).as_str(), "gltf" | "glb")
}

/// One source, or one for each model of an archive. Only IFC files keep a unit that they state against the options.
pub fn read(path: &Path, options: Options, progress: Progress<'_>) -> Result<Vec<Source>> {
    let read = || {
        let Content { bytes, sha256, checksum } =
            during(progress, &format!("opening {}", path.display()), || Content::of(path))?;
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let source = |name: &str, file: String, (mut model, scale): (Model, f64)| {
            let to_map = (model.to_map != Affine::IDENTITY).then(|| model.to_map.to_cols_array());
            let origin = Origin {
                file,
                sha256: Some(sha256.clone()),
                schema: model.schema.clone(),
                exporter: model.exporter.clone(),
                to_map,
                conventions: model.conventions.take(),
            };
            Source { name: name.to_owned(), model, origin, checksum, scale }
        };
        ensure!(!bytes.is_empty(), "the file is empty");
        if !["ifc", "ifczip", "zip", "gz", "ifcxml"].contains(&extension(path).as_str()) {
            return Ok(vec![source(stem(&file), file.to_string(), read_other(path, bytes, options)?)]);
        }
        let entries = pgbody_ifc::unzip(bytes)?;
        let count = entries.len();
        let read_entry = |(entry, text): (String, Vec<u8>)| match count {
            1 => Ok(source(stem(&file), file.to_string(), (read_ifc(&file, text, options, progress)?, 1.0))),
            _ => Ok(source(
                stem(&entry),
                format!("{file}/{entry}"),
                (read_ifc(&entry, text, options, progress).context(entry.clone())?, 1.0),
            )),
        };
        entries.into_iter().map(read_entry).collect::<Result<_>>()
    };
    read().with_context(|| path.display().to_string())
}

fn read_other(path: &Path, bytes: Vec<u8>, options: Options) -> Result<(Model, f64)> {
    let chord_tolerance = options.chord_tolerance.unwrap_or(0.0);
    let drawing = match extension(path).as_str() {
        "dxf" => pgbody_formats::read_dxf(&bytes, chord_tolerance)?,
        "dwg" => pgbody_formats::read_dxf(&dwg_as_dxf(bytes)?, chord_tolerance)?,
        "stl" => pgbody_formats::read_stl(&bytes)?,
        "obj" => pgbody_formats::read_obj(&bytes)?,
        "gltf" | "glb" => return scaled(gltf::read(&bytes, path)?, options.assumed_unit.unwrap_or(1.0)),
        "json" | "jsonl" | "cityjson" => {
            return scaled(city_json::read(&bytes)?, options.assumed_unit.unwrap_or(1.0));
        }
        _ => bail!(
            "unknown kind of file; its name must end in .ifc, .ifczip, .ifc.gz, .dxf, .dwg, .stl, .obj, .gltf, .glb, .json or .jsonl"
        ),
    };
    in_metres(drawing, options)
}

fn read_ifc(name: &str, bytes: Vec<u8>, options: Options, progress: Progress<'_>) -> Result<Model> {
    let work = format!("reading {name}");
    progress(&work, 0, 1);
    Ok(pgbody_ifc::read_ifc(bytes, options, &|done, total| progress(&work, done, total))?)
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

fn in_metres(drawing: Drawing, options: Options) -> Result<(Model, f64)> {
    let (stated, mut notes) = (options.assumed_unit.or(drawing.metres_per_unit), drawing.warnings);
    match stated {
        None => notes.push(
            "the file states no unit, so its coordinates are kept as they are; --unit converts them to metres"
                .to_owned(),
        ),
        Some(metres) if options.assumed_unit.is_none() && metres != 1.0 => {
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
