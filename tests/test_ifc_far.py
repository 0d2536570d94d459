"""Shapes that are drawn in map coordinates."""

import pytest

from small_ifc import BEAM, MAPPED, point, polyline, representation

BOX = "ARRAY[xmin(bbox(shape)), ymin(bbox(shape)), zmin(bbox(shape)), xmax(bbox(shape)), ymax(bbox(shape))]"


def block(x, y, z):
    """Of 5 x 0.3 x 3, with its least corner at the place, in every way that it can be said."""
    center = (x + 2.5, y + 0.15)
    corners = [(x, y), (x + 5, y), (x + 5, y + 0.3), (x, y + 0.3)]
    rectangle = {10: "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,5.,0.3)"}
    outline = {10: "IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#30)"} | polyline(*corners, corners[0])

    def placed(*place):
        return {11: "IFCEXTRUDEDAREASOLID(#10,#40,#8,3.)", 40: "IFCAXIS2PLACEMENT3D(#41,$,$)", 41: point(*place)}

    lifted = placed(0, 0, z)
    yield "position", rectangle | placed(*center, z)
    yield (
        "section sign",
        rectangle | placed(*center, z) | {14: BEAM[14].replace("2',$,'Beam',$", r"2',$,'Beam','\S\' 5'")},
    )
    yield "outline", outline | lifted
    flat = {42: "IFCAXIS2PLACEMENT2D(#43,$)", 43: point(*center)}
    yield "profile position", lifted | flat | {10: "IFCRECTANGLEPROFILEDEF(.AREA.,$,#42,5.,0.3)"}
    turned = [(b, -a) for a, b in [*corners, corners[0]]]
    quarter = {40: "IFCAXIS2PLACEMENT3D(#41,#8,#44)", 44: "IFCDIRECTION((0.,1.,0.))"}
    yield "turned", outline | polyline(*turned) | lifted | quarter
    halved = [(a / 2, -b / 2) for a, b in [*corners, corners[0]]]
    derived = {10: "IFCDERIVEDPROFILEDEF(.AREA.,$,#45,#46,$)", 45: outline[10], 47: point(0, 0)}
    axes = {48: "IFCDIRECTION((1.,0.))", 49: "IFCDIRECTION((0.,-1.))"}
    mirror = axes | {46: "IFCCARTESIANTRANSFORMATIONOPERATOR2D(#48,#49,#47,2.)"}
    yield "derived", lifted | polyline(*halved) | derived | mirror
    yield "mapped source", outline | lifted | MAPPED
    target = {22: "IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#50,$,$)", 50: point(*center, z)}
    yield "mapped target", rectangle | MAPPED | target
    yield "primitive", placed(x, y, z) | {11: "IFCCSGSOLID(#51)", 51: "IFCBLOCK(#40,5.,0.3,3.)"}
    points = ",".join(f"({a},{b},{c})" for c in (z, z + 3) for a, b in corners)
    faces = ["4,3,2,1", "5,6,7,8", "1,2,6,5", "2,3,7,6", "3,4,8,7", "4,1,5,8"]
    brep = {11: "IFCFACETEDBREP(#58)", 58: "IFCCLOSEDSHELL((#60,#61,#62,#63,#64,#65))"}
    brep |= {201 + 4 * top + at: point(*corners[at], z + 3 * top) for top in (0, 1) for at in range(4)}
    for number, face in enumerate(faces):
        brep[60 + number] = f"IFCFACE((#{210 + number}))"
        brep[210 + number] = f"IFCFACEOUTERBOUND(#{220 + number},.T.)"
        brep[220 + number] = f"IFCPOLYLOOP((#20{face.replace(',', ',#20')}))"
    yield "B-rep", brep
    yield "mapped B-rep", brep | MAPPED
    faces = {60 + number: f"IFCINDEXEDPOLYGONALFACE(({face}))" for number, face in enumerate(faces)}
    mesh = {11: "IFCPOLYGONALFACESET(#52,.T.,(#60,#61,#62,#63,#64,#65),$)", 52: f"IFCCARTESIANPOINTLIST3D(({points}))"}
    yield "mesh", faces | mesh
    yield "unused last point", faces | mesh | {52: mesh[52].replace(points, f"{points},(0.,0.,0.)")}
    shifted = {11: mesh[11].replace("$", "(2,3,4,5,6,7,8,9)"), 52: mesh[52].replace(points, f"(0.,0.,0.),{points}")}
    yield "unused first point", faces | shifted
    plane = {54: "IFCPLANE(#55)", 55: "IFCAXIS2PLACEMENT3D(#56,$,$)", 56: point(x, y, z + 3)}
    clipped = {11: "IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#57,#53)", 57: "IFCEXTRUDEDAREASOLID(#10,#40,#8,4.)"}
    yield "clipped", outline | lifted | plane | clipped | {53: "IFCHALFSPACESOLID(#54,.F.)"}
    around = [(x - 1, y - 1), (x + 6, y - 1), (x + 6, y + 1), (x - 1, y + 1), (x - 1, y - 1)]
    bounded = {53: "IFCPOLYGONALBOUNDEDHALFSPACE(#54,.F.,#40,#30)"} | polyline(*around)
    yield "bounded", lifted | flat | plane | clipped | bounded | {10: "IFCRECTANGLEPROFILEDEF(.AREA.,$,#42,5.,0.3)"}


