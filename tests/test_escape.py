"""The ready-made rule `escape`, on buildings whose walks are known."""

import math

import pytest
from pytest import approx

from sites import found


def test_escape(site):
    house = site.sketch(has_floor=False)
    house.block("IfcSlab", "Floor", (-0.2, -0.2, -0.2), (12.2, 4.2, 0))
    house.block("IfcSlab", "Roof", (-0.2, -0.2, 3), (12.2, 4.2, 3.2))
    for name, y in [("South", -0.2), ("North", 4)]:
        wall = house.block("IfcWall", name, (-0.2, y, 0), (12.2, y + 0.2, 3))
    house.filling("IfcWindow", "Window", wall, (10, 4, 0), (11.5, 4.2, 2.2))
    for x, door, width in [(-0.2, "Front door", 1), (4, "Wide", 1), (8, "Narrow", 0.7), (10, "", 0), (12, "", 0)]:
        wall = house.block("IfcWall", "Cross", (x, 0, 0), (x + 0.2, 4, 3))
        if door:
            house.filling("IfcDoor", door, wall, (x, 2 - width / 2, 0), (x + 0.2, 2 + width / 2, 2.1))
    for name, west, east in [("Hall", 0, 4), ("Middle", 4.2, 8), ("Back", 8.2, 10), ("Sealed", 10.2, 12)]:
        house.room(name, "", (west, 0, 0), (east, 4, 3))
    # Along a wall of the hall and through the jamb of the wide door, by a corner that is rounded with the radius.
    middle = (
        4.3 + math.sqrt(3.6**2 + 1.3**2 - 0.04) + 0.2 * (math.atan(1.3 / 3.6) + math.asin(0.2 / math.hypot(3.6, 1.3)))
    )
    far, none = "is too far from an exit", "has no way out"
    findings = site.check("escape", "max = 8")
    assert (
        findings.keys() == {f"Middle {far}", f"Back {far}", f"Sealed {none}"} and "exits: Front door\n" in site.output
    )
    assert findings[f"Middle {far}"] == approx(middle, abs=0.05) and "gets as far as" in site.output
    assert site.check("escape", "max = 8.3").keys() == {f"Back {far}", f"Sealed {none}"}
    assert site.check("escape", "radius = 0.4\nstep = 0.02").keys() == {f"Back {none}", f"Sealed {none}"}
    assert site.check("escape", "max = 8\nexits = \"name = 'Narrow'\"").keys() == {f"Hall {far}", f"Sealed {none}"}


def two_rooms(site, *, is_open=True):
    """With the front door in the west."""
    house = site.sketch(has_floor=False)
    house.block("IfcSlab", "Floor", (-0.2, -0.2, -0.2), (8.2, 4.2, 0))
    house.block("IfcSlab", "Roof", (-0.2, -0.2, 3), (8.2, 4.2, 3.2))
    for y in (-0.2, 4):
        house.block("IfcWall", "Side", (-0.2, y, 0), (8.2, y + 0.2, 3))
    west, middle, east = (house.block("IfcWall", "Cross", (x, 0, 0), (x + 0.2, 4, 3)) for x in (-0.2, 4, 8))
    house.filling("IfcDoor", "Front", west, (-0.2, 1.5, 0), (0, 2.5, 2.1))
    if is_open:
        house.filling("IfcDoor", "Inner", middle, (4, 1.5, 0), (4.2, 2.5, 2.1))
    house.room("A", "", (0, 0, 0), (4, 4, 3))
    house.room("B", "", (4.2, 0, 0), (8, 4, 3))
    return house, east


def test_escape_from_the_whole_of_a_room(site):
    house, _ = two_rooms(site)
    house.block("IfcCovering", "Platform", (5.2, 0, 0), (8, 4, 0.15))
    assert site.check("escape") == {}
    assert site.check("escape", "radius = 0.4\nstep = 0.02") == found({"B has a part with no way out": 2 * 3.2}, 0.4)


