//! The public models and their reference answers, which are kept outside the repository.

use pgbody_geometry::BodyBuf;
use std::collections::HashMap;
use std::path::PathBuf;

pub type Row = HashMap<String, String>;

/// The path of a data file, or `None`, said aloud, where `PGBODY_DATA` is not set.
pub fn path(relative: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("PGBODY_DATA").filter(|folder| !folder.is_empty());
    if folder.is_none() {
        // Past the test runner's capture, so that a skipped test does not pass for one that ran.
        std::io::Write::write_all(
            &mut std::io::stderr(),
            format!("skipped: {relative} needs PGBODY_DATA\n").as_bytes(),
        )
        .unwrap();
    }
    folder.map(|folder| PathBuf::from(folder).join(relative))
}

pub fn table(name: &str) -> Option<Vec<Row>> {
    let file = std::fs::File::open(path(&format!("reference/{name}"))?).unwrap();
    let source: Box<dyn std::io::Read> =
        if name.ends_with(".gz") { Box::new(flate2::read::GzDecoder::new(file)) } else { Box::new(file) };
    Some(csv::Reader::from_reader(source).deserialize().map(Result::unwrap).collect())
}

pub fn body(wkt: &str) -> BodyBuf {
    pgbody_formats::read_wkt(wkt).unwrap().build().unwrap()
}

pub fn bodies(drawing: pgbody_formats::Drawing) -> Vec<BodyBuf> {
    drawing.items.into_iter().map(|item| item.mesh.build().unwrap()).collect()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, margin: f64) {
    assert!((found - expected).abs() <= margin, "{found} is not {expected} ± {margin}");
}
