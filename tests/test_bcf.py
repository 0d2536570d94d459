"""Findings out as BCF, and verdicts back."""

import math
import re
import zipfile

import ifcopenshell
import numpy
import pytest
import xmlschema
from ifctester import ids, reporter

from coordination import loaded
from harness import SAMPLE
from sketch import Sketch

PIPES = """[[rule]]\nname = "Pipes & <beams>"\na = "class = 'IfcPipeSegment'"\nb = "class = 'IfcBeam'"\n"""
ON_THE_MAP = """#90001=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);
                #90002=IFCMAPCONVERSION({},#90001,500000.,5000000.,100.,0.6,0.8,$);"""


def export(database, folder, *words, status=1):
    (folder / "rules.toml").write_text(PIPES)
    database.pgbody("check", "rules.toml", "-o", "a.bcf", *words, cwd=folder, status=status)
    return folder / "a.bcf"


def edited(path, change):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_name("edited.bcf"), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if name.endswith("markup.bcf") else old.read(name))
    return path.with_name("edited.bcf")


def vector(point):
    return numpy.array([point.x, point.y, point.z])


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_archive_is_valid_and_its_cameras_see_the_clashes(bare, data, tmp_path, version):
    text = SAMPLE.read_text()
    context = re.search(r"(#\d+)=IFCGEOMETRICREPRESENTATIONCONTEXT", text)[1]
    (tmp_path / "mapped.ifc").write_text(text.replace("DATA;", "DATA;" + ON_THE_MAP.format(context)))
    bare.pgbody("import", tmp_path / "mapped.ifc", "--map-coordinates")
    bare.pgbody("import", SAMPLE, "--table", "plain")
    export(bare, tmp_path)
    bare.run("UPDATE elements_findings SET comment = E'<b> & \\x01'")
    path = export(bare, tmp_path, "--bcf-version", version)
    schemas = {"version": "version", "bcf": "markup", "bcfv": "visinfo", "xml": "extensions"}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if schema := schemas.get(name.rsplit(".")[-1]):
                xmlschema.validate(
                    archive.read(name).decode(), data / "corpus" / "bcf" / f"xsd-{version}" / f"{schema}.xsd"
                )
    topics = loaded(path).topics
    assert set(topics) == set(bare.column("SELECT group_id::text FROM elements_findings WHERE xmin(bbox(point)) > 4e5"))
    for guid, topic in topics.items():
        [viewpoint] = topic.viewpoints.values()
        view = viewpoint.visualization_info
        camera = view.perspective_camera
        assert viewpoint.snapshot.startswith(b"\x89PNG")
        for a, b, *point in bare.rows(
            """SELECT a.global_id, b.global_id, xmin(p), ymin(p), zmin(p) FROM elements_findings f
               JOIN plain a ON a.global_id = a_global_id JOIN plain b ON b.global_id = b_global_id,
               bbox(centroid(clip(a.shape, b.shape))) p WHERE group_id = %s""",
            guid,
        ):
            sight = point - vector(camera.camera_view_point)
            assert sight @ vector(camera.camera_direction) > numpy.linalg.norm(sight) * math.cos(
                math.radians(camera.field_of_view / 2)
            )
            assert [
                (point - vector(plane.location)) @ vector(plane.direction) < 0
                for plane in view.clipping_planes.clipping_plane
            ] == [True] * 6
            assert {a, b} <= {component.ifc_guid for component in view.components.selection.component}
    assert "status of 0 findings, and took 0 new comments" in bare.pgbody("review", path)


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_verdicts_come_back_once(frame, tmp_path, version):
    def close_drain_2(markup):
        content = "<Author>site</Author><Comment>Sleeve &amp; seal</Comment>"
        comment = f'<Comment Guid="00000000-0000-0000-0000-000000000001">{content}</Comment>'
        commented = (
            markup.replace("<Comments>", f"<Comments>{comment}")
            if version == "3.0"
            else markup.replace("</Topic>", f"</Topic>{comment}")
        )
        return commented.replace('TopicStatus="Open"', 'TopicStatus="Closed"') if "Drain 2" in markup else markup

    reply = edited(export(frame, tmp_path, "--bcf-version", version), close_drain_2)
    state = "SELECT DISTINCT a_name, status, comment FROM elements_findings ORDER BY 1"
    for _ in range(2):
        frame.pgbody("review", reply)
        assert frame.rows(state) == [("Drain 2", "accepted", "site: Sleeve & seal"), ("Drain 4", "new", None)]
    # What has grown since is not accepted by the old verdict.
    frame.run("UPDATE elements_findings SET accepted_size = 0 WHERE status = 'accepted'")
    export(frame, tmp_path)
    frame.pgbody("review", reply)
    assert frame.column("SELECT DISTINCT status FROM elements_findings") == ["open"]