@pytest.mark.parametrize("beyond", ["a wall", "a balcony", "a hatch", "a chiller", "a cabinet", "a fenced yard"])
def test_escape_by_a_door_that_is_no_exit(site, beyond):
    house, east = two_rooms(site)
    house.filling("IfcDoor", "Back", east, (8, 1.5, 0), (8.2, 2.5, 0.9 if beyond == "a hatch" else 2.1))
    if beyond == "a wall":
        house.block("IfcWall", "Bricks", (8.2, 0, 0), (8.4, 4, 3))
    if beyond == "a chiller":
        house.block("IfcUnitaryEquipment", "Chiller", (8.6, 1, 0), (10, 3, 2))
    if beyond == "a cabinet":
        house.block("IfcFurniture", "Cabinet", (8.35, 1, 0), (8.6, 3, 2))
    if beyond == "a fenced yard":
        for low, high in [((8.2, 0), (10, 0.2)), ((8.2, 3.8), (10, 4)), ((9.8, 0), (10, 4))]:
            house.block("IfcBuildingElementProxy", "Fence", (*low, 0), (*high, 2))
    if beyond == "a balcony":
        for low, high in [((8.2, 0), (10, 0.05)), ((8.2, 3.95), (10, 4)), ((9.95, 0), (10, 4))]:
            house.block("IfcRailing", "Rail", (*low, 0.95), (*high, 1))
    assert site.check("escape", "max = 7").keys() == {"B is too far from an exit"}
    assert "exits: Front" + ("; too small for the walker: Back\n" if beyond == "a hatch" else "\n") in site.output


def two_storeys(site):
    """A room on each, and a door in the west of the upper."""
    house = site.sketch(has_floor=False)
    for name, z in [("Lower", 0), ("Upper", 3)]:
        house.storey(name, z)
        house.block("IfcSlab", "Floor", (-0.2, -0.2, z - 0.2), (8.2, 4.2, z))
        for y in (-0.2, 4):
            house.block("IfcWall", "Side", (-0.2, y, z), (8.2, y + 0.2, z + 2.8))
        west, _ = (house.block("IfcWall", "Cross", (x, 0, z), (x + 0.2, 4, z + 2.8)) for x in (-0.2, 8))
        house.room(name, "", (0, 0, z), (8, 4, z + 2.8))
    house.filling("IfcDoor", "Door", west, (-0.2, 1.5, 3), (0, 2.5, 5.1))
    return house


@pytest.mark.parametrize(("top", "trapped"), [(1.55, ["Lower"]), (1.45, ["Lower", "Upper"])])
def test_escape_onto_terrain_above_the_lowest_floor(site, top, trapped):
    house = two_storeys(site)
    house.block("IfcGeographicElement", "Hill", (-900, -900, -1), (-0.2, 900, top), tail="$,.TERRAIN.")
    house.block("IfcGeographicElement", "Tree", (-1.5, 1.8, top), (-1.2, 2.2, 2.9))
    assert site.check("escape").keys() == {f"{name} has no way out" for name in trapped}


@pytest.mark.parametrize("is_fenced", [False, True])
def test_escape_down_an_outside_stair(site, is_fenced):
    house = two_storeys(site)
    house.block("IfcSlab", "Gallery", (-1.4, 1, 2.8), (-0.2, 3, 3))
    house.flight("Outside stair", (-1.4, -2.75, 0), 1.2, 0.25, [3 / 16] * 16)
    house.block("IfcGeographicElement", "Land", (-900, -900, -1), (900, 900, 0), tail="$,.TERRAIN.")
    if is_fenced:
        for low, high in [((-4, -6), (11, -5.9)), ((-4, 6), (11, 6.1)), ((-4, -6), (-3.9, 6)), ((11, -6), (11.1, 6))]:
            house.block("IfcRailing", "Fence", (*low, 0), (*high, 2))
    trapped = ["Lower", "Upper"] if is_fenced else ["Lower"]
    assert site.check("escape").keys() == {f"{name} has no way out" for name in trapped}
    assert ("exits: Outside stair\n" in site.output) != is_fenced


def test_escape_leaves_out_the_space_under_a_stair(site):
    house, _ = two_rooms(site)
    # A screen shuts off 1.4 m by 4 m, where the walker could stand on 1 m by 3.6 m.
    house.block("IfcRailing", "Screen", (6.55, 0, 0), (6.6, 4, 1))
    assert site.check("escape") == found({"B has a part with no way out": 1 * 3.6}, 0.4)
    site.sketch("Stair", has_floor=False).flight("Flight", (6.6, 0, 2.1), 1.4, 1, [0.1] * 5)
    assert site.check("escape") == {}
    site.sketch("Platform", has_floor=False).block("IfcCovering", "Platform", (1.5, 0, 0), (4, 1.4, 0.28))
    assert site.check("escape") == found({"A has a part with no way out": 2.1 * 1}, 0.4)


def test_escape_through_uncut_layers_into_an_alley(site):
    house, _ = two_rooms(site, is_open=False)
    house.block("IfcWall", "Lining", (3.9, 0, 0), (4, 4, 3))
    house.block("IfcCovering", "Plaster", (3.88, 0, 0), (3.9, 4, 3))
    house.block("IfcDoor", "Inner", (3.9, 1.5, 0), (4.2, 2.5, 2.1))
    house.block("IfcWall", "Neighbour", (-2.2, -15, 0), (-2, 19, 3))
    assert site.check("escape") == {} and "exits: Front\n" in site.output
