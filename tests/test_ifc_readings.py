"""Files that can be read in two ways: the likelier reading is taken, and what stays in doubt is said."""

import math

import pytest

from small_ifc import BEAM, MAPPED, point, polyline, representation

PI = math.pi
BOX = "(SELECT ARRAY[xmin(b), ymin(b), zmin(b), xmax(b), ymax(b), zmax(b)] FROM bbox(shape) b)"
DEGREES = {
    4: "IFCCONVERSIONBASEDUNIT($,.PLANEANGLEUNIT.,'DEGREE',#90)",
    90: "IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.0174532925),#91)",
    91: BEAM[4],
}
# The area of the polygon that stands for a circle of radius 0.05.
BAR = 12 * math.sin(PI / 12) * 0.05**2


def arc(number, start, end):
    trims = f"(IFCPARAMETERVALUE({start!r})),(IFCPARAMETERVALUE({end!r}))"
    return {number: f"IFCTRIMMEDCURVE(#39,{trims},.T.,.PARAMETER.)", 39: "IFCCIRCLE(#7,1.)"}


def composite(*curves):
    segments = {60 + at: f"IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#{curve})" for at, curve in enumerate(curves)}
    return {59: f"IFCCOMPOSITECURVE(({','.join(f'#{number}' for number in segments)}),.F.)"} | segments


def sector(stated, radians):
    """A slice of the unit disk, whose arc ends at the stated angle and whose sides at the true one."""
    sides = polyline((math.cos(radians), math.sin(radians)), (0, 0), (1, 0))
    return arc(31, 0.0, stated) | sides | composite(31, 30) | {10: "IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#59)"}


@pytest.mark.parametrize("units", [{}, DEGREES], ids=["radians", "degrees"])
@pytest.mark.parametrize("strays", [0, 1, 3])
@pytest.mark.parametrize(("stated", "radians"), [(1.1, 1.1), (10.0, math.radians(10)), (100.0, math.radians(100))])
def test_an_arc_is_read_in_the_unit_that_joins_it_up(beam, units, strays, stated, radians):
    others = {number: arc(number, 0.0, 360.0)[number] for number in range(70, 70 + strays)}
    beam.load(units | others | sector(stated, radians))
    assert beam.ask("volume(shape)") == pytest.approx(1.5 * radians, rel=0.003) and beam.ask("problem") is None


def test_a_stray_trim_leaves_other_angles_alone_and_is_counted(beam):
    summary = beam.load(arc(31, 0.0, 1.1) | arc(70, 0.0, 360.0) | {11: "IFCSWEPTDISKSOLID(#31,0.05,$,$,$)"})
    assert beam.ask("volume(shape)") == pytest.approx(1.1 * BAR, rel=0.003) and "1 of 2 arcs are in degrees" in summary


def test_a_wide_gap_in_an_outline_is_named(beam):
    beam.load(sector(1.1, 2.0))
    assert "has a gap of 0.87 m" in beam.ask("problem")


STAIRS = polyline((0, 0, 0), (1, 0, 0), (1, 1, 0), (2, 1, 0), (2, 2, 0))
REVIT = {80: "IFCAPPLICATION($,'2024','Autodesk Revit 2024','Revit')"}


@pytest.mark.parametrize(
    ("records", "curve", "end", "length", "is_in_doubt"),
    [
        (STAIRS, 30, 4, 4, False),
        (STAIRS, 30, 1, 1, True),
        (STAIRS | REVIT, 30, 1, 4, False),
        (STAIRS | composite(30), 59, 1, 4, False),
        (STAIRS | composite(30), 59, 2.5, 2.5, True),
        (arc(31, 0.0, PI) | polyline((-1, 0, 0), (-1, -1, 0), (-1, -2, 0)) | composite(31, 30), 59, 181, PI + 2, False),
    ],
    ids=range(6),
)
def test_how_much_of_its_curve_a_bar_takes(beam, records, curve, end, length, is_in_doubt):
    beam.load(records | {11: f"IFCSWEPTDISKSOLID(#{curve},0.05,$,0.,{float(end)})"})
    assert beam.ask("volume(shape)") == pytest.approx(length * BAR, rel=0.003)
    assert ("may mean all of it" in (beam.ask("problem") or "")) == is_in_doubt


