"""Each ready-made kind of rule, on small buildings whose answer is known, just passing and just failing."""

import itertools
import math
import re
import tomllib

import pytest
from pytest import approx

from conftest import Database
from harness import HOUSE, ROOT
from sketch import Sketch

SITES = {"plain": {}, "turned, far, mm": {"is_in_mm": True, "degrees": 33, "origin": (4000, -7000, 0)}}
numbers = itertools.count()


class Site:
    """Draws buildings, and checks them in a table of their own."""

    def __init__(self, database, folder, options):
        self.database, self.folder, self.options = database, folder, options
        self.table, self.sketches = f"site_{next(numbers)}", []

    def sketch(self, name="Building", *, has_floor=True, **options):
        sketch = Sketch(name, **self.options | options)
        sketch.storey("Ground", 0)
        if has_floor:
            sketch.block("IfcSlab", "Floor", (-5, -5, -0.2), (40, 20, 0))
        self.sketches.append(sketch)
        return sketch

    def check(self, kind, keys=""):
        """For each finding: the names of its elements, what is wrong, and what was measured."""
        for sketch in self.sketches:
            (self.folder / f"{sketch.name}.ifc").write_text(sketch.text())
            self.database.pgbody("import", self.folder / f"{sketch.name}.ifc", "--table", self.table)
        self.sketches.clear()
        (self.folder / "rules.toml").write_text(f'[[rule]]\nname = "R"\nkind = "{kind}"\n{keys}')
        self.output = self.database.pgbody("check", self.folder / "rules.toml", "--table", self.table, status=(0, 1))
        rows = self.database.rows(
            f"""SELECT concat_ws(' ', a_name, seen::jsonb ->> 'aspect', b_name), measured, size, words
                FROM {self.table}_findings WHERE status <> 'resolved'"""
        )
        assert all((size is None or size > 0) and "asked" in words for _, _, size, words in rows)
        assert len({text for text, *_ in rows}) == len(rows)
        return {text: measured for text, measured, *_ in rows}


@pytest.fixture(scope="module")
def shared(server):
    database = Database(server)
    yield database
    database.connection.close()


@pytest.fixture(params=SITES.values(), ids=SITES)
def site(shared, tmp_path, request):
    return Site(shared, tmp_path, request.param)


def found(pairs, margin=0.002):
    return {text: value and approx(value, abs=margin) for text, value in pairs.items()}


def test_free_space(site):
    house = site.sketch()
    wall = house.block("IfcWall", "Wall", (0, 0, 0), (20, 0.2, 3))
    for x, name, free in [(1, "Clear", 0.81), (4, "Blocked", 0.79)]:
        house.filling("IfcDoor", name, wall, (x, 0, 0), (x + 1, 0.2, 2.1))
        house.block("IfcFurniture", f"Chest {x}", (x + 0.5, 0.2 + free, 0), (x + 2, 2, 1))
    house.block("IfcColumn", "Beside", (2, -1, 0), (2.3, 0, 3))
    house.block("IfcCovering", "Screed", (0, -3, 0), (20, 0, 0.1))
    whole = house.whole("IfcDoor", "Of parts")
    house.opening(wall, (8, 0, 0), (9, 0.2, 2.1))
    house.block("IfcPlate", "Leaf", (8.05, 0.05, 0), (8.95, 0.1, 2.05), whole)
    house.block("IfcMember", "Frame", (8, 0, 2.05), (9, 0.2, 2.1), whole)
    house.block("IfcDuctSegment", "Duct", (7, -0.6, 1.9), (10, -0.4, 2.2))
    house.block("IfcElectricDistributionBoard", "Panel", (12, 0.2, 1), (12.6, 0.35, 1.8))
    house.block("IfcFurniture", "Shelf", (12, 0.85, 0), (13, 1.2, 2))
    assert site.check("free-space") == found({"Blocked is blocked by Chest 4": 0.79, "Leaf is blocked by Duct": 0.4})
    assert site.check("free-space", "height = 1.8\ndepth = 0.7") == {}
    assert site.check("free-space", "sides = 1") == {}
    for panels in ["name = 'Panel'", "class = 'IfcElectricDistributionBoard' AND storey <> 'Roof'"]:
        assert site.check("free-space", f'a = "{panels}"\nsides = 1') == found({"Panel is blocked by Shelf": 0.5})


