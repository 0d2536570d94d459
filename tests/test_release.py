"""What a release has promised: its SQL, and the bytes that it stored."""

import gzip
import json
import tomllib

import pytest

from conftest import Database, allow_raw_casts
from harness import ROOT, RULES, SAMPLE

RELEASES = sorted(
    path.stem.removeprefix("pgbody--") for path in (ROOT / "sql").glob("pgbody--*.sql") if path.stem.count("--") == 1
)
SOURCE = "".join(path.read_text() for path in sorted((ROOT / "sql" / "source").glob("*.sql")))
MEMBERS = "SELECT objid FROM pg_depend, pg_extension e WHERE refobjid = e.oid AND extname = 'pgbody' AND deptype = 'e'"
CATALOG = [
    f"SELECT pg_get_functiondef(oid), obj_description(oid) FROM pg_proc WHERE prokind = 'f' AND oid IN ({MEMBERS})",
    f"SELECT pg_describe_object(classid, objid, 0), obj_description(objid) FROM pg_depend WHERE objid IN ({MEMBERS})",
    (
        "SELECT a::text FROM (SELECT aggfnoid, aggtransfn, aggfinalfn, aggcombinefn FROM "
        f"pg_aggregate) a WHERE aggfnoid::oid IN ({MEMBERS})"
    ),
    f"""SELECT t::text FROM (SELECT typname, typlen, typalign, typstorage, typcategory, typispreferred, typinput,
        typoutput,
            typreceive, typsend, typmodin, typmodout, typanalyze FROM pg_type WHERE oid IN ({MEMBERS})) t""",
    f"""SELECT o::text FROM (SELECT oid::regoperator, oprcode, oprrest, oprjoin, oprcom::regoperator,
        oprnegate::regoperator,
            oprcanhash, oprcanmerge FROM pg_operator WHERE oid IN ({MEMBERS})) o""",
    f"SELECT pg_describe_object(tableoid, oid, 0) FROM pg_amop WHERE amopfamily IN ({MEMBERS})",
    f"SELECT pg_describe_object(tableoid, oid, 0) FROM pg_amproc WHERE amprocfamily IN ({MEMBERS})",
    "SELECT attname, atttypid::regtype::text FROM pg_attribute WHERE attrelid = 'octree_cell'::regclass",
]


def catalog(server, version, script=None):
    if script:
        path = server.extension_folder() / f"pgbody--{version}.sql"
        path.write_text(script)
        path.chmod(0o644)
    database = Database(server)
    database.run(f"CREATE EXTENSION pgbody VERSION '{version}'" + ("" if script else "; ALTER EXTENSION pgbody UPDATE"))
    with database.connection:
        return {row for query in CATALOG for row in database.rows(query)}


@pytest.mark.parametrize("release", RELEASES)
def test_each_release_upgrades_to_the_source(server, release):
    assert catalog(server, release) == catalog(server, "source", SOURCE), "sql/source changed: add an upgrade script"


def test_the_library_serves_the_first_release_before_its_update(bare, tmp_path):
    bare.run("CREATE EXTENSION pgbody VERSION '0.1.0'")
    bare.pgbody("import", SAMPLE)
    assert bare.value("SELECT count(*) FROM elements a JOIN elements b ON within(a.shape, b.shape)") > 30
    assert bare.error("SELECT footprint(shape) FROM elements")[0] == "42883"
    clash = ["clash", "--a", "class = 'IfcPipeSegment'", "--b", "class = 'IfcBeam'"]
    before = bare.pgbody(*clash, status=1)
    assert "Trades in frame: 4 new" in bare.pgbody("check", status=1)
    assert "ALTER EXTENSION pgbody UPDATE" in bare.pgbody("check", RULES, "-o", "a.bcf", cwd=tmp_path, status=2)
    bare.run("ALTER EXTENSION pgbody UPDATE")
    assert bare.pgbody(*clash, status=1) == before
    assert bare.value("SELECT area(footprint(shape)) FROM elements WHERE name = 'Slab 0'") == 19 * 13


