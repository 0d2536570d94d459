"""The ready-made rules on how parts and rooms fit together, on buildings that just pass and just fail."""

import pytest
from pytest import approx

from sites import found


def test_support(site):
    house = site.sketch()
    house.block("IfcColumn", "Standing", (0, 0, 0.05), (0.3, 0.3, 3))
    house.block("IfcColumn", "Hanging", (3, 0, 0.06), (3.3, 0.3, 3.1))
    house.block("IfcSlab", "Upper", (2, -1, 3), (5, 1, 3.2))
    house.block("IfcBeam", "At its side", (0.33, 0, 2), (2.5, 0.3, 2.4))
    house.block("IfcBeam", "Loose", (10, 0, 2), (14, 0.3, 2.4))
    house.block("IfcBeam", "Loose too", (14, 0, 2), (18, 0.3, 2.4))
    house.block("IfcBeam", "On a borne one", (1, 0.3, 2), (1.3, 3, 2.4))
    house.block("IfcWall", "On the loose beam", (10, 0, 2.4), (14, 0.3, 5))
    wall = house.whole("IfcWall", "Whole")
    house.block("IfcBuildingElementPart", "Lower block", (20, 0, 0), (22, 0.2, 1), wall)
    house.block("IfcBuildingElementPart", "Upper block", (20, 0, 1.1), (22, 0.2, 2), wall)
    house.block("IfcWall", "Founded", (50, 0, 0), (54, 0.2, 3))
    house.block("IfcWall", "In the air", (50, 5, 3), (54, 5.2, 6))
    assert site.check("support") == found(
        {
            "Hanging bears on nothing": 0.06,
            "Loose bears on nothing": 2,
            "Loose too bears on nothing": 2,
            "In the air bears on nothing": None,
        }
    )


def test_support_through_plates(site):
    house = site.sketch()
    for x, name, z in [(0, "Standing", 1), (10, "Floating", 1.1)]:
        house.block("IfcFooting", "Plinth", (x - 0.2, -0.2, 0), (x + 0.5, 0.5, 0.9))
        house.block("IfcPlate", "Shim", (x - 0.1, -0.1, z - 0.1), (x + 0.4, 0.4, z - 0.08))
        house.block("IfcPlate", "Base plate", (x - 0.1, -0.1, z - 0.08), (x + 0.4, 0.4, z))
        house.block("IfcColumn", name, (x, 0, z), (x + 0.3, 0.3, 4))
    house.block("IfcPlate", "End plate", (0.3, 0, 2), (0.4, 0.2, 2.4))
    house.block("IfcBeam", "Bolted on", (0.4, 0, 2), (4, 0.2, 2.4))
    house.block("IfcBeam", "Loose", (0, 5, 2), (4, 5.2, 2.4))
    house.block("IfcPlate", "Splice", (4, 5, 2), (4.1, 5.2, 2.4))
    house.block("IfcBeam", "Spliced", (4.1, 5, 2), (8, 5.2, 2.4))
    assert site.check("support") == found(
        {"Floating bears on nothing": 0.2, "Loose bears on nothing": 2, "Spliced bears on nothing": 2}
    )


def test_rooms_clear(site):
    house = site.sketch()
    house.room("One", "", (0, 0, 0), (4, 4, 3))
    house.room("Two", "", (3.9, 0, 0), (8, 4, 3))
    house.block("IfcWall", "Near", (-0.2, 0, 0), (0.029, 4, 3))
    house.block("IfcBuildingElementPart", "Layer", (7.968, 0, 0), (8.2, 4, 3), house.whole("IfcWall", "Whole"))
    house.block("IfcFurniture", "Table", (1, 1, 0), (2, 2, 1))
    site.sketch("Services", has_floor=False).room("Copy", "", (0.1, 0, 0), (3, 4, 3))
    assert site.check("rooms-clear") == found({"One overlaps Two": 0.1, "Two is entered by Layer": 0.032}, 0.001)