@pytest.mark.parametrize("place", [(0, 0, 0), (9000.123, -300.456, 0), (500000.123, 5400000.456, 1234.5)], ids=str)
def test_block_keeps_its_corners_and_its_layer(beam, place):
    x, y, z = place
    for name, records in block(*place):
        summary = beam.load(records | {70: "IFCPRESENTATIONLAYERASSIGNMENT('L',$,(#11),$)"})
        assert "out of shape" not in summary, name
        assert beam.ask(BOX) == pytest.approx([x, y, z, x + 5, y + 0.3], abs=1e-5), name
        assert beam.ask("volume(shape)") == pytest.approx(4.5, abs=1e-5 * 2 * (15 + 1.5 + 0.9)), name
        assert beam.ask("layer") == "L", name


@pytest.mark.parametrize("north", [3000.456, 5400000.456])
@pytest.mark.parametrize("others", [0, -7e5])
def test_turned_product_among_many_elsewhere(beam, north, others):
    walls = {300 + number: BEAM[15].replace("3'", f"{4 + number}'").replace("#9", "#310") for number in range(5)}
    walls |= {310: "IFCLOCALPLACEMENT($,#311)", 311: "IFCAXIS2PLACEMENT3D(#312,$,$)", 312: point(others, others, 0)}
    turned = {9: "IFCLOCALPLACEMENT($,#313)", 313: "IFCAXIS2PLACEMENT3D(#6,#8,#314)", 314: "IFCDIRECTION((0.,1.,0.))"}
    for name, records in block(1000.123, north, 0):
        beam.load(records | walls | turned)
        assert beam.ask(BOX) == pytest.approx([-north - 0.3, 1000.123, 0, -north, 1005.123], abs=1e-5), name


def opening(x, y):
    return {
        80: "IFCOPENINGELEMENT('0000000000000000000004',$,$,$,$,#9,#81,$,$)",
        81: "IFCPRODUCTDEFINITIONSHAPE($,$,(#82))",
        82: representation("Body", "SweptSolid", 83),
        83: "IFCEXTRUDEDAREASOLID(#84,#85,#8,1.)",
        84: "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,1.)",
        85: "IFCAXIS2PLACEMENT3D(#86,$,$)",
        86: point(x + 2, y, 1),
        87: "IFCRELVOIDSELEMENT('0000000000000000000005',$,$,$,#14,#80)",
    }


def test_opening_and_pipe(beam):
    x, y = 500000.123, 5400000.456
    for name, records in block(x, y, 0):
        beam.load(records | opening(x, y))
        assert beam.ask(f"shape <-> make_point({x + 1.7}, {y + 0.1}, 1.5)") == pytest.approx(0.2, abs=1e-4), name
    beam.load(polyline((x, y, 0), (x + 5, y, 0)) | {11: "IFCSWEPTDISKSOLID(#30,0.05,$,$,$)"})
    assert beam.ask(BOX) == pytest.approx([x, y - 0.05, -0.05, x + 5, y + 0.05], abs=1e-5)


def test_mirrored_profile_and_items_far_apart(beam):
    x, y = 500000, 5400000
    outline = dict(block(x, y, 0))["outline"]
    beam.load(outline | {10: "IFCMIRROREDPROFILEDEF(.AREA.,$,#45,*,$)", 45: outline[10]})
    assert beam.ask(BOX) == pytest.approx([-x - 5, y, 0, -x, y + 0.3], abs=1e-8)
    beam.load(outline | {12: BEAM[12].replace("(#11)", "(#11,#18)")})
    assert beam.ask(BOX) == pytest.approx([0, 0, 0, x + 5, y + 0.3], abs=1e-8)


@pytest.mark.parametrize("axis", ["-1.,0.,0.", "1.,0.,6.E-17"])
def test_moving_keeps_the_axes_that_a_placement_leaves_open(beam, axis):
    """The outline's place enters linearly, so two near places tell where a far one must land."""
    centers = []
    for x in (0, 100, 300):
        beam.load(
            dict(block(x, 10, 0))["outline"] | {40: "IFCAXIS2PLACEMENT3D(#41,#44,$)", 44: f"IFCDIRECTION(({axis}))"}
        )
        centers.append(beam.ask(BOX))
    assert centers[2] == pytest.approx([a + 3 * (b - a) for a, b in zip(*centers[:2], strict=True)], abs=1e-4)


def test_absurd_coordinate_spoils_no_other_element(beam):
    beam.load(dict(block(1e15 / 2, 0, 0))["position"] | {19: "IFCBLOCK(#7,0.3,1.,1.)"})
    assert beam.database.value("SELECT xmax(bbox(shape)) FROM elements WHERE name = 'Wall'") == pytest.approx(0.3)


def test_shape_that_holds_itself(beam):
    far = dict(block(500000, 5400000, 0))["position"]
    for first, second in [(11, 57), (57, 11)]:
        looped = {11: f"IFCBOOLEANRESULT(.UNION.,#{first},#{second})", 57: far[11]}
        assert '"Beam"' in beam.load(far | looped)
