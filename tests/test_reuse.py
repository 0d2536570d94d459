"""Imports and checks that build on the last one give what whole ones give."""

import json
import os
import pty
import random
import shutil
import subprocess

import pytest

from conftest import Database, wait_for
from harness import HOUSE, PROGRAM, SAMPLE

RULES = """
[[rule]]
name = "Pipes"
a = "class = 'IfcPipeSegment'"
b = "class IN ('IfcBeam', 'IfcSlab', 'IfcPipeSegment')"
{test}
[[rule]]
name = "Marked"
a = "id IN (TABLE marked)"
b = "true"
ignore = ["same_trade"]
[[rule]]
name = "Free"
sql = "SELECT a.id AS a, b.id AS b FROM elements a JOIN elements b ON a.id % 9 = 0 AND touch(a.shape, b.shape)"
"""
TESTS = ["tolerance = 0.001", "tolerance = 0.05", "clearance = 0.3", "rooms = true"]
COLUMNS = "model, class, is_a, name, properties, shape"
CHANGES = [
    "UPDATE elements SET shape = translate(shape, 0.1, 0.07, -0.05) WHERE {some}",
    "UPDATE elements SET shape = translate(shape, 0.002, 0, 0) WHERE {some}",
    "UPDATE elements SET shape = NULL WHERE {some}",
    "UPDATE elements SET name = name || '!', storey = 'Attic', problem = 'bent' WHERE {some}",
    "UPDATE elements SET class = 'IfcPipeSegment', is_a = '{{IfcPipeSegment,IfcDistributionElement}}' WHERE {some}",
    "UPDATE elements SET class = 'IfcSpace', is_a = '{{IfcSpace}}' WHERE {some}",
    "UPDATE elements SET systems = ARRAY['Supply ' || id % 2] WHERE {some}",
    """UPDATE elements SET properties = '{{"Own": {{"LoadBearing": false}}}}' WHERE {some}""",
    "UPDATE elements SET model = 'extra' WHERE {some}",
    "UPDATE elements SET id = id + 100000 * {week} WHERE {some}",
    "DELETE FROM elements WHERE {some}",
    f"INSERT INTO elements ({COLUMNS}) SELECT {COLUMNS} FROM elements WHERE {{some}}",
    "INSERT INTO marked SELECT id FROM elements WHERE {some}",
    "DELETE FROM elements_links WHERE hashtext(global_id) % 3 = 0",
    "UPDATE elements_findings SET status = 'accepted' WHERE status <> 'resolved' AND a_id % 3 = {week} % 3",
    "ALTER TABLE elements DROP problem, ADD problem text DEFAULT 'week {week}'",
    "ALTER TABLE elements ALTER shape TYPE body USING translate(shape, 0, 0, 0.01 * (id % 3))",
    "VACUUM elements",
    "VACUUM FULL elements",
]
TIMES = ("first_seen", "last_seen", "opened_at", "checked_at", "number")


def report_of(database, folder, *words):
    said = database.pgbody("check", *words, "-o", "a.json", cwd=folder, status=(0, 1))
    timeless = json.loads(
        (folder / "a.json").read_text(), object_hook=lambda own: {key: own[key] for key in own if key not in TIMES}
    )
    return timeless, [line for line in said.splitlines() if line.startswith(("  between", "pgbody: "))]


@pytest.mark.parametrize("seed", range(2))
def test_random_weeks(bare, tmp_path, seed):
    chance = random.Random(seed)
    bare.pgbody("import", SAMPLE, HOUSE)
    bare.run("CREATE TABLE marked AS SELECT id FROM elements WHERE id % 4 = 0")
    test = TESTS[0]
    for week, change in enumerate(chance.sample(CHANGES + ["import", "import", "rules", "rules"], 23), 1):
        if change == "import":
            bare.pgbody("import", SAMPLE, HOUSE)
        elif change == "rules":
            test = chance.choice(TESTS)
        elif "findings" not in change or week > 1:
            bare.run(change.format(some=f"id % 23 = {chance.randrange(23)}", week=week))
        (tmp_path / "rules.toml").write_text(RULES.format(test=test))
        for rules in (["rules.toml"], []):
            whole = report_of(bare, tmp_path, *rules, "--whole", "--no-store")
            assert report_of(bare, tmp_path, *rules) == whole, change
        groups = [group for rule in whole[0]["rules"] if " against " in rule["name"] for group in rule["groups"]]
        findings = [own for group in groups for own in group["findings"] if own["status"] != "resolved"]
        found = sorted(tuple(sorted([own["a"]["id"], own["b"]["id"]])) for own in findings)
        joined = """SELECT a.id, b.id FROM elements a JOIN elements b ON a.id < b.id AND clashes(a.shape, b.shape)
                    WHERE a.model <> b.model AND 'IfcSpace' NOT IN (a.class, b.class) ORDER BY 1, 2"""
        assert found == bare.rows(joined), change


