import os
import re
import subprocess
import sys
import zipfile

import pytest

from conftest import Database, free_port
from harness import ROOT, SAMPLE, private_server

CONTENT = "SELECT model, global_id, name, shape::text FROM elements ORDER BY 1, 2"


def test_sample_is_what_its_script_makes():
    assert subprocess.check_output([sys.executable, ROOT / "demo" / "make_frame.py"], text=True) == SAMPLE.read_text()


def test_sample_building(bare):
    summary = bare.pgbody("import", SAMPLE)
    assert "frame: loaded 216 elements" in summary and "1 IfcBuilding, 5 IfcBuildingStorey" in summary
    assert bare.rows(
        """SELECT class, is_a[1:2], is_a[array_length(is_a, 1)], storey, properties, round(volume(shape)::numeric,
            6)::float8
           FROM elements WHERE name = 'Radiator 347-1'"""
    ) == [
        (
            "IfcSpaceHeater",
            ["IfcSpaceHeater", "IfcFlowTerminal"],
            "IfcRoot",
            "Storey 3",
            {"Pset_SpaceHeaterTypeCommon": {"OutputCapacity": 1500}},
            1.2 * 0.1 * 0.6,
        )
    ]
    assert bare.value("SELECT storey FROM elements WHERE name = 'Room 347'") == "Storey 3"
    pipes_on_beams = """SELECT p.name, count(*) FROM elements p JOIN elements b ON {}
                        WHERE p.class = 'IfcPipeSegment' AND b.class = 'IfcBeam' GROUP BY 1 ORDER BY 1"""
    assert bare.rows(pipes_on_beams.format("clashes(p.shape, b.shape)")) == [("Drain 2", 2), ("Drain 4", 2)]
    assert len(bare.rows(pipes_on_beams.format("is_closer(p.shape, b.shape, 0.05)"))) == 2 + 5


def test_model_of_the_same_name_is_replaced(frame):
    frame.pgbody("import", SAMPLE, "--model", "it's; other")
    assert "in place of 216" in frame.pgbody("import", SAMPLE, SAMPLE)
    assert frame.rows("SELECT model, count(*) FROM elements GROUP BY 1 ORDER BY 1") == [
        ("frame", 216),
        ("it's; other", 216),
    ]
    assert frame.value("SELECT count(*) FROM pg_indexes WHERE indexdef LIKE '%gist%'") == 1


def test_own_table_and_extension_schema(bare):
    bare.run(
        """CREATE SCHEMA ext; CREATE EXTENSION pgbody SCHEMA ext; CREATE SCHEMA bim; CREATE TABLE wrong (id int);
           CREATE TABLE bim."My parts" (id bigint PRIMARY KEY, model text, global_id text, class text, is_a text[],
               name text, storey text, layer text, properties jsonb, shape ext.body(solid))"""
    )
    for model in "ab":
        bare.pgbody("import", SAMPLE, "--table", 'bim."My parts"', "--model", model)
    assert bare.value('SELECT count(DISTINCT id) FROM bim."My parts"') == 432
    assert "has no column id of type bigint" in bare.pgbody("import", SAMPLE, "--table", "wrong", status=2)
    assert "not a valid identifier" in bare.pgbody("import", SAMPLE, "--table", "x; DROP TABLE wrong", status=2)


def test_refused_row_is_named_and_nothing_changes(frame):
    before = frame.rows(CONTENT)
    frame.run("ALTER TABLE elements ADD CHECK (name <> 'Drain 4') NOT VALID")
    assert '"Drain 4": new row' in frame.pgbody("import", SAMPLE, status=2)
    assert frame.rows(CONTENT) == before


