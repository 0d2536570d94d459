"""Rules, groups and memory of `pgbody check`."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import RULES, SAMPLE

PIPES = """[[rule]]\nname = "Pipes"\na = "class = 'IfcPipeSegment'"\nb = "class = 'IfcBeam'"\n"""
STATE = "SELECT a_name, status, count(*) FROM elements_findings GROUP BY 1, 2 ORDER BY 1, 2"


@pytest.fixture
def check(bare, tmp_path):
    def run(rules, *words, status=1):
        (tmp_path / "rules.toml").write_text(rules)
        return bare.pgbody("check", tmp_path / "rules.toml", *words, status=status)

    return run


def lift(database, name, height):
    database.run("UPDATE elements SET shape = translate(shape, 0, 0, %s) WHERE name = %s", height, name)


def test_life_of_a_finding(frame, check):
    assert "4 new, in 2 groups" in check(PIPES) and "Pipe “Drain 2” hits 2 beams" in frame.column(
        "SELECT left(group_title, 27) FROM elements_findings"
    )
    ids = frame.rows("SELECT id, group_id, first_seen FROM elements_findings ORDER BY id")
    frame.run("UPDATE elements_findings SET status = 'accepted', comment = 'Sleeve' WHERE a_name = 'Drain 2'")
    check(PIPES)
    assert frame.rows(STATE) == [("Drain 2", "accepted", 2), ("Drain 4", "open", 2)]
    lift(frame, "Drain 4", -1)
    check(PIPES, status=0)
    assert frame.rows(STATE) == [("Drain 2", "accepted", 2), ("Drain 4", "resolved", 2)]
    frame.pgbody("import", SAMPLE)
    check(PIPES)
    assert frame.rows(STATE) == [("Drain 2", "accepted", 2), ("Drain 4", "open", 2)]
    frame.run("DELETE FROM elements WHERE name = 'Drain 4'")
    assert '"Drain 4" has vanished' in check(PIPES, status=0)
    assert frame.rows("SELECT id, group_id, first_seen FROM elements_findings ORDER BY id") == ids
    assert frame.value("SELECT count(*) FROM elements_findings WHERE comment = 'Sleeve'") == 2


def test_accepted_finding_opens_once_small_steps_add_up(frame, check):
    frame.run(
        """INSERT INTO elements (model, name, shape) VALUES ('x', 'a', make_box(0, 0, 90, 9, 9, 99)), ('x',
           'b', make_box(4, 4, 80, 5, 5, 90.05))"""
    )
    rule = """[[rule]]\nname = "R"\na = "name = 'a'"\nb = "name = 'b'"\ntolerance = 0.01"""
    check(rule)
    frame.run("UPDATE elements_findings SET status = 'accepted'")
    lift(frame, "b", 0.007)
    check(rule, status=0)
    lift(frame, "b", 0.007)
    assert "grown from 0.0500 to 0.0640" in check(rule)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ('a = "true"\nb = "true"\ntolerence = 1', "line 9: unknown field `tolerence`"),
        ('a = "true"\nb = "class = \'IfcBaem\'"', "line 8: it selects no elements"),
        ('a = "true"\nb = "true"\nexcept = "b.nmae = 1"', "line 9: column b.nmae"),
        ('a = "true"\nb = "true"\nignore = ["near"]', "line 9: unknown variant `near`"),
        ('a = "true"\nb = "true"\nclearance = -1', "line 9: clearance"),
        ('sql = "SELECT 1 AS id"', "line 7: the query must return"),
        ('sql = "SELECT 9999 AS a"', "line 7: no element has the id 9999"),
        ('a = "true"', "line 6: a rule needs either"),
    ],
)
def test_bad_rule_names_its_line_and_changes_nothing(frame, check, rule, message):
    check(PIPES)
    before = frame.rows("TABLE elements_findings")
    assert message in check(f'{PIPES}[[rule]]\nname = "Bad"\n{rule}', status=2)
    assert frame.rows("TABLE elements_findings") == before


def test_rule_that_did_not_run_resolves_nothing_and_two_runs_do_not_double(frame, check, tmp_path):
    (tmp_path / "pipes.toml").write_text(PIPES)
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda _: frame.pgbody("check", tmp_path / "pipes.toml", status=1), range(3)))
    frame.pgbody("check", status=1)
    of_pipes = STATE.replace("GROUP BY", "WHERE rule = 'Pipes' GROUP BY")
    assert frame.rows(of_pipes) == [("Drain 2", "open", 2), ("Drain 4", "open", 2)]


def test_ignore_and_except(frame, check):
    frame.run(
        """INSERT INTO elements (model, global_id, name, systems, shape)
           SELECT 'x', n || side, n || side, CASE n WHEN 4 THEN '{Cold}'::text[] END, make_box(3 * n, 0, 90,
           3 * n + 1, 1, 91)
           FROM generate_series(1, 6) n, unnest('{a,b}'::text[]) side;
           INSERT INTO elements_links VALUES ('x', '1a', 'connects', '1b'), ('x', '1b', 'connects', '1a'),
           ('x', '2b', 'fills', '2a'),
               ('x', '3a', 'part_of', 'part'), ('x', 'part', 'part_of', 'whole'), ('x', '3b', 'part_of', 'whole')"""
    )
    rule = """[[rule]]\nname = "R"\na = "model = 'x'"\nb = "model = 'x'"\nexcept = "a.name = '5b'"\n"""
    output = check(rule + 'ignore = ["connected", "hosted", "same_assembly", "same_system"]')
    assert "ignored 1 as connected, 1 as hosted, 1 as same_assembly, 1 as same_system, 1 by except" in output
    assert frame.rows("SELECT a_name, b_name FROM elements_findings") == [("6a", "6b")]


def test_standard_rules_and_their_starter(frame, tmp_path):
    frame.run("UPDATE elements SET model = 'it''s \"pipes\"' WHERE class = 'IfcPipeSegment'")
    frame.run(
        """INSERT INTO elements (model, class, name, shape) SELECT model, class, 'Twin', shape FROM elements
           WHERE name IN ('Drain 1', 'Room 347')"""
    )
    frame.pgbody("check", "--init", cwd=tmp_path)
    assert "exists already" in frame.pgbody("check", "--init", cwd=tmp_path, status=2)
    read_only = {"PGOPTIONS": "-c default_transaction_read_only=on"}
    output = frame.pgbody("check", "--no-store", status=1, variables=read_only)
    assert frame.pgbody("check", "rules.toml", "--no-store", cwd=tmp_path, status=1) == output
    assert "Pipe “Drain 1” duplicates pipe “Twin”" in output and "Duplicates in frame: nothing found" in output
    assert frame.value("SELECT to_regclass('elements_findings')") is None


def test_rules_name_any_table_as_elements(bare, check):
    bare.pgbody("import", SAMPLE, "--table", "other")
    rules = f"""{PIPES}except = "a.id IN (SELECT id FROM elements WHERE name = 'Drain 4')"
        [[rule]]\nname = "Query"\nsql = "WITH p AS (TABLE elements) SELECT id AS a FROM p WHERE name = 'Drain 1';"
        [[rule]]\nname = "Sets"\na = "SELECT * FROM elements WHERE name = 'Drain 4'"\nb = "class = 'IfcBeam'"\n"""
    check(rules, "--table", "other")
    assert bare.rows("SELECT rule, count(*) FROM other_findings GROUP BY 1 ORDER BY 1") == [
        ("Pipes", 2),
        ("Query", 1),
        ("Sets", 2),
    ]


def test_warnings_of_missed_subtypes_and_of_millimetres(frame, check):
    assert "warning" not in check(PIPES)
    frame.run("UPDATE elements SET class = 'IfcBeamStandardCase' WHERE name = 'Beam 2-B2-B3'")
    assert "misses 1 IfcBeamStandardCase; 'IfcBeam' = ANY (is_a)" in check(PIPES)
    assert "line 2: the tolerance is 10 metres; for 10 millimetres, write 0.01" in check(
        f"{PIPES}tolerance = 10", status=0
    )


def test_example_rules(frame):
    frame.run(
        """INSERT INTO elements (model, class, is_a, name, shape)
           SELECT 'x', class, ARRAY[class], name, translate(rotate(shape, 'z', 30), 200, 0, 0) FROM (VALUES
               ('IfcDoor', 'Door', make_box(0, 0, 0, 1, 0.05, 2.1)),
               ('IfcFurnishingElement', 'In the way', make_box(0.5, -1, 0, 2, -0.5, 1)),
               ('IfcFurnishingElement', 'Beside', make_box(1.1, 0.1, 0, 2, 1, 1)),
               ('IfcStairFlight', 'Stair', extrude('POLYGON((10 0 0,14 0 0,14 0 2,10 0 0))', 0, 1, 0)),
               ('IfcBeam', 'Low', make_box(11.8, 0, 2.8, 12, 1, 3)),
               ('IfcBeam', 'High', make_box(10.8, 0, 2.8, 11, 1, 3)),
               ('IfcColumn', 'Afloat', make_box(20, 0, 3, 21, 1, 6)),
               ('IfcSlab', 'One', make_box(30, 0, 0, 31, 1, 1)),
               ('IfcSlab', 'Two', make_box(30, 0, 0, 31, 1, 1.001))
           ) v (class, name, shape)"""
    )
    output = frame.pgbody("check", RULES, status=1)
    assert "Services through structure: 4 new" in output
    assert (
        frame.value("SELECT count(DISTINCT a_name) FROM elements_findings WHERE rule = 'Clearance round pipes'")
        == 2 + 5
    )
    assert frame.rows(
        """SELECT rule, a_name, b_name, round(size::numeric, 3)::float8 FROM elements_findings
           WHERE rule !~ 'Services|Clearance' ORDER BY 1"""
    ) == [
        ("Columns that stand on nothing", "Afloat", None, None),
        ("Duplicates", "One", "Two", None),
        ("Free space at doors", "Door", "In the way", 0.3),
        ("Headroom on stairs", "Stair", "Low", pytest.approx(0.2, abs=0.005)),
    ]


def test_reports_keep_names_as_text(frame, check, tmp_path):
    name = '=1+1 <script>"&'
    frame.run("UPDATE elements SET name = %s WHERE name = 'Drain 2'", name)
    check(PIPES)
    frame.run("UPDATE elements_findings SET comment = %s", name)
    frame.run("DELETE FROM elements_findings WHERE a_name = 'Drain 4'")
    check(PIPES, *(word for format in ("csv", "json", "html") for word in ("-o", tmp_path / f"a.{format}")))
    rows = list(csv.DictReader((tmp_path / "a.csv").open()))
    assert [(row["status"], row["a_name"]) for row in rows] == [("new", "Drain 4")] * 2 + [("open", f"'{name}")] * 2
    report = json.loads((tmp_path / "a.json").read_text())
    assert report["matrix"] == [{"models": ["frame", "frame"], "count": 4}]
    assert report["rules"][0]["groups"][1]["findings"][0]["comment"] == name
    page = (tmp_path / "a.html").read_text()
    assert page.count("<script") == 1 and "&lt;script&gt;" in page and page.count("<img") == 2 and " mm" in page


def test_ducts_of_the_clinic_are_grouped_by_run(bare, data):
    bare.pgbody("import", *(data / "corpus" / "large" / f"clinic-{trade}.ifczip" for trade in ("hvac", "structural")))
    bare.pgbody("check", "--tolerance", 0.002, status=1)
    sizes = bare.column("SELECT count(*) FROM elements_findings WHERE rule ~ 'against' GROUP BY group_id")
    assert sum(sizes) > 700 and len(sizes) < sum(sizes) / 5 and max(sizes) < sum(sizes) / 10


@pytest.mark.parametrize("keeps_ids", [True, False])
def test_findings_are_followed_where_no_global_id_survived(bare, data, check, keeps_ids):
    rule = """[[rule]]\nname = "R"\na = "model = 'floor-V1'"\nb = "model <> 'floor-V1'"\ntolerance = 0.002"""
    corpus = data / "corpus"
    bare.pgbody(
        "import",
        corpus / "exported" / "BERNTS-Staalconstructie.ifczip",
        corpus / "revisions" / "earlier" / "floor-V1.ifczip",
    )
    assert "20 new" in check(rule)
    bare.run(
        """CREATE TABLE earlier AS SELECT f.id, b_global_id, shape FROM elements_findings f JOIN elements e
           ON e.id = a_id"""
    )
    if not keeps_ids:
        bare.run("DELETE FROM elements WHERE model = 'floor-V1'")
    bare.pgbody("import", corpus / "revisions" / "later" / "floor-V1.ifczip")
    check(rule)
    [(followed, is_right)] = bare.rows(
        """SELECT count(*), bool_and(f.b_global_id = o.b_global_id
           AND is_closer(centroid(e.shape), centroid(o.shape), 0.15)
                    AND abs(volume(e.shape) / volume(o.shape) - 1) < 0.01)
           FROM earlier o JOIN elements_findings f USING (id) JOIN elements e ON e.id = a_id WHERE status = 'open'"""
    )
    assert followed >= 16 and is_right
