import pytest

from conftest import Database
from harness import SAMPLE

SETUP = """
SET search_path = public, ext;
ALTER TABLE elements ADD grid octree GENERATED ALWAYS AS (to_octree(shape, 3)) STORED,
                     ADD box aabb GENERATED ALWAYS AS (bbox(shape)) STORED;
CREATE INDEX ON elements USING hash (shape);
CREATE TABLE odd (shape body, solid body(solid), grid octree, box aabb);
INSERT INTO odd (shape) VALUES (NULL), ('POINT EMPTY'), ('POINT(1e-300 0.1 -1e15)'),
    ('GEOMETRYCOLLECTION(LINESTRING(0 0,1 1,2 0),MULTIPOINT(1 1,2 2),POLYGON((0 0,4 0,4 4,2 1,0 4,0 0)))');
INSERT INTO odd SELECT translate(make_sphere('POINT(0 0)', 1, 100), 5e6, 0.1, 0), collect(shape),
    octree_agg(shape, id::int, 6, make_aabb(-1, -1, -1, 19, 19, 19)), extent(shape) FROM elements;
"""


def snapshot(database):
    database.run("SET search_path = public, ext")
    return [
        database.rows("SELECT e::text, pg_column_size(shape) FROM elements e ORDER BY id"),
        database.rows("SELECT o::text, area(solid) FROM odd o ORDER BY 1"),
        database.rows("SELECT indexdef FROM pg_indexes WHERE tablename = 'elements' ORDER BY 1"),
        database.rows("SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attname = 'solid'"),
    ]


@pytest.fixture(params=["public", "ext"])
def original(bare, request):
    bare.run(f"CREATE SCHEMA ext; CREATE EXTENSION pgbody SCHEMA {request.param}")
    bare.pgbody("import", SAMPLE)
    bare.run(SETUP)
    return bare


@pytest.mark.parametrize("style", ["plain", "custom"])
def test_dump_and_restore(original, tmp_path, style):
    original.tool("pg_dump", "--format", style, "--file", tmp_path / "dump")
    copy = Database(original.server)
    if style == "plain":
        copy.tool("psql", "--no-psqlrc", "--set", "ON_ERROR_STOP=1", "--file", tmp_path / "dump")
    else:
        copy.tool("pg_restore", "--exit-on-error", "--jobs", "2", "--dbname", copy.name, tmp_path / "dump")
    assert snapshot(copy) == snapshot(original)
    copy.assert_index_agrees_with_scan("SELECT id FROM elements WHERE is_closer(shape, 'POINT(6 6 6)', 3) ORDER BY -id")


def test_binary_copy(original):
    before, cursor = snapshot(original), original.connection.cursor()
    for table in ("elements", "odd"):
        with cursor.copy(f"COPY {table} TO STDOUT (FORMAT binary)") as out:
            content = b"".join(out)
        original.run(f"TRUNCATE {table}")
        with cursor.copy(f"COPY {table} FROM STDIN (FORMAT binary)") as back:
            back.write(content)
    assert snapshot(original) == before
