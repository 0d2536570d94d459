import gzip
import hashlib
import math
import os
import re
import subprocess
import sys
import threading
import zipfile

import pytest

from conftest import Database, free_port
from harness import HOUSE, ROOT, SAMPLE, private_server

CONTENT = "SELECT model, global_id, name, shape::text FROM elements ORDER BY 1, 2"


def test_sample_is_what_its_script_makes():
    for program, sample in [("make_frame.py", SAMPLE), ("make_house.py", HOUSE)]:
        assert subprocess.check_output([sys.executable, ROOT / "demo" / program], text=True) == sample.read_text()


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
    assert frame.value("SELECT count(*) FROM pg_indexes WHERE indexdef LIKE '%gist%' AND tablename = 'elements'") == 1


def test_server_that_reads_only_wkb_gets_the_same_rows(frame):
    expected = frame.rows(CONTENT)
    frame.run(
        """DROP TABLE elements;
           CREATE OR REPLACE FUNCTION body_from_wkb(wkb bytea) RETURNS body
               LANGUAGE sql AS $$SELECT encode(wkb, 'hex')::body$$"""
    )
    frame.pgbody("import", SAMPLE)
    assert frame.rows(CONTENT) == expected


def add_models(database, rows_by_model):
    for model, rows in rows_by_model.items():
        database.run(
            """INSERT INTO elements (model, shape)
               SELECT %s, make_box(n, 0, 0, n + 1, 1, 1) FROM generate_series(1, %s) n""",
            model,
            rows,
        )


def indexed_models(database):
    tests = database.column("SELECT pg_get_expr(indpred, indrelid) FROM pg_index WHERE indpred IS NOT NULL")
    return sorted(database.value(f"SELECT DISTINCT model FROM elements WHERE {test}") for test in tests)


def test_large_models_get_an_index_each_and_only_once(frame):
    awkward = 'it\'s \\ {a,b} %s "ä"'
    add_models(frame, {awkward: 3000, "ducts": 2000, "small": 900})
    for _ in range(2):
        frame.pgbody("import", SAMPLE)
        assert indexed_models(frame) == ["ducts", awkward]
    join = """SELECT count(*) FROM elements a JOIN elements b ON clashes(a.shape, b.shape)
              WHERE a.model = 'small' AND b.model = 'ducts'"""
    assert "Index Scan using model_" in frame.plan(join) and frame.value(join) == 900
    frame.run("DELETE FROM elements WHERE model = 'ducts'")
    add_models(frame, {"pipes": 2000})
    frame.pgbody("import", SAMPLE)
    assert indexed_models(frame) == [awkward, "pipes"]


def test_import_waits_for_no_writer_to_index_a_model(frame):
    add_models(frame, {"ducts": 2000, "pipes": 2000})
    with frame.server.connect(frame.name) as writer, writer.transaction():
        writer.execute("INSERT INTO elements (model) VALUES ('notes')")
        frame.pgbody("import", SAMPLE, timeout=60)
    assert indexed_models(frame) == []
    frame.pgbody("import", SAMPLE)
    assert indexed_models(frame) == ["ducts", "pipes"]


def test_owner_who_may_not_make_indexes_still_imports(frame):
    add_models(frame, {"ducts": 2000, "pipes": 2000})
    role = f"owner_{frame.name}"
    frame.run(
        f"CREATE ROLE {role} LOGIN; ALTER TABLE elements OWNER TO {role}; REVOKE CREATE ON SCHEMA public FROM PUBLIC"
    )
    assert "loaded 216" in frame.pgbody("import", SAMPLE, variables={"PGUSER": role})
    assert frame.value("SELECT count(*) FROM pg_indexes WHERE indexdef LIKE '%gist%' AND tablename = 'elements'") == 1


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
    frame.run("ALTER TABLE elements ADD CHECK (name <> 'Drain 4') NOT VALID")
    frame.run("DELETE FROM elements WHERE name = 'Drain 4'")
    before = frame.rows(CONTENT)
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
        ("frame.ifczip", zipped(tmp_path / "scratch", a=text, b=text[:5000]), "b.ifc: the IFC file is truncated"),
        ("frame.ifc.gz", gzip.compress(text)[:-20], "truncated or damaged"),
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
        assert "Services through structure: 4 new" in output and "pgbody serve" in output
        (tmp_path / "my part.obj").write_text("v 0 0 0\np 1\n")
        assert "loaded 1 element" in subprocess.check_output(
            [*demo, "my part.obj"], env=environment, cwd=tmp_path, text=True
        )
        subprocess.run([*demo, "--stop"], env=environment, check=True, capture_output=True)
        assert not (server.data / "postmaster.pid").exists()


