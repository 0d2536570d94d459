"""Estimates, rights and errors around the planner support function."""

import itertools

import psycopg
import pytest

SIDES = ["above", "below", "north_of", "south_of", "east_of", "west_of"]


@pytest.fixture
def grid(db):
    """Boxes a hair apart, so that && finds none of their neighbours."""
    db.run(
        """CREATE TABLE t AS SELECT row_number() OVER () AS id, make_box(x, y, z, x + 0.99999, y + 0.99999,
           z + 0.99999) AS shape
           FROM generate_series(0, 7) x, generate_series(0, 7) y, generate_series(0, 3) z;
           CREATE INDEX ON t USING gist (shape); ANALYZE t"""
    )
    return db


def estimate(db, query):
    return db.value(f"EXPLAIN (FORMAT JSON) {query}")[0]["Plan"]["Plan Rows"]


def test_search_box_serves_every_test_under_row_level_security(grid):
    grid.run(
        f"""CREATE ROLE {grid.name}; GRANT SELECT ON t TO {grid.name}; ALTER TABLE t ENABLE ROW LEVEL SECURITY;
            CREATE POLICY most ON t USING (id > 3); SET ROLE {grid.name}"""
    )
    tests = [("touch(a.shape, b.shape)", "b.shape"), ("is_closer(a.shape, b.shape, 1.5)", "b.shape, 1.5")]
    for side, strict, halfspace in itertools.product(SIDES, ["true", "false"], ["true", "false"]):
        tests.append((f"{side}(a.shape, b.shape, {strict}, {halfspace})", f"b.shape, 0.0001, '{side}', {halfspace}"))
    for test, box in tests:
        plain = f"SELECT a.id, b.id FROM t a, t b WHERE b.id % 37 = 0 AND {test}"
        helped = f"{plain} AND a.shape &&~ search_box({box})"
        assert "Index Cond" not in grid.plan(plain)
        assert sorted(grid.rows(helped)) == sorted(grid.rows(plain)) != []
        grid.assert_index_agrees_with_scan(helped + " ORDER BY 1, 2")
    assert grid.value("SELECT 'POINT(9 9 9)'::body &&~ search_box('POINT(0 0 0)', -1, 'nowhere')")


def test_role_that_may_execute_only_the_test(grid):
    grid.run(
        f"""CREATE ROLE {grid.name}; GRANT SELECT ON t TO {grid.name}; REVOKE EXECUTE
            ON ALL FUNCTIONS IN SCHEMA public FROM PUBLIC;
            GRANT EXECUTE ON FUNCTION is_closer TO {grid.name}; SET ROLE {grid.name}"""
    )
    assert grid.value("SELECT count(*) FROM t a, t b WHERE a.id = 1 AND is_closer(a.shape, b.shape, 0.5)") == 8


def test_distance_from_a_column_and_nulls(grid):
    grid.run("CREATE TABLE rules AS SELECT 2::float8 AS reach FROM generate_series(1, 2); ANALYZE rules")
    literal = estimate(grid, "SELECT FROM t a, t b WHERE is_closer(a.shape, b.shape, 2)")
    assert estimate(grid, "SELECT FROM rules, t a, t b WHERE is_closer(a.shape, b.shape, reach)") == pytest.approx(
        2 * literal, rel=0.1
    )
    grid.run("INSERT INTO t SELECT FROM generate_series(1, 2560); ANALYZE t")
    assert estimate(grid, "SELECT FROM t a, t b WHERE is_closer(a.shape, b.shape, 2)") == pytest.approx(
        literal, rel=0.1
    )


def test_buildings_on_separate_sites(grid):
    grid.run(
        """CREATE TABLE sites AS SELECT translate(shape, 1000 * n, 700 * n, 50 * n) AS shape
           FROM t, generate_series(1, 30) n;
           CREATE INDEX ON sites USING gist (shape); ANALYZE sites"""
    )
    pairs = "FROM sites a, sites b WHERE is_closer(a.shape, b.shape, 0.5)"
    assert 0.2 < estimate(grid, f"SELECT {pairs}") / grid.value(f"SELECT count(*) {pairs}") < 5


@pytest.mark.parametrize("test", ["within(shape, f())", "shape && f()"])
def test_error_of_a_users_function_stays_as_it_is(server, test):
    name = f"latin_{len(test)}"
    with server.connect() as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING LATIN1 LOCALE 'C'")
    with server.connect(name) as connection:
        connection.execute(
            """CREATE EXTENSION pgbody; CREATE TABLE t (shape body);
               CREATE FUNCTION f() RETURNS body STABLE LANGUAGE plpgsql
               AS $$ BEGIN RAISE 'Tür fehlt' USING ERRCODE = 'XY123'; END $$"""
        )
        with pytest.raises(psycopg.Error) as caught:
            connection.execute(f"EXPLAIN SELECT FROM t WHERE {test}")
        assert (caught.value.sqlstate, caught.value.diag.message_primary) == ("XY123", "Tür fehlt")
        assert "function f()" in caught.value.diag.context


def test_large_body_is_fetched_once(db):
    db.run(
        """CREATE TABLE big AS SELECT make_sphere('POINT(0 0 0)', 10, 450) AS shape;
           CREATE TABLE small AS SELECT make_cylinder(make_point(n / 100.0, 0, 0), make_point(n / 100.0, 0, 1),
           0.1, 64) AS shape
           FROM generate_series(1, 200) n"""
    )

    def blocks(columns):
        query = f"SELECT {columns} FROM big b, small s WHERE is_closer(s.shape, b.shape, 1)"
        plan = db.value(f"EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) {query}")[0]["Plan"]
        return plan["Shared Hit Blocks"] + plan["Shared Read Blocks"]

    assert blocks("volume(s.shape)") < 2 * blocks("1")


def test_literal_beside_a_box_and_hash_index(grid):
    assert grid.column("SELECT id FROM t WHERE bbox(shape) && 'POINT(0.5 0.5 0.5)'") == [1]
    grid.run("INSERT INTO t VALUES (0, make_sphere('POINT(0 0 0)', 1)); CREATE INDEX ON t USING hash (shape)")
    grid.assert_index_agrees_with_scan("SELECT id FROM t WHERE shape = make_sphere('POINT(0 0 0)', 1)")


def test_clash_detail_is_what_the_single_functions_give(frame):
    assert frame.rows(
        """SELECT count(DISTINCT relation) > 3, bool_and(d IS NOT DISTINCT
           FROM ROW(relate(a.shape, b.shape), penetration_depth(a.shape, b.shape),
                  distance(a.shape, b.shape), overlap_volume(a.shape, b.shape), clash_point(a.shape, b.shape)))
           FROM elements a JOIN elements b ON is_closer(a.shape, b.shape, 0.1), clash_detail(a.shape, b.shape) d"""
    ) == [(True, True)]