def test_unallocated(site):
    house = site.sketch(has_floor=False)
    house.block("IfcSlab", "Floor", (0, 0, -0.2), (7.5, 3, 0))
    house.block("IfcWall", "South", (0, 0, 0), (10, 0.2, 3))
    north = house.block("IfcWall", "North", (0, 1.2, 0), (10, 1.4, 3))
    house.filling("IfcDoor", "Door", north, (4.3, 1.2, 0), (4.6, 1.4, 2))
    for x in (0, 4, 4.71, 5.4, 7.4, 9.8):
        house.block("IfcWall", f"Cross {x}", (x, 0.2, 0), (x + 0.2, 1.2, 3))
    house.room("Room", "", (0.25, 0.25, 0), (3.95, 1.15, 3))
    house.room("Other", "", (5.6, 0.2, 0), (7.4, 1.2, 3))
    [(text, area)] = site.check("unallocated").items()
    assert text.startswith("Cross 4") and area == approx(0.51)


@pytest.mark.parametrize(("slit", "areas"), [(0, [12]), (0.002, [12]), (0.04, [12]), (0.1, [])])
def test_unallocated_behind_a_slit(site, slit, areas):
    house = site.sketch()
    for y in (-0.2, 3):
        house.block("IfcWall", "Side", (-0.2, y, 0), (8.4, y + 0.2, 3))
    for x, south in [(-0.2, 0), (4, 0), (8.2, slit)]:
        house.block("IfcWall", "Cross", (x, south, 0), (x + 0.2, 3, 3))
    house.room("Room", "", (0, 0, 0), (4, 3, 3))
    assert list(site.check("unallocated").values()) == approx(areas, abs=0.01)


def test_room_doors(site):
    house = site.sketch()
    wall = house.block("IfcWall", "Wall", (0, 0, 0), (20, 0.3, 3))
    for x in (1, 2.95, 9):
        house.filling("IfcDoor", "Door", wall, (x, 0, 0), (x + 1, 0.05, 2.1))
    house.room("Two doors", "", (0, 0.3, 0), (4, 4, 3))
    house.room("Beside a door", "", (4.1, 0.3, 0), (8, 4, 3))
    house.room("Closet", "", (8.1, 0.3, 0), (12, 0.55, 3))
    house.room("Behind", "", (8.1, 0.6, 0), (12, 4, 3))
    house.room("Above", "", (0, 0.3, 3.2), (4, 4, 6))
    without = {f"{name} has too few doors": 0 for name in ("Beside a door", "Behind", "Above")}
    assert site.check("room-doors") == without
    assert site.check("room-doors", "min = 2") == without | {"Closet has too few doors": 1}
    assert site.check("room-doors", "from_area = 14.5") == {"Above has too few doors": 0}


def test_daylight(site):
    house = site.sketch()
    wall = house.block("IfcWall", "Wall", (0, -0.4, 0), (30, 0, 3))
    for x, name, width in [(0, "Bright", 2), (5, "Dim", 1.96), (10, "Inner", 0), (15, "Toilet", 0), (20, "Parts", 0)]:
        house.room(name, "", (x, 0, 0), (x + 4, 5, 3))
        if width:
            house.filling("IfcWindow", "Window", wall, (x + 1, -0.4, 1), (x + 1 + width, -0.3, 2))
    house.block("IfcWindow", "Between", (9.4, 1, 1), (9.6, 4, 2))
    whole = house.whole("IfcWindow", "Whole")
    house.block("IfcPlate", "Pane", (21, -0.3, 1), (22, -0.28, 1.9), whole)
    house.block("IfcMember", "Head", (21, -0.3, 1.9), (22, -0.2, 2), whole)
    lacks = "has too little daylight"
    assert site.check("daylight") == found({f"Dim {lacks}": 0.098, f"Inner {lacks}": 0, f"Parts {lacks}": 0.05}, 1e-4)
    assert "left out by their names, as the key skip says: 1" in site.output
    assert list(site.check("daylight", "skip = 'Dim|Inner|Parts'")) == [f"Toilet {lacks}"]


