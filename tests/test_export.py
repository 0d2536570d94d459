import json
import subprocess

import ezdxf
import numpy as np
import pytest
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
