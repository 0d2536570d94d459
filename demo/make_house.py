"""Prints house.ifc, the second sample: two storeys with walls, doors, windows, a stair and a grid, in millimetres.

It stands 40 m north of the frame, and has faults for rules to find: a narrow door, a cupboard before another, a steep
stair under a low edge, a low railing, a store that is no room, and a pipe through a beam and a wall.
"""

import sys

from sketch import Sketch

CEILING, UPPER_FLOOR, ROOF = 2.7, 2.9, 5.5


def add_shell(house: Sketch, storey: str, floor: float, top: float) -> dict[str, str]:
    sides = {
        "South": ((-0.3, -0.3), (10.3, 0)),
        "North": ((-0.3, 7), (10.3, 7.3)),
        "West": ((-0.3, 0), (0, 7)),
        "East": ((10, 0), (10.3, 7)),
    }
    walls = {
        side: house.block("IfcWall", f"{side} wall, {storey}", (*low, floor), (*high, top))
        for side, (low, high) in sides.items()
    }
    for wall in walls.values():
        house.describe(wall, "Pset_WallCommon", "LoadBearing", "IFCBOOLEAN(.T.)")
    return walls


def add_ground_floor(house: Sketch) -> None:
    house.storey("Ground floor", 0)
    house.grid({"A": 0, "B": 6, "C": 10}, {"1": 0, "2": 7})
    house.block("IfcSlab", "Ground slab", (-0.3, -0.3, -0.2), (10.3, 7.3, 0))
    walls = add_shell(house, "ground floor", 0, CEILING)
    house.filling("IfcDoor", "Front door", walls["South"], (7, -0.3, 0), (8, 0, 2.1))
    house.filling("IfcWindow", "Living room window", walls["South"], (1, -0.3, 0.6), (4.5, 0, 2.1))
    partition = house.block("IfcWall", "Hall wall", (6, 0, 0), (6.1, 7, CEILING))
    house.filling("IfcDoor", "Living room door", partition, (6, 1, 0), (6.1, 2, 2.1))
    back = house.block("IfcWall", "Toilet wall", (6.1, 5.5, 0), (10, 5.6, CEILING))
    house.filling("IfcDoor", "Toilet door", back, (6.3, 5.5, 0), (7, 5.6, 2.1))
    house.block("IfcWall", "Store wall", (7.3, 5.6, 0), (7.4, 7, CEILING))
    house.room("0.1", "Living room", (0, 0, 0), (6, 7, CEILING))
    house.room("0.2", "Hall", (6.1, 0, 0), (10, 5.5, CEILING))
    house.room("0.3", "Toilet", (6.1, 5.6, 0), (7.3, 7, CEILING))
    house.block("IfcFurniture", "Cupboard", (5, 1.4, 0), (5.5, 2.6, 1.9))
    house.block("IfcBeam", "Ceiling beam", (2.9, 0, 2.4), (3.1, 7, CEILING))
    house.block("IfcPipeSegment", "Heating pipe", (0.5, 4, 2.46), (8, 4.08, 2.54))
    house.flight("Flight", (9, 0.9, 0), 1, 0.25, [UPPER_FLOOR / 15] * 15, house.whole("IfcStair", "Stair"))


def add_upper_floor(house: Sketch) -> None:
    house.storey("Upper floor", UPPER_FLOOR)
    slab = house.block("IfcSlab", "Upper slab", (-0.3, -0.3, CEILING), (10.3, 7.3, UPPER_FLOOR))
    house.opening(slab, (9, 2, CEILING), (10, 4.4, UPPER_FLOOR), "Stair well")
    walls = add_shell(house, "upper floor", UPPER_FLOOR, ROOF)
    house.filling("IfcWindow", "Bedroom window", walls["South"], (2, -0.3, 3.9), (3.2, 0, 5))
    house.filling("IfcWindow", "Landing window", walls["North"], (6.8, 7, 3.9), (9.6, 7.3, 5))
    partition = house.block("IfcWall", "Bedroom wall", (6, 0, UPPER_FLOOR), (6.1, 7, ROOF))
    house.filling("IfcDoor", "Bedroom door", partition, (6, 5, UPPER_FLOOR), (6.1, 6, 5))
    house.block("IfcRailing", "Long railing", (8.95, 1.95, UPPER_FLOOR), (9, 4.4, 3.7))
    house.block("IfcRailing", "Short railing", (9, 1.95, UPPER_FLOOR), (10, 2, 4))
    house.room("1.1", "Bedroom", (0, 0, UPPER_FLOOR), (6, 7, ROOF))
    house.room("1.2", "Landing", (6.1, 0, UPPER_FLOOR), (10, 7, ROOF))
    house.block("IfcRoof", "Roof", (-0.3, -0.3, ROOF), (10.3, 7.3, ROOF + 0.2))


def sample() -> str:
    house = Sketch("house", is_in_mm=True, origin=(0, 40, 0))
    add_ground_floor(house)
    add_upper_floor(house)
    return house.text()


if __name__ == "__main__":
    sys.stdout.write(sample())
