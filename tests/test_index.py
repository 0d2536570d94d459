import itertools

import pytest

from conftest import Database

ROWS = 40_000
# Mostly boxes on a half-metre lattice, so that contact is common; some turned, flat, huge, empty or NULL.
FILL = f"""
SELECT setseed(0.25);
INSERT INTO things SELECT i, CASE
    WHEN i % 997 = 0 THEN NULL
    WHEN i % 991 = 0 THEN 'POINT EMPTY'
    WHEN i % 1999 = 0 THEN make_sphere(make_point(x, y, z), 9, 40)
    WHEN i % 11 = 0 THEN make_point(x, y, z)
    WHEN i % 7 = 0 THEN translate(rotate(make_box(0, 0, 0, w, 0.5, h), 'z', i), x, y, z)
    ELSE make_box(x, y, z, x + w, y + 1, z + h) END
FROM (SELECT i, 5e6 + round(random() * 120) / 2 x, round(random() * 120) / 2 y, round(random() * 30) / 2 z,
             ceil(random() * 6) / 2 w, floor(random() * 4) / 2 h FROM generate_series(1, {ROWS}) i) r
"""
INDEX = "CREATE INDEX things_index ON things USING gist (shape)"
PROBES = "(SELECT id, shape FROM things WHERE id IN (1, 7, 11, 991, 997, 1999, 3000) OFFSET 0)"
TOPOLOGICAL = ["intersects", "touch", "overlap", "contains", "within", "equal", "covers", "clashes"]
DIRECTIONS = ["above", "below", "north_of", "south_of", "east_of", "west_of"]


@pytest.fixture(scope="module", params=["grown", "built"])
def things(server, request):
    database = Database(server)
    database.run("CREATE EXTENSION pgbody; CREATE TABLE things (id int PRIMARY KEY, shape body)")
    for step in (INDEX, FILL) if request.param == "grown" else (FILL, INDEX):
        database.run(step)
    database.run("ANALYZE things")
    yield database
    database.connection.close()


def both_ways(test):
    for first, second in (("t", "p"), ("p", "t")):
        condition = test.format(f"{first}.shape", f"{second}.shape")
        yield f"SELECT p.id, t.id FROM {PROBES} p JOIN things t ON {condition} ORDER BY 1, 2"


def test_index_has_three_levels(things):
    # A page holds at most 8192 / 60 keys.
    assert things.value("SELECT pg_relation_size('things_index') / 8192") > 8192 / 60 + 1


@pytest.mark.parametrize(
    "test",
    ["{} && {}", "{} && bbox({})", "is_closer({}, {}, 1.5)", "touch({}, {}, 0)", "touch({}, {}, 0.6)"]
    + [name + "({}, {})" for name in TOPOLOGICAL],
)
def test_index_agrees_with_scan(things, test):
    queries = list(both_ways(test))[: 1 if "bbox" in test else 2]
    for query in queries:
        assert "things_index" in things.plan(query)
        assert things.rows(query)
    things.assert_index_agrees_with_scan(*queries)


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_directions_agree_with_scan(things, direction):
    for strict, halfspace in itertools.product(["true", "false"], repeat=2):
        for query in both_ways(f"{direction}({{}}, {{}}, halfspace => {halfspace}, strict => {strict})"):
            summed = f"SELECT count(*), sum(t) FROM ({query.replace(', 1999', '')}) q (p, t)"
            things.run("SET enable_seqscan = off")
            assert "&&~" in things.plan(summed)
            things.assert_index_agrees_with_scan(summed)


@pytest.mark.parametrize("target", ["make_point(5000030, 30, 40)", "make_sphere('POINT(5000010 10 5)', 1, 8)"])
def test_nearest_come_in_exact_order(things, target):
    query = f"SELECT shape <-> {target} FROM things ORDER BY 1 LIMIT "
    assert "things_index" in things.plan(query + "10")
    things.assert_index_agrees_with_scan(query + "200", query + "ALL")


def test_estimates_are_within_a_factor_of_five(things):
    for query in (
        "SELECT FROM things WHERE is_closer(shape, 'POINT(5000030 30 7)', 4)",
        "SELECT FROM things WHERE shape && make_aabb(5e6, 0, 0, 5000030, 30, 30)",
        "SELECT FROM things a JOIN things b ON intersects(a.shape, b.shape) WHERE a.id < 400",
    ):
        plan = things.value(f"EXPLAIN (ANALYZE, FORMAT JSON) {query}")[0]["Plan"]
        assert 0.2 < plan["Plan Rows"] / plan["Actual Rows"] < 5, query


def test_parallel_plan_gives_the_same_pairs(things):
    query = (
        "SELECT count(*), sum(a.id + b.id) FROM things a JOIN things b ON touch(a.shape, b.shape) WHERE a.id % 20 = 0"
    )
    things.run("SET parallel_setup_cost = 0")
    assert "Gather" in things.plan(query)
    parallel = things.rows(query)
    things.run("SET max_parallel_workers_per_gather = 0")
    assert things.rows(query) == parallel
    things.run("RESET ALL")


def test_negative_tolerance_is_an_error_through_the_index_too(things):
    assert things.error("SELECT FROM things WHERE touch(shape, 'POINT(0 0)', -1)")[0] == "22023"


def test_index_is_used_under_any_search_path_and_through_a_domain(bare):
    bare.run(
        """CREATE SCHEMA "my ext"; CREATE EXTENSION pgbody SCHEMA "my ext"; CREATE DOMAIN shape AS "my ext".body;
           CREATE TABLE t AS SELECT "my ext".make_point(i, 0, 0)::shape s FROM generate_series(1, 2000) i;
           CREATE INDEX ON t USING gist (s); ANALYZE t; SET search_path = ''"""
    )
    for test, count in (("is_closer(s, 'POINT(5 0)', 2)", 3), ("west_of(s, 'POINT(5 0)')", 4)):
        query = f'SELECT count(*) FROM public.t WHERE "my ext".{test}'
        assert bare.value(query) == count
        bare.assert_index_agrees_with_scan(query)


def test_identical_and_empty_rows_split(db):
    db.run("CREATE TABLE t (s body); CREATE INDEX ON t USING gist (s)")
    db.run("INSERT INTO t SELECT s FROM unnest('{POINT EMPTY,POINT(1 1)}'::body[]) s, generate_series(1, 2000)")
    db.assert_index_agrees_with_scan("SELECT count(*) FROM t WHERE equal(s, 'POINT(1 1)')")


def test_infinite_distance_is_no_limit(frame):
    query = "SELECT count(*) FROM elements WHERE is_closer(shape, 'POINT(1e15 0)', 'infinity')"
    frame.assert_index_agrees_with_scan(query)
    assert frame.value(query) == 216
    assert frame.value("SELECT bool_or(is_farther(shape, 'POINT(1e15 0)', 'infinity')) FROM elements") is False


def test_box_test_uses_the_index_under_row_level_security(frame):
    frame.run(
        """CREATE ROLE tenant; GRANT SELECT ON elements TO tenant; ALTER TABLE elements ENABLE ROW LEVEL SECURITY;
           CREATE POLICY own ON elements USING (storey = 'Storey 1'); SET ROLE tenant"""
    )
    box = "'BOX3D(0 0 0,6 6 9)'"
    query = f"SELECT id FROM elements WHERE shape && {box} AND clashes(shape, {box}) ORDER BY 1"
    frame.assert_index_agrees_with_scan(query)
