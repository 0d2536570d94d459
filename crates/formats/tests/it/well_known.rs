use crate::data::body;
use pgbody_formats::{read_wkb, read_wkt, write_wkb, write_wkt};
use pgbody_geometry::{ErrorKind, Kind, measure};

#[test]
fn every_spelling_has_one_output() {
    for (input, output) in [
        ("point(1 2)", "POINT Z (1 2 0)"),
        ("\u{feff} PointZ( 1.5e0\t-2 +3 )\r\n", "POINT Z (1.5 -2 3)"),
        ("SRID=25832;POINT(1 2 3)", "POINT Z (1 2 3)"),
        ("POINT M (1 2 9)", "POINT Z (1 2 0)"),
        ("POINT ZM (1 2 3 9)", "POINT Z (1 2 3)"),
        ("POINT(-0 0.1 5000000.123456789)", "POINT Z (0 0.1 5000000.123456789)"),
        ("MULTIPOINT(1 2 3, (4 5 6), EMPTY)", "MULTIPOINT Z ((1 2 3),(4 5 6))"),
        ("LINESTRING(0 0, 1 0, 1 1)", "LINESTRING Z (0 0 0,1 0 0,1 1 0)"),
        ("MULTILINESTRING((0 0,1 0),(2 0,3 0))", "MULTILINESTRING Z ((0 0 0,1 0 0),(2 0 0,3 0 0))"),
        ("TRIANGLE((0 0,1 0,0 1,0 0))", "TIN Z (((0 0 0,1 0 0,0 1 0,0 0 0)))"),
        ("MULTIPOLYGON(((0 0,1 0,0 1,0 0)))", "TIN Z (((0 0 0,1 0 0,0 1 0,0 0 0)))"),
        (
            "GEOMETRYCOLLECTION(POINT(1 1),GEOMETRYCOLLECTION(LINESTRING(0 0,1 0)))",
            "GEOMETRYCOLLECTION Z (POINT Z (1 1 0),LINESTRING Z (0 0 0,1 0 0))",
        ),
        ("TIN EMPTY", "GEOMETRYCOLLECTION Z EMPTY"),
        ("0101000000000000000000F03F0000000000000040", "POINT Z (1 2 0)"),
        ("00000003E93FF000000000000040000000000000004008000000000000", "POINT Z (1 2 3)"),
        ("01010000A0E6100000000000000000F03F00000000000000400000000000000840", "POINT Z (1 2 3)"),
        ("0101000000000000000000F87F000000000000F87F", "GEOMETRYCOLLECTION Z EMPTY"),
    ] {
        let read = body(input);
        assert_eq!(write_wkt(&read.body()), output, "{input}");
        assert_eq!(body(output).bytes(), read.bytes(), "{input}");
        assert_eq!(read_wkb(&write_wkb(&read.body())).unwrap().build().unwrap().bytes(), read.bytes(), "{input}");
    }
}

#[test]
fn binary_is_iso() {
    assert_eq!(
        hex::encode_upper(write_wkb(&body("POINT(1 2 3)").body())),
        "01E9030000000000000000F03F00000000000000400000000000000840"
    );
}

#[test]
fn polyhedral_surface_that_closes_is_a_solid() {
    let pyramid = body(
        "POLYHEDRALSURFACE(((0 0 0,0 2 0,2 2 0,2 0 0,0 0 0)),((0 0 0,2 0 0,1 1 3,0 0 0)),((2 0 0,2 2 0,1 1 3,2 0 0)),((2 2 0,0 2 0,1 1 3,2 2 0)),((0 2 0,0 0 0,1 1 3,0 2 0)))",
    );
    assert_eq!(pyramid.body().kind(), Kind::Solid);
    assert!((measure::volume(&pyramid.body()) - 4.0).abs() < 1e-12);
}

#[test]
fn bad_text_names_cause_and_place() {
    use ErrorKind::{InvalidValue, LimitExceeded, MalformedText};
    for (input, kind, message) in [
        ("", MalformedText, "found the end of the text at character 1"),
        ("CIRCLE(1 2)", MalformedText, "expected a geometry type"),
        ("POINT(1 x)", MalformedText, "expected a number but found \"x)\" at character 9"),
        ("POINT(1)", MalformedText, "expected a number"),
        ("POINT Z (1 2)", MalformedText, "expected a number"),
        ("POINT(1 2) é", MalformedText, "expected the end of the text"),
        ("POINT(1 2, 3 4)", MalformedText, "use MULTIPOINT"),
        ("LINESTRING(0 0 0, 1 1)", MalformedText, "expected a number"),
        ("LINESTRING(0 0)", MalformedText, "at least 2 points"),
        ("POLYGON((0 0,1 0,1 1,0 1))", MalformedText, "must end at its first point"),
        ("TIN(((0 0,1 0,1 1,0 1,0 0)))", MalformedText, "one ring of 4 points"),
        ("POLYGON((0 0,1 1,1 0,0 1,0 0))", InvalidValue, "crosses itself"),
        ("POINT(1 NaN 3)", InvalidValue, "coordinate is NaN at character 9"),
        ("POINT(1 1e999 3)", InvalidValue, "coordinate is infinite"),
        ("POINT(1 1e16 3)", LimitExceeded, "beyond the limit"),
        ("0101000", MalformedText, "odd number"),
        ("01010000zz", MalformedText, "no hex digit at character 9"),
        (&"GEOMETRYCOLLECTION(".repeat(100_000), LimitExceeded, "nest at most 32"),
    ] {
        let error = read_wkt(input).unwrap_err();
        assert!(error.kind == kind && error.message.contains(message), "{input:.40}: {error:?}");
    }
}

#[test]
fn bad_binary_names_cause_and_place() {
    for (input, message) in [
        ("", "ends too early at byte 0"),
        ("02", "byte order"),
        ("0108000000", "type 8 is unknown"),
        ("0102000000FFFFFFFF", "count of 4294967295 at byte 9"),
        ("0101000000000000000000F03F000000000000004000", "1 bytes after its end"),
        ("0101000000000000000000F03F000000000000F87F", "coordinate is NaN"),
        ("010400000001000000010200000000000000", "LINESTRING where a POINT belongs"),
        (&"010700000001000000".repeat(100_000), "nest at most 32"),
    ] {
        let error = read_wkb(&hex::decode(input).unwrap()).unwrap_err();
        assert!(error.message.contains(message), "{input:.40}: {error:?}");
    }
}
