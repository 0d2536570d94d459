import pytest

CUBE = "make_box(0, 0, 0, 1, 1, 1)"


@pytest.mark.parametrize(
    ("expression", "state", "message"),
    [
        ("'POINT(1 2'::body", "22P02", 'expected "," or ")" but found the end of the text at character 10'),
        ("'POINT(1 NaN)'::body", "22023", "coordinate is NaN"),
        ("body_from_wkb('\\x0101')", "22P03", "WKB ends too early at byte 1"),
        ("make_point(0, 'Infinity', 0)", "22023", "coordinate is infinite"),
        ("make_box(0, 0, 0, 1, 1, 'NaN')", "22023", "coordinate is NaN"),
        ("make_aabb(0, 0, 0, 1, 1, 'NaN')", "22023", "coordinate is NaN"),
        ("'BOX3D(1 2,3 4)'::aabb", "22P02", "expected BOX3D"),
        (f"translate({CUBE}, 'NaN', 0, 0)", "22023", "NaN"),
        (f"scale({CUBE}, 1e20)", "54000", "beyond the limit"),
        (f"rotate({CUBE}, 'w', 1)", "22023", 'axis must be x, y or z, but is "w"'),
        (f"transform({CUBE}, '{{{{1,0}},{{0,1}}}}')", "22023", "3 by 3"),
        (f"make_sphere({CUBE}, 1, 8)", "22023", "center must be one point"),
        ("make_sphere('POINT(0 0)', 1, 7)", "22023", "even number"),
        ("make_mesh('{{0,0,0}}', '{{0,1,2}}')", "22023", "numbered from 1 to 1, but vertex 0 is used at triangle 1"),
        ("make_mesh('{{0,0,NULL}}', '{{1,1,1}}')", "22023", "element 3 is NULL"),
        (f"touch({CUBE}, 'POINT(99 0)', -1)", "22023", "tolerance must be finite and not negative, but is -1"),
        (f"above({CUBE}, {CUBE}, tolerance => 'NaN')", "22023", "tolerance must be"),
        (f"contact_area({CUBE}, {CUBE}, -1)", "22023", "tolerance must be"),
        (f"is_closer({CUBE}, {CUBE}, -1)", "22023", "distance must be"),
        ("'abc'::octree", "22P02", "odd number"),
        ("'0102'::octree", "22P02", "shorter than a header"),
        ("read_stl('v 1 2 3')", "22P02", "at line 1"),
        ("NULL::body(cloud)", "22023", "must be solid, surface, line or point"),
    ],
)
def test_bad_input_names_its_cause(db, expression, state, message):
    found_state, found_message = db.error(f"SELECT {expression}")
    assert found_state == state and message in found_message


def test_null_gives_null(db):
    calls = db.column(
        """SELECT format('%s(%s)', proname, (SELECT string_agg('NULL::' || format_type(t, NULL), ', ')
                                             FROM unnest(proargtypes::oid[]) t))
           FROM pg_proc WHERE probin LIKE '%pgbody' AND NOT 'internal'::regtype = ANY (proargtypes::oid[])
                          AND pronargs > 0"""
    )
    assert len(calls) > 90
    for call in calls:
        assert db.column(f"SELECT {call}") in ([None], []), call


def test_empty_bodies(db):
    db.run(f"CREATE TABLE t AS SELECT 'POINT EMPTY'::body e, {CUBE} c")
    assert db.rows(
        """SELECT kind(e), relate(e, c), relate(e, e), bbox(e), e <-> c, centroid(e), shortest_line(c, e), volume(e),
                  is_closer(e, c, 9), is_farther(e, c, 0), e && c, above(c, e, halfspace => true), e::text FROM t"""
    ) == [("empty", "disjoint", "disjoint", *[None] * 4, 0, *[False] * 4, "GEOMETRYCOLLECTION Z EMPTY")]
    assert db.rows("SELECT extent(e), kind(collect(e)) FROM t") == [(None, "empty")]
    assert db.rows("SELECT extent(c), collect(c) FROM t WHERE false") == [(None, None)]


