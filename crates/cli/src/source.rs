//! Reads any model file that the program knows.

use crate::output::extension;
use anyhow::{Context, Result, anyhow, bail};
use indicatif::{ProgressBar, ProgressStyle};
use pgbody_formats::Drawing;
use pgbody_geometry::transform::append_mapped;
use pgbody_geometry::{Affine, Mat3, Mesh};
use pgbody_ifc::{Element, Model};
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
    pub model: Model,
    /// What the file's coordinates were multiplied by.
    pub scale: f64,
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

pub fn read(path: &Path, reading: Reading) -> Result<Source> {
    let read = || {
        let bytes = std::fs::read(path)?;
        let chord_tolerance = reading.chord_tolerance.unwrap_or(0.0);
        match extension(path).as_str() {
            _ if bytes.is_empty() => bail!("the file is empty"),
            "ifc" | "ifczip" | "zip" => read_ifc(path, &bytes, reading),
            "dxf" => in_metres(pgbody_formats::read_dxf(&bytes, chord_tolerance)?, reading),
            "dwg" => in_metres(pgbody_formats::read_dxf(&dwg_as_dxf(bytes)?, chord_tolerance)?, reading),
            "stl" => in_metres(pgbody_formats::read_stl(&bytes)?, reading),
            "obj" => in_metres(pgbody_formats::read_obj(&bytes)?, reading),
            _ => bail!("unknown kind of file; its name must end in .ifc, .ifczip, .dxf, .dwg, .stl or .obj"),
        }
    };
    read().with_context(|| path.display().to_string())
}

fn read_ifc(path: &Path, bytes: &[u8], reading: Reading) -> Result<Source> {
    let bar = progress_bar(format!("reading {}", path.file_name().unwrap_or_default().display()));
    let options = pgbody_ifc::Options {
        map_coordinates: reading.map_coordinates,
        assumed_unit: reading.unit.map(Unit::metres),
        chord_tolerance: reading.chord_tolerance,
    };
    let model = pgbody_ifc::read_ifc(bytes, options, &|done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    })?;
    Ok(Source { model, scale: 1.0 })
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

fn in_metres(drawing: Drawing, reading: Reading) -> Result<Source> {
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
    let scale = stated.unwrap_or(1.0);
    let element = |item: pgbody_formats::Item| {
        let mut mesh = item.mesh;
        if scale != 1.0 {
            let unscaled = std::mem::replace(&mut mesh, Mesh::new());
            append_mapped(&mut mesh, unscaled.members(), &Affine::from_mat3(Mat3::IDENTITY * scale))?;
        }
        Ok(Element { name: item.name, layer: item.layer, mesh, ..Element::default() })
    };
    Ok(Source {
        model: Model { elements: drawing.items.into_iter().map(element).collect::<Result<_>>()?, notes },
        scale,
    })
}
