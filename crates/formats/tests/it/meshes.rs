//! STL and OBJ, and what holds for every text format.

use crate::data::{assert_near, bodies, body};
use pgbody_formats::*;
use pgbody_geometry::topology::Pair;
use pgbody_geometry::transform::{rotation, transform};
use pgbody_geometry::{Affine, BodyBuf, Result, Vec3, construct, measure};

type Reader = fn(&[u8]) -> Result<Drawing>;
type Writer = fn(&[Named]) -> String;

const TEXT_FORMATS: [(Reader, Writer); 2] = [(read_stl, write_ascii_stl), (read_obj, write_obj)];
const TETRAHEDRON: &str = "v 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1\n";

pub fn cube() -> BodyBuf {
    construct::cuboid(Vec3::ZERO, Vec3::new(1.0, 2.0, 3.0)).unwrap()
}

pub fn named<'a>(name: &'a str, body: &'a BodyBuf) -> Named<'a> {
    Named { name, body: body.body(), color: None }
}

fn names(drawing: &Drawing) -> Vec<(&str, &str)> {
    drawing
        .items
        .iter()
        .map(|item| (item.name.as_deref().unwrap_or("-"), item.layer.as_deref().unwrap_or("-")))
        .collect()
}

#[test]
fn exports_read_back_with_names_and_every_digit() {
    let far = transform(
        &construct::sphere(Vec3::ZERO, 0.1, 8).unwrap().body(),
        &(Affine::from_translation(Vec3::splat(5e6)) * rotation(0, 11.0)),
    )
    .unwrap();
    let (cube, long_name) = (cube(), "Wand: 壁 <200> \\ ^J ".repeat(30) + "end");
    let originals = [named("Wall 1", &cube), named("Wall 1", &cube), named(&long_name, &far)];
    for (read, write) in TEXT_FORMATS {
        let drawing = read(write(&originals).as_bytes()).unwrap();
        assert_eq!(
            names(&drawing).iter().map(|(name, _)| *name).collect::<Vec<_>>(),
            originals.map(|original| original.name)
        );
        bodies(drawing)
            .iter()
            .zip(originals)
            .for_each(|(copy, original)| assert!(copy.body().content_words().eq(original.body.content_words())));
    }
}

#[test]
fn lines_and_points_survive_obj() {
    let mixed =
        body("GEOMETRYCOLLECTION(TRIANGLE((0 0 0,1 0 0,0 1 0,0 0 0)),LINESTRING(2 2 2,3 3 3,4 3 3),POINT(9 9 9))");
    for (read, write) in &TEXT_FORMATS[1..] {
        let copy = bodies(read(write(&[named("x", &mixed)]).as_bytes()).unwrap()).remove(0);
        assert!(Pair::new(&copy.body(), &mixed.body(), 0.0).unwrap().equal());
    }
}

#[test]
fn name_with_line_breaks_starts_no_statement() {
    for (read, write) in TEXT_FORMATS {
        assert_eq!(read(write(&[named("a\nendsolid\no b\nv x\n0\nEOF", &cube())]).as_bytes()).unwrap().items.len(), 1);
    }
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    for (read, write) in TEXT_FORMATS {
        let text = write(&[named("TÜR", &cube())]).replace("\\U+00DC", "Ü");
        let variants: [Vec<u8>; 7] = [
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.to_uppercase().into(),
            text.trim_end().into(),
            text.chars().map(|letter| letter as u8).collect(),
            [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect(),
        ];
        for (index, variant) in variants.iter().enumerate() {
            let drawing = read(variant).unwrap();
            assert_eq!(names(&drawing)[0].0, "TÜR", "variant {index}");
            assert_eq!(bodies(drawing)[0].bytes(), cube().bytes(), "variant {index}");
        }
    }
}

#[test]
fn binary_stl_whose_header_begins_with_solid() {
    let mut bytes = write_binary_stl(&cube().body());
    assert_eq!(bytes.len(), 84 + 12 * 50);
    bytes[..11].copy_from_slice(b"solid cube\n");
    assert_eq!(bodies(read_stl(&bytes).unwrap())[0].bytes(), cube().bytes());
    assert!(read_stl(&bytes[..400]).unwrap_err().message.contains("announces 12 facets but holds 6"));
}

#[test]
fn obj_objects_and_groups() {
    let whole = "f 1 3 2\nf 1/1 2/2 4/3\nf -3//1 -2//1 -1//1\nf 3 1 \\\n 4 # a comment\n";
    let halves = "g bottom\nf 1 3 2\nusemtl missing\ng sides\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
    let text = format!(
        "mtllib missing.mtl\n{TETRAHEDRON}g loose\n{whole}o pair\ng left\n{whole}g right\n{whole}o painted\n{halves}"
    );
    let drawing = read_obj(text.as_bytes()).unwrap();
    assert_eq!(names(&drawing), [("loose", "-"), ("left", "pair"), ("right", "pair"), ("painted", "-")]);
    bodies(drawing).iter().for_each(|body| assert_near(measure::volume(&body.body()), 1.0, 1e-12));
}

#[test]
fn concave_obj_face() {
    let ell = bodies(read_obj(b"v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6").unwrap());
    assert_near(measure::area(&ell[0].body()), 3.0, 1e-12);
}

#[test]
fn bad_files_name_cause_and_line() {
    for (read, text, message) in [
        (read_obj as Reader, format!("{TETRAHEDRON}f 1 2 5"), "vertex 5 is not among the file's 4 at line 5"),
        (read_obj, format!("{TETRAHEDRON}f 1 2 0"), "vertex 0"),
        (read_obj, format!("{TETRAHEDRON}f 1 2"), "needs 3 vertices"),
        (read_obj, "v 1 2".to_owned(), "three numbers at line 1"),
        (read_obj, "v 1 2 inf".to_owned(), "not finite"),
        (read_obj, "<html>".to_owned(), "no OBJ statement"),
        (read_obj, "surf 0 1 0 1 1 2 3".to_owned(), "left out 1 free-form"),
        (read_stl, "solid a\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0".to_owned(), "truncated"),
        (read_stl, "solid a\nvertex 0,5 0 0".to_owned(), "not a comma"),
        (read_stl, "v 1 2 3".to_owned(), "expected \"solid\""),
        (read_stl, "solid a\nendsolid".to_owned(), "no geometry"),
    ] {
        let error = read(text.as_bytes()).unwrap_err();
        assert!(error.message.contains(message), "{error} lacks {message}");
    }
}
