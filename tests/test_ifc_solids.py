"""Kinds of IFC shape that no public sample has, against figures worked out on paper."""

import math

import pytest

from small_ifc import BEAM, point, polyline, representation

PI = math.pi
BOX = "(SELECT ARRAY[xmin(b), ymin(b), zmin(b), xmax(b), ymax(b), zmax(b)] FROM bbox(shape) b)"
Y_AXIS = {33: "IFCAXIS1PLACEMENT(#34,#35)", 34: point(-2, 0, 0), 35: "IFCDIRECTION((0.,1.,0.))"}
SMALL = {40: "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,0.5,1.)"}


def csg(primitive):
    return {11: "IFCCSGSOLID(#30)", 30: primitive}


def along(number, distance, curve=30):
    at = f"IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE({distance}),$,$,$,#{curve})"
    return {number: f"IFCAXIS2PLACEMENTLINEAR(#{number + 1},$,$)", number + 1: at}


def round_brep(surface, *loops, same_sense="T"):
    """One curved face, bounded by circles (z, radius, sense) that flat faces close."""
    records, bounds, lids = {11: "IFCADVANCEDBREP(#31)", 30: surface}, [], []
    for n, (z, radius, sense) in zip(range(100, 200, 20), loops, strict=False):
        records |= {
            n: point(0, 0, z),
            n + 1: f"IFCAXIS2PLACEMENT3D(#{n},$,$)",
            n + 2: f"IFCCIRCLE(#{n + 1},{radius})",
            n + 3: point(0, radius, z),
            n + 4: f"IFCVERTEXPOINT(#{n + 3})",
            n + 5: f"IFCEDGECURVE(#{n + 4},#{n + 4},#{n + 2},.T.)",
            n + 6: f"IFCORIENTEDEDGE(*,*,#{n + 5},.T.)",
            n + 7: f"IFCEDGELOOP((#{n + 6}))",
            n + 8: f"IFCFACEBOUND(#{n + 7},.{sense}.)",
            n + 9: f"IFCFACEOUTERBOUND(#{n + 7},.{'F' if sense == 'T' else 'T'}.)",
            n + 10: f"IFCPLANE(#{n + 1})",
            n + 11: f"IFCADVANCEDFACE((#{n + 9}),#{n + 10},.T.)",
        }
        bounds.append(f"#{n + 8}")
        lids.append(f",#{n + 11}")
    face = f"IFCADVANCEDFACE(({','.join(bounds)}),#30,.{same_sense}.)"
    return records | {31: f"IFCCLOSEDSHELL((#32{''.join(lids)}))", 32: face}


def cap(height):
    return PI * height**2 * (3 - height) / 3