def measures_pairs(database, *words, program=PROGRAM):
    """Whether a check needs the function that measures a pair."""
    database.run("ALTER FUNCTION clash_detail RENAME TO hidden")
    said = database.command(program, "check", "--no-store", *words, status=(1, 2))
    database.run("ALTER FUNCTION hidden RENAME TO clash_detail")
    return "clash_detail" in said


def test_only_the_same_program_and_library_reuse_a_check(frame, tmp_path):
    assert measures_pairs(frame)
    frame.pgbody("check", status=1)
    assert not measures_pairs(frame)
    assert measures_pairs(frame, "--whole") and measures_pairs(frame, "--tolerance", 0.002)
    other = shutil.copy(PROGRAM, tmp_path)
    assert not measures_pairs(frame, program=other)
    with open(other, "ab") as file:
        file.write(b"\0")
    assert measures_pairs(frame, program=other)
    frame.run("CREATE OR REPLACE FUNCTION _body_build() RETURNS text LANGUAGE sql AS $$SELECT 'another'$$")
    assert measures_pairs(frame)


def test_a_memory_that_was_edited_or_restored_is_not_trusted(frame, server, tmp_path):
    frame.pgbody("check", status=1)
    frame.tool("pg_dump", "-f", tmp_path / "dump.sql")
    copy = Database(server)
    copy.tool("psql", "-v", "ON_ERROR_STOP=1", "-f", tmp_path / "dump.sql")
    frame.run("UPDATE elements_last_check SET content = content")
    assert measures_pairs(copy) and measures_pairs(frame)


def test_a_view_is_checked_whole(frame):
    frame.run("CREATE VIEW some_elements AS SELECT * FROM elements")
    assert "4 new" in frame.pgbody("check", "--table", "some_elements", status=1)
    assert measures_pairs(frame, "--table", "some_elements")


def test_duplicates_are_those_that_the_plain_join_finds(frame):
    frame.run(
        """INSERT INTO elements (model, class, shape)
           SELECT model, class, translate(shape, 0.0007 * (id % 17), -0.0009 * (id % 11), 0) FROM elements"""
    )
    frame.pgbody("check", status=1)
    joined = "SELECT a.id, b.id FROM elements a JOIN elements b ON a.id < b.id AND equal(a.shape, b.shape, 0.01)"
    found = frame.rows("SELECT a_id, b_id FROM elements_findings WHERE rule = 'Duplicates in frame' ORDER BY 1, 2")
    assert len(found) > 100 and found == frame.rows(joined + " WHERE a.class <> 'IfcSpace' ORDER BY 1, 2")


@pytest.mark.parametrize("beams", [(-1, 1000), range(-20, 0)], ids=["few", "many"])
def test_each_pair_of_two_trades_is_found_however_rare_one_is(frame, beams):
    """Sixty pipes lie in a row, each in the next, and every beam crosses all of them."""
    frame.run(
        """TRUNCATE elements;
           INSERT INTO elements (id, model, class, is_a, systems, shape)
           SELECT n, 'plant', 'IfcPipeSegment', '{IfcPipeSegment,NULL,IfcDistributionElement}', '{NULL,Heating}',
                  make_box(n, 0, 0, n + 1.5, 100, 0.2)
           FROM generate_series(1, 60) n"""
    )
    for place, number in enumerate(beams):
        beam = "VALUES (%s, 'plant', 'IfcBeam', '{IfcBeam}', make_box(0, %s, 0, 70, %s, 1))"
        frame.run("INSERT INTO elements (id, model, class, is_a, shape) " + beam, number, place + 1, place + 1.3)
    frame.pgbody("check", status=1)
    found = frame.rows("SELECT least(a_id, b_id), greatest(a_id, b_id) FROM elements_findings")
    assert sorted(found) == sorted(tuple(sorted([pipe, beam])) for pipe in range(1, 61) for beam in beams)
    systems = "SELECT DISTINCT jsonb_path_query_first(seen::jsonb, '$.*.systems[*]') FROM elements_findings"
    assert frame.column(systems) == ["Heating"]


def compares_rows(database, *words):
    """Whether an import needs the function that it compares shapes with."""
    database.run("ALTER FUNCTION as_wkb(body) RENAME TO hidden")
    said = database.pgbody("import", *words, status=None)
    database.run("ALTER FUNCTION hidden RENAME TO as_wkb")
    return "as_wkb" in said