def test_door_width(site):
    house = site.sketch()
    wall = house.block("IfcWall", "Wall", (0, 0, 0), (0.2, 20, 3))
    for y, name, width in [(1, "Wide", 0.8), (3, "Narrow", 0.795), (5, "Lined", 0.89), (7, "Lined, wide", 0.9)]:
        door = house.filling("IfcDoor", name, wall, (0, y, 0), (0.2, y + width, 2.1))
        if "Lined" in name:
            house.describe(door, "Lining", "LiningThickness", f"IFCLENGTHMEASURE({house.length(0.05)})")
    whole = house.whole("IfcDoor", "Of parts")
    house.block("IfcPlate", "Leaf", (3.04, 0, 0), (3.76, 0.04, 2), whole)
    house.block("IfcMember", "Head", (3, 0, 2), (3.8, 0.1, 2.05), whole)
    leaf = [(0, 10), (0.2, 10), (0.2, 10.75), (1, 10.75), (1, 10.79), (0, 10.79)]
    house.rooted(
        "IfcRelFillsElement",
        f"$,$,{house.opening(wall, (0, 10, 0), (0.2, 10.79, 2))},{house.prism('IfcDoor', 'Open', leaf, (0, 2))}",
    )
    narrow = {
        "Open is too narrow": 0.71,
        "Narrow is too narrow": 0.795,
        "Lined is too narrow": 0.79,
        "Leaf is too narrow": 0.72,
    }
    assert site.check("door-width", "lining = 0.04") == found(narrow)
    assert site.check("door-width", "a = \"name = 'Of parts'\"\nlining = 0.04") == found({"Leaf is too narrow": 0.72})


def test_headroom(site):
    house = site.sketch()
    house.flight("Flight", (0, 0, 0), 1, 0.25, [0.2] * 6)
    house.block("IfcBeam", "High", (-1, 0.05, 2.2), (2, 0.2, 2.5))
    house.block("IfcBeam", "Low", (-1, 0.55, 2.59), (2, 0.7, 3))
    house.block("IfcWall", "Beside", (0.98, 0, 0), (1.2, 2, 3))
    house.profile("IfcRampFlight", "Ramp", [(0, 0), (10, 0), (10, 1)], (5, 7), house.whole("IfcRamp", "Whole"))
    house.block("IfcDuctSegment", "Duct", (4, 4, 2.45), (8, 5, 2.8))
    house.room("Room", "Office", (10, 0, 0), (15, 4, 3))
    house.block("IfcPipeSegment", "Pipe", (9, 2, 1.99), (16, 2.03, 2.02))
    house.block("IfcBeam", "Clear", (9, 3, 2), (16, 3.2, 2.4))
    house.block("IfcColumn", "Column", (12, 1, 0), (12.3, 1.3, 3))
    house.block("IfcSanitaryTerminal", "Basin", (13, 0, 0.7), (13.6, 0.5, 0.9))
    house.block("IfcLightFixture", "Sconce", (10, 1, 1.6), (10.25, 1.2, 1.9))
    house.block("IfcWall", "Under the sconce", (9.8, 0, 0), (10, 4, 3))
    house.block("IfcBeam", "At the hip", (9, 3.5, 1.1), (16, 3.6, 1.3))
    house.room("Crawl", "", (20, 0, 0), (24, 4, 1.8))
    stair = house.whole("IfcStair", "Two flights")
    house.flight("Lower", (30, 0, 0), 1.1, 0.25, [0.2] * 6, stair)
    house.block("IfcSlab", "Landing", (30, 0, 2.5), (31, 1, 2.6), stair)
    under = "has too little headroom under"
    assert site.check("headroom") == found(
        {f"Flight {under} Low": 1.99, f"Ramp {under} Duct": 1.95, f"Room {under} Pipe": 1.99}
        | {f"Room {under} At the hip": 1.1, "Crawl is too low": 1.8, f"Lower {under} Landing": 1.7}
    )


def test_headroom_over_a_finish(site):
    house = site.sketch()
    for x, name, height in [(0, "Low", 2.14), (5, "Clear", 2.15)]:
        house.room(f"Under {name}", "", (x, 0, 0), (x + 4, 4, 2.6))
        house.block("IfcBeam", name, (x, 2, height), (x + 4, 2.2, 2.6))
    house.room("Cellar", "", (10, 0, 0), (14, 4, 2.1))
    house.block("IfcCovering", "Finish", (0, 0, 0), (14, 4, 0.15))
    house.room("Bare", "", (14, 0, 0), (18, 4, 2.1))
    house.block("IfcCovering", "Skirting", (14, 0, 0), (18, 0.02, 0.15))
    assert site.check("headroom") == found(
        {"Under Low has too little headroom under Low": 1.99, "Cellar is too low": 1.95}
    )


