"""Writes small buildings of boxes and prisms as IFC4. Lengths are given in metres, whatever the file's unit."""

import math
from collections import defaultdict
from collections.abc import Sequence

Point = tuple[float, float, float]
Corner = tuple[float, float]

# How many attributes follow the representation, where that is not two.
TAILS = {"IfcSpace": 4, "IfcDoor": 6, "IfcWindow": 6, "IfcStairFlight": 6}


def real(value: float) -> str:
    return f"{round(value, 9) + 0.0:.9f}".rstrip("0")


class Sketch:
    def __init__(self, name: str, *, is_in_mm: bool = False, degrees: float = 0, origin: Point = (0, 0, 0)) -> None:
        self.name, self.scale = name, 1000 if is_in_mm else 1
        self.lines: list[str] = []
        self.relations: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        unit = self.add(f"IFCSIUNIT(*,.LENGTHUNIT.,{'.MILLI.' if is_in_mm else '$'},.METRE.)")
        self.context = self.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{self.axes((0, 0, 0))},$)")
        units = self.add(f"IFCUNITASSIGNMENT(({unit}))")
        project = self.rooted("IfcProject", f"'{name}',$,$,$,$,({self.context}),{units}")
        self.ground = self.add(f"IFCLOCALPLACEMENT($,{self.axes(origin, degrees)})")
        self.building = self.rooted("IfcBuilding", f"'{name}',$,$,{self.ground},$,$,.ELEMENT.,$,$,$")
        self.relations["parts", project].append(self.building)
        self.place = self.building

    def add(self, record: str) -> str:
        self.lines.append(f"#{len(self.lines) + 1}={record};")
        return f"#{len(self.lines)}"

    def rooted(self, kind: str, attributes: str) -> str:
        return self.add(f"{kind.upper()}('0{self.name.replace(' ', '_'):_<11.11}{len(self.lines):010}',$,{attributes})")

    def length(self, metres: float) -> str:
        return real(metres * self.scale)

    def point(self, at: Sequence[float]) -> str:
        return self.add(f"IFCCARTESIANPOINT(({','.join(map(self.length, at))}))")

    def direction(self, *steps: float) -> str:
        return self.add(f"IFCDIRECTION(({','.join(f'{step:.15f}'.rstrip('0') for step in steps)}))")

    def axes(self, origin: Point, degrees: float = 0) -> str:
        turn = math.radians(degrees)
        ways = f"{self.direction(0, 0, 1)},{self.direction(math.cos(turn), math.sin(turn), 0)}" if degrees else "$,$"
        return self.add(f"IFCAXIS2PLACEMENT3D({self.point(origin)},{ways})")

    def placement(self, origin: Point, degrees: float = 0) -> str:
        return self.add(f"IFCLOCALPLACEMENT({self.ground},{self.axes(origin, degrees)})")

    def polyline(self, corners: Sequence[Corner], *, is_closed: bool = True) -> str:
        points = [self.point(corner) for corner in corners]
        return self.add(f"IFCPOLYLINE(({','.join(points + points[:is_closed])}))")

    def storey(self, name: str, height: float) -> None:
        """What is drawn from now on is on it."""
        rest = f"{self.placement((0, 0, height))},$,$,.ELEMENT.,{self.length(height)}"
        self.place = self.rooted("IfcBuildingStorey", f"'{name}',$,$,{rest}")
        self.relations["parts", self.building].append(self.place)

    def solid(self, outline: Sequence[Corner], axes: str, depth: float) -> str:
        profile = self.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{self.polyline(outline)})")
        return self.add(f"IFCEXTRUDEDAREASOLID({profile},{axes},{self.direction(0, 0, 1)},{self.length(depth)})")

    def product(
        self, kind: str, name: str, placement: str, solids: Sequence[str], whole: str = "", tail: str = ""
    ) -> str:
        shape = "$"
        if solids:
            body = self.add(f"IFCSHAPEREPRESENTATION({self.context},'Body','SweptSolid',({','.join(solids)}))")
            shape = self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({body}))")
        own = self.rooted(kind, f"'{name}',$,$,{placement},{shape},{tail or ','.join('$' * TAILS.get(kind, 2))}")
        if whole or kind == "IfcSpace":
            self.relations["parts", whole or self.place].append(own)
        elif kind != "IfcOpeningElement":
            self.relations["contents", self.place].append(own)
        return own

    def whole(self, kind: str, name: str) -> str:
        return self.product(kind, name, self.placement((0, 0, 0)), [])

    def block(self, kind: str, name: str, low: Point, high: Point, whole: str = "", tail: str = "") -> str:
        """Its own x runs along its longer side."""
        east, north, height = (end - start for start, end in zip(low, high, strict=True))
        length, width = max(east, north), min(east, north)
        placement = self.placement(low) if east >= north else self.placement((high[0], low[1], low[2]), 90)
        solid = self.solid([(0, 0), (length, 0), (length, width), (0, width)], "$", height)
        return self.product(kind, name, placement, [solid], whole, tail)

    def prism(self, kind: str, name: str, plan: Sequence[Corner], heights: Corner, whole: str = "") -> str:
        solid = self.solid(plan, "$", heights[1] - heights[0])
        return self.product(kind, name, self.placement((0, 0, heights[0])), [solid], whole)

    def profile(self, kind: str, name: str, side: Sequence[Corner], span: Corner, whole: str = "") -> str:
        """`side` has its corners as north and up, and it reaches from one x to another."""
        axes = f"IFCAXIS2PLACEMENT3D({self.point((span[0], 0, 0))},{self.direction(1, 0, 0)},{self.direction(0, 1, 0)})"
        solid = self.solid(side, self.add(axes), span[1] - span[0])
        return self.product(kind, name, self.placement((0, 0, 0)), [solid], whole)

    def flight(
        self, name: str, foot: Point, width: float, tread: float, risers: Sequence[float], whole: str = ""
    ) -> str:
        """It climbs northward, and the last riser is the edge of the floor above."""
        x, y, z = foot
        side = [(y, z)]
        for riser in risers[:-1]:
            side += [(y, z + riser), (y + tread, z + riser)]
            y, z = side[-1]
        side += [(y, z - risers[0]), (foot[1] + tread, foot[2])]
        return self.profile("IfcStairFlight", name, side[::-1], (x, x + width), whole)

    def opening(self, host: str, low: Point, high: Point, name: str = "Opening") -> str:
        opening = self.block("IfcOpeningElement", name, low, high)
        self.rooted("IfcRelVoidsElement", f"$,$,{host},{opening}")
        return opening

    def filling(self, kind: str, name: str, host: str, low: Point, high: Point) -> str:
        """A door or a window that fills its opening."""
        width, height = max(high[0] - low[0], high[1] - low[1]), high[2] - low[2]
        own = self.block(kind, name, low, high, tail=f"$,{self.length(height)},{self.length(width)},$,$,$")
        self.rooted("IfcRelFillsElement", f"$,$,{self.opening(host, low, high)},{own}")
        return own

    def room(self, number: str, name: str, low: Point, high: Point) -> str:
        return self.block("IfcSpace", number, low, high, tail=f"'{name}',.ELEMENT.,$,$")

    def describe(self, own: str, set_name: str, name: str, value: str) -> None:
        single = self.add(f"IFCPROPERTYSINGLEVALUE('{name}',$,{value},$)")
        properties = self.rooted("IfcPropertySet", f"'{set_name}',$,({single})")
        self.rooted("IfcRelDefinesByProperties", f"$,$,({own}),{properties}")

    def grid(self, eastward: dict[str, float], northward: dict[str, float]) -> None:
        def axis(label: str, *ends: Corner) -> str:
            return self.add(f"IFCGRIDAXIS('{label}',{self.polyline(ends, is_closed=False)},.T.)")

        (west, east), (south, north) = ((min(own.values()) - 1, max(own.values()) + 1) for own in (eastward, northward))
        u = [axis(label, (x, south), (x, north)) for label, x in eastward.items()]
        v = [axis(label, (west, y), (east, y)) for label, y in northward.items()]
        self.product("IfcGrid", "Grid", self.placement((0, 0, 0)), [], tail=f"({','.join(u)}),({','.join(v)}),$,$")

    def text(self) -> str:
        for (kind, one), many in self.relations.items():
            if kind == "parts":
                self.rooted("IfcRelAggregates", f"$,$,{one},({','.join(many)})")
            else:
                self.rooted("IfcRelContainedInSpatialStructure", f"$,$,({','.join(many)}),{one}")
        self.relations.clear()
        header = [
            "ISO-10303-21;",
            "HEADER;",
            "FILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');",
            f"FILE_NAME('{self.name}.ifc','2026-12-24T00:00:00',(''),(''),'pgbody','pgbody','');",
            "FILE_SCHEMA(('IFC4'));",
            "ENDSEC;",
            "DATA;",
        ]
        return "\n".join([*header, *self.lines, "ENDSEC;", "END-ISO-10303-21;", ""])