def test_daylight_over_a_balcony(site):
    house = site.sketch()
    wall = house.block("IfcWall", "Wall", (0, -0.2, 0), (30, 0, 3))
    for x, name, beyond in [(0, "Named", "Balcony"), (5, "Marked", "Deck"), (10, "Inner", "Corridor")]:
        house.room(name, "", (x, 0, 0), (x + 4, 5, 3))
        house.filling("IfcWindow", "Window", wall, (x + 1, -0.2, 1), (x + 2, 0, 2))
        other = house.room(beyond, "", (x, -2, 0), (x + 4, -0.2, 3))
        house.describe(other, "Pset_SpaceCommon", "IsExternal", f"IFCBOOLEAN(.{'T' if beyond == 'Deck' else 'F'}.)")
    shares = {"Named": 1 / 20, "Marked": 1 / 20, "Inner": 0, "Deck": 0}
    assert site.check("daylight") == found({f"{name} has too little daylight": own for name, own in shares.items()})


def test_daylight_in_a_room_without_a_lid(site):
    house = site.sketch()
    house.room("Room", "", (0, 0, 0), (4, 5, 3))
    house.block("IfcWindow", "Window", (1, -0.2, 1), (2, 0, 2))
    site.check("daylight")
    sides = "SELECT collect(face.shape) FROM faces(shape) face WHERE nz < 0.9"
    site.database.run(f"UPDATE {site.table} SET shape = ({sides}) WHERE name = 'Room'")
    assert site.check("daylight") == found({"Room has too little daylight": 1 / 20})


def test_openings(site):
    house = site.sketch()
    wall = house.block("IfcWall", "Wall", (0, 0, 0), (20, 0.2, 3))
    pipes = site.sketch("Pipes", has_floor=False)
    for x, name, width in [(1, "Sleeved", 0.1), (3, "Through", 0.05), (5, "Thin", 0.048), (7, "Provided", 0.1)]:
        pipes.block("IfcPipeSegment", name, (x, -2, 2), (x + width, 2, 2 + width))
    house.opening(wall, (0.9, -0.1, 1.9), (1.2, 0.3, 2.2))
    pipes.block("IfcBuildingElementProxy", "Void", (6.9, 0, 1.9), (7.2, 0.2, 2.2), tail="$,.PROVISIONFORVOID.")
    house.opening(wall, (9, -1, 1), (9.3, 1, 1.3), "Empty")
    house.opening(wall, (11, -1, 1), (11.04, 1, 1.04), "Small")
    house.filling("IfcWindow", "Window", wall, (13, 0, 1), (14, 0.2, 2))
    house.block("IfcBuildingElementPart", "Layer", (0, 5, 0), (4, 5.1, 3), house.whole("IfcWall", "Whole"))
    pipes.block("IfcDuctSegment", "Duct", (1, 4, 2), (1.3, 7, 2.2))
    assert site.check("openings") == found(
        {"Through has no opening in Wall": 0.05, "Duct has no opening in Layer": 0.3, "Empty is empty, in Wall": 0.3}
    )


def test_openings_in_a_wall_without_thickness(site):
    house = site.sketch()
    house.opening(house.block("IfcWall", "Sheet", (0, 0, 0), (5, 0.2, 3)), (1, -1, 1), (1.3, 1, 1.4), "Empty")
    site.check("openings")
    site.database.run(f"UPDATE {site.table} SET shape = (SELECT (faces(shape)).shape LIMIT 1) WHERE name = 'Sheet'")
    assert site.check("openings") == found({"Empty is empty, in Sheet": 0.3})


def test_openings_in_a_wall_of_layers(site):
    house = site.sketch()
    wall = house.whole("IfcWall", "Whole")
    thin = house.block("IfcBuildingElementPart", "Thin", (0, 0, 0), (5, 0.1, 3), wall)
    house.block("IfcBuildingElementPart", "Thick", (0, 0.1, 0), (6, 0.3, 3), wall)
    house.opening(wall, (1, -1, 1), (1.5, 1, 1.6), "Of the whole")
    house.opening(thin, (2, -1, 1), (2.4, 0.1, 1.6), "Of a layer")
    house.filling("IfcWindow", "Window", wall, (3, 0, 1), (4, 0.3, 2))
    assert site.check("openings") == found(
        {"Of the whole is empty, in Thick": 0.5, "Of a layer is empty, in Thick": 0.4}
    )