def in_context(name, view, identifier, item=18):
    return {
        40: f"IFCGEOMETRICREPRESENTATIONSUBCONTEXT('{name}','Model',*,*,*,*,#5,$,.{view}.,$)",
        41: f"IFCSHAPEREPRESENTATION(#40,{identifier},'CSG',(#{item}))",
    }


@pytest.mark.parametrize(
    "aid",
    [
        in_context("Body", "SKETCH_VIEW", "'Body'"),
        in_context("Body", "REFLECTED_PLAN_VIEW", "'Body'"),
        in_context("Clearance", "MODEL_VIEW", "'Body'"),
        in_context("Body", "MODEL_VIEW", "'Surface'"),
        in_context("Body", "MODEL_VIEW", "$", 20) | {20: MAPPED[20], 21: MAPPED[21], 22: MAPPED[22]},
    ],
    ids=range(5),
)
@pytest.mark.parametrize("own", ["Body", "Facetation"])
def test_aids_beside_a_body_are_left_out(beam, aid, own):
    shapes = {12: representation(own, "SweptSolid", 11), 13: "IFCPRODUCTDEFINITIONSHAPE($,$,(#41,#12))"}
    beam.load(aid | shapes | {23: representation("Clearance", "CSG", 18)})
    assert beam.ask("volume(shape)") == 6 and beam.ask("problem") is None


def test_an_element_that_has_only_a_sketch_is_kept_and_named_unless_that_is_flat(beam):
    only = {13: "IFCPRODUCTDEFINITIONSHAPE($,$,(#41))"}
    beam.load(only | in_context("Body", "SKETCH_VIEW", "'Body'"))
    assert beam.ask("volume(shape)") == 1 and "only shape" in beam.ask("problem")
    plan = {42: "IFCTRIANGULATEDFACESET(#43,$,$,((1,2,3)),$)", 43: "IFCCARTESIANPOINTLIST3D(((0,0,0),(1,0,0),(0,1,0)))"}
    summary = beam.load(only | plan | in_context("Body", "PLAN_VIEW", "'Body'", 42))
    assert beam.database.column("SELECT name FROM elements") == ["Wall"] and '"Beam"' in summary


def also(record):
    return lambda text: text.replace("ENDSEC;\nEND", f"{record};\nENDSEC;\nEND")


@pytest.mark.parametrize(
    ("record", "named"),
    [
        (f"#10={BEAM[10]}", []),
        ("#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,5.,2.)", ["Beam"]),
        (f"#6={point(1, 0, 0)}", ["Beam", "Wall"]),
        ("#14=IFCCOLUMN('0000000000000000000004',$,'Column',$,$,#9,#16,$,$)", ["Beam", "Column"]),
        ("#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)", ["Beam", "Wall"]),
        ("#51=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('second'),$)", ["Wall"]),
    ],
    ids=range(6),
)
def test_what_depends_on_a_number_that_is_used_twice_is_named(beam, record, named):
    properties = {
        50: "IFCPROPERTYSET('0000000000000000000050',$,'Set',$,(#51))",
        51: "IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('first'),$)",
        52: "IFCRELDEFINESBYPROPERTIES('0000000000000000000052',$,$,$,(#15),#50)",
    }
    summary = beam.load(properties, edit=also(record))
    number = record.split("=")[0]
    in_doubt = f"SELECT name FROM elements WHERE problem LIKE '%{number} at lines % and 28%' ORDER BY 1"
    assert beam.database.column(in_doubt) == named and beam.ask("volume(shape)") == 6
    assert beam.database.value("SELECT count(*) FROM elements") == len({"Beam", "Wall", *named})
    assert (f"{number} at lines" in summary) == bool(named)


