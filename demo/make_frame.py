"""Prints frame.ifc, the sample building: a five-storey frame of 216 elements, in metres.

Each storey has 12 columns, 17 beams, a slab, 4 rooms, 6 radiators and 3 pipes. The supply pipes run
well under the beams, and the return pipes pass 30 mm under them. The drains of storeys 2 and 4 run
through them.

With --revised it prints the revision that docs/tutorial.md imports in its second week.
"""

import argparse
import sys
from itertools import pairwise, product

Point = tuple[float, float, float]

STOREYS = 5
STOREY_HEIGHT = 3.5
SLAB = 0.25
BEAM_DEPTH = 0.5
HALF_COLUMN = 0.2
HALF_BEAM = 0.15
GRID_X = {"A": 0.0, "B": 6.0, "C": 12.0, "D": 18.0}
GRID_Y = {"1": 0.0, "2": 6.0, "3": 12.0}
# The number of each room on its storey, its south-west corner, and how many radiators it has.
ROOMS = [(45, 0.0, 0.0, 1), (46, 9.0, 0.0, 1), (47, 0.0, 6.0, 3), (48, 9.0, 6.0, 1)]
# How far the revision lifts some pipes: one out of the beams, one deeper into them, and one newly into them.
REVISION = {"Drain 2": -0.55, "Drain 4": 0.05, "Supply pipe 3": 0.37}


def real(value: float) -> str:
    return repr(round(float(value), 6) + 0.0)


class File:
    def __init__(self, lifts: dict[str, float]) -> None:
        self.lifts = lifts
        self.lines: list[str] = []
        self.known: dict[str, str] = {}
        self.context = self.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{self.axes((0, 0, 0))},$)")

    def add(self, entity: str, *, is_shared: bool = True) -> str:
        if entity not in self.known or not is_shared:
            self.known[entity] = f"#{len(self.lines) + 1}"
            self.lines.append(f"{self.known[entity]}={entity};")
        return self.known[entity]

    def rooted(self, kind: str, attributes: str) -> str:
        return self.add(f"{kind}('0pgbodyFrame{len(self.lines):010}',$,{attributes})")

    def axes(self, origin: Point, *, along_x: bool = False) -> str:
        point = self.add(f"IFCCARTESIANPOINT(({','.join(map(real, origin))}))")
        if not along_x:
            return self.add(f"IFCAXIS2PLACEMENT3D({point},$,$)")
        east, north = self.add("IFCDIRECTION((1.,0.,0.))"), self.add("IFCDIRECTION((0.,1.,0.))")
        return self.add(f"IFCAXIS2PLACEMENT3D({point},{east},{north})")

    def extrusion(self, kind: str, name: str, axes: str, profile: str, length: float) -> str:
        up = self.add("IFCDIRECTION((0.,0.,1.))")
        solid = self.add(f"IFCEXTRUDEDAREASOLID({self.add(profile)},$,{up},{real(length)})")
        body = self.add(f"IFCSHAPEREPRESENTATION({self.context},'Body','SweptSolid',({solid}))", is_shared=False)
        shape = self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({body}))")
        placement = self.add(f"IFCLOCALPLACEMENT($,{axes})", is_shared=False)
        rest = "$,$,$,$" if kind == "IFCSPACE" else "$,$"
        return self.rooted(kind, f"'{name}',$,$,{placement},{shape},{rest}")

    def block(self, kind: str, name: str, low: Point, high: Point) -> str:
        axes = self.axes(((low[0] + high[0]) / 2, (low[1] + high[1]) / 2, low[2]))
        profile = f"IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{real(high[0] - low[0])},{real(high[1] - low[1])})"
        return self.extrusion(kind, name, axes, profile, high[2] - low[2])

    def pipe(self, name: str, y: float, z: float, radius: float) -> str:
        profile = f"IFCCIRCLEPROFILEDEF(.AREA.,$,$,{real(radius)})"
        axes = self.axes((1, y, z + self.lifts.get(name, 0)), along_x=True)
        return self.extrusion("IFCPIPESEGMENT", name, axes, profile, 16)

    def slab(self, number: int) -> str:
        top = number * STOREY_HEIGHT
        return self.block("IFCSLAB", f"Slab {number}", (-0.5, -0.5, top - SLAB), (18.5, 12.5, top))

    def aggregate(self, whole: str, parts: list[str]) -> None:
        self.rooted("IFCRELAGGREGATES", f"$,$,{whole},({','.join(parts)})")

    def describe(self, elements: list[str], set_name: str, name: str, value: str) -> None:
        single = self.add(f"IFCPROPERTYSINGLEVALUE('{name}',$,{value},$)")
        properties = self.rooted("IFCPROPERTYSET", f"'{set_name}',$,({single})")
        self.rooted("IFCRELDEFINESBYPROPERTIES", f"$,$,({','.join(elements)}),{properties}")