def test_archives(bare, tmp_path):
    text = SAMPLE.read_bytes()
    zipped(tmp_path / "all.zip", **{"north": text, "plans/south": text, "__MACOSX/._north": b"\0"})
    (tmp_path / "packed.ifc.gz").write_bytes(gzip.compress(text))
    bare.pgbody("import", *tmp_path.iterdir())
    assert bare.rows(
        "SELECT model, file, count(*) FROM elements JOIN elements_models USING (model) GROUP BY 1, 2 ORDER BY 1"
    ) == [
        ("north", "all.zip/north.ifc", 216),
        ("packed", "packed.ifc.gz", 216),
        ("south", "all.zip/plans/south.ifc", 216),
    ]


OLD_COLUMNS = """(id bigint GENERATED ALWAYS AS IDENTITY, model text, global_id text, class text, is_a text[],
                name text,
                  storey text, layer text, properties jsonb, shape body)"""


def test_table_of_ten_columns_is_not_altered_and_the_advice_works(db):
    db.run(f"CREATE TABLE elements {OLD_COLUMNS}; CREATE INDEX ON elements USING gist (shape) WHERE class = 'IfcSpace'")
    advice = db.pgbody("import", SAMPLE).splitlines()[-1]
    assert len(db.run("TABLE elements").description) == 10
    assert (
        db.value("SELECT count(*) FROM pg_indexes WHERE indexdef ~ 'elements USING gist' AND indexdef !~ 'WHERE'") == 1
    )
    db.run(advice)
    assert "ALTER" not in db.pgbody("import", SAMPLE)
    assert db.rows("SELECT count(materials), max(id) FROM elements") == [(216, 216)]


def test_role_that_may_only_delete_and_insert(db):
    role = f"{db.name}_loader"
    db.run(f"""CREATE TABLE elements {OLD_COLUMNS} PARTITION BY LIST (model);
               CREATE TABLE rest PARTITION OF elements DEFAULT;
               CREATE ROLE {role} LOGIN; GRANT SELECT, INSERT, DELETE ON elements TO {role};
               REVOKE TEMP ON DATABASE {db.name} FROM PUBLIC; REVOKE CREATE ON SCHEMA public FROM PUBLIC""")
    assert "elements_links was not written" in db.pgbody("import", SAMPLE, variables={"PGUSER": role})
    before = db.rows("SELECT name, shape FROM elements ORDER BY 1, 2")
    db.run("UPDATE elements SET name = 'other' WHERE name = 'Drain 1'")
    db.pgbody("import", SAMPLE, variables={"PGUSER": role})
    assert db.rows("SELECT name, shape FROM elements ORDER BY 1, 2") == before and len(before) == 216


def test_users_own_type_called_body(bare):
    bare.run("CREATE SCHEMA ext; CREATE EXTENSION pgbody SCHEMA ext; CREATE TABLE body (part text)")
    bare.pgbody("import", SAMPLE)
    assert "4 clashes" in bare.pgbody("clash", "--a", "name LIKE 'Drain%'", "--b", "class = 'IfcBeam'", status=1)


def test_lack_of_rights_is_not_blamed_on_the_installation(bare):
    bare.run(f"CREATE ROLE {bare.name}_guest LOGIN")
    output = bare.pgbody("import", SAMPLE, variables={"PGUSER": f"{bare.name}_guest"}, status=2)
    assert "permission denied" in output and "make install" not in output


def test_body_that_the_server_refuses_costs_no_other(bare, tmp_path):
    """Six thousand wedges through one line are beyond the limit on uniting parts."""
    sides = [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)]
    lines = []
    for number in range(6001):
        x, y = math.cos(number), math.sin(number)
        lines += ["o Cube"] if number == 0 else ["o Star"] if number == 1 else []
        lines += [f"v {-x} {-y} {number / 1e4}", f"v {x} {y} 0", f"v {-y / 9} {x / 9} 1", f"v {y / 9} {-x / 9} 1.1"]
        lines += ["f " + " ".join(str(corner - 4) for corner in side) for side in sides]
    (tmp_path / "star.obj").write_text("\n".join(lines))
    assert 'refuses:\n    "Star": the parts' in bare.pgbody("import", tmp_path / "star.obj")
    assert bare.column("SELECT name FROM elements") == ["Cube"]


@pytest.mark.parametrize("is_pipe", [False, True], ids=["file", "pipe"])
def test_a_file_of_many_stretches_is_read_whole(bare, tmp_path, is_pipe):
    head, *records = SAMPLE.read_bytes().split(b"\n#")
    comment = b"/*" + b"." * (70_000_000 // len(records)) + b"*/\n#"
    content, path = comment.join([head, *records]), tmp_path / "padded.ifc"
    if is_pipe:
        os.mkfifo(path)
        threading.Thread(target=path.write_bytes, args=[content], daemon=True).start()
    else:
        path.write_bytes(content)
    assert "loaded 216 elements" in bare.pgbody("import", path)
    assert bare.value("SELECT sha256 FROM elements_models") == hashlib.sha256(content).hexdigest()
