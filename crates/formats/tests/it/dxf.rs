use crate::data::{assert_near, bodies};
use pgbody_formats::{Drawing, read_dxf};
use pgbody_geometry::{Aabb, BodyBuf, ErrorKind, Kind, Vec3, measure};
use std::f64::consts::PI;

/// Tags are written as `code=value`, with spaces between them.
pub fn tags(tags: &str) -> String {
    tags.split_whitespace().map(|tag| tag.replacen('=', "\n", 1) + "\n").collect()
}

pub fn file(blocks: &str, entities: &str) -> String {
    tags(&format!("0=SECTION 2=BLOCKS {blocks} 0=ENDSEC 0=SECTION 2=ENTITIES {entities} 0=ENDSEC 0=EOF"))
}

pub fn at(code: u16, [x, y, z]: [f64; 3]) -> String {
    format!("{code}={x} {}={y} {}={z} ", code + 10, code + 20)
}

fn read(blocks: &str, entities: &str) -> Drawing {
    read_dxf(file(blocks, entities).as_bytes(), 0.0).unwrap()
}

#[track_caller]
fn only_body(blocks: &str, entities: &str) -> BodyBuf {
    let mut all = bodies(read(blocks, entities));
    assert_eq!(all.len(), 1);
    all.remove(0)
}

#[track_caller]
fn assert_solid(body: &BodyBuf, volume: f64, min: [f64; 3], max: [f64; 3]) {
    let (body, margin) = (body.body(), 1e-9);
    assert!(body.is_closed());
    assert_near(measure::volume(&body), volume, margin);
    assert!(
        body.bounds().min.abs_diff_eq(min.into(), margin) && body.bounds().max.abs_diff_eq(max.into(), margin),
        "{:?}",
        body.bounds()
    );
}