def add_structure(file: File, number: int, floor: float, ceiling: float) -> list[str]:
    inset, half, soffit = HALF_COLUMN, HALF_BEAM, ceiling - BEAM_DEPTH
    columns = [
        file.block(
            "IFCCOLUMN", f"Column {number}-{a}{b}", (x - inset, y - inset, floor), (x + inset, y + inset, ceiling)
        )
        for (a, x), (b, y) in product(GRID_X.items(), GRID_Y.items())
    ]
    file.describe(columns, "Pset_ColumnCommon", "LoadBearing", "IFCBOOLEAN(.T.)")
    spans: list[tuple[str, Point, Point]] = [
        (f"{a}{row}-{b}{row}", (west + inset, y - half, soffit), (east - inset, y + half, ceiling))
        for ((a, west), (b, east)), (row, y) in product(pairwise(GRID_X.items()), GRID_Y.items())
    ]
    spans += [
        (f"{line}{a}-{line}{b}", (x - half, south + inset, soffit), (x + half, north - inset, ceiling))
        for (line, x), ((a, south), (b, north)) in product(GRID_X.items(), pairwise(GRID_Y.items()))
    ]
    beams = [file.block("IFCBEAM", f"Beam {number}-{name}", low, high) for name, low, high in spans]
    return columns + beams + [file.slab(number)] + ([file.slab(0)] if number == 1 else [])


def add_storey(file: File, number: int) -> str:
    floor, ceiling = (number - 1) * STOREY_HEIGHT, number * STOREY_HEIGHT - SLAB
    soffit = ceiling - BEAM_DEPTH
    storey = file.rooted("IFCBUILDINGSTOREY", f"'Storey {number}',$,$,$,$,$,.ELEMENT.,{real(floor)}")
    elements, rooms, radiators = add_structure(file, number, floor, ceiling), [], []
    for room, x, y, count in ROOMS:
        rooms.append(file.block("IFCSPACE", f"Room {number}{room}", (x, y, floor), (x + 9, y + 6, ceiling)))
        south = 0.3 if y == 0 else 11.6
        for index in range(count):
            low = (x + 1 + 3 * index, south, floor + 0.15)
            high = (low[0] + 1.2, south + 0.1, floor + 0.75)
            radiators.append(file.block("IFCSPACEHEATER", f"Radiator {number}{room}-{index + 1}", low, high))
    file.describe(radiators, "Pset_SpaceHeaterTypeCommon", "OutputCapacity", "IFCPOWERMEASURE(1500.)")
    pipes = [
        file.pipe(f"Supply pipe {number}", 2.0, soffit - 0.35, 0.05),
        file.pipe(f"Return pipe {number}", 2.5, soffit - 0.08, 0.05),
        file.pipe(f"Drain {number}", 9.0, soffit + {2: 0.25, 4: -0.04}.get(number, -0.3), 0.08),
    ]
    file.aggregate(storey, rooms)
    file.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", f"$,$,({','.join(elements + radiators + pipes)}),{storey}")
    return storey


def frame(lifts: dict[str, float]) -> str:
    file = File(lifts)
    units = file.add(f"IFCUNITASSIGNMENT(({file.add('IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)')}))")
    project = file.rooted("IFCPROJECT", f"'Sample frame',$,$,$,$,({file.context}),{units}")
    building = file.rooted("IFCBUILDING", "'Frame',$,$,$,$,$,.ELEMENT.,$,$,$")
    file.aggregate(project, [building])
    file.aggregate(building, [add_storey(file, number) for number in range(1, STOREYS + 1)])
    header = [
        "ISO-10303-21;",
        "HEADER;",
        "FILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');",
        "FILE_NAME('frame.ifc','2026-12-18T00:00:00',(''),(''),'pgbody','pgbody','');",
        "FILE_SCHEMA(('IFC4'));",
        "ENDSEC;",
        "DATA;",
    ]
    return "\n".join([*header, *file.lines, "ENDSEC;", "END-ISO-10303-21;", ""])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Prints the sample building as IFC.")
    parser.add_argument("--revised", action="store_true", help="with three pipes moved, for the tutorial")
    sys.stdout.write(frame(REVISION if parser.parse_args().revised else {}))