def test_headroom_under_a_proxy_that_touches_a_wall(site):
    house = site.sketch()
    house.room("Room", "", (0, 0, 0), (4, 4, 2.6))
    house.block("IfcWall", "Wall", (-0.2, 0, 0), (0, 4, 3))
    house.block("IfcBuildingElementProxy", "Beam", (0, 3.5, 1.7), (4, 3.7, 2.6))
    house.block("IfcBuildingElementProxy", "Cupboards", (0, 0, 1.4), (0.4, 3, 2.1))
    assert site.check("headroom") == found({"Room has too little headroom under Beam": 1.7})


def test_stairs(site):
    house = site.sketch()
    flights = {
        "Good": (0.25, [0.18] * 6),
        "Steep": (0.25, [0.182] * 6),
        "Short": (0.248, [0.18] * 6),
        "Uneven": (0.25, [0.17, 0.17, 0.155, 0.17, 0.17, 0.17]),
        "Last": (0.25, [0.17] * 5 + [0.1]),
    }
    for x, (name, (tread, risers)) in zip(range(0, 15, 3), flights.items(), strict=True):
        house.flight(name, (x, 0, 0), 1, tread, risers)
        house.block("IfcSlab", f"Over {name}", (x, 5 * tread, sum(risers) - 0.2), (x + 1, 3, sum(risers)))
    house.flight("Blind", (15, 0, 0), 1, 0.25, [0.18] * 6)
    house.block("IfcSlab", "Far", (15, 1.5, 0.88), (16, 3, 1.08))
    whole = house.whole("IfcStair", "Whole")
    house.flight("Lower", (20, 0, 0), 1, 0.25, [0.17] * 6, whole)
    house.block("IfcSlab", "Landing", (20, 1.25, 0.8), (21, 2.5, 1.02), whole)
    house.flight("Upper", (20, 2.5, 1.02), 1, 0.24, [0.17] * 3, whole)
    house.block("IfcRailing", "Rail", (20, 1.25, 1.02), (20.2, 2.5, 2), whole)
    house.block("IfcSlab", "Top", (20, 2.98, 1.33), (21, 5, 1.53))
    house.profile("IfcStair", "Wedge", [(0, 0), (3, 0), (3, 2)], (25, 26))
    house.flight("Ladder", (28, 0, 0), 1, 0.07, [0.18] * 6)
    house.block("IfcSlab", "Loft", (28, 0.35, 0.88), (29, 3, 1.08))
    assert site.check("stairs", "max_riser = 0.18") == found(
        {
            "Steep has risers that are too high": 0.182,
            "Short has treads that are too short": 0.248,
            "Uneven has a riser unlike the others": 0.155,
            "Last has a last riser unlike the others": 0.1,
            "Blind reaches no floor at its top": None,
            "Wedge has no treads": None,
            "Ladder has treads that are too short": 0.07,
            "Lower has treads that are too short": 0.24,
        },
        0.0005,
    )


@pytest.mark.parametrize("ledge", [0.93, 0.8, 0.75])
def test_stairs_with_a_ledge_at_the_head(site, ledge):
    house = site.sketch()
    steps = [(0.25 * (step + nose), 0.18 * (step + 1)) for step in range(6) for nose in (0, 1)]
    side = [(0, 0), *steps, (1.5, ledge), (1.75, ledge), (1.75, 0)]
    house.profile("IfcStair", "Stair", side[::-1], (0, 1))
    house.block("IfcSlab", "Upper", (0, 1.5, ledge), (1, 4, 1.08))
    assert site.check("stairs") == {}
    assert site.check("stairs", "max_riser = 0.17") == found({"Stair has risers that are too high": 0.18})


def test_ramps(site):
    house = site.sketch()
    house.profile("IfcRamp", "Gentle", [(0, 0), (12, 0), (12, 1)], (0, 2))
    whole = house.whole("IfcRamp", "Whole")
    house.profile("IfcRampFlight", "Steep", [(0, 0), (11.8, 0), (11.8, 1)], (5, 7), whole)
    house.block("IfcSlab", "Landing", (5, 11.8, 0.8), (7, 14, 1), whole)
    assert site.check("ramps") == found({"Steep is too steep": 1 / 11.8}, 1e-5)


