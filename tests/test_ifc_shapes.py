"""One beam in a small IFC file, in the ways that the tessellator alone would get wrong."""

import math

import pytest


def point(*coordinates):
    return f"IFCCARTESIANPOINT(({','.join(str(float(value)) for value in coordinates)}))"


def representation(identifier, kind, item):
    return f"IFCSHAPEREPRESENTATION(#5,'{identifier}','{kind}',(#{item}))"


def polyline(*corners):
    numbers = range(100, 100 + len(corners))
    points = {number: point(*corner) for number, corner in zip(numbers, corners, strict=True)}
    return {30: f"IFCPOLYLINE(({','.join(f'#{number}' for number in numbers)}))"} | points


BEAM = {
    1: "IFCPROJECT('0000000000000000000001',$,'P, (''one'')',$,$,$,$,(#5),#2)",
    2: "IFCUNITASSIGNMENT((#3,#4))",
    3: "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)",
    4: "IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)",
    5: "IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#7,$)",
    6: point(0, 0, 0),
    7: "IFCAXIS2PLACEMENT3D(#6,$,$)",
    8: "IFCDIRECTION((0.,0.,1.))",
    9: "IFCLOCALPLACEMENT($,#7)",
    10: "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,2.)",
    11: "IFCEXTRUDEDAREASOLID(#10,#7,#8,3.)",
    12: representation("Body", "SweptSolid", 11),
    13: "IFCPRODUCTDEFINITIONSHAPE($,$,(#12))",
    14: "IFCBEAM('0000000000000000000002',$,'Beam',$,$,#9,#13,$,$)",
    15: "IFCWALL('0000000000000000000003',$,'Wall',$,$,#9,#16,$,$)",
    16: "IFCPRODUCTDEFINITIONSHAPE($,$,(#17))",
    17: representation("Body", "CSG", 18),
    18: "IFCCSGSOLID(#19)",
    19: "IFCBLOCK(#7,1.,1.,1.)",
}
MAPPED = {
    12: representation("Body", "MappedRepresentation", 20),
    20: "IFCMAPPEDITEM(#21,#22)",
    21: "IFCREPRESENTATIONMAP(#7,#23)",
    22: "IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#6,$,$)",
    23: BEAM[12],
}
# A circle of 24 chords, as a share of the true one.
PIPE_SHARE = math.sin(math.tau / 24) / (math.tau / 24)


class Beam:
    def __init__(self, database, path):
        self.database, self.path = database, path

    def load(self, changes, *options, edit=str, status=0):
        records = "".join(f"#{number}={record};\n" for number, record in (BEAM | changes).items())
        head = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n"
        self.path.write_text(edit(f"{head}{records}ENDSEC;\nEND-ISO-10303-21;\n"))
        return self.database.pgbody("import", self.path, *options, status=status)

    def ask(self, expression):
        return self.database.value(f"SELECT {expression} FROM elements WHERE name = 'Beam' AND is_closed(shape)")


@pytest.fixture
def beam(bare, tmp_path):
    return Beam(bare, tmp_path / "beam.ifc")


@pytest.mark.parametrize("body", [{}, MAPPED], ids=["direct", "mapped"])
def test_only_body_representations_count_and_all_of_them(beam, body):
    above = {40: "IFCEXTRUDEDAREASOLID(#10,#41,#8,1.)", 41: "IFCAXIS2PLACEMENT3D(#42,$,$)", 42: point(0, 0, 5)}
    for identifier, volume in [("Clearance", 6), ("Lighting", 6), ("Reference", 6), ("Body", 8)]:
        second = {13: "IFCPRODUCTDEFINITIONSHAPE('a,b',/* ,) */$,(#12,#43))"}
        beam.load(body | above | second | {43: representation(identifier, "SweptSolid", 40)})
        assert beam.ask("volume(shape)") == pytest.approx(volume), identifier


