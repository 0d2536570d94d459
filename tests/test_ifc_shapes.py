"""One beam in a small IFC file, with its shape said in many ways."""

import math

import pytest

from small_ifc import MAPPED, point, polyline, representation

# A circle of 24 chords, as a share of the true one.
PIPE_SHARE = math.sin(math.tau / 24) / (math.tau / 24)


@pytest.mark.parametrize("body", [{}, MAPPED], ids=["direct", "mapped"])
def test_only_body_representations_count_and_all_of_them(beam, body):
    above = {40: "IFCEXTRUDEDAREASOLID(#10,#41,#8,1.)", 41: "IFCAXIS2PLACEMENT3D(#42,$,$)", 42: point(0, 0, 5)}
    for identifier, volume in [("Clearance", 6), ("Lighting", 6), ("Reference", 6), ("Body", 8)]:
        second = {13: "IFCPRODUCTDEFINITIONSHAPE('a,b',/* ,) */$,(#12,#43))"}
        beam.load(body | above | second | {43: representation(identifier, "SweptSolid", 40)})
        assert beam.ask("volume(shape)") == pytest.approx(volume), identifier


def test_clearance_beside_a_body_of_another_name(beam):
    zone = {13: "IFCPRODUCTDEFINITIONSHAPE($,$,(#12,#43))", 43: representation("Clearance", "CSG", 18)}
    beam.load(zone | {12: representation("Facetation", "SweptSolid", 11)})
    assert beam.ask("volume(shape)") == pytest.approx(6)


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
    # A hollow pipe is drawn finer, so that its wall keeps its volume.
    for bore, area, error in [("$", 0.2**2 * PIPE_SHARE, 1e-4), (0.1, 0.2**2 - 0.1**2, 1e-3)]:
        beam.load(polyline(*corners) | {11: f"IFCSWEPTDISKSOLID(#30,0.2,{bore},$,$)"})
        assert beam.ask("volume(shape)") == pytest.approx(length * math.pi * area, rel=error)
        assert beam.ask("shape <-> 'POINT(4.5 -1 0)'") == pytest.approx(0.8, abs=2e-3)


def test_pipe_that_turns_back(beam):
    beam.load(polyline((0, 0, 0), (5, 0, 0), (0, 0.5, 0)) | {11: "IFCSWEPTDISKSOLID(#30,0.2,$,$,$)"})
    assert beam.ask("shape <-> 'POINT(4.5 -1 0)'") == pytest.approx(0.8, abs=2e-3)
    assert beam.ask("xmax(bbox(shape))") < 5.2


def test_other_sweeps_are_mitred_too(beam):
    sweep = {11: "IFCFIXEDREFERENCESWEPTAREASOLID(#10,#7,#30,$,$,#8)"} | MAPPED
    assert "may lack" not in beam.load(sweep | polyline((0, 0, 0), (5, 0, 0), (5, 5, 0)))
    assert beam.ask("ARRAY[volume(shape), xmax(bbox(shape)), ymin(bbox(shape))]") == pytest.approx([20, 6, -1])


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
        ("IFCROUNDEDRECTANGLEPROFILEDEF(.AREA.,$,#31,14.,10.,5.)", 40 + 25 * math.pi, (2 + 4.998 * 0.8, 4.998 * 0.6)),
    ],
    ids=["Z", "trapezium", "ellipse", "rounded rectangle"],
)
def test_profiles_given_by_numbers(beam, profile, area, inside):
    quarter_turn = {31: "IFCAXIS2PLACEMENT2D(#32,#33)", 32: point(10, 20), 33: "IFCDIRECTION((0.,1.))"}
    beam.load(quarter_turn | {10: profile})
    assert beam.ask("volume(shape)") == pytest.approx(3 * area, rel=0.01)
    assert beam.ask(f"contains(shape, make_point({10 - inside[1]}, {20 + inside[0]}, 1))")


@pytest.mark.parametrize(("bottom", "top"), [(2, 1), (1, 2), (5, 0.5), (3, 2.9)])
def test_tapered_round_column(beam, bottom, top):
    circle = "IFCCIRCLEPROFILEDEF(.AREA.,$,$,{:f})".format
    beam.load({10: circle(bottom), 40: circle(top), 11: "IFCEXTRUDEDAREASOLIDTAPERED(#10,#7,#8,3.,#40)"})
    assert beam.ask("volume(shape)") == pytest.approx(math.pi * (bottom**2 + bottom * top + top**2), rel=0.005)
    tube = "IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,{:f},0.2)".format
    beam.load({10: tube(bottom), 40: tube(top), 11: "IFCEXTRUDEDAREASOLIDTAPERED(#10,#7,#8,3.,#40)"})
    assert beam.ask("volume(shape)") == pytest.approx(3 * math.pi * (bottom + top - 0.2) * 0.2, rel=0.01)


def test_pipes_along_curves_in_space(beam):
    box = "ARRAY[xmin(bbox(shape)), xmax(bbox(shape)), zmin(bbox(shape)), zmax(bbox(shape))]"
    pipe = {11: "IFCSWEPTDISKSOLID(#31,0.05,$,$,$)"}
    upright = {32: "IFCAXIS2PLACEMENT3D(#33,#34,$)", 33: point(0, 0, 4), 34: "IFCDIRECTION((0.,1.,0.))"}
    beam.load(pipe | upright | {31: "IFCELLIPSE(#32,2.,1.)"})
    assert beam.ask(box) == pytest.approx([-2.05, 2.05, 2.95, 5.05], abs=0.005)
    line = polyline((0, 0, 1), (4, 0, 1), (4, 0, 3), (9, 0, 3))
    trimmed = "IFCTRIMMEDCURVE(#30,(IFCPARAMETERVALUE(0.5)),(IFCPARAMETERVALUE(2.)),.T.,.PARAMETER.)"
    beam.load(pipe | line | {31: trimmed})
    assert beam.ask(box) == pytest.approx([2, 4.05, 0.95, 3], abs=0.001)
    joined = {31: "IFCCOMPOSITECURVE((#32),.F.)", 32: "IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#33)", 33: trimmed}
    for same in [joined, {31: trimmed.replace(".T.", ".F.")}]:
        beam.load(pipe | line | same)
        assert beam.ask(box) == pytest.approx([2, 4.05, 0.95, 3], abs=0.001)


@pytest.mark.parametrize("detour", ["$", "(4,3,2,1)"])
def test_mesh_that_names_a_missing_corner_is_named(beam, detour):
    points = {
        12: "IFCSHAPEREPRESENTATION(#5,'Body','Tessellation',(#11,#30))",
        31: "IFCCARTESIANPOINTLIST3D(((0.,0.,5.),(1.,0.,5.),(0.,1.,5.),(0.,0.,6.)))",
    }
    for last in (4, 5, 0):
        faces = ["(1,3,2)", "(1,2,4)", "(1,4,3)", f"(2,3,{last})"]
        triangles = {30: f"IFCTRIANGULATEDFACESET(#31,$,.T.,({','.join(faces)}),{detour})"}
        polygons = {40 + number: f"IFCINDEXEDPOLYGONALFACE({face})" for number, face in enumerate(faces)}
        for mesh in (triangles, polygons | {30: f"IFCPOLYGONALFACESET(#31,.T.,(#40,#41,#42,#43),{detour})"}):
            assert ('"Beam"' in beam.load(points | mesh)) == (last != 4), mesh