SOLIDS = {
    "cylinder": (csg("IFCRIGHTCIRCULARCYLINDER(#7,3.,1.)"), 3 * PI, [-1, -1, 0, 1, 1, 3]),
    "cone": (csg("IFCRIGHTCIRCULARCONE(#7,3.,1.)"), PI, [-1, -1, 0, 1, 1, 3]),
    "sphere": (csg("IFCSPHERE(#7,1.)"), 4 / 3 * PI, [-1, -1, -1, 1, 1, 1]),
    "pyramid": (csg("IFCRECTANGULARPYRAMID(#7,2.,4.,3.)"), 8, [0, 0, 0, 2, 4, 3]),
    "center line": (
        {10: "IFCCENTERLINEPROFILEDEF(.AREA.,$,#30,0.2)"} | polyline((0, 0), (2, 0), (2, 3)),
        3,
        [0, -0.1, 0, 2.1, 3, 3],
    ),
    "Z with fillets": (
        {10: "IFCZSHAPEPROFILEDEF(.AREA.,$,$,2.,1.,0.1,0.2,0.3,0.1)"},
        3 * (0.56 + 2 * (1 - PI / 4) * (0.09 - 0.01)),
        [-0.95, -1, 0, 0.95, 1, 3],
    ),
    "T with slopes": (
        {10: "IFCTSHAPEPROFILEDEF(.AREA.,$,$,2.,2.,0.2,0.2,$,$,$,$,0.1)"},
        3 * (0.4 + 0.2 * 1.8 + math.tan(0.1) * (0.4**2 - 0.5**2)),
        [-1, -1, 0, 1, 1, 3],
    ),
    "Bezier outline": (
        {
            10: "IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#30)",
            30: "IFCBSPLINECURVEWITHKNOTS(2,(#31,#32,#33),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.)",
        }
        | {31: point(-1, 0), 32: point(0, 2), 33: point(1, 0)},
        4,
        [-1, 0, 0, 1, 1, 3],
    ),
    "tapered revolution": (
        Y_AXIS | SMALL | {11: f"IFCREVOLVEDAREASOLIDTAPERED(#10,#7,#33,{PI / 2},#40)"},
        PI * (2 + 1 + 0.5) / 3,
        None,
    ),
    "pipe with fillets": (
        polyline((0, 0, 0), (5, 0, 0), (5, 5, 0)) | {11: "IFCSWEPTDISKSOLIDPOLYGONAL(#30,0.5,$,$,$,2.)"},
        PI / 4 * (6 + PI),
        [0, -0.5, -0.5, 5.5, 5, 0.5],
    ),
    "sectioned spine": (
        polyline((0, 0, 0), (0, 0, 3))
        | SMALL
        | {11: "IFCSECTIONEDSPINE(#30,(#10,#40),(#7,#41))", 41: "IFCAXIS2PLACEMENT3D(#101,$,$)"},
        2 + 1 + 0.5,
        [-0.5, -1, 0, 0.5, 1, 3],
    ),
    "sections round a corner": (
        polyline((0, 0, 0), (5, 0, 0), (5, 5, 0))
        | along(50, 1.0)
        | along(52, 8.0)
        | {11: "IFCSECTIONEDSOLIDHORIZONTAL(#30,(#10,#10),(#50,#52))"},
        14,
        [1, -0.5, -1, 5.5, 3, 1],
    ),
    "boxed half-space": (
        {
            11: "IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#30,#31)",
            30: BEAM[11],
            31: "IFCBOXEDHALFSPACE(#32,.F.,#35)",
            32: "IFCPLANE(#33)",
            33: "IFCAXIS2PLACEMENT3D(#34,$,$)",
            34: point(0, 0, 1),
            35: "IFCBOUNDINGBOX(#6,9.,9.,9.)",
        },
        2,
        [-0.5, -1, 0, 0.5, 1, 1],
    ),
    "cylinder without a seam": (round_brep("IFCCYLINDRICALSURFACE(#7,1.)", (0, 1.0, "T"), (2, 1.0, "F")), 2 * PI, None),
    "whole sphere": (round_brep("IFCSPHERICALSURFACE(#7,1.)"), 4 / 3 * PI, [-1, -1, -1, 1, 1, 1]),
    "whole torus": (round_brep("IFCTOROIDALSURFACE(#7,2.,0.5)"), PI**2, [-2.5, -2.5, -0.5, 2.5, 2.5, 0.5]),
    "small cap": (round_brep("IFCSPHERICALSURFACE(#7,1.)", (0.6, 0.8, "T")), cap(0.4), None),
    "large cap": (round_brep("IFCSPHERICALSURFACE(#7,1.)", (0.6, 0.8, "F")), cap(1.6), None),
    "nearly a ball": (round_brep("IFCSPHERICALSURFACE(#7,1.)", (0.96, 0.28, "F")), cap(1.96), None),
    "belt": (round_brep("IFCSPHERICALSURFACE(#7,1.)", (0, 1.0, "T"), (0.6, 0.8, "F")), cap(1) - cap(0.4), None),
    "tyre": (
        round_brep("IFCTOROIDALSURFACE(#7,2.,0.5)", (-0.5, 2.0, "T"), (0.5, 2.0, "F")),
        4 * PI + PI / 8 * 2 * PI * (2 + 2 / (3 * PI)),
        [-2.5, -2.5, -0.5, 2.5, 2.5, 0.5],
    ),
}


@pytest.mark.parametrize("name", SOLIDS)
def test_solid(beam, name):
    records, volume, box = SOLIDS[name]
    assert "may lack" not in beam.load(records)
    assert beam.ask("volume(shape)") == pytest.approx(volume, rel=0.006)
    assert box is None or beam.ask(BOX) == pytest.approx(box, abs=0.002)


def turned(number, degrees):
    way = f"IFCDIRECTION(({math.cos(math.radians(degrees))},{math.sin(math.radians(degrees))}))"
    return {number: f"IFCAXIS2PLACEMENT2D(#{number + 1},#{number + 2})", number + 1: point(0, 0), number + 2: way}