def test_topics_of_ifctester_become_findings(frame, tmp_path):
    specification = ids.Specification(name="Pipes have a rating")
    specification.applicability.append(ids.Entity(name="IFCPIPESEGMENT"))
    specification.requirements.append(ids.Property(propertySet="Pset_Fire", baseName="Rating"))
    specifications, model = ids.Ids(), ifcopenshell.open(SAMPLE)
    specifications.specifications.append(specification)
    specifications.validate(model)
    # Each run gives its topics other GUIDs.
    for _ in range(2):
        report = reporter.Bcf(specifications)
        report.report()
        report.to_file(str(tmp_path / "fire.bcf"))
        frame.pgbody("review", tmp_path / "fire.bcf")
    export(frame, tmp_path)
    found = frame.column("SELECT a_global_id FROM elements_findings WHERE rule = 'Topics of fire' AND status = 'new'")
    assert sorted(found) == sorted(pipe.GlobalId for pipe in model.by_type("IfcPipeSegment")) != []
    said = frame.pgbody("report", "-o", tmp_path / "all.html")
    assert "Topics of fire" in said and "Pipes & <beams>" in said


def test_a_complete_file_resolves_what_it_lacks_and_a_whole_can_have_a_topic(bare, tmp_path):
    def results(*classes):
        specifications = ids.Ids()
        for name in classes:
            specification = ids.Specification(name=f"{name} has a rating")
            specification.applicability.append(ids.Entity(name=name))
            specification.requirements.append(ids.Property(propertySet="Pset_Fire", baseName="Rating"))
            specifications.specifications.append(specification)
        specifications.validate(model)
        report = reporter.Bcf(specifications)
        report.report()
        report.to_file(str(tmp_path / "fire.bcf"))
        return tmp_path / "fire.bcf"

    house = Sketch("House")
    house.block("IfcWall", "Wall", (0, 0, 0), (5, 0.2, 3))
    house.block("IfcStairFlight", "Flight", (10, 0, 0), (12, 1, 1), whole=house.whole("IfcStair", "Stair"))
    (tmp_path / "house.ifc").write_text(house.text())
    model, statuses = ifcopenshell.open(tmp_path / "house.ifc"), "SELECT a_name, status FROM elements_findings"
    bare.pgbody("import", tmp_path / "house.ifc")
    bare.pgbody("review", results("IFCWALL", "IFCSTAIR"))
    assert "left 1 finding whose" in bare.pgbody("review", results("IFCSTAIR"))
    assert dict(bare.rows(statuses)) == {"Wall": "new", "Stair": "new"}
    bare.pgbody("review", "--complete", results("IFCSTAIR"))
    assert dict(bare.rows(statuses)) == {"Wall": "resolved", "Stair": "new"}
    bare.pgbody("report", "-o", tmp_path / "all.html", "-o", tmp_path / "all.bcf")


def test_nothing_hides_the_clashes_of_the_clinic_from_their_cameras(bare, data, tmp_path):
    trades = ("hvac", "structural", "architectural")
    bare.pgbody("import", *(data / "corpus" / "large" / f"clinic-{trade}.ifczip" for trade in trades))
    rule = """[[rule]]\nname = "R"\na = "model ~ 'hvac'"\nb = "model ~ 'structural'"\ntolerance = 0.002"""
    (tmp_path / "rules.toml").write_text(rule)
    bare.pgbody("check", "rules.toml", "-o", "a.bcf", cwd=tmp_path, status=1)
    topics, hidden = loaded(tmp_path / "a.bcf").topics, []
    for guid, topic in topics.items():
        view = next(iter(topic.viewpoints.values())).visualization_info
        exceptions = view.components.visibility.exceptions
        passed = [
            own.ifc_guid for own in view.components.selection.component + (exceptions.component if exceptions else [])
        ]
        hidden += bare.column(
            """SELECT e.name FROM elements_findings, bbox(point) p,
               format('LINESTRING(%%s %%s %%s,%%s)', xmin(p), ymin(p), zmin(p), %s::text) sight
               JOIN elements e ON is_closer(shape, sight::body, 1e-6)
               WHERE group_id = %s AND class <> 'IfcSpace' AND global_id <> ALL (%s)""",
            *(" ".join(map(str, vector(view.perspective_camera.camera_view_point))), guid, passed),
        )
    assert len(topics) > 100 and hidden == []


def test_only_the_worst_topics_get_pictures(frame, tmp_path):
    frame.pgbody("check", "--pictures", 1, "-o", tmp_path / "a.bcf", status=1)
    views = {
        own.topic.title[:14]: next(iter(own.viewpoints.values())) for own in loaded(tmp_path / "a.bcf").topics.values()
    }
    assert {title: bool(view.snapshot) for title, view in views.items()} == {
        "Pipe “Drain 2”": True,
        "Pipe “Drain 4”": False,
    }
    assert all(view.visualization_info.perspective_camera for view in views.values())


def test_archives_of_other_programs(frame, data):
    for path in (data / "corpus" / "bcf").glob("*.bcf*"):
        with zipfile.ZipFile(path) as archive:
            assert frame.pgbody("review", path).count("not ours") == sum(
                name.endswith("markup.bcf") for name in archive.namelist()
            )
    assert "no BCF archive" in frame.pgbody("review", SAMPLE, status=2)
