import csv
import json
import subprocess
from xml.etree import ElementTree

import ezdxf
import numpy as np
import openpyxl
import pytest
import shapely
import trimesh
from PIL import Image

from harness import TARGET

FAR = "SELECT name, translate(rotate(shape, 'z', 17), 5e6, 4e6, 0) AS shape FROM elements WHERE storey = 'Storey 2'"
VALIDATE = """require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))
    .then(report => console.log(JSON.stringify(report.issues)))"""


@pytest.mark.parametrize("extension", ["obj", "stl", "dxf"])
def test_export_reads_back_to_the_same_bodies(frame, tmp_path, extension):
    frame.pgbody("export", FAR + ";", "-o", tmp_path / f"copy.{extension}")
    frame.pgbody("import", tmp_path / f"copy.{extension}", "--table", "copies")
    assert sorted(frame.rows("SELECT name, shape FROM copies")) == sorted(frame.rows(FAR))


def test_dxf_opens_in_another_program(frame, tmp_path):
    frame.pgbody("export", FAR, "-o", tmp_path / "copy.dxf")
    document = ezdxf.readfile(tmp_path / "copy.dxf")
    assert not document.audit().has_errors
    faces = sum(len(insert.block().query("3DFACE")) for insert in document.modelspace().query("INSERT"))
    assert faces == frame.value(f"SELECT sum(facet_count(shape)) FROM ({FAR}) q")


def test_dxf_keeps_long_names_small_digits_lines_and_points(db, tmp_path):
    mixed = "GEOMETRYCOLLECTION(TRIANGLE((0 0 0,1 0 0,0 1 1e-15,0 0 0)),LINESTRING(2 2 2,3 3 3,4 3 3),POINT(9 9 9))"
    query = rf"""SELECT repeat(E'Wand: 壁 🧱 <200> \\ ^J ', 30) AS name, make_sphere('POINT(0 0 0)', 1e-3 / 3, 8)
                 UNION ALL SELECT 'mixed', '{mixed}'"""
    db.pgbody("export", query, "-o", tmp_path / "a.dxf")
    db.pgbody("import", tmp_path / "a.dxf")
    assert db.rows("SELECT name, shape FROM elements ORDER BY id") == db.rows(query)


@pytest.mark.parametrize("cut", ["section(shape, 4.7)", "section(shape, 'POINT(6 6 0)', 1, 2, 0)"])
def test_a_section_in_dxf_is_closed_polylines_on_the_layers_of_its_classes(frame, tmp_path, cut):
    frame.run(
        """UPDATE elements SET shape = subtract(shape, make_box(1, 1, 0, 2, 2, 20)) WHERE class = 'IfcSpace';
           UPDATE elements SET color = CASE class WHEN 'IfcColumn' THEN 'red' END"""
    )
    query = f"SELECT name, class, color, {cut} AS shape FROM elements"
    frame.run(f"CREATE TABLE cuts AS SELECT * FROM ({query}) q WHERE kind(shape) <> 'empty'")
    empty = frame.value("SELECT count(*) FROM elements") - frame.value("SELECT count(*) FROM cuts")
    assert f"left out {empty} empty bodies" in frame.pgbody("export", query, "-o", tmp_path / "a.dxf")
    document = ezdxf.readfile(tmp_path / "a.dxf")
    assert not document.audit().has_errors
    lengths = {}
    for path in document.modelspace():
        assert path.dxftype() == "POLYLINE" and path.is_closed and path.dxf.layer in document.layers
        assert path.dxf.color == (1 if path.dxf.layer == "IfcColumn" else ezdxf.const.BYLAYER)
        corners = np.array(list(path.points()))
        lengths[path.dxf.layer] = (
            lengths.get(path.dxf.layer, 0) + np.linalg.norm(corners - np.roll(corners, 1, 0), axis=1).sum()
        )
    assert lengths == pytest.approx(
        dict(frame.rows("SELECT class, sum(line_length(outline(shape))) FROM cuts GROUP BY 1"))
    )
    frame.pgbody("import", tmp_path / "a.dxf", "--table", "copies")
    same = "SELECT count(*) FROM cuts a JOIN copies b USING (name) WHERE a.class = b.layer AND equal(a.shape, b.shape)"
    assert frame.value(same) == frame.value("SELECT count(*) FROM cuts") == frame.value("SELECT count(*) FROM copies")


def test_an_svg_plan_names_its_rooms_and_shows_its_scale(db, tmp_path):
    ell = "POLYGON((0 0,10 0,10 2,2 2,2 10,0 10,0 0))"
    query = f"SELECT '<101>' AS name, 'Hall' AS long_name, 'IfcSpace' AS class, '{ell}'::body"
    db.pgbody("export", query, "-o", tmp_path / "a.svg", "--scale", 200)
    svg = ElementTree.parse(tmp_path / "a.svg").getroot()
    texts = {own.text: (float(own.get("x")), float(own.get("y"))) for own in svg.findall(".//{*}text")}
    for x, y in (texts["<101>"], texts["Hall"]):
        assert shapely.from_wkt(ell).contains(shapely.Point((x - 10) / 5, 10 - (y - 10) / 5))
    assert texts["10 m"][0] - texts["0"][0] == 50


