"""IFC files that are exported: valid, true for another program, and the same rows when they are imported again."""

import ifcopenshell
import ifcopenshell.validate
import pytest
from ifcopenshell.util import element, geolocation, placement, unit

import ifc4_facts
from harness import HOUSE, ROOT
from sketch import Sketch
from small_ifc import BEAM

DATA = """global_id, class, is_a, name, storey, layer, properties, long_name, type_name, predefined_type, tag,
          materials, systems, classifications, measures, color, problem, attributes"""
FILES = ["ifc/Duplex_A_20110907.ifc", "ifc/AC20-FZK-Haus.ifc", "ifc/PCERT-Building-Hvac.ifc", "large/services.ifczip"]
FILES += ["ifc/Revit2026-wall_door_column-IFC4X3.ifc", "exported/474-walls-missing-subtractions-1.ifczip"]


def opened(path, with_rules=True):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), log, express_rules=with_rules)
    assert log.statements == []
    return ifcopenshell.open(path)


def assert_same_rows(database, table="elements", condition="true"):
    copies = table.replace("elements", "copies")
    for one, other in [(table, copies), (copies, table)]:
        rows = " EXCEPT ALL ".join(f"SELECT {DATA} FROM {own} WHERE {condition}" for own in (one, other))
        assert database.rows(rows) == []
    assert not database.rows(
        f"""SELECT global_id FROM {table} a JOIN {copies} b USING (global_id)
            WHERE NOT equal(a.shape, b.shape) OR (a.shape IS NULL) <> (b.shape IS NULL)
               OR EXISTS (SELECT FROM unnest(a.placement, b.placement) v (x, y) WHERE abs(x - y) > 1e-7)"""
    )


def test_the_facts_of_the_schema_are_those_of_ifcopenshell():
    assert (ROOT / "crates/ifc/src/write/ifc4.txt").read_text() == ifc4_facts.facts()


@pytest.mark.parametrize("name", FILES)
def test_a_whole_model_comes_back_as_it_was(bare, data, tmp_path, name):
    bare.pgbody("import", data / "corpus" / name, "--model", "a")
    bare.pgbody("export", "TABLE elements", "-o", tmp_path / "a.ifc")
    # The rules take minutes on a large file.
    opened(tmp_path / "a.ifc", with_rules=(tmp_path / "a.ifc").stat().st_size < 1e6)
    bare.pgbody("import", tmp_path / "a.ifc", "--table", "copies")
    assert_same_rows(bare)
    # An opening far from its host is left out, and a whole with no part that has a body.
    is_kept = """(global_id IS NULL OR global_id IN (SELECT global_id FROM copies_objects)
                  OR is_a && '{IfcSpatialElement,IfcSpatialStructureElement,IfcGroup}')"""
    assert_same_rows(bare, "elements_objects", is_kept)
    known = "SELECT global_id FROM copies UNION ALL SELECT global_id FROM copies_objects"
    links = f"SELECT * FROM elements_links WHERE global_id IN ({known}) AND other_global_id IN ({known})"
    assert bare.rows(f"{links} EXCEPT TABLE copies_links") == []