@pytest.mark.parametrize(
    "corners",
    [
        [(0, 0, 0), (5, 0, 0), (5, 5, 0)],
        [(0, 0, 0), (5, 0, 0), (5, 1, 0), (5, 1, 4), (8, 5, 2)],
        [(0, 0, 0), (5, 0, 0), (5, 5, 0), (0, 5, 0), (0, 0, 0)],
    ],
    ids=["bend", "in space", "ring"],
)
def test_pipe_keeps_its_width_through_bends(beam, corners):
    length = sum(map(math.dist, corners, corners[1:]))
    for bore, area in [("$", 0.2**2), (0.1, 0.2**2 - 0.1**2)]:
        beam.load(polyline(*corners) | {11: f"IFCSWEPTDISKSOLID(#30,0.2,{bore},$,$)"})
        assert beam.ask("volume(shape)") == pytest.approx(length * math.pi * area * PIPE_SHARE, rel=1e-4)
        assert beam.ask("shape <-> 'POINT(4.5 -1 0)'") == pytest.approx(0.8, abs=2e-3)


def test_pipe_that_turns_back(beam):
    beam.load(polyline((0, 0, 0), (5, 0, 0), (0, 0.5, 0)) | {11: "IFCSWEPTDISKSOLID(#30,0.2,$,$,$)"})
    assert beam.ask("shape <-> 'POINT(4.5 -1 0)'") == pytest.approx(0.8, abs=2e-3)
    assert beam.ask("xmax(bbox(shape))") < 5.2


def test_other_sweep_with_a_kink_is_named(beam):
    sweep = {11: "IFCFIXEDREFERENCESWEPTAREASOLID(#10,#7,#30,$,$,#8)"} | MAPPED
    assert "may lack" not in beam.load(sweep | polyline((0, 0, 0), (5, 0, 0)))
    summary = beam.load(sweep | polyline((0, 0, 0), (5, 0, 0), (5, 5, 0)))
    assert "loaded 1 whose body may lack a part" in summary and '"Beam"' in summary


def round_walls(r):
    """0.2 thick and 3 high, with the inner radius r about the z axis. Each with its share of a full turn."""
    outline = f"({r},0.),(0.,{r}),(-{r},0.),(-{r + 0.2},0.),(0.,{r + 0.2}),({r + 0.2},0.)"
    segments = "IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,4)),IFCARCINDEX((4,5,6)),IFCLINEINDEX((6,1))"
    flat = {31: "IFCAXIS2PLACEMENT2D(#32,$)", 32: point(0, 0)}
    upright = {
        10: "IFCRECTANGLEPROFILEDEF(.AREA.,$,#31,0.2,3.)",
        31: flat[31],
        32: point(r + 0.1, 1.5),
        33: "IFCAXIS1PLACEMENT(#6,#34)",
        34: "IFCDIRECTION((0.,1.,0.))",
        35: "IFCAXIS2PLACEMENT3D(#6,#36,$)",
        36: "IFCDIRECTION((0.,-1.,0.))",
    }
    arcs = {30: f"IFCINDEXEDPOLYCURVE(#31,({segments}),$)", 31: f"IFCCARTESIANPOINTLIST2D(({outline}))"}
    circles = {30: f"IFCCIRCLE(#31,{r + 0.2})", 33: f"IFCCIRCLE(#31,{r})"}
    yield 0.5, arcs | {10: "IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#30)"}
    yield 1, {10: f"IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,{r + 0.2},0.2)"}
    yield 1, flat | circles | {10: "IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,#30,(#33))"}
    yield 0.5, upright | {11: f"IFCREVOLVEDAREASOLID(#10,#35,#33,{math.pi})"}
    yield 1, upright | {11: f"IFCREVOLVEDAREASOLID(#10,#35,#33,{math.tau})"}


@pytest.mark.parametrize("radius", [5.0, 50.0])
def test_large_arcs_stray_a_millimetre_at_most(beam, radius):
    for share, wall in round_walls(radius):
        beam.load(wall)
        assert beam.ask("shape <-> 'POINT(0 0 1)'") == pytest.approx(radius, abs=0.0011), wall
        assert beam.ask("volume(shape)") == pytest.approx(share * math.tau * (radius + 0.1) * 0.6, rel=0.01), wall
        assert beam.ask("ymax(bbox(shape))") == pytest.approx(radius + 0.2, abs=0.0011), wall


