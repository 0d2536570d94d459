"""Placements, attributes, objects and the links to them, against IfcOpenShell."""

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
from ifcopenshell import ifcopenshell_wrapper as express
from ifcopenshell.util import element, placement, shape, unit

import ifc4_facts
from harness import SAMPLE
from small_ifc import point

FILES = ["large/services.ifczip", "ifc/Duplex_A_20110907.ifc", "ifc/AC20-FZK-Haus.ifc", "ifc/PCERT-Building-Hvac.ifc"]
FILES += ["ifc/Revit2026-wall_door_column-IFC4X3.ifc", "exported/474-walls-missing-subtractions-1.ifczip"]
BOTH = "(TABLE elements UNION ALL TABLE elements_objects) own"
ELSEWHERE = {"GlobalId", "Name", "LongName", "Tag", "PredefinedType"}


def plain_attributes(own, metres):
    found = {}
    for attribute in own.declaration.all_attributes() if own else []:
        name, value = attribute.name(), getattr(own, attribute.name())
        first = value[0] if isinstance(value, tuple) and value else value
        if name not in ELSEWHERE and isinstance(first, str | int | float) and value != "":
            declared = ifc4_facts.unwrapped(attribute.type_of_attribute())
            is_length = isinstance(declared, express.type_declaration) and "LengthMeasure" in declared.name()
            found[name] = pytest.approx(value * metres) if is_length else list(value) if first is not value else value
    return found


@pytest.mark.parametrize("name", FILES)
def test_rows_and_links(bare, data, name):
    bare.pgbody("import", data / "corpus" / name)
    model = ifcopenshell.open(data / "corpus" / name)
    metres = unit.calculate_unit_scale(model)
    rows = bare.rows(f"SELECT global_id, placement, attributes, properties FROM {BOTH} WHERE global_id IS NOT NULL")
    for global_id, matrix, attributes, properties in rows:
        own = model.by_guid(global_id)
        if getattr(own, "ObjectPlacement", None):
            expected = placement.get_local_placement(own.ObjectPlacement)[:3] * [1, 1, 1, metres]
            assert np.array(matrix) == pytest.approx(expected, abs=1e-9), global_id
        of_type = plain_attributes(element.get_type(own) if own.is_a("IfcProduct") else None, metres)
        stated = {key: value for key, value in plain_attributes(own, metres).items() if value != "NOTDEFINED"}
        assert attributes == plain_attributes(own, metres) | of_type | stated, global_id
        assert set(properties) >= set(element.get_psets(own)) - {None}, global_id

    known = {row[0] for row in rows}
    wholes = [own for own in model.by_type("IfcElement") if element.get_parts(own)]
    classes = ["IfcProject", "IfcSpatialStructureElement", "IfcGroup", "IfcOpeningElement"]
    assert {own.GlobalId for own in wholes + [own for kind in classes for own in model.by_type(kind)]} <= known
    assert len(known) == len(rows)

    links = [
        (own.RelatedOpeningElement, "voids", own.RelatingBuildingElement) for own in model.by_type("IfcRelVoidsElement")
    ]
    for own in model.by_type("IfcRelContainedInSpatialStructure"):
        links += [(thing, "in", own.RelatingStructure) for thing in own.RelatedElements if thing.is_a("IfcProduct")]
    for own in model.by_type("IfcRelAggregates"):
        if not own.RelatingObject.is_a("IfcElement"):
            links += [(place, "in", own.RelatingObject) for place in own.RelatedObjects]
    for own in model.by_type("IfcRelAssignsToGroup"):
        links += [(thing, "member_of", own.RelatingGroup) for thing in own.RelatedObjects]
    assert set(
        bare.rows(
            "SELECT global_id, kind, other_global_id FROM elements_links WHERE kind IN ('voids', 'in', 'member_of')"
        )
    ) == {(a.GlobalId, kind, b.GlobalId) for a, kind, b in links if {a.GlobalId, b.GlobalId} <= known}

    for global_id, volume in bare.rows(
        "SELECT global_id, volume(shape) FROM elements_objects WHERE class = 'IfcOpeningElement'"
    ):
        made = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), model.by_guid(global_id))
        # Overlapping parts count twice there.
        if len(model.by_guid(global_id).Representation.Representations[0].Items) == 1:
            assert volume == pytest.approx(shape.get_volume(made.geometry), rel=0.02), global_id

    axes = []
    for grid in model.by_type("IfcGrid"):
        matrix = placement.get_local_placement(grid.ObjectPlacement)
        for axis in grid.UAxes + grid.VAxes + (grid.WAxes or ()):
            ends = [(matrix @ [*own.Coordinates[:2], 0, 1])[:3] * metres for own in axis.AxisCurve.Points]
            axes.append((axis.AxisTag, *map(pytest.approx, np.min(ends, axis=0))))
    corner = "xmin(bbox(shape)), ymin(bbox(shape)), zmin(bbox(shape))"
    assert (
        bare.rows(f"SELECT name, {corner} FROM elements_objects WHERE class = 'IfcGridAxis' ORDER BY id DESC") == axes
    )