def test_every_body_of_a_row_is_exported(frame, tmp_path):
    query = """SELECT a.*, b.*, clip(a.shape, b.shape) AS common, NULL::body FROM elements a, elements b
               WHERE a.name = 'Drain 2' AND b.name = 'Beam 2-B2-B3'"""
    said = frame.pgbody("export", query, "-o", tmp_path / "a.ifc")
    assert "wrote 3 bodies" in said and "left out 1 body that is NULL" in said
    frame.pgbody("import", tmp_path / "a.ifc", "--table", "copies")
    assert frame.rows("SELECT name, class, storey FROM copies ORDER BY id") == [
        ("Drain 2", "IfcPipeSegment", "Storey 2"),
        ("Beam 2-B2-B3", "IfcBeam", "Storey 2"),
        ("Drain 2 (common)", "IfcBuildingElementProxy", "Storey 2"),
    ]


def test_quantities_as_csv_and_xlsx(db, tmp_path):
    query = """SELECT '=1+1' AS "=name", -1 / 3::float8 AS third, '007' AS code, 1234567890123456789 AS key,
                      true AS yes, NULL::int AS none, 'NaN'::float8 AS nan, make_point(1, 2, 3) AS at;"""
    for name in ("a.csv", "a.xlsx"):
        assert "wrote 1 row" in db.pgbody("export", query, "-o", tmp_path / name)
    with (tmp_path / "a.csv").open() as file:
        header, row = csv.reader(file)
    assert header[:2] == ["'=name", "third"]
    assert row == ["'=1+1", str(-1 / 3), "007", "1234567890123456789", "true", "", "NaN", "POINT Z (1 2 3)"]
    _, cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active.rows
    assert [cell.value for cell in cells[:6]] == ["=1+1", -1 / 3, "007", "1234567890123456789", True, None]
    assert cells[0].data_type == "s"
    db.pgbody("export", "SELECT 1 AS one WHERE false", "-o", tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "one\n"


def test_glb_is_valid_y_up_and_precise_far_from_the_origin(frame, tmp_path):
    odd = "('line', 'LINESTRING(0 0, 1 1)'::body), ('point', 'POINT(1 2 3)'), ('nothing', 'POINT EMPTY')"
    frame.pgbody(
        "export", f"SELECT *, '#ff000080' AS color FROM ({FAR} UNION ALL VALUES {odd}) q", "-o", tmp_path / "a.glb"
    )
    (tmp_path / "b.glb").write_bytes(frame.value("SELECT as_glb('POINT EMPTY')"))
    for path in tmp_path.iterdir():
        issues = json.loads(subprocess.check_output(["node", "-e", VALIDATE, path], cwd=TARGET))
        assert issues["numErrors"] == issues["numWarnings"] == 0, issues
    frame.pgbody("export", FAR, "-o", tmp_path / "a.glb")
    scene = trimesh.load(tmp_path / "a.glb", process=False)
    assert sorted(scene.graph.nodes_geometry) == sorted(name for name, _ in frame.rows(FAR))
    for name, shape in frame.rows(FAR):
        placement, mesh = scene.graph[name]
        x, up, south = (np.array(scene.geometry[mesh].vertices) + placement[:3, 3]).T
        vertices, faces = np.c_[x, -south, up].tolist(), (scene.geometry[mesh].faces + 1).tolist()
        assert frame.value("SELECT equal(make_mesh(%s::float8[], %s::int[]), %s, 2e-6)", vertices, faces, shape)


def test_bad_requests(frame, tmp_path):
    for query, name, message in [
        ("SELECT name FROM elements", "a.obj", "must return a column of type body"),
        ("SELECT shape FROM elements WHERE false", "a.obj", "no bodies"),
        ("SELECT shap FROM elements", "a.obj", 'column "shap" does not exist'),
        ("SELECT shape, 'reddish' AS color FROM elements", "a.glb", '"reddish" in row 1 is no color'),
        ("SELECT shape FROM elements", "a.fbx", "must end in"),
        ("SELECT shape FROM elements", "missing/a.obj", "cannot write"),
    ]:
        assert message in frame.pgbody("export", query, "-o", tmp_path / name, status=2)
    assert list(tmp_path.iterdir()) == []


def test_render_views_shading_edges_and_transparency(db, tmp_path):
    def picture(rows, *options):
        db.pgbody(
            "render",
            f"SELECT * FROM (VALUES {rows}) v (shape, color)",
            "-o",
            tmp_path / "a.png",
            "--size",
            "200x100",
            *options,
        )
        return np.array(Image.open(tmp_path / "a.png")).astype(int)

    west, east = "(make_box(0, 0, 0, 1, 1, 1), 'red')", "(make_box(1, 0, 0, 2, 1, 1), 'blue')"
    for view, channels in (("top", [0, 2]), ("front", [0, 2]), ("back", [2, 0]), ("90,0", [2, 2]), ("left", [0, 0])):
        pixels = picture(f"{west}, {east}", "--view", view)
        assert pixels.shape == (100, 200, 3) and [pixels[40, x].argmax() for x in (75, 125)] == channels, view
    plan = picture(f"{west}, {east}", "--view", "top")
    assert plan[50, 99:102].sum(axis=1).min() < 0.7 * plan[50, 75].sum(), "an edge parts the boxes"
    assert len(np.unique(plan[15:85, 20:90].reshape(-1, 3), axis=0)) == 1, "a diagonal is no edge"
    corner = picture(west)
    assert len({tuple(corner[y, x]) for x, y in ((100, 18), (85, 60), (128, 55))}) == 3, "each face has its shade"
    red, _, blue = picture(f"{west}, {east.replace('blue', '#0000ff80')}", "--view", "right")[50, 100]
    assert 80 < red < 140 and 80 < blue < 140