def test_round_outlines_keep_their_corners(beam):
    corners = [(math.cos(math.tau * step / 100), math.sin(math.tau * step / 100)) for step in range(100)]
    outline = {10: "IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#30)"}
    beam.load(outline | polyline(*corners, corners[0]))
    assert beam.ask("shape <-> 'POINT(0 0 -1)'") == 1
    assert beam.ask("volume(shape)") == pytest.approx(3 * 50 * math.sin(math.tau / 100))
    circle = {30: "IFCCOMPOSITECURVE((#31,#32),.F.)", 35: "IFCCIRCLE(#36,1.)", 36: "IFCAXIS2PLACEMENT2D(#37,$)"}
    for half in (0, 1):
        ends = ",".join(f"(IFCPARAMETERVALUE({turn * math.pi}))" for turn in (half, half + 1))
        circle[31 + half] = f"IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#{33 + half})"
        circle[33 + half] = f"IFCTRIMMEDCURVE(#35,{ends},.T.,.PARAMETER.)"
    beam.load(outline | circle | {37: point(0, 0)})
    assert beam.ask("surface_distance(shape, 'POINT(0 0 1.5)')") == pytest.approx(1, abs=0.0011)


@pytest.mark.parametrize(
    ("profile", "area", "inside"),
    [
        ("IFCZSHAPEPROFILEDEF(.AREA.,$,#31,2.,1.,0.1,0.2,$,$)", 2 * 0.1 + 2 * 0.9 * 0.2, (0.94, -0.9)),
        ("IFCTRAPEZIUMPROFILEDEF(.AREA.,$,#31,2.,1.,1.,1.5)", 1.5, (-1.2, -0.49)),
        ("IFCELLIPSEPROFILEDEF(.AREA.,$,#31,2.,1.)", 2 * math.pi, (1.98, 0)),
    ],
    ids=["Z", "trapezium", "ellipse"],
)
def test_profiles_given_by_numbers(beam, profile, area, inside):
    quarter_turn = {31: "IFCAXIS2PLACEMENT2D(#32,#33)", 32: point(10, 20), 33: "IFCDIRECTION((0.,1.))"}
    beam.load(quarter_turn | {10: profile})
    assert beam.ask("volume(shape)") == pytest.approx(3 * area, rel=0.01)
    assert beam.ask(f"contains(shape, make_point({10 - inside[1]}, {20 + inside[0]}, 1))")


def test_units(beam):
    feet_of_inches = {
        3: "IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'Fuss',#30)",
        30: "IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(12.),#31)",
        31: "IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'Zoll',#32)",
        32: "IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(25.4),#33)",
        33: "IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)",
    }
    none = {2: "IFCUNITASSIGNMENT((#4))"}
    for changes, options, metres, note in [
        (feet_of_inches, [], 0.3048, "loaded 2"),
        (none, [], 1, "metres are assumed"),
        (none, ["--unit", "cm"], 0.01, "loaded 2"),
        ({}, ["--unit", "cm"], 1, "--unit does not apply"),
    ]:
        assert note in beam.load(changes, *options)
        assert beam.ask("zmax(bbox(shape))") == pytest.approx(3 * metres)


def test_no_record_is_lost_unnoticed(beam):
    beam_line = 5 + 14
    for old, new, message in [
        ("'Beam'", "'Beam 6' long'", f"malformed at line {beam_line}"),
        ("'Wall'", "'Wall 6' long'", f"malformed at line {beam_line + 1}"),
        ("#13,$,$);", "#13,$,$)", f"malformed at line {beam_line}"),
        ("'0000", "''0000", "malformed at line 6"),
        ("#15=", "#14=", f"#14 is given to a second record at line {beam_line + 1}"),
    ]:
        assert message in beam.load({}, edit=lambda text, old=old, new=new: text.replace(old, new), status=2)
    assert "loaded 2" in beam.load({}, edit=lambda text: text.replace("#15=", "/* #15=IFCSLAB(); */ #15="))


def test_what_is_skipped_is_named(beam):
    summary = beam.load({14: BEAM[14].replace("IFCBEAM", "IFCSKYHOOK")})
    assert (
        "skipped 1 whose body could not be built" in summary and 'IFCSKYHOOK 0000000000000000000002 "Beam"' in summary
    )
    summary = beam.load({14: BEAM[14].replace("#13", "$")})
    assert "skipped 1 with neither a 3D body nor parts" in summary and '"Beam"' in summary