def outline(number, *corners):
    points = {number + 2 + at: point(*corner) for at, corner in enumerate(corners)}
    ring = ",".join(f"#{own}" for own in [*points, number + 2])
    return {
        number: f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#{number + 1})",
        number + 1: f"IFCPOLYLINE(({ring}))",
    } | points


@pytest.mark.parametrize(
    ("top", "volume"),
    [
        # The same rectangle, from another corner and the other way round.
        (outline(200, (0.5, 1), (0.5, -1), (-0.5, -1), (-0.5, 1)), 6),
        (outline(200, (0.5, 1), (0, 1), (-0.5, 1), (-0.5, -1), (0.5, -1)), 6),
        # One corner is cut off by a tetrahedron.
        (outline(200, (0.5, 0.6), (0.2, 1), (-0.5, 1), (-0.5, -1), (0.5, -1)), 6 - 0.3 * 0.4 / 2),
    ],
    ids=range(3),
)
def test_a_taper_joins_the_corners_that_belong_together(beam, top, volume):
    beam.load(top | {11: "IFCEXTRUDEDAREASOLIDTAPERED(#10,#7,#8,3.,#200)"})
    assert beam.ask("volume(shape)") == pytest.approx(volume, abs=1e-9)


def with_holes(number, *places):
    ring = outline(number + 1, (-2, -1), (2, -1), (2, 1), (-2, 1))
    holes = [
        outline(number + 10 * at, (x, 0), (x + 0.4, 0), (x + 0.4, 0.4), (x, 0.4)) for at, x in enumerate(places, 1)
    ]
    voids = f"(#{number + 11},#{number + 21})"
    return ring | holes[0] | holes[1] | {number: f"IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,#{number + 2},{voids})"}


SQUARE = outline(200, (-1, -1), (1, -1), (1, 1), (-1, 1))
HALF_TURN = {250: "IFCAXIS2PLACEMENT2D(#251,#252)", 251: point(0, 0), 252: "IFCDIRECTION((-1.,0.))"}


@pytest.mark.parametrize(
    ("ends", "volume"),
    [
        (SQUARE | outline(300, (-1, 1), (1, 1), (1, -1), (-1, -1)), 12),
        (SQUARE | {300: "IFCMIRROREDPROFILEDEF(.AREA.,$,#200,*,$)"}, 12),
        (SQUARE | outline(300, (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)), 4 + 2 + 1),
        (
            HALF_TURN | {200: "IFCCIRCLEPROFILEDEF(.AREA.,$,$,1.)", 300: "IFCCIRCLEPROFILEDEF(.AREA.,$,#250,0.5)"},
            PI * (1 + 0.5 + 0.25),
        ),
        (with_holes(200, -1, 1) | with_holes(300, 1, -1), 3 * (8 - 2 * 0.16)),
    ],
    ids=["reversed", "mirrored", "opposite corner", "circle", "holes"],
)
def test_an_order_of_corners_that_means_nothing_twists_nothing(beam, ends, volume):
    beam.load(ends | {11: "IFCEXTRUDEDAREASOLIDTAPERED(#200,#7,#8,3.,#300)"})
    assert beam.ask("volume(shape)") == pytest.approx(volume, rel=0.004)


@pytest.mark.parametrize("ahead", [(0.6, 0.8), (0.0, 1.0), (-1.0, 0.0)])
def test_sections_that_state_the_tangent_are_square(beam, ahead):
    records = polyline((0, 0, 0), (20 * ahead[0], 20 * ahead[1], 0))
    records |= {70: f"IFCDIRECTION(({ahead[0]},{ahead[1]},0.))"}
    for number, distance in [(71, 0.0), (73, 20.0)]:
        records[number] = f"IFCAXIS2PLACEMENTLINEAR(#{number + 1},#8,#70)"
        records[number + 1] = f"IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE({distance}),$,$,$,#30)"
    records[11] = "IFCSECTIONEDSOLIDHORIZONTAL(#30,(#10,#10),(#71,#73))"
    beam.load(records, edit=lambda text: text.replace("IFC4", "IFC4X3_ADD2"))
    assert beam.ask("volume(shape)") == pytest.approx(40)