const CORNERS: [[f64; 3]; 4] = [[0., 0., 0.], [3., 0., 0.], [0., 2., 0.], [0., 0., 1.]];
const FACES: [[usize; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];

/// A tetrahedron of volume 1, as loose faces.
fn loose_faces(layer: &str, x: f64) -> String {
    let corner = |code: u16, index: usize| at(code, (Vec3::from(CORNERS[index]) + Vec3::X * x).into());
    FACES
        .map(|[a, b, c]| {
            format!("0=3DFACE 8={layer} {}{}{}{}", corner(10, a), corner(11, b), corner(12, c), corner(13, c))
        })
        .concat()
}

fn block(name: &str, base: [f64; 3], entities: &str) -> String {
    format!("0=BLOCK 2={name} {} {entities} 0=ENDBLK ", at(10, base))
}

#[test]
fn loose_faces_are_joined_by_layer_and_connection() {
    let drawing = read("", &[loose_faces("A", 0.0), loose_faces("B", 0.0), loose_faces("A", 10.0)].concat());
    assert_eq!(drawing.items.iter().map(|item| item.layer.as_deref().unwrap()).collect::<Vec<_>>(), ["A", "A", "B"]);
    bodies(drawing)
        .iter()
        .zip([0.0, 10.0, 0.0])
        .for_each(|(body, x)| assert_solid(body, 1.0, [x, 0., 0.], [x + 3., 2., 1.]));
}

#[test]
fn polyface_with_negative_and_zero_indices() {
    let vertices = CORNERS.map(|corner| format!("0=VERTEX {} 70=192 ", at(10, corner))).concat();
    let faces =
        FACES.map(|[a, b, c]| format!("0=VERTEX 70=128 71=-{} 72={} 73=-{} 74=0 ", a + 1, b + 1, c + 1)).concat();
    assert_solid(&only_body("", &format!("0=POLYLINE 70=64 {vertices}{faces} 0=SEQEND")), 1.0, [0.; 3], [3., 2., 1.]);
}

#[test]
fn polygon_mesh_open_and_closed_each_way() {
    // Four square cross-sections around a square ring.
    let section = |(x, y): (f64, f64)| {
        [(1., 0.), (2., 0.), (2., 1.), (1., 1.)]
            .map(|(reach, z)| format!("0=VERTEX {} 70=64 ", at(10, [x * reach, y * reach, z])))
            .concat()
    };
    let vertices = [(1., 1.), (-1., 1.), (-1., -1.), (1., -1.)].map(section).concat();
    let mesh = |flags: u8| only_body("", &format!("0=POLYLINE 70={flags} 71=4 72=4 {vertices} 0=SEQEND"));
    for (flags, area) in [(16, 30.0), (17, 40.0), (48, 36.0), (49, 48.0)] {
        assert_near(measure::area(&mesh(flags).body()), area, 1e-9);
        assert_eq!(mesh(flags).body().is_closed(), flags == 49);
    }
    assert_solid(&mesh(49), 12.0, [-2., -2., 0.], [2., 2., 1.]);
}

#[test]
fn mesh_entity() {
    let faces = FACES.map(|[a, b, c]| format!("90=3 90={a} 90={b} 90={c} ")).concat();
    let mesh = |level: u8| {
        format!(
            "0=MESH 100=AcDbEntity 92=0 100=AcDbSubDMesh 91={level} 92=4 {} 93=16 {faces} 94=1 90=0 90=1 95=0 90=0",
            CORNERS.map(|corner| at(10, corner)).concat()
        )
    };
    assert_solid(&only_body("", &mesh(0)), 1.0, [0.; 3], [3., 2., 1.]);
    assert!(read("", &mesh(2)).warnings[0].contains("control faces (1 MESH)"));
}

#[test]
fn thickness_makes_solids_and_walls() {
    let solid = format!(
        "0=SOLID 39=2 {}{}{}{}",
        at(10, [0., 0., 1.]),
        at(11, [3., 0., 1.]),
        at(12, [0., 2., 1.]),
        at(13, [3., 2., 1.])
    );
    assert_solid(&only_body("", &solid), 12.0, [0., 0., 1.], [3., 2., 3.]);
    assert_solid(&only_body("", &format!("{solid} 210=0 220=0 230=-1")), 12.0, [-3., 0., -3.], [0., 2., -1.]);
    let ell = "10=0 20=0 10=2 20=0 10=2 20=1 10=1 20=1 10=1 20=2 10=0 20=2";
    assert_solid(&only_body("", &format!("0=LWPOLYLINE 70=1 38=5 39=-3 {ell}")), 9.0, [0., 0., 2.], [2., 2., 5.]);
    assert_near(measure::area(&only_body("", &format!("0=LWPOLYLINE 70=0 39=3 {ell}")).body()), 18.0, 1e-12);
    assert_solid(&only_body("", "0=LWPOLYLINE 39=3 43=0.2 10=0 20=0 10=5 20=0"), 3.0, [0., -0.1, 0.], [5., 0.1, 3.]);
}

#[test]
fn wide_polylines_are_mitred() {
    let wall = |flags: u8, corners: &str| only_body("", &format!("0=LWPOLYLINE 70={flags} 39=3 43=1 {corners}"));
    assert_solid(&wall(0, "10=0 20=0 10=5 20=0 10=5 20=5"), 30.0, [0., -0.5, 0.], [5.5, 5., 3.]);
    assert_solid(&wall(0, "10=0 20=0 10=5 20=0 10=5 20=-5"), 30.0, [0., -5., 0.], [5.5, 0.5, 3.]);
    assert_solid(&wall(1, "10=0 20=0 10=5 20=0 10=5 20=5 10=0 20=5"), 60.0, [-0.5, -0.5, 0.], [5.5, 5.5, 3.]);
    // Half a ring of radius 4, whose many steps leave no notches.
    let arc = wall(0, "10=-4 20=0 42=1 10=4 20=0");
    assert!(arc.body().is_closed());
    assert_near(measure::volume(&arc.body()), 12.0 * PI, 0.05);
}

#[test]
fn arcs_keep_to_the_chord_tolerance() {
    // A half disc below the x axis: a positive bulge turns counter-clockwise.
    let half_disc = "0=POLYLINE 70=1 39=1 0=VERTEX 10=-2 20=0 42=1 0=VERTEX 10=2 20=0 0=SEQEND";
    for (entity, area, rim, top) in
        [("0=CIRCLE 10=0 20=0 40=2 39=1", 4.0 * PI, 4.0 * PI, 2.0), (half_disc, 2.0 * PI, 2.0 * PI, 0.0)]
    {
        for tolerance in [1e-2, 1e-5] {
            let body = bodies(read_dxf(file("", entity).as_bytes(), tolerance).unwrap()).remove(0);
            let lost = area - measure::volume(&body.body());
            assert!(lost > 0.1 * rim * tolerance && lost < rim * tolerance, "{lost}");
            assert_near(body.body().bounds().max.y, top, tolerance);
        }
    }
    let quarter = only_body("", "0=ARC 10=1 20=1 30=4 40=2 50=270 51=0");
    assert!(
        Aabb::spanning(Vec3::new(1., -1., 4.), Vec3::new(3., 1., 4.)).padded(1e-12).covers(quarter.body().bounds())
    );
}

#[test]
fn lines_and_points() {
    let lines = format!(
        "0=LINE {}{} 0=POLYLINE 70=8 0=VERTEX {} 0=VERTEX {} 0=SEQEND 0=POINT {}",
        at(10, [0.; 3]),
        at(11, [1., 2., 3.]),
        at(10, [1., 2., 3.]),
        at(10, [4., 4., 4.]),
        at(10, [9.; 3])
    );
    let found: Vec<(Kind, Vec3)> =
        bodies(read("", &lines)).iter().map(|body| (body.body().kind(), body.body().bounds().max)).collect();
    assert_eq!(found, [(Kind::Line, Vec3::splat(4.0)), (Kind::Point, Vec3::splat(9.0))]);
}

#[test]
fn inserts_with_base_point_rotation_mirror_and_extrusion_direction() {
    let blocks = block("Part", [1., 0., 0.], &loose_faces("0", 0.0));
    assert_solid(&only_body(&blocks, "0=INSERT 2=PART 10=10 20=20 30=30 50=90"), 1.0, [8., 19., 30.], [10., 22., 31.]);
    assert_solid(&only_body(&blocks, "0=INSERT 2=Part 41=-2 43=3"), 6.0, [-4., 0., 0.], [2., 2., 3.]);
    // For the direction +x, the entity's own x is the world's y and its y the world's z.
    assert_solid(&only_body(&blocks, "0=INSERT 2=Part 10=1 30=7 210=1 220=0 230=0"), 1.0, [7., 0., 0.], [8., 3., 2.]);
}

#[test]
fn nested_arrays_are_one_named_row() {
    let blocks = block("Part", [0.; 3], &loose_faces("0", 0.0)) + &block("Row", [0.; 3], "0=INSERT 2=Part 70=3 44=5");
    let entities = "0=INSERT 8=Seats 2=Row 50=90 42=2 71=2 45=10";
    let drawing = read(&blocks, entities);
    assert_eq!((drawing.items[0].name.as_deref(), drawing.items[0].layer.as_deref()), (Some("Row"), Some("Seats")));
    assert_solid(&only_body(&blocks, entities), 12.0, [-14., 0., 0.], [0., 13., 1.]);
}

#[test]
fn what_cannot_be_read_is_counted_and_named() {
    let blocks = block("B", [0.; 3], "0=3DSOLID") + "0=BLOCK 2=Site 70=4 0=ENDBLK";
    let drawing = read(
        &blocks,
        &format!("{} 0=INSERT 2=B 70=3 0=REGION 0=INSERT 2=Site 0=TEXT 0=POINT 67=1", loose_faces("0", 0.0)),
    );
    assert_eq!((drawing.items.len(), drawing.warnings.len()), (1, 3));
    for (warning, part) in drawing.warnings.iter().zip([
        "(3 3DSOLID, 1 REGION); convert them",
        "(1 Site); bind",
        "(1 TEXT, 1 paper space entity)",
    ]) {
        assert!(warning.contains(part), "{warning}");
    }
}

#[test]
fn bad_files_name_the_cause() {
    let chain = |count: usize, copies: usize| {
        (0..count)
            .map(|level| block(&format!("B{level}"), [0.; 3], &format!("0=INSERT 2=B{} 70={copies} ", level + 1)))
            .collect::<String>()
    };
    let whole = file("", &loose_faces("0", 0.0));
    for (text, kind, message) in [
        (file("", "0=3DSOLID"), ErrorKind::Unsupported, "no geometry that can be read; left out ACIS"),
        (file("", ""), ErrorKind::InvalidValue, "no geometry"),
        (
            file(&(block("A", [0.; 3], "0=INSERT 2=B") + &block("B", [0.; 3], "0=INSERT 2=a")), "0=INSERT 2=A"),
            ErrorKind::InvalidValue,
            "block \"a\" contains itself at line",
        ),
        (file(&chain(100, 1), "0=INSERT 2=B0"), ErrorKind::LimitExceeded, "nest at most 64"),
        (file(&chain(30, 1000), "0=INSERT 2=B0"), ErrorKind::LimitExceeded, "blocks expanded"),
        (file("", "0=POINT 10=1,5"), ErrorKind::MalformedText, "not a comma, but found \"1,5\" at line 14"),
        (file("", "0=POINT 10=nan"), ErrorKind::InvalidValue, "not finite"),
        (file("", "0=POLYLINE 70=64 0=VERTEX 70=128 71=7 72=8 73=9"), ErrorKind::InvalidValue, "names corner 7 of 0"),
        (whole[..whole.len() / 2].to_owned(), ErrorKind::MalformedText, "truncated"),
        ("solid cube\n".to_owned(), ErrorKind::MalformedText, "expected a DXF group code"),
    ] {
        let error = read_dxf(text.as_bytes(), 0.0).unwrap_err();
        assert!(error.kind == kind && error.message.contains(message), "{error:?} lacks {message}");
    }
}

#[test]
fn code_pages_escapes_and_units() {
    for (code_page, layer, expected) in [
        ("ANSI_1252", &b"T\xfcr"[..], "Tür"),
        ("ANSI_1251", b"\xd1\xf2\xe5\xed\xe0", "Стена"),
        ("ANSI_932", b"\x95\xc7", "壁"),
        ("ANSI_1252", b"\\U+58C1 1", "壁 1"),
        ("ANSI_1252", "Tür".as_bytes(), "Tür"),
    ] {
        let head = tags(&format!(
            "0=SECTION 2=HEADER 9=$DWGCODEPAGE 3={code_page} 9=$INSUNITS 70=4 0=ENDSEC 0=SECTION 2=ENTITIES 0=POINT"
        ));
        let drawing = read_dxf(&[head.as_bytes(), b"8\n", layer, b"\n0\nENDSEC\n0\nEOF\n"].concat(), 0.0).unwrap();
        assert_eq!((drawing.items[0].layer.as_deref(), drawing.metres_per_unit), (Some(expected), Some(0.001)));
    }
}
