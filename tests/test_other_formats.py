"""IFC and SVG out; glTF and CityJSON in."""

import json
import re
import struct
from base64 import b64encode
from xml.etree import ElementTree

import ezdxf
import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.shape
import ifcopenshell.validate
import pytest
import trimesh


def volumes_of_valid_file(path):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), log)
    assert log.statements == []
    model, settings = ifcopenshell.open(path), ifcopenshell.geom.settings()
    things = [own for own in model.by_type("IfcProduct") if own.Representation and not own.is_a("IfcOpeningElement")]
    shapes = [ifcopenshell.geom.create_shape(settings, own) for own in things]
    return {shape.guid: ifcopenshell.util.shape.get_volume(shape.geometry) for shape in shapes}


def test_ifc_is_valid_and_reads_back(bare, data, tmp_path):
    bare.pgbody("import", data / "corpus" / "ifc" / "Duplex_A_20110907.ifc", "--model", "a")
    bare.run("UPDATE elements SET name = name || E' it''s \\\\ 壁 🧱', shape = translate(shape, 5e5, 5e6, 0)")
    bare.pgbody("export", "TABLE elements", "-o", tmp_path / "b.ifc")
    assert volumes_of_valid_file(tmp_path / "b.ifc") == pytest.approx(
        dict(bare.rows("SELECT global_id, volume(shape) FROM elements")), rel=1e-5
    )
    bare.pgbody("import", tmp_path / "b.ifc")
    query = """SELECT global_id, class, name, storey, color,
                      (SELECT jsonb_object_agg(key, value) FROM jsonb_each(properties) WHERE value <> '{}')
               FROM elements WHERE model = %s ORDER BY 1"""
    assert bare.rows(query, "a") == bare.rows(query, "b")
    assert bare.value("SELECT bool_and(equal(a.shape, b.shape)) FROM elements a JOIN elements b USING (global_id)")


def test_proposed_openings_become_proxies_with_lasting_ids(frame, tmp_path):
    query = """SELECT p.name, clip(p.shape, b.shape) FROM elements p JOIN elements b ON clashes(p.shape, b.shape)
               WHERE p.class = 'IfcPipeSegment' AND b.class = 'IfcBeam' ORDER BY p.id {0}, b.id {0}"""
    for order in ("ASC", "DESC"):
        frame.pgbody("export", query.format(order), "-o", tmp_path / f"{order}.ifc")
    assert volumes_of_valid_file(tmp_path / "ASC.ifc") == volumes_of_valid_file(tmp_path / "DESC.ifc")
    assert len(ifcopenshell.open(tmp_path / "ASC.ifc").by_type("IfcBuildingElementProxy")) == 4


@pytest.mark.parametrize(
    ("cut", "size"), [("section(b, 1)", [80, 40]), ("section(b, 'POINT(1 1 1)', 1, 0, 0)", [40, 60])]
)
def test_section_is_drawn_to_scale(db, tmp_path, cut, size):
    db.pgbody(
        "export",
        f"SELECT '<a>' AS name, {cut} FROM make_box(0, 0, 0, 4, 2, 3) b",
        "-o",
        tmp_path / "a.svg",
        "--scale",
        50,
    )
    svg = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert [float(svg.get(side).removesuffix("mm")) - 20 for side in ("width", "height")] == size
    title, _, outline = svg[1]
    corners = {(float(x) - 10, float(y) - 10) for x, y in re.findall(r"([\d.]+) ([\d.]+)", outline.get("d"))}
    assert title.text == "<a>" and corners == {(x, y) for x in (0, size[0]) for y in (0, size[1])}


@pytest.mark.parametrize("format", ["obj", "stl"])
def test_names_do_not_break_other_readers(db, tmp_path, format):
    query = r"""SELECT name, make_box(n, 0, 0, n + 0.5, 1, 1)
                FROM unnest('{C:\\,Vertex 1,endsolid}'::text[]) WITH ORDINALITY u (name, n)"""
    db.pgbody("export", query, "-o", tmp_path / f"a.{format}")
    assert trimesh.load_mesh(tmp_path / f"a.{format}").volume == pytest.approx(1.5)


def test_gltf_against_trimesh(bare, data, tmp_path):
    path = data / "corpus" / "gltf" / "Duplex.IfcConvert.glb"
    bare.pgbody("import", path)
    mesh = trimesh.load_scene(path).to_mesh()
    [(area, low, high)] = bare.rows(
        "SELECT sum(facet_count(shape)), zmin(extent(shape)), ymax(extent(shape)) FROM elements"
    )
    assert [area, low, high] == pytest.approx([len(mesh.faces), mesh.bounds[0][1], -mesh.bounds[0][2]], abs=1e-4)
    (tmp_path / "cut.glb").write_bytes(path.read_bytes()[:-100])
    assert "truncated" in bare.pgbody("import", tmp_path / "cut.glb", status=2)