def test_versions_agree():
    version = tomllib.loads((ROOT / "Cargo.toml").read_text())["workspace"]["package"]["version"]
    meta = json.loads((ROOT / "META.json").read_text())
    provided = meta["provides"]["pgbody"]
    released = RELEASES[-1]
    assert meta["version"] == provided["version"] == released
    assert provided["file"] == f"sql/pgbody--{released}.sql" and (ROOT / provided["docfile"]).exists()
    assert f"default_version = '{version}'" in (ROOT / "pgbody.control").read_text()
    assert f"\n## {released}" in (ROOT / "CHANGELOG.md").read_text()


def test_drift_would_be_seen(server):
    assert catalog(server, RELEASES[-1]) != catalog(
        server, "drifted", SOURCE.replace("DEFAULT 0.0001", "DEFAULT 0.001", 1)
    )


def stored(database, name, type_name):
    allow_raw_casts(database)
    content = gzip.decompress((ROOT / "tests" / "fixtures" / f"{name}.bin.gz").read_bytes())
    database.run(f"CREATE TABLE fixture AS SELECT %s::bytea::{type_name} x", content)


def test_format_1_solid_of_two_overlapping_boxes(db):
    stored(db, "format1-solid", "body")
    made = "(SELECT collect(b) FROM unnest(ARRAY[make_box(0, 0, 0, 2, 2, 2), make_box(1, 1, 1, 4, 3, 3)]) b)"
    assert db.rows(
        f"""SELECT x = {made}, relate(x, make_box(1.5, 1.2, 1.2, 3, 1.8, 1.8)), is_closed(x), round(volume(x)),
            round(area(x)),
                   x <-> 'POINT(7 7 3)', bbox(x)::text FROM fixture"""
    ) == [(True, "contains", True, 19, 50, 5, "BOX3D(0 0 0,4 3 3)")]


def test_format_1_sheet_line_and_point(db):
    stored(db, "format1-mixed", "body")
    text = "GEOMETRYCOLLECTION Z (TIN Z (((0 0 0,4 0 0,0 3 0,0 0 0))),LINESTRING Z (5 0 0,5 0 2),POINT Z (9 9 9))"
    assert db.rows("SELECT x::text, area(x), relate('POINT(2 0 0)', x), relate('POINT(5 0 1)', x) FROM fixture") == [
        (text, 6, "touch", "within")
    ]


def test_format_1_wide_indices(db):
    # A line of 33,000 steps back and forth between two points: too many for 16-bit numbers.
    stored(db, "format1-wide", "body")
    assert db.rows("SELECT summary(x), x <-> 'POINT(0.5 3 4)' FROM fixture") == [
        ("line, 33000 segments, from (0 0 0) to (1 0 0)", 5)
    ]


def test_format_1_labelled_octree(db):
    stored(db, "format1-octree", "octree")
    assert db.rows(
        """SELECT label, state, sum(8 ^ (3 - level)) FROM fixture, cells(x::text::octree) WHERE state <> 'outside'
           GROUP BY 1, 2 ORDER BY 1, 2"""
    ) == [(-5, "boundary", 8), (7, "boundary", 56), (7, "inside", 8)]


def test_format_1_hash_never_changes(db):
    def mix(state, word):
        product = (state ^ word ^ 0x243F6A8885A308D3) * 0x9E3779B97F4A7C15
        return product >> 64 ^ product % 2**64

    state = 0
    # One member of one point, its three corners, and the closing zero.
    for word in [1, 1, *[0xBFF0 << 48, 0xC000 << 48, 1 << 63] * 3, 0]:
        state = mix(state, word)
    assert db.value("SELECT body_hash_extended('POINT(1 2 0)', 0)") % 2**64 == state