def test_the_same_file_is_not_read_again(bare, tmp_path):
    path = tmp_path / "frame.ifc"
    path.write_text(SAMPLE.read_text())
    bare.pgbody("import", HOUSE, path)
    assert not compares_rows(bare, path, HOUSE)
    assert bare.pgbody("import", path, HOUSE, "-v") == bare.pgbody("import", path, HOUSE, "-v", "--whole")
    assert compares_rows(bare, path, "--whole") and compares_rows(bare, path, "--unit", "mm")
    before = path.stat()
    path.write_text(SAMPLE.read_text().replace("Drain 1", "Drain X"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "1 changed only in data, 215 unchanged" in bare.pgbody("import", path)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE elements SET tag = 'x' WHERE id = 3",
        "UPDATE elements SET shape = translate(shape, 0, 0, 1e-3) WHERE id = 3",
        "UPDATE elements SET model = 'other' WHERE id = 3",
        "DELETE FROM elements WHERE id = 3",
        "INSERT INTO elements (model, name) VALUES ('house', 'stray')",
        "ALTER TABLE elements DROP tag, DROP color, ADD tag text DEFAULT 'x', ADD color text",
        "ALTER TABLE elements ALTER name TYPE text USING upper(name)",
        "UPDATE elements_objects SET name = 'x'",
        "DROP TABLE elements_objects",
        "DELETE FROM elements_links WHERE kind = 'in'",
        "INSERT INTO elements_links VALUES ('house', 'a', 'connects', 'b')",
        "TRUNCATE elements_links",
        "DELETE FROM elements_models",
    ],
)
def test_a_repeated_import_mends_the_rows(bare, damage):
    def content():
        row = "to_jsonb(t) - '{id,imported_at,notes}'::text[]"
        tables = ("elements", "elements_objects", "elements_links", "elements_models")
        return [bare.column(f"SELECT {row} FROM {table} t WHERE model = 'house' ORDER BY 1") for table in tables]

    bare.pgbody("import", HOUSE)
    original = content()
    bare.run(damage)
    assert "DROP TABLE" in damage or content() != original
    bare.pgbody("import", HOUSE)
    assert content() == original and not compares_rows(bare, HOUSE)


def test_a_shape_that_is_edited_during_an_import_is_mended(frame):
    original = frame.value("SELECT shape::text FROM elements WHERE id = 3")
    frame.run("UPDATE elements SET name = 'edited' WHERE id = 3")
    with frame.server.connect(frame.name) as editor, editor.transaction():
        editor.execute("UPDATE elements SET shape = translate(shape, 50, 0, 0) WHERE id = 3")
        process = subprocess.Popen([PROGRAM, "import", SAMPLE], env=frame.server.environment(frame.name))
        wait_for(lambda: frame.value("SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'"))
    assert process.wait() == 0 and frame.value("SELECT shape::text FROM elements WHERE id = 3") == original


def test_what_a_trigger_has_stored_is_not_vouched_for(frame):
    trigger = "CREATE OR REPLACE FUNCTION own() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN {} RETURN NEW; END$$"
    frame.run(trigger.format("NEW.name := 'wrong';"))
    frame.run("TRUNCATE elements; CREATE TRIGGER own BEFORE INSERT ON elements FOR EACH ROW EXECUTE FUNCTION own()")
    frame.pgbody("import", SAMPLE)
    frame.run(trigger.format(""))
    assert "216 changed only in data" in frame.pgbody("import", SAMPLE)


def test_a_role_imports_rows_that_it_may_not_see(frame):
    frame.run(
        """CREATE ROLE half_blind LOGIN; GRANT ALL ON ALL TABLES IN SCHEMA public TO half_blind;
           ALTER TABLE elements ENABLE ROW LEVEL SECURITY; CREATE POLICY adds ON elements FOR INSERT WITH CHECK (true);
           CREATE POLICY sees ON elements FOR SELECT USING (class <> 'IfcSpace')"""
    )
    assert "216 elements" in frame.pgbody("import", SAMPLE, "--model", "other", variables={"PGUSER": "half_blind"})


def test_own_columns_and_their_labels(frame):
    frame.run(
        """CREATE TYPE level AS ENUM ('old'); ALTER TABLE elements ALTER storey TYPE level USING 'old',
           ADD is_service bool, ADD volume text, ADD box text, ADD kind text"""
    )
    assert "hits 2 beams, old" in frame.pgbody("check", status=1)
    frame.run("ALTER TYPE level RENAME VALUE 'old' TO 'renamed'")
    assert "hits 2 beams, renamed" in frame.pgbody("check", status=1)


def test_long_work_shows_on_a_terminal_alone(frame, tmp_path):
    words = ["export", "SELECT 1 FROM pg_sleep(1.8)", "-o", tmp_path / "a.csv"]
    assert "working" not in frame.pgbody(*words)
    screen, terminal = pty.openpty()
    environment = frame.server.environment(frame.name) | {"TERM": "xterm"}
    subprocess.run([PROGRAM, *words], env=environment, stderr=terminal, stdout=subprocess.DEVNULL, check=True)
    os.set_blocking(screen, False)
    assert b"working" in os.read(screen, 10_000)