def test_a_taper_may_end_in_a_line(beam):
    ends = outline(200, (0, 0), (2, 0), (2, 1), (0, 1)) | outline(220, (0, 0), (2, 0), (2, 0), (0, 0))
    beam.load(ends | {11: "IFCEXTRUDEDAREASOLIDTAPERED(#200,#7,#8,3.,#220)"})
    assert beam.ask("volume(shape)") == pytest.approx(3)


def test_tags_say_which_lane_is_added(beam):
    def at(number, distance):
        where = f"IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE({distance}),$,$,$,#30)"
        return {number: f"IFCAXIS2PLACEMENTLINEAR(#{number + 1},$,$)", number + 1: where}

    road = {
        11: "IFCSECTIONEDSURFACE(#30,(#50,#52),(#40,#41))",
        40: "IFCOPENCROSSPROFILEDEF(.CURVE.,$,.T.,(0.,3.),(0.,0.),('a','b','c'),$)",
        41: f"IFCOPENCROSSPROFILEDEF(.CURVE.,$,.T.,(3.,3.,1.),(0.,0.,{PI / 4}),('a','b','c','c'),$)",
    }
    beam.load(road | polyline((0, 0, 0), (10, 0, 0)) | at(50, 0.0) | at(52, 10.0))
    # Halfway, the flat part is 4.5 wide, and the kerb rises from there.
    cut = "SELECT shape <-> 'POINT(5 4.5 0)', shape <-> 'POINT(5 5 0.5)' FROM elements WHERE name = 'Beam'"
    assert beam.database.rows(cut) == [pytest.approx((0, 0), abs=0.002)]


def test_an_alignment_of_ifc4x1_with_a_bend_and_a_crest(beam):
    radius, length = 100, 50
    alignment = {
        9: "IFCLINEARPLACEMENT(#30,#40,$,$)",
        30: "IFCALIGNMENTCURVE(#31,#35,$)",
        31: "IFCALIGNMENT2DHORIZONTAL($,(#32))",
        32: "IFCALIGNMENT2DHORIZONTALSEGMENT($,$,$,#33)",
        33: f"IFCCIRCULARARCSEGMENT2D(#34,0.,60.,{radius}.,.F.)",
        34: point(0, 0),
        35: "IFCALIGNMENT2DVERTICAL((#36))",
        36: "IFCALIGNMENT2DVERSEGPARABOLICARC($,$,$,0.,60.,10.,0.05,500.,.T.)",
        40: f"IFCDISTANCEEXPRESSION({length}.,2.,$,$,.T.)",
    }
    beam.load(alignment, edit=lambda text: text.replace("'IFC4'", "'IFC4X1'"))
    # Two metres to the left of a bend to the right is outside it.
    turn, height = length / radius, 10 + 0.05 * length - length**2 / 1000
    expected = [(radius + 2) * math.sin(turn), (radius + 2) * math.cos(turn) - radius, height + 1.5]
    assert beam.ask(BOX.replace("bbox(shape)", "bbox(centroid(shape))"))[:3] == pytest.approx(expected, abs=1e-3)


def test_a_spine_keeps_its_sections_along_a_helix(beam):
    steps = [(math.cos(turn), math.sin(turn), turn / 2) for turn in (at * PI / 36 for at in range(37))]
    sections = {
        10: "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,0.4,0.1)",
        11: "IFCSECTIONEDSPINE(#30,(#10,#10),(#40,#43))",
        40: "IFCAXIS2PLACEMENT3D(#100,#41,#42)",
        41: "IFCDIRECTION((0.,1.,0.5))",
        42: "IFCDIRECTION((1.,0.,0.))",
        43: "IFCAXIS2PLACEMENT3D(#136,#44,#45)",
        44: "IFCDIRECTION((0.,-1.,0.5))",
        45: "IFCDIRECTION((-1.,0.,0.))",
    }
    beam.load(polyline(*steps) | sections)
    assert beam.ask("volume(shape)") == pytest.approx(0.04 * PI * math.hypot(1, 0.5), rel=0.01)
    assert beam.ask(BOX)[4] == pytest.approx(1.2, abs=0.003)