@pytest.mark.parametrize("options", [[], ["--map-coordinates"]])
@pytest.mark.parametrize(
    "columns", ["*", "global_id, class, name, storey, properties, materials, predefined_type, shape"]
)
def test_units_storey_and_map_are_true_for_another_program(bare, data, tmp_path, columns, options):
    bare.pgbody("import", data / "faults" / "wall-on-level-2-with-map.ifc", *options)
    bare.pgbody("export", f"SELECT {columns} FROM elements", "-o", tmp_path / "a.ifc")
    model = opened(tmp_path / "a.ifc")
    [wall], metres = model.by_type("IfcWall"), unit.calculate_unit_scale(model)
    storey = element.get_container(wall)
    assert [storey.Elevation * metres, placement.get_storey_elevation(storey) * metres] == [3.5, 3.5]
    [length] = model.by_type("IfcQuantityLength")
    assert (
        length.LengthValue * metres
        == element.get_psets(wall, qtos_only=True)["Qto_WallBaseQuantities"]["Length"] / 1e3
        == 5
    )
    assert element.get_psets(wall, verbose=True)["Pset_Own"]["Width"]["value_type"] == "IfcLengthMeasure"
    assert (element.get_material(wall).Name, wall.PredefinedType) == ("Concrete", "SHEAR")
    assert geolocation.auto_xyz2enh(model, 2 / metres, 0, 0) == pytest.approx((5e5 + 3**0.5, 5.4e6 + 1, 300), abs=1e-6)
    assert model.by_type("IfcProjectedCRS")[0].Name == "EPSG:25832"
    bare.pgbody("import", tmp_path / "a.ifc", "--table", "copies", *options)
    assert (
        bare.value(
            "SELECT count(*) FROM elements a JOIN copies b USING (global_id) WHERE equal(a.shape, b.shape, 1e-7)"
        )
        == 3
    )


ODD = {
    3: "IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)",
    14: "IFCBEARING('0000000000000000000002',$,'Beam','Said',$,#9,#13,'T1',.POT.)",
    15: BEAM[15].replace("IFCWALL", "IFCWALLSTANDARDCASE"),
    40: "IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.)",
    41: "IFCPROPERTYSINGLEVALUE('None wide',$,IFCPOSITIVELENGTHMEASURE(0.),$)",
    42: "IFCPROPERTYBOUNDEDVALUE('Range',$,IFCLENGTHMEASURE(70.),$,#40,IFCLENGTHMEASURE(50.))",
    43: "IFCPROPERTYTABLEVALUE('Curve',$,(IFCLABEL('a')),(IFCLENGTHMEASURE(1.)),$,$,$,$)",
    44: "IFCPROPERTYENUMERATEDVALUE('Choice',$,(IFCLABEL('NEW')),$)",
    45: "IFCCOMPLEXPROPERTY('Nest',$,'Use',(#41,#44))",
    46: f"IFCPROPERTYSINGLEVALUE('Long',$,IFCLABEL('{'x' * 300}'),$)",
    47: "IFCPROPERTYSINGLEVALUE('Unknown',$,IFCLOGICAL(.U.),$)",
    48: "IFCPROPERTYSET('0000000000000000000010',$,'P',$,(#41,#42,#43,#44,#45,#46,#47))",
    49: "IFCQUANTITYLENGTH('Below',$,$,-5.,$)",
    50: "IFCQUANTITYCOUNT('Pieces',$,$,3,$)",
    51: "IFCELEMENTQUANTITY('0000000000000000000011',$,'Q',$,$,(#49,#50))",
    52: "IFCRELDEFINESBYPROPERTIES('0000000000000000000012',$,$,$,(#14,#15),#48)",
    53: "IFCRELDEFINESBYPROPERTIES('0000000000000000000013',$,$,$,(#14),#51)",
}


def test_what_ifc4_has_no_place_for_comes_back_too(beam, tmp_path):
    beam.load(ODD, edit=lambda text: text.replace("'IFC4'", "'IFC4X3'"))
    beam.database.pgbody("export", "TABLE elements", "-o", tmp_path / "a.ifc")
    classes = {own.is_a(): own.ObjectType for own in opened(tmp_path / "a.ifc").by_type("IfcElement")}
    assert classes == {"IfcBuildingElementProxy": "IfcBearing", "IfcWall": None}
    beam.database.pgbody("import", tmp_path / "a.ifc", "--table", "copies")
    assert_same_rows(beam.database)