def test_every_measure_among_the_attributes_is_in_si(beam):
    """Each class of IFC4 that has any, in a project in millimetres, grams, kilonewtons and kilopascals."""
    units = ["LENGTHUNIT.,.MILLI.,.METRE", "AREAUNIT.,.MILLI.,.SQUARE_METRE", "MASSUNIT.,$,.GRAM"]
    units += ["FORCEUNIT.,.KILO.,.NEWTON", "PRESSUREUNIT.,.KILO.,.PASCAL"]
    factors = {"Length": 1e-3, "Area": 1e-6, "Mass": 1e-3, "Force": 1e3, "Pressure": 1e3, "Ratio": 1, "Count": 1}
    records = {50 + number: f"IFCSIUNIT(*,.{own}.)" for number, own in enumerate(units)}
    records[2], expected = f"IFCUNITASSIGNMENT(({','.join(f'#{number}' for number in records)}))", {}
    for number, entity in enumerate(ifc4_facts.SCHEMA.entities(), 100):
        values, own = [], {}
        for attribute in entity.all_attributes():
            declared = ifc4_facts.unwrapped(attribute.type_of_attribute())
            name = declared.name() if isinstance(declared, express.type_declaration) else ""
            factor = next((factor for kind, factor in factors.items() if name.endswith(f"{kind}Measure")), None)
            own |= {attribute.name(): pytest.approx(0.5 * factor)} if factor else {}
            values.append("0.5" if factor else "$")
        lineage = {own.name() for own in ifc4_facts.lineage(entity)}
        if own and not entity.is_abstract() and lineage & {"IfcElement", "IfcSpatialElement"}:
            values[0], values[5], values[6] = f"'{number:022}'", "#9", "#13"
            records[number], expected[entity.name()] = f"{entity.name().upper()}({','.join(values)})", own
    beam.load(records)
    assert len(expected) > 10
    assert dict(beam.database.rows("SELECT class, attributes FROM elements WHERE attributes <> '{}'")) == expected


def test_a_storey_without_a_placement_lies_at_its_elevation(frame):
    heights = frame.rows(
        "SELECT placement[3][4], attributes -> 'Elevation' FROM elements_objects WHERE class = 'IfcBuildingStorey'"
    )
    assert sorted(heights) == [(3.5 * number,) * 2 for number in range(5)]


OPENING = {
    30: "IFCOPENINGELEMENT('0000000000000000000004',$,'Hole',$,$,#31,#34,$,$)",
    31: "IFCLOCALPLACEMENT($,#32)",
    32: "IFCAXIS2PLACEMENT3D(#33,$,$)",
    33: point(0, 0, 1),
    34: "IFCPRODUCTDEFINITIONSHAPE($,$,(#17))",
    35: "IFCRELVOIDSELEMENT('0000000000000000000005',$,$,$,#14,#30)",
}


def test_objects_follow_revisions_and_the_map(beam):
    database, state = beam.database, "SELECT id, xmin::text, zmin(bbox(shape)) FROM elements_objects ORDER BY class"
    beam.load(OPENING)
    first = database.rows(state)
    assert [row[2] for row in first] == [1, None] and all(row[0] < 0 for row in first)
    beam.load(OPENING)
    assert database.rows(state) == first
    crs = {40: "IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#3)", 41: "IFCMAPCONVERSION(#5,#40,5.E5,5.E6,300.,0.,1.,1.)"}
    beam.load(OPENING | crs, "--map-coordinates")
    assert database.rows(state)[0][::2] == (first[0][0], 301)
    assert database.value("SELECT placement FROM elements_objects WHERE name = 'Hole'") == [
        [0, -1, 0, 5e5],
        [1, 0, 0, 5e6],
        [0, 0, 1, 301],
    ]
    beam.load(OPENING | {30: OPENING[30].replace("#34", "$")})
    assert database.rows(state)[0][::2] == (first[0][0], None)
    beam.load({})
    assert database.rows(state) == first[1:] and database.rows("TABLE elements_links") == []


def test_a_role_that_may_not_write_objects_still_imports(frame):
    frame.run(f"CREATE ROLE {frame.name} LOGIN; GRANT ALL ON elements TO {frame.name}")
    said = frame.pgbody("import", SAMPLE, "--model", "other", variables={"PGUSER": frame.name})
    assert "loaded 216 elements" in said and "elements_objects was not written: permission denied" in said