def test_storeys(site):
    house = site.sketch()
    house.block("IfcColumn", "Tall", (0, 0, 0), (0.3, 0.3, 9))
    house.block("IfcBeam", "Near", (0, 1, 3.85), (4, 1.2, 4.15))
    house.block("IfcBeam", "Astray", (0, 2, 3.86), (4, 2.2, 4.16))
    house.storey("Upper", 3)
    house.block("IfcWall", "One off", (0, 9, 0), (4, 9.2, 3))
    house.block("IfcBeam", "Fallen", (0, 3, 0), (4, 3.2, 0.3))
    for name, height, x in [("Level", 3.01, 0), ("Raised", 3.05, 0), ("Apart", 3, 100)]:
        other = site.sketch(name, has_floor=False)
        other.storey("Upper", height)
        other.block("IfcPipeSegment", f"Pipe of {name}", (x, 5, 4), (x + 2, 5.1, 4.1))
    outside, findings = "lies outside its storey", site.check("storeys")
    assert findings.pop("Pipe of Apart is of a model that lies apart") > 30
    assert findings == found(
        {
            f"Astray {outside}": 1.01,
            f"Fallen {outside}": 2.85,
            f"One off {outside}": 1.5,
            "Upper has another height than Upper": 0.05,
        }
    )
    assert list(site.check("storeys", "tolerance = 2\na = \"model = 'Building'\"")) == [f"Fallen {outside}"]


def test_deviation(site):
    design, made = site.sketch("Design", has_floor=False), site.sketch("Made", has_floor=False)
    for y, name, shift in [(0, "Same", 0.009), (0.6, "Moved", 0.012), (1.2, "Missing", None), (1.8, "Next", 0)]:
        design.block("IfcBeam", name, (0, y, 3), (6, y + 0.2, 3.4))
        if shift is not None:
            made.block("IfcBeam", f"{name} made", (0, y + shift, 3), (6, y + shift + 0.2, 3.4))
    design.block("IfcWall", "In pieces", (0, 9, 0), (4, 9.2, 3))
    wall = made.whole("IfcWall", "Whole")
    for x in (0, 2):
        made.block("IfcBuildingElementPart", "Piece", (x, 9, 0), (x + 2, 9.2, 3), wall)
    design.profile("IfcMember", "Brace", [(20, 0), (20.1, 0), (23, 3), (22.9, 3)], (0, 0.1))
    made.profile("IfcMember", "Mirrored", [(22.9, 0), (23, 0), (20.1, 3), (20, 3)], (0, 0.1))
    design.block("IfcColumn", "Buried", (1, 9, 0), (1.2, 9.2, 3))
    assert site.check("deviation", "a = \"model = 'Design'\"\nb = \"model = 'Made'\"") == found(
        {"Moved lies elsewhere as Moved made": 0.012, "Missing is missing": None, "Buried is missing": None}
        | {"Brace lies elsewhere as Mirrored": None},
        1e-4,
    )


def test_deviation_of_what_is_made_stouter(site):
    design, made = site.sketch("Design", has_floor=False), site.sketch("Made", has_floor=False)
    for x, name, (east, north) in [(0, "Stouter", (0.5, 0.5)), (5, "Wider", (0.9, 0.3)), (10, "Longer", (0.3, 0.3))]:
        design.block("IfcColumn", name, (x, 0, 0), (x + 0.3, 0.3, 3))
        made.block("IfcColumn", f"{name} made", (x, 0, 0), (x + east, north, 9 if name == "Longer" else 3))
    design.block("IfcWall", "Piece", (0, 9, 0), (4, 9.2, 3))
    made.block("IfcWall", "Longer and higher", (0, 9, 0), (12, 9.2, 6))
    findings = site.check("deviation", "a = \"model = 'Design'\"\nb = \"model = 'Made'\"")
    assert findings == {"Stouter is missing": None, "Wider is missing": None}