BY_POINTS = {
    31: "IFCTRIMMEDCURVE(#39,(#32),(#33),.T.,.CARTESIAN.)",
    32: point(math.cos(1), math.sin(1), 0),
    33: point(math.cos(2.5), math.sin(2.5), 0),
}


@pytest.mark.parametrize(("records", "curve"), [({}, 31), (BY_POINTS, 31), (composite(31), 59)], ids=range(3))
def test_a_bend_between_the_angles_of_its_arc_takes_all_of_it(beam, records, curve):
    beam.load(arc(31, 1.0, 2.5) | records | {11: f"IFCSWEPTDISKSOLID(#{curve},0.05,$,1.0000001,2.5)"})
    assert beam.ask("volume(shape)") == pytest.approx(1.5 * BAR, rel=0.003) and beam.ask("problem") is None


def test_a_range_that_overshoots_and_leaves_out_a_part_is_named(beam):
    beam.load(STAIRS | {11: "IFCSWEPTDISKSOLID(#30,0.05,$,1.,5.)"})
    assert beam.ask("volume(shape)") == pytest.approx(3 * BAR, rel=0.003) and "runs past" in beam.ask("problem")


@pytest.mark.parametrize(("half", "volume"), [(1, 12), (0.5, 4 + 2 + 1)])
def test_the_same_outline_from_its_next_corner_is_not_twisted(beam, half, volume):
    top = outline(300, (half, -half), (half, half), (-half, half), (-half, -half))
    beam.load(SQUARE | top | {11: "IFCEXTRUDEDAREASOLIDTAPERED(#200,#7,#8,3.,#300)"})
    assert beam.ask("volume(shape)") == pytest.approx(volume) and "another corner" in beam.ask("problem")


@pytest.mark.parametrize("name", ["Clearance", "Clearance Zone"])
@pytest.mark.parametrize(
    "shapes",
    [
        {12: "IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',(#11,#20))"},
        {12: representation("Facetation", "SweptSolid", 11), 13: "IFCPRODUCTDEFINITIONSHAPE($,$,(#12,#23))"},
    ],
    ids=["mapped", "beside"],
)
def test_a_clearance_is_no_part_of_a_body(beam, shapes, name):
    beam.load(MAPPED | shapes | {23: representation(name, "CSG", 18)})
    assert beam.ask("volume(shape)") == 6 and beam.ask("problem") is None


def test_a_room_that_has_only_a_shape_for_reference_is_kept_and_named(beam):
    room = "IFCSPACE('0000000000000000000002',$,'Beam',$,$,#9,#13,$,$,$,$)"
    beam.load({12: representation("Reference", "SweptSolid", 11), 14: room})
    assert beam.ask("volume(shape)") == 6 and "only shape" in beam.ask("problem")


def test_an_attribute_that_states_its_measure_is_in_si(beam):
    bends = "(IFCLENGTHMEASURE(300.),IFCLENGTHMEASURE(700.))"
    bar = {
        3: "IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)",
        14: "IFCREINFORCINGBAR('0000000000000000000002',$,'Beam',$,$,#9,#13,$,$,$,$,$,$,$)",
        40: f"IFCREINFORCINGBARTYPE('0000000000000000000040',$,'T',$,$,$,$,$,$,.MAIN.,$,$,$,$,'21',{bends})",
        41: "IFCRELDEFINESBYTYPE('0000000000000000000041',$,$,$,(#14),#40)",
    }
    beam.load(bar)
    assert beam.ask("attributes -> 'BendingParameters'") == [0.3, 0.7]