def test_guarding(site):
    house = site.sketch()
    decks = [("Guarded", 3, 1), ("Low", 3, 0.99), ("Bare", 0.51, 0), ("Step", 0.5, 0), ("Rail", 3, 1)]
    for x, (name, top, height) in zip(range(0, 30, 6), decks, strict=True):
        house.block("IfcSlab", name, (x, 0, top - 0.2), (x + 4, 3, top))
        wall = house.whole("IfcWall", "Of layers")
        for west, south, east, north in [(0, 0, 0.2, 3), (0, 2.8, 4, 3), (3.8, 0, 4, 3)]:
            house.block("IfcBuildingElementPart", "Layer", (x + west, south, top), (x + east, north, top + 2), wall)
        if height:
            foot = top + (0.15 if name == "Rail" else 0)
            house.block("IfcRailing", "Railing", (x + 0.2, 0.05, foot), (x + 3.8, 0.07, top + height))
    assert site.check("guarding") == found(
        {
            "Low has a barrier that is too low": 0.99,
            "Bare has an edge without a barrier": 0.51,
            "Rail has a barrier with gaps": 0.15,
        },
        0.003,
    )


def test_guarding_from_a_finish(site):
    house = site.sketch()
    # The foot and the top of each railing. The finish of the large deck is a small part of it.
    decks = [("Low", 3, 4.14, 3), ("High", 3, 4.15, 3), ("On", 3.15, 4.15, 3), ("Large", 3, 4, 12), ("Bare", 3, 4, 3)]
    for x, (name, foot, top, north) in zip(range(0, 30, 6), decks, strict=True):
        house.block("IfcSlab", name, (x, 0, 2.8), (x + 4, north, 3))
        for y in (0, north - 0.05):
            house.block("IfcRailing", "Railing", (x, y, foot), (x + 4, y + 0.05, top))
        for west in (x, x + 3.95):
            house.block("IfcRailing", "Railing", (west, 0, foot), (west + 0.05, north, top))
        house.block("IfcCovering", "Finish", (x + 0.05, 0.05, 3), (x + 3.95, 0.07 if name == "Bare" else 2.95, 3.15))
    low = "has a barrier that is too low"
    assert site.check("guarding") == found({f"Low {low}": 0.99, f"Large {low}": 0.85}, 0.003)


def test_guarding_at_eaves_and_deep_windows(site):
    house = site.sketch()
    for x, name in [(0, "Attic"), (6, "Terrace")]:
        house.block("IfcSlab", name, (x, 0, 2.8), (x + 4, 3, 3))
        house.block("IfcWall", "Knee wall", (x, 0, 3), (x + 4, 0.2, 3.4))
        house.block("IfcWall", "Back", (x, 2.8, 3), (x + 4, 3, 6))
        for west in (x, x + 3.8):
            house.profile("IfcWall", "Gable", [(0, 3), (3, 3), (3, 6.4), (0, 3.4)], (west, west + 0.2))
    house.profile("IfcRoof", "Roof", [(-0.3, 3.1), (3, 6.4), (3, 6.6), (-0.3, 3.3)], (-0.3, 4.3))
    house.block("IfcSlab", "Inside thick walls", (12, 0, 2.8), (16, 3, 3))
    for low, high in [((11.5, 3), (16.5, 3.5)), ((11.5, 0), (12, 3)), ((16, 0), (16.5, 3)), ((11.5, -0.5), (16.5, 0))]:
        wall = house.block("IfcWall", "Thick", (*low, 0), (*high, 6))
    house.opening(wall, (13, -0.5, 3.4), (14, 0, 5))
    house.block("IfcWindow", "Window", (13, -0.5, 3.4), (14, -0.4, 5))
    assert site.check("guarding") == found({"Terrace has a barrier that is too low": 0.4}, 0.003)


def test_turning_circle(site):
    house = site.sketch()
    house.room("Wide", "", (0, 0, 0), (1.5, 4, 3))
    house.room("Narrow", "", (3, 0, 0), (4.49, 4, 3))
    house.room("Furnished", "", (6, 0, 0), (8, 2, 3))
    house.block("IfcFurniture", "Counter", (6, 0, 0), (8, 0.6, 0.9))
    house.room("Halved", "", (10, 0, 0), (12, 2, 3))
    house.block("IfcRailing", "Railing", (11, 0, 0), (11.05, 2, 1))
    house.block("IfcLightFixture", "Lamp", (6.8, 1, 2.2), (7.2, 1.4, 2.5))
    assert site.check("turning-circle") == found(
        {"Narrow has no room to turn": 1.49, "Furnished has no room to turn": 1.4, "Halved has no room to turn": 1}
    )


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


def kinds(database):
    return re.findall(r"^([a-z-]+)  ", database.pgbody("rules"), re.MULTILINE)


def all_kinds(database):
    entry = '[[rule]]\nname = "{0}"\nkind = "{0}"\n'
    return "".join(entry.format(kind) + "b = 'true'\n" * (kind == "deviation") for kind in kinds(database))