def zipped(path, **files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(f"{name}.ifc", content)
    return path.read_bytes()


def test_bad_files_leave_the_table_as_it_was(frame, tmp_path):
    text, before = SAMPLE.read_bytes(), frame.rows(CONTENT)
    archive = zipped(tmp_path / "scratch", a=text)
    size_at = archive.rindex(b"PK\1\2") + 24
    for name, content, message in [
        ("frame.ifc", text[: len(text) // 2], "truncated"),
        ("frame.ifc", b"", "empty"),
        ("frame.ifc", b"%PDF-1.7", "no IFC file"),
        ("frame.ifc", b"<?xml version='1.0'?>", "ifcXML"),
        ("frame.ifc", text.replace(b"'IFC4'", b"'AUTOMOTIVE_DESIGN'"), "AUTOMOTIVE_DESIGN"),
        ("frame.ifc", text.replace(b"'Drain 1',$,$,", b"'Drain 1',$,($,"), "malformed at line"),
        ("frame.ifczip", archive[:500], "truncated or damaged"),
        ("frame.ifczip", zipped(tmp_path / "scratch", a=text, b=text), "holds 2"),
        ("frame.ifczip", archive[:size_at] + b"\0\0\0\xf0" + archive[size_at + 4 :], "over the limit"),
        ("frame.ifczip", archive[:size_at] + b"\x09\0\0\0" + archive[size_at + 4 :], "damaged"),
        ("frame.rvt", text, "unknown kind of file"),
    ]:
        (tmp_path / name).write_bytes(content)
        output = frame.pgbody("import", SAMPLE, tmp_path / name, "--model", "frame", status=2)
        assert message in output and name in output, output
    assert frame.rows(CONTENT) == before


def test_element_whose_body_cannot_be_built_is_named(bare, tmp_path):
    path = tmp_path / "a.ifc"
    path.write_text(SAMPLE.read_text().replace("IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.08)", "IFCPROFILEDEF(.AREA.,$)"))
    summary = bare.pgbody("import", path)
    assert "loaded 211" in summary and "skipped 5 whose body could not be built" in summary and '"Drain 3"' in summary


def test_text_reads_the_same_however_it_was_saved(bare, tmp_path):
    text = SAMPLE.read_text().replace("Drain 1", "Tür")
    zipped(tmp_path / "zipped.ifcZIP", a=text)
    variants = {
        "plain": text.encode(),
        "marked": text.replace("\n", "\r\n").encode("utf-8-sig"),
        "wide": text.encode("utf-16"),
        "latin": text.encode("cp1252"),
        "escaped": text.replace("ü", "\\X2\\00FC\\X0\\").encode(),
    }
    for name, content in variants.items():
        (tmp_path / f"{name}.IFC").write_bytes(content)
    bare.pgbody("import", *tmp_path.iterdir())
    assert bare.column("SELECT count(*) FROM elements GROUP BY name, shape") == [6] * 216
    assert bare.value("SELECT count(*) FROM elements WHERE name = 'Tür'") == 6


def test_building_far_from_its_origin_keeps_its_contacts(frame, tmp_path):
    def moved(match):
        x, y, z = map(float, match[1].split(","))
        return f"IFCCARTESIANPOINT(({x + 4321.1},{y + 987.7},{z}))"

    (tmp_path / "far.ifc").write_text(re.sub(r"IFCCARTESIANPOINT\(\((.*?)\)\)", moved, SAMPLE.read_text()))
    frame.pgbody("import", tmp_path / "far.ifc")
    relations = """SELECT a.name, b.name, relate(a.shape, b.shape) FROM elements a JOIN elements b
                   ON is_closer(a.shape, b.shape, 0.1) AND a.model = %s AND b.model = a.model ORDER BY 1, 2"""
    assert frame.rows(relations, "far") == frame.rows(relations, "frame")


def test_units_of_mesh_files(bare, tmp_path):
    (tmp_path / "part.obj").write_text("o Bolt\nv 0 0 0\nv 500 0 0\nv 0 500 0\nf 1 2 3\n")
    summary = bare.pgbody("import", tmp_path / "part.obj")
    assert "states no unit" in summary and "1 is not closed" in summary and '"Bolt"' in summary
    bare.pgbody("import", tmp_path / "part.obj", "--unit", "mm", "--model", "metres")
    assert bare.column("SELECT xmax(bbox(shape)) FROM elements ORDER BY id") == [500, 0.5]


def test_connects_as_psql_does(tmp_path):
    with private_server() as server:
        database, port = Database(server), free_port()
        database.run(f"CREATE ROLE importer LOGIN PASSWORD 'secret'; ALTER DATABASE {database.name} OWNER TO importer")
        key, certificate = server.data / "server.key", server.data / "server.crt"
        request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1"]
        subprocess.run([*request, "-keyout", key, "-out", certificate], check=True, capture_output=True)
        subprocess.run(["chown", "--reference", server.data, key, certificate], check=True)
        (server.data / "pg_hba.conf").write_text("local all all trust\nhostssl all all 127.0.0.1/32 md5\n")
        if "ssl" not in database.value("SELECT setting FROM pg_config WHERE name = 'CONFIGURE'"):
            pytest.skip("this server was built without TLS")
        server.restart_with(listen_addresses="127.0.0.1", port=port, ssl="on")
        passwords = tmp_path / "passwords"
        passwords.write_text("*:*:*:importer:secret\n")
        passwords.chmod(0o600)
        url = f"postgresql://importer@127.0.0.1:{port}/{database.name}?sslmode=verify-full&sslrootcert={certificate}"
        assert "password" in database.pgbody("import", SAMPLE, "-d", url, status=2)
        assert "loaded 216" in database.pgbody("import", SAMPLE, "-d", url, variables={"PGPASSFILE": str(passwords)})


def test_demo(tmp_path):
    with private_server(start=False) as server:
        demo = [ROOT / "scripts" / "demo"]
        environment = server.environment("postgres") | {"PGBODY_DEMO_DIR": str(server.folder)}
        environment |= {name: os.environ[name] for name in ["PG_CONFIG"] if name in os.environ}
        output = subprocess.check_output(demo, env=environment, text=True)
        assert re.search(r"Room 347 +\| +3\n", output) and re.search(r"Slab 2 +\| +24 ", output)
        assert re.search(r"Drain 2 +\| overlap \| 0.150", output) and "make demo-stop" in output
        (tmp_path / "my part.obj").write_text("v 0 0 0\np 1\n")
        assert "loaded 1 element" in subprocess.check_output(
            [*demo, "my part.obj"], env=environment, cwd=tmp_path, text=True
        )
        subprocess.run([*demo, "--stop"], env=environment, check=True, capture_output=True)
        assert not (server.data / "postmaster.pid").exists()
