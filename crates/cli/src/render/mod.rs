//! `pgbody render`: a shaded picture, drawn without a GPU or a display.

pub mod camera;
pub mod canvas;
pub mod figure;
mod layer;

use crate::database::{Database, Target};
use crate::output::{counted, extension, say, write_file};
use crate::selection::{self, Row};
use anyhow::{Result, ensure};
use camera::{Camera, View};
use figure::Figure;
use std::path::PathBuf;

const MAX_SIDE: u32 = 4096;
const PALETTE: [[u8; 4]; 6] = [
    [126, 164, 204, 255],
    [232, 178, 96, 255],
    [130, 190, 150, 255],
    [214, 140, 140, 255],
    [170, 150, 200, 255],
    [200, 200, 130, 255],
];
/// By the start of the class name.
const CLASS_COLORS: [(&str, [u8; 4]); 10] = [
    ("IfcSpace", [120, 190, 235, 45]),
    ("IfcWindow", [140, 190, 220, 130]),
    ("IfcDoor", [170, 125, 85, 255]),
    ("IfcWall", [232, 225, 210, 255]),
    ("IfcSlab", [200, 200, 200, 255]),
    ("IfcRoof", [185, 110, 90, 255]),
    ("IfcColumn", [150, 160, 178, 255]),
    ("IfcBeam", [172, 182, 200, 255]),
    ("IfcFlow", [70, 160, 120, 255]),
    ("IfcPipe", [70, 160, 120, 255]),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// A query with a body column. A column called color may hold CSS colors, such as red or #ff000080
    query: String,
    /// The PNG file to write
    #[arg(short, long, value_name = "FILE.png")]
    output: PathBuf,
    /// iso, top, bottom, front, back, left, right, or BEARING,ELEVATION of the eye in degrees from north
    #[arg(long, default_value = "iso", allow_hyphen_values = true)]
    view: View,
    /// In pixels
    #[arg(long, default_value = "1200x900", value_name = "WIDTHxHEIGHT", value_parser = size)]
    size: [u32; 2],
    /// From 0 to 1, for rows that have no color
    #[arg(long, default_value_t = 1.0)]
    opacity: f64,
    /// Color by class, also where the query returns the file's own colors
    #[arg(long)]
    by_class: bool,
    #[command(flatten)]
    target: Target,
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|side| (16..=MAX_SIDE).contains(side));
    text.split_once(['x', 'X'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]))
        .ok_or_else(|| format!("expected two numbers from 16 to {MAX_SIDE}, as in 1200x900"))
}

/// Rows of one class share a color; without classes, the colors take turns.
pub fn default_color(class: Option<&str>, position: usize, opacity: f64) -> [u8; 4] {
    let known = class
        .and_then(|class| CLASS_COLORS.iter().find(|(start, _)| class.starts_with(start) && class != "IfcSpaceHeater"));
    let turn = class.map_or(position, |class| class.bytes().map(usize::from).sum());
    let [red, green, blue, alpha] = known.map_or(PALETTE[turn % PALETTE.len()], |(_, color)| *color);
    [red, green, blue, (f64::from(alpha) * opacity).round() as u8]
}

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!(extension(&arguments.output) == "png", "the name of the output must end in .png");
    ensure!((0.0..=1.0).contains(&arguments.opacity), "opacity must be from 0 to 1, but is {}", arguments.opacity);
    let rows = selection::fetch(&Database::connect_to_extension(&arguments.target)?, &arguments.query)?;
    let figures: Vec<Figure> = rows.iter().map(|row| Figure::of_body(&row.body.body())).collect();
    let color = |(position, row): (usize, &Row)| match row.color.filter(|_| !arguments.by_class) {
        Some(color) => color,
        None => default_color(row.text("class"), position, arguments.opacity),
    };
    let painted: Vec<_> = figures.iter().zip(rows.iter().enumerate().map(color)).collect();
    let camera = Camera::framing(
        rows.iter().flat_map(|row| row.body.body().vertices()).copied(),
        arguments.view,
        arguments.size,
    );
    write_file(&arguments.output, &canvas::Canvas::paint(&camera, &painted).png()?)?;
    say(&format!("drew {} in {}", counted(rows.len(), "body", "bodies"), arguments.output.display()))
}