def test_columns_can_ask_for_a_kind(db):
    db.run("CREATE TABLE t (s body(solid), f body(SURFACE), l body(line), p body(point))")
    db.run(f"INSERT INTO t VALUES ({CUBE}, 'TRIANGLE((0 0,1 0,0 1,0 0))', 'LINESTRING(0 0,1 1)', 'POINT EMPTY')")
    assert db.value("SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attname = 'f'") == "body(surface)"
    assert db.error("UPDATE t SET s = f")[1].startswith("a surface does not fit the type body(solid)")
    assert db.error("INSERT INTO t (l) VALUES ('POINT(0 0)')")[0] == "22023"
    with pytest.raises(Exception, match="does not fit"), db.connection.cursor().copy("COPY t (s) FROM STDIN") as copy:
        copy.write("POINT(0 0)\n")


def test_equality_order_and_hash(db):
    db.run("CREATE TABLE t AS SELECT make_box(0, 0, 0, 1, 1, 1 + i % 7) b FROM generate_series(1, 70) i")
    for off in ("enable_sort", "enable_hashagg"):
        db.run(f"RESET ALL; SET {off} = off")
        assert len(db.rows("SELECT b FROM t UNION SELECT b::text::body FROM t")) == 7
    assert db.column("SELECT DISTINCT ON (b) volume(b) FROM t ORDER BY b") == [1, 2, 3, 4, 5, 6, 7]
    for method in ("btree", "hash"):
        db.run(f"CREATE INDEX i ON t USING {method} (b)")
        db.assert_index_agrees_with_scan(f"SELECT count(*) FROM t WHERE b = {CUBE}")
        db.run("DROP INDEX i")
    assert db.rows("SELECT 'POINT(-0 0)'::body = 'POINT(0 0 0)', 'POINT(-2 0)'::body < 'POINT(-1 0)'") == [(True, True)]


def test_large_bodies_stay_right_as_they_change_within_a_statement(db):
    db.run("CREATE TABLE t AS SELECT make_sphere('POINT(0 0)', 1, 64) b")
    db.run(
        """DO $$ BEGIN
             FOR i IN 2..6 LOOP
               UPDATE t SET b = make_sphere('POINT(0 0)', i, 64);
               ASSERT (SELECT xmax(bbox(b)) = i AND abs(diameter(b) - 2 * i) < 1e-9 FROM t);
               IF i = 4 THEN TRUNCATE t; INSERT INTO t VALUES (NULL); END IF;
             END LOOP;
           END $$"""
    )
    assert db.value("SELECT xmax(bbox(b)) FROM t") == 6


def test_compressed_bodies(db):
    db.run("CREATE TABLE t (b body); ALTER TABLE t ALTER b SET STORAGE extended")
    db.run("INSERT INTO t SELECT make_sphere('POINT(0 0)', 1, n) FROM unnest('{4, 12, 200}'::int[]) n")
    assert db.rows("SELECT zmax(bbox(b)), b <-> 'POINT(0 0 3)' FROM t") == [(1, 2)] * 3


def test_names_reach_a_database_that_is_not_utf8(server):
    with server.connect() as connection:
        connection.execute("CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0")
    with server.connect("latin") as connection:
        connection.execute("CREATE EXTENSION pgbody")
        assert connection.execute("SELECT name FROM read_obj(%s)", ["o Tür\nv 0 0 0\np 1".encode()]).fetchall() == [
            ("Tür",)
        ]


def test_boxes_and_octrees_can_be_grouped_and_joined(db):
    db.run(
        """CREATE TABLE t AS SELECT bbox(b) box, to_octree(b, 2) grid
           FROM unnest('{1,-1,2,1,-1}'::int[]) i, make_box(i, 0, 0, 3, 1, 1) b"""
    )
    assert db.column("SELECT xmin(box) FROM t ORDER BY box") == [-1, -1, 1, 1, 2]
    for settings in ["enable_sort = off", "enable_hashagg = off; SET enable_hashjoin = off"]:
        db.run(f"RESET ALL; SET {settings}")
        for column in ("box", "grid"):
            assert db.value(f"SELECT count(*) FROM (SELECT DISTINCT {column} FROM t) q") == 3
            assert db.value(f"SELECT count(*) FROM t a FULL JOIN t b USING ({column})") == 4 + 4 + 1
            assert db.value(f"SELECT count(*) FROM t a JOIN t b ON a.{column} <> b.{column}") == 25 - 9


def test_boxes_and_bytes_become_bodies(db):
    assert db.rows(
        """SELECT b && 'BOX3D(1 1 1,3 3 3)', b && ' box3d(2 2 2,3 3 3)', bbox(b)::body = b, as_wkb(b)::body = b
           FROM make_box(0, 0, 0, 1, 2, 3) b"""
    ) == [(True, False, True, True)]
