"""The ready-made rules on getting about, on buildings that just pass and just fail."""

import pytest

from sites import found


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