def test_models_in_different_units_share_one(beam, tmp_path):
    width = {41: "IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(300.),$)"}
    width |= {48: "IFCPROPERTYSET('0000000000000000000010',$,'P',$,(#41))", 52: ODD[52]}
    beam.load(width | {3: ODD[3]}, "--model", "mm")
    beam.load(width, "--model", "m")
    beam.database.pgbody("export", "TABLE elements", "-o", tmp_path / "a.ifc")
    model = opened(tmp_path / "a.ifc")
    widths = [
        element.get_pset(own, "P", "Width") * unit.calculate_unit_scale(model) for own in model.by_type("IfcElement")
    ]
    assert sorted(widths) == pytest.approx([0.3, 0.3, 300, 300])


def test_a_model_of_an_earlier_release_has_its_measures_in_si(bare, data, tmp_path):
    bare.pgbody("import", data / "faults" / "wall-on-level-2-with-map.ifc")
    bare.run("ALTER TABLE elements_models DROP conventions; DROP TABLE elements_objects")
    assert "needs a new import" in bare.pgbody("export", "TABLE elements", "-o", tmp_path / "a.ifc")
    model = opened(tmp_path / "a.ifc")
    assert element.get_pset(model.by_type("IfcWall")[0], "Pset_Own", "Width") * unit.calculate_unit_scale(model) == 0.3
    assert [(storey.Name, storey.Elevation) for storey in model.by_type("IfcBuildingStorey")] == [("Level 2", None)]


def test_rows_get_the_map_and_the_grids_of_their_own_model_alone(bare, data, tmp_path):
    mapped = data / "faults" / "wall-on-level-2-with-map.ifc"
    bare.pgbody("import", HOUSE, mapped, data / "corpus" / "ifc" / "AC20-FZK-Haus.ifc")
    bare.pgbody("export", "SELECT name, class, shape FROM elements WHERE model ~ 'FZK'", "-o", tmp_path / "a.ifc")
    file = ifcopenshell.open(tmp_path / "a.ifc")
    assert not file.by_type("IfcMapConversion") and not file.by_type("IfcGrid")
    assert file.by_type("IfcProject")[0].Name == "Projekt-FZK-Haus"
    north = file.by_type("IfcProject")[0].RepresentationContexts[0].TrueNorth.DirectionRatios
    assert north == pytest.approx((0.766044443119, 0.642787609687))
    moved = "SELECT name, translate(shape, 0, 0, 1) FROM elements WHERE model ~ 'FZK'"
    assert "select model too" in bare.pgbody("export", moved, "-o", tmp_path / "a.ifc")
    assert not ifcopenshell.open(tmp_path / "a.ifc").by_type("IfcMapConversion")


def test_of_two_revisions_the_one_that_is_exported_gives_the_storeys(bare, tmp_path):
    for model, height in [("a", 3.5), ("b", 3.6)]:
        sketch = Sketch("Tower")
        sketch.storey("Upper", height)
        sketch.block("IfcWall", "Moved", (0, 0, height), (4, 0.2, 6))
        sketch.block("IfcWall", "Same", (0, 3, 4), (4, 3.2, 6))
        (tmp_path / f"{model}.ifc").write_text(sketch.text())
        bare.pgbody("import", tmp_path / f"{model}.ifc")
    query = "SELECT global_id, class, storey, shape FROM elements WHERE model = 'b'"
    bare.pgbody("export", query, "-o", tmp_path / "out.ifc")
    assert [own.Elevation for own in opened(tmp_path / "out.ifc").by_type("IfcBuildingStorey")] == [3.6]
    assert "objects that differ: 1 IfcBuildingStorey" in bare.pgbody("import", tmp_path / "b.ifc", "--model", "a")