def test_a_kind_that_has_nothing_to_check_says_so(frame, tmp_path):
    frame.run("UPDATE elements SET class = 'IfcBuildingElementProxy', is_a = NULL, storey = NULL")
    (tmp_path / "rules.toml").write_text(all_kinds(frame))
    output = frame.pgbody("check", tmp_path / "rules.toml", status=(0, 1))
    assert "door-width: nothing to check: no doors" in output and "ramps: nothing to check: no ramps" in output
    assert output.count("nothing to check") == len(kinds(frame)) - 2


FLATTENED = {
    "open meshes": "(SELECT collect(face.shape) FROM faces(shape) face WHERE nz < 0.9)",
    "upright sheets": "(SELECT face.shape FROM faces(shape) face ORDER BY round(abs(nz)), area DESC LIMIT 1)",
    "level sheets": "facing(shape, 0, 0, -1)",
    "lines": "outline(shape)",
    "points": "centroid(shape)",
    "empty": "'POINT EMPTY'",
}


@pytest.mark.parametrize("shape", FLATTENED.values(), ids=FLATTENED)
def test_no_kind_fails_on_bodies_that_are_not_solid(bare, tmp_path, shape):
    bare.pgbody("import", HOUSE)
    bare.run("CREATE TABLE solids AS SELECT id, shape AS solid FROM elements")
    (tmp_path / "rules.toml").write_text(all_kinds(bare))
    # One row always keeps its solid, since a b without any shape is an error.
    for which in ["class IN ('IfcDoor', 'IfcRailing', 'IfcSlab') OR class ~ 'Stair'", "class ~ 'Wall'", "id > 1"]:
        bare.run("UPDATE elements SET shape = solid FROM solids WHERE solids.id = elements.id")
        bare.run(f"UPDATE elements SET shape = {shape} WHERE {which}")
        bare.pgbody("check", tmp_path / "rules.toml", status=(0, 1))


def test_the_printed_sql_finds_what_its_kind_finds(bare, tmp_path):
    bare.pgbody("import", HOUSE)
    (tmp_path / "kinds.toml").write_text(all_kinds(bare))
    printed = [bare.pgbody("rules", kind) for kind in kinds(bare)]
    (tmp_path / "printed.toml").write_text("\n".join(printed).replace("model = 'other'", "true"))
    assert all("sql" in tomllib.loads(text)["rule"][0] for text in printed)
    bare.pgbody("check", tmp_path / "kinds.toml", "-o", tmp_path / "a.html", "-o", tmp_path / "a.bcf", status=1)
    bare.run("UPDATE elements_findings SET status = 'accepted'")
    assert bare.value("SELECT count(DISTINCT rule) FROM elements_findings") >= 8
    bare.pgbody("check", tmp_path / "printed.toml", status=0)
    assert bare.column("SELECT DISTINCT status FROM elements_findings") == ["accepted"]
    manual = (ROOT / "docs" / "rules.md").read_text()
    for kind, text in zip(kinds(bare), printed, strict=True):
        [row] = [line for line in manual.splitlines() if line.startswith(f"| `{kind}` |")]
        assert all(f"`{key}" in row for key in re.findall(r"^# (\w\w+) = .*  #", text, re.MULTILINE))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('kind = "stair"', 'line 3: no kind is called "stair"; there are free-space,'),
        ('kind = "stairs"\nmin = 1', "line 4: unknown field `min`, expected one of `max_riser`"),
        ('kind = "stairs"\nmax_riser = "high"', "line 4: max_riser must be a number"),
        ('kind = "stairs"\nmax_riser = nan', "line 4: max_riser"),
        ('kind = "stairs"\na = "modle = 1"', "line 4: column"),
        ('kind = "stairs"\nb = "true"', "line 2: a rule of the kind stairs has no b"),
        ('kind = "deviation"', "line 2: a rule of the kind deviation needs b"),
        ('kind = "deviation"\nb = "model = \'mistyped\'"', "line 4: it selects no elements"),
        ('kind = "escape"\nexits = "name = \'mistyped\'"', "line 4: it selects no elements"),
        ('kind = "stairs"\nsql = "SELECT 1"', "line 2: a rule with a kind has no sql"),
    ],
)
def test_a_bad_rule_names_its_line(frame, tmp_path, keys, message):
    (tmp_path / "rules.toml").write_text(f'[[rule]]\nname = "R"\n{keys}')
    assert message in frame.pgbody("check", tmp_path / "rules.toml", status=2)
