//! `pgbody render`: a shaded picture, drawn without a GPU or a display.

use crate::options::Target;
use crate::output::{say, tell, write_file};
use anyhow::{Result, ensure};
use pgbody_files::extension;
use pgbody_ifc::row::Row;
use pgbody_picture::{Camera, Canvas, Figure, View, default_color};
use pgbody_project::database::{Access, Database};
use pgbody_project::export::{self, Bodies, Limit};
use pgbody_words::counted;
use std::path::PathBuf;

const MAX_SIDE: u32 = 4096;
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

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!(extension(&arguments.output) == "png", "the name of the output must end in .png");
    ensure!((0.0..=1.0).contains(&arguments.opacity), "opacity must be from 0 to 1, but is {}", arguments.opacity);
    let database = Database::open(&arguments.target.dbname, Access::Plain)?;
    let Bodies { rows, notes, .. } = export::bodies(&database, &arguments.query, Limit::NONE)?;
    database.commit()?;
    tell(&notes);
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
    write_file(&arguments.output, &Canvas::paint(&camera, &painted).png()?)?;
    say(&format!("drew {} in {}", counted(rows.len(), "body", "bodies"), arguments.output.display()))
}
