//! DWG files, which only the library that reads them can write here.

use acadrust::entities::{EntityType, Face3D};
use acadrust::{CadDocument, DwgWriter, Vector3};
use std::path::Path;
use std::process::{Command, Output};

fn octree(input: &Path) -> Output {
    let output = input.with_extension("pot");
    Command::new(env!("CARGO_BIN_EXE_pgbody"))
        .args(["octree", "-d", "3"])
        .arg(input)
        .arg("-o")
        .arg(output)
        .output()
        .unwrap()
}

#[test]
fn cube_of_loose_faces_fills_its_root() {
    let corner = |index: u8| Vector3::new(f64::from(index & 1), f64::from(index >> 1 & 1), f64::from(index >> 2));
    let mut document = CadDocument::new();
    for face in [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]] {
        let [a, b, c, d] = face.map(corner);
        document.add_entity(EntityType::Face3D(Face3D::new(a, b, c, d))).unwrap();
    }
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cube.dwg");
    let bytes = DwgWriter::write_to_vec(&document).unwrap();
    std::fs::write(&path, &bytes).unwrap();
    assert!(octree(&path).status.success());
    assert_eq!(std::fs::read(path.with_extension("pot")).unwrap(), b"3\n\x40");

    std::fs::write(&path, &bytes[..bytes.len() / 3]).unwrap();
    let refused = octree(&path);
    assert_eq!(refused.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("DWG"));
}
