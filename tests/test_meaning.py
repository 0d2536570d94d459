"""What a model knows besides its shapes, against IfcOpenShell."""

import ifcopenshell
import pytest
from ifcopenshell.util import classification, element, system, unit

from harness import SAMPLE

FILES = ["large/services.ifczip", "ifc/Duplex_A_20110907.ifc", "ifc/AC20-FZK-Haus.ifc", "ifc/PCERT-Building-Hvac.ifc"]
FILES += ["ifc/Revit2026-wall_door_column-IFC4X3.ifc", "exported/BERNTS-Staalconstructie.ifczip"]


@pytest.mark.parametrize("name", FILES)
def test_columns_and_links(bare, data, name):
    bare.pgbody("import", data / "corpus" / name)
    model = ifcopenshell.open(data / "corpus" / name)
    links = set(bare.rows("SELECT global_id, kind, other_global_id FROM elements_links"))
    metres = unit.calculate_unit_scale(model)
    for global_id, properties, measures, *found in bare.rows(
        """SELECT global_id, properties, measures, long_name, type_name, predefined_type, tag, materials,
                  ARRAY(SELECT unnest(systems) COLLATE "C" ORDER BY 1),
                  ARRAY(SELECT unnest(classifications) COLLATE "C" ORDER BY 1) FROM elements"""
    ):
        own = model.by_guid(global_id)
        expected = [
            getattr(own, "LongName", None) or None,
            getattr(element.get_type(own), "Name", None) or None,
            element.get_predefined_type(own) or None,
            getattr(own, "Tag", None) or None,
            [material.Name for material in element.get_materials(own) if material and material.Name],
            sorted({group.Name for group in system.get_element_systems(own) if group.Name}),
            sorted({code[1] or code.Name for code in classification.get_references(own)}),
        ]
        assert found == expected, global_id
        for set_name, values in element.get_psets(own, verbose=True).items():
            for key, value in values.items():
                if isinstance(value, dict) and isinstance(value["value"], int | float | str):
                    assert properties[set_name][key] == value["value"]
                    if value["class"] == "IfcQuantityLength" or value.get("value_type") == "IfcLengthMeasure":
                        assert measures[set_name][key] == pytest.approx(value["value"] * metres)
        if own.is_a("IfcDistributionElement"):
            joined = {other.GlobalId for other in system.get_connected_to(own) + system.get_connected_from(own)}
            assert {to for start, kind, to in links if (start, kind) == (global_id, "connects")} == joined - {global_id}
        if (opening := element.get_filled_void(own)) and (host := element.get_voided_element(opening)):
            assert (global_id, "fills", host.GlobalId) in links
        if (whole := element.get_aggregate(own)) and whole.is_a("IfcElement"):
            assert (global_id, "part_of", whole.GlobalId) in links
    for boundary in model.by_type("IfcRelSpaceBoundary"):
        if boundary.RelatedBuildingElement:
            assert (boundary.RelatedBuildingElement.GlobalId, "bounds", boundary.RelatingSpace.GlobalId) in links
    assert bare.value("SELECT schema FROM elements_models").startswith(model.schema)


def test_measures_are_in_si_and_unknown_records_are_named(bare, tmp_path):
    records = """
        #90001=IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.);
        #90002=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);
        #90003=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);
        #90004=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
        #90005=IFCDERIVEDUNITELEMENT(#90003,1);
        #90006=IFCDERIVEDUNITELEMENT(#90004,-3);
        #90007=IFCDERIVEDUNIT((#90005,#90006),.MASSDENSITYUNIT.,$);
        #90011=IFCPROPERTYSINGLEVALUE('Bore',$,IFCAREAMEASURE(500.),#90001);
        #90012=IFCPROPERTYBOUNDEDVALUE('Flow',$,IFCTHERMODYNAMICTEMPERATUREMEASURE(70.),$,#90002,$);
        #90013=IFCPROPERTYLISTVALUE('Density',$,(IFCMASSDENSITYMEASURE(7.85)),#90007);
        #90014=IFCPROPERTYSINGLEVALUE('Fins',$,IFCCOUNTMEASURE(12),$);
        #90015=IFCPROPERTYSET('0000000000000000090015',$,'P',$,(#90011,#90012,#90013,#90014));
        #90016=IFCRELDEFINESBYPROPERTIES('0000000000000000090016',$,$,$,({}),#90015);
        #90017=IFCTELEPORTER('x');
    """
    text = SAMPLE.read_text()
    drain = next(line for line in text.splitlines() if "'Drain 1'" in line).split("=")[0]
    (tmp_path / "a.ifc").write_text(text.replace("DATA;", "DATA;" + records.format(drain)))
    assert "1 IFCTELEPORTER" in bare.pgbody("import", tmp_path / "a.ifc")
    assert bare.value("SELECT measures -> 'P' FROM elements WHERE name = 'Drain 1'") == {
        "Bore": 0.0005,
        "Flow": {"upper": 343.15},
        "Density": [pytest.approx(7850)],
    }