def test_properties_of_one_name_keep_the_type_that_their_class_gave_them(bare, tmp_path):
    sketch = Sketch("Types")
    values = {"IfcWall": "IFCAREAMEASURE(2.)", "IfcBeam": "IFCVOLUMEMEASURE(2.)", "IfcSlab": "IFCLOGICAL(.U.)"}
    for x, (kind, value) in enumerate(values.items()):
        sketch.describe(sketch.block(kind, kind, (x, 0, 0), (x + 1, 1, 1)), "Set", "Figure", value)
    (tmp_path / "a.ifc").write_text(sketch.text())
    bare.pgbody("import", tmp_path / "a.ifc")
    bare.pgbody("export", "TABLE elements", "-o", tmp_path / "b.ifc")
    file = opened(tmp_path / "b.ifc")
    for kind, value in values.items():
        [single] = file.by_type(kind)[0].IsDefinedBy[0].RelatingPropertyDefinition.HasProperties
        assert str(single.NominalValue).upper() == value


def test_openings_among_the_rows_stay_openings(bare, tmp_path):
    bare.pgbody("import", HOUSE)
    openings = "SELECT * FROM elements_objects WHERE class = 'IfcOpeningElement'"
    bare.pgbody("export", f"SELECT * FROM elements UNION ALL {openings}", "-o", tmp_path / "a.ifc")
    file = opened(tmp_path / "a.ifc")
    assert not file.by_type("IfcBuildingElementProxy")
    assert len(file.by_type("IfcRelVoidsElement")) == len(bare.rows(openings)) > 0
    assert "openings without their hosts" in bare.pgbody("export", openings, "-o", tmp_path / "a.ifc")


def test_rooms_that_were_found_share_the_storeys_and_keep_their_boundaries(bare, tmp_path):
    bare.pgbody("import", HOUSE)
    bare.pgbody("rooms")
    bare.pgbody("export", "TABLE elements", "-o", tmp_path / "a.ifc")
    bare.pgbody("import", tmp_path / "a.ifc", "--table", "copies")
    storeys = "SELECT name FROM {}_objects WHERE class = 'IfcBuildingStorey' ORDER BY 1"
    assert bare.column(storeys.format("copies")) == bare.column(storeys.format("elements"))
    bounds = "SELECT global_id, other_global_id FROM {}_links WHERE kind = 'bounds'"
    found = bounds.format("elements") + " AND model = 'rooms'"
    assert bare.rows(found) and not bare.rows(f"{found} EXCEPT {bounds.format('copies')}")


def test_a_view_or_a_union_takes_no_storeys_from_another_table_unsaid(bare, tmp_path):
    for table, height in [("elements", 3.0), ("week2", 3.5)]:
        sketch = Sketch("Tower")
        sketch.storey("Upper", height)
        sketch.block("IfcWall", "Moved", (0, 0, height), (4, 0.2, 6))
        (tmp_path / "tower.ifc").write_text(sketch.text())
        bare.pgbody("import", tmp_path / "tower.ifc", "--table", table)
    bare.run("CREATE VIEW inner_view AS TABLE week2; CREATE VIEW outer_view AS TABLE inner_view")
    bare.pgbody("export", "TABLE outer_view", "-o", tmp_path / "a.ifc")
    assert [own.Elevation for own in opened(tmp_path / "a.ifc").by_type("IfcBuildingStorey")] == [3.5]
    union = "TABLE week2 UNION ALL SELECT * FROM week2 WHERE false"
    assert "lacks 1 of the bodies" in bare.pgbody("export", union, "-o", tmp_path / "a.ifc")


def test_a_union_of_unchanged_rows_keeps_their_openings(bare, tmp_path):
    bare.pgbody("import", HOUSE)
    union = "SELECT * FROM elements WHERE class = 'IfcDoor' UNION ALL SELECT * FROM elements WHERE class <> 'IfcDoor'"
    assert "of the bodies" not in bare.pgbody("export", union, "-o", tmp_path / "a.ifc")
    file = ifcopenshell.open(tmp_path / "a.ifc")
    openings = bare.value("SELECT count(*) FROM elements_objects WHERE class = 'IfcOpeningElement'")
    assert len(file.by_type("IfcRelVoidsElement")) == openings > 0 and file.by_type("IfcRelFillsElement")