def hosts(radius):
    """Each has a hole of this radius round the z axis."""
    circle = {50: f"IFCCIRCLEPROFILEDEF(.AREA.,$,#51,{radius})"} | turned(51, 3)
    drill = circle | {54: "IFCEXTRUDEDAREASOLID(#50,#7,#8,1.)"}
    plate = {55: "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,9.,9.)", 56: "IFCEXTRUDEDAREASOLID(#55,#7,#8,1.)"}
    yield drill | plate | {18: "IFCBOOLEANRESULT(.DIFFERENCE.,#56,#54)"}
    opening = {
        60: "IFCOPENINGELEMENT('0000000000000000000004',$,$,$,$,#9,#61,$,$)",
        61: "IFCPRODUCTDEFINITIONSHAPE($,$,(#62))",
        62: representation("Body", "SweptSolid", 54),
        63: "IFCRELVOIDSELEMENT('0000000000000000000005',$,$,$,#15,#60)",
    }
    yield drill | plate | opening | {18: plate[56]}
    for wall in (0.001, 0.05):
        yield drill | {50: f"IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,#51,{radius + wall},{wall})", 18: drill[54]}
    rings = {50: "IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,#57,(#58))", 57: "IFCCIRCLE(#51,4.)"}
    yield drill | rings | {58: f"IFCCIRCLE(#51,{radius})", 18: drill[54]}
    yield {
        18: f"IFCREVOLVEDAREASOLID(#55,#64,#66,{math.tau})",
        55: "IFCRECTANGLEPROFILEDEF(.AREA.,$,#56,0.2,1.)",
        56: "IFCAXIS2PLACEMENT2D(#57,$)",
        57: point(radius + 0.1, 0.5),
        64: "IFCAXIS2PLACEMENT3D(#6,#65,$)",
        65: "IFCDIRECTION((0.,-1.,0.))",
        66: "IFCAXIS1PLACEMENT(#6,#67)",
        67: "IFCDIRECTION((0.,1.,0.))",
    }


@pytest.mark.parametrize("radius", [0.01, 0.11, 1.3])
def test_pipe_in_a_hole_of_its_own_size_is_no_clash_and_a_larger_one_is(beam, radius):
    for host in hosts(radius):
        for degrees, more, clashes in [(0, 0, False), (10.5, 0, False), (41, 0, False), (41, 0.021 * radius, True)]:
            beam.load(host | turned(41, degrees) | {10: f"IFCCIRCLEPROFILEDEF(.AREA.,$,#41,{radius + more})"})
            test = "SELECT clashes(a.shape, b.shape) FROM elements a JOIN elements b ON a.id < b.id"
            assert beam.database.value(test) == clashes, (host, degrees)


@pytest.mark.parametrize(
    ("radius", "options", "most"),
    [(0.02, [], 0.0002), (0.2, [], 0.002), (9, [], 0.002)]
    + [(1, ["--chord-tolerance", sag], sag) for sag in (0.05, 0.0001)],
)
def test_chords_stray_no_more_than_they_may(beam, radius, options, most):
    beam.load({10: f"IFCCIRCLEPROFILEDEF(.AREA.,$,$,{float(radius)})", 11: BEAM[11].replace("3.", "30.")}, *options)
    assert most / 3 < radius - beam.ask("surface_distance(shape, 'POINT(0 0 15)')") <= most


def test_what_cannot_be_built_is_named_with_its_record_and_the_rest_loads(beam):
    two_items = {12: BEAM[12].replace("(#11)", "(#11,#30)"), 30: "IFCEXTRUDEDAREASOLID(#10,#7,#8,0.)"}
    assert '"Beam": IfcExtrudedAreaSolid #30 at line 25 has no depth' in beam.load(two_items)
    far_down = beam.load(two_items, edit=lambda text: text.replace("#30=", "/* a remark */\n" * 9000 + "#30="))
    assert "#30 at line 9025 has no depth" in far_down
    assert beam.ask("volume(shape)") == 6
    opening = {
        60: "IFCOPENINGELEMENT('0000000000000000000004',$,$,$,$,#9,#61,$,$)",
        61: "IFCPRODUCTDEFINITIONSHAPE($,$,(#62))",
        62: representation("Body", "SweptSolid", 64),
        63: "IFCRELVOIDSELEMENT('0000000000000000000005',$,$,$,#14,#60)",
    }
    assert '"Beam": IfcShapeRepresentation #62 at line 27 cannot be followed: #64 does not exist' in beam.load(opening)
    assert beam.ask("volume(shape)") == 6
    summary = beam.load(opening | {64: BEAM[11]})
    assert 'consume entirely:\n    IfcBeam 0000000000000000000002 "Beam"' in summary and "loaded 1 element" in summary


@pytest.mark.parametrize(
    "label", ["IFC2X_FINAL", "IFC2X2_FINAL", "IFC2X3_FINAL", "IFC2X4_RC2", "IFC4_ADD2", "IFC4X3_RC4"]
)
def test_older_labels(beam, label):
    assert "loaded 2" in beam.load({}, edit=lambda text: text.replace("'IFC4'", f"'{label}'"))


def test_tube_gets_ends_only_if_it_carries_a_flow(beam):
    outline = polyline((0, 0), (2, 0), (2, 1), (0, 1), (0, 0))
    tube = outline | {10: "IFCARBITRARYOPENPROFILEDEF(.CURVE.,$,#30)"}
    assert "closed the ends of 1" in beam.load(tube | {14: BEAM[14].replace("IFCBEAM", "IFCDUCTSEGMENT")})
    assert beam.ask("volume(shape)") == 6
    assert "1 is not closed" in beam.load(tube)