def test_own_glb_reads_back_and_compressed_meshes_are_named(frame, tmp_path):
    frame.pgbody("export", "SELECT name, shape FROM elements WHERE name LIKE 'Drain%'", "-o", tmp_path / "back.glb")
    frame.pgbody("import", tmp_path / "back.glb")
    same = "SELECT count(*) FROM elements a JOIN elements b USING (name) WHERE a.id < b.id AND equal(a.shape, b.shape)"
    assert frame.value(same) == 5
    for name, content in trimesh.exchange.gltf.export_gltf(trimesh.Scene([trimesh.creation.box()])).items():
        (tmp_path / name).write_bytes(content)
    file = json.loads((tmp_path / "model.gltf").read_text())
    file["accessors"].append({"componentType": 5126, "count": 3, "type": "VEC3"})
    draco = {"attributes": {"POSITION": len(file["accessors"]) - 1}, "extensions": {"KHR_draco_mesh_compression": {}}}
    file["meshes"].append({"primitives": [draco]})
    file["nodes"].append({"mesh": 1, "name": "Packed"})
    file["scenes"][0]["nodes"].append(len(file["nodes"]) - 1)
    (tmp_path / "model.gltf").write_text(json.dumps(file))
    assert '"Packed": its mesh is compressed' in frame.pgbody("import", tmp_path / "model.gltf")
    assert frame.value("SELECT volume(shape) FROM elements WHERE model = 'model'") == pytest.approx(1)


def test_city_json(bare, data, tmp_path):
    folder = data / "corpus" / "cityjson"
    for path in folder.iterdir():
        bare.pgbody("import", path, "--model", path.name)
        if path.suffix == ".json":
            objects = json.loads(path.read_text())["CityObjects"]
            expected = {(name, own["type"]) for name, own in objects.items() if own.get("geometry")}
            assert set(bare.rows("SELECT global_id, class FROM elements WHERE model = %s", path.name)) == expected
    query = """SELECT global_id, properties, layer, round(volume(shape)::numeric, 3) FROM elements
               WHERE model = %s ORDER BY 1"""
    assert bare.rows(query, "3dbag_b2.city.json") == bare.rows(query, "3dbag_b2.city.jsonl")
    assert bare.column("SELECT DISTINCT layer FROM elements WHERE model = 'multi_lod.json'") == ["LoD 2.2"]
    (tmp_path / "cut.json").write_bytes((folder / "delft.json").read_bytes()[:9000])
    assert "truncated" in bare.pgbody("import", tmp_path / "cut.json", status=2)


@pytest.mark.parametrize(("part_at", "expected"), [(0, ["part"]), (10, ["house", "part"])])
def test_a_finer_part_stands_for_its_building_only_where_it_covers_it(bare, tmp_path, part_at, expected):
    def roof(first, lod):
        return [{"type": "MultiSurface", "lod": lod, "boundaries": [[list(range(first, first + 4))]]}]

    document = {
        "type": "CityJSON",
        "version": "2.0",
        "vertices": [[start + x, y, 3] for start in (0, part_at) for x, y in [(0, 0), (10, 0), (10, 8), (0, 8)]],
        "CityObjects": {
            "house": {"type": "Building", "children": ["part"], "geometry": roof(0, "1")},
            "part": {"type": "BuildingPart", "parents": ["house"], "geometry": roof(4, "2")},
        },
    }
    (tmp_path / "a.json").write_text(json.dumps(document))
    bare.pgbody("import", tmp_path / "a.json")
    assert bare.column("SELECT global_id FROM elements ORDER BY 1") == expected


def test_gltf_instances_are_turned_scaled_and_moved(bare, tmp_path):
    half = 0.5**0.5
    arrays = [
        ("VEC3", [0, 0, 0, 1, 0, 0, 0, 1, 0]),
        ("VEC3", [10, 0, 0, 0, 0, -20]),
        ("VEC4", [0, 0, 0, 1, 0, half, 0, half]),
        ("VEC3", [1, 1, 1, 3, 2, 1]),
    ]
    buffers = [struct.pack(f"<{len(numbers)}f", *numbers) for _, numbers in arrays]
    instancing = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 1, "ROTATION": 2, "SCALE": 3}}}
    document = {
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": len(own), "uri": f"data:;base64,{b64encode(own).decode()}"} for own in buffers],
        "bufferViews": [{"buffer": at, "byteLength": len(own)} for at, own in enumerate(buffers)],
        "accessors": [
            {"bufferView": at, "componentType": 5126, "type": kind, "count": len(numbers) // int(kind[3])}
            for at, (kind, numbers) in enumerate(arrays)
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "nodes": [{"mesh": 0, "translation": [0, 5, 0], "extensions": instancing}, {"mesh": 0}],
        "scenes": [{"nodes": [0]}],
        "extensionsRequired": ["VENDOR_bend_space"],
    }
    (tmp_path / "a.gltf").write_text(json.dumps(document))
    summary = bare.pgbody("import", tmp_path / "a.gltf")
    expected = "TIN(((10 0 5,11 0 5,10 0 6,10 0 5)),((0 20 5,0 23 5,0 20 7,0 20 5)))"
    assert bare.rows("SELECT equal(shape, %s::body), problem FROM elements", expected) == [(True, None)]
    assert "skipped 1 with a mesh" in summary and "VENDOR_bend_space" in summary


def test_classes_that_dxf_cannot_spell_keep_their_layers_apart(db, tmp_path):
    query = "SELECT class, make_box(0, 0, 0, 1, 1, 1) FROM unnest('{壁,柱,壁,Wand,WAND}'::text[]) class"
    db.pgbody("export", query, "-o", tmp_path / "a.dxf")
    layers = [insert.dxf.layer for insert in ezdxf.readfile(tmp_path / "a.dxf").modelspace()]
    assert [layers.index(layer) for layer in layers] == [0, 1, 0, 3, 3]
