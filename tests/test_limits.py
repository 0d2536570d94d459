"""Past a limit comes a refusal, in a backend whose memory is capped. Damage is an error too."""

import random
import subprocess
from pathlib import Path

import psycopg
import pytest

from conftest import Database, allow_raw_casts
from harness import ROOT, private_server

NESTED_BLOCKS = " ".join(f"0 BLOCK 2 B{n} 0 INSERT 2 B{n + 1} 70 100 71 100 0 ENDBLK" for n in range(9))
SPLINE = "0 POLYLINE 70 16 71 3 72 3 75 6 " + "0 VERTEX 30 1 0 VERTEX 10 1 0 VERTEX 20 1 " * 3


def dxf(blocks, entities, tolerance=0):
    tags = f"0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC"
    return f"read_dxf(convert_to(regexp_replace('{tags}', ' +', E'\\n', 'g'), 'UTF8'), {tolerance})"


def capped_at(megabytes):
    with private_server(start=False) as server:
        start = [ROOT / "scripts" / "server", "start", server.folder]
        subprocess.run(["prlimit", f"--data={megabytes << 20}", *start], check=True)
        database = Database(server)
        database.run("CREATE EXTENSION pgbody; SET statement_timeout = '30s'")
        limits = Path(f"/proc/{database.value('SELECT pg_backend_pid()')}/limits").read_text()
        assert str(megabytes << 20) in limits
        yield database


@pytest.fixture(scope="module")
def capped():
    yield from capped_at(600)


@pytest.fixture(scope="module")
def starved():
    yield from capped_at(60)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("make_sphere('POINT(0 0)', 1, 100000)", "at most 3000000 facets"),
        ("make_cylinder('POINT(0 0)', 'POINT(0 1)', 1, 2000000000)", "at most 3000000 facets"),
        ("collect(make_sphere('POINT(0 0)', 1, 200)) FROM generate_series(1, 100000)", "at most 3000000 facets"),
        ("('LINESTRING(' || repeat('0 0,', 9000000))::body", "at most 3000000 points"),
        ("repeat('GEOMETRYCOLLECTION(', 1000000)::body", "nest at most 32"),
        (dxf(NESTED_BLOCKS, "0 INSERT 2 B0"), "with its blocks expanded"),
        (dxf("0 BLOCK 2 B 0 CIRCLE 40 1 39 1 0 ENDBLK", "0 INSERT 2 B 70 1000 71 1000"), "with its blocks expanded"),
        (dxf("", "0 CIRCLE 40 1 39 1", 1e-14), "at most"),
        (dxf("", "0 CIRCLE 40 1 39 1", 1e-12), "at most"),
        (dxf("", SPLINE, 1e-12), "larger chord tolerance"),
        ("to_octree(make_box(0, 0, 0, 1, 1, 1), 21)", "depth may be at most 20"),
        ("to_octree(make_box(0, 0, 0, 1, 1, 1), 13)", "at most 250000000 nodes"),
        ("volume_bounds(make_box(0, 0, 0, 1, 1, 1), 20)", "at most 250000000 nodes"),
        ("to_voxels(to_octree('POINT(0 0)', 10))", "depth 9 at most"),
        (
            (
                "collect(rotate(rotate(make_box(-1, -1, -1, 1, 1, 1), 'x', i), 'z', i * 0.37)) FROM "
                "generate_series(1, 3000) i"
            ),
            "cross each other too often",
        ),
    ],
    ids=lambda value: value[:40],
)
def test_refused_under_a_memory_cap(capped, expression, message):
    state, found = capped.error(f"SELECT {expression}")
    assert state == "54000" and message in found


@pytest.mark.parametrize(
    "expression",
    [
        "make_sphere('POINT(0 0)', 1, 1730)",
        "make_sphere('POINT(0 0)', 1, 600)",
        "make_cylinder('POINT(0 0)', 'POINT(0 1)', 1, 700000)",
        "collect(make_sphere(make_point(3 * i, 0, 0), 1, 200)) FROM generate_series(1, 70) i",
        "('LINESTRING(' || repeat('0 0,1 1,', 1400000) || '2 2)')::body",
        "read_obj(convert_to(E'v 0 0 0\\n' || repeat(E'p 1\\no a\\n', 1000000), 'UTF8'))",
        "to_voxels(to_octree('POINT(0 0)', 9))",
        "diameter_bounds(to_octree(make_sphere('POINT(0 0)', 1), 11))",
    ],
    ids=lambda value: value[:40],
)
def test_lack_of_memory_is_an_error_and_the_session_goes_on(starved, expression):
    assert starved.error(f"SELECT {expression}")[0] == "53200"
    assert starved.value("SELECT facet_count(make_sphere('POINT(0 0)', 1, 100))") == 100 * 98


BODY = """(SELECT collect(x) FROM unnest(ARRAY[make_sphere('POINT(0 0)', 1, 8), make_box(0, 0, 0, 2, 1, 1),
           'LINESTRING(3 3,4 4)', 'TRIANGLE((0 0 2,1 0 2,0 1 2,0 0 2))']) x)"""
OTHER = "make_box(0.5, 0.2, 0.2, 5, 5, 0.7)"
SLANTED = """(SELECT collect(make_cylinder(make_point(n / 50.0, 0, 0), make_point(9 + n / 50.0, 9, 9), 0.004, 3))
              FROM generate_series(1, 30) n)"""
USES = {
    "slanted body": (
        SLANTED,
        [f"{name}(x, {OTHER})" for name in ("distance", "relate", "overlap_volume")]
        + ["distance(x, rotate(x, 'z', 20))", "distance(x, translate(x, 0, 1, 0))"],
    ),
    "body": (
        BODY,
        ["x::text", "bbox(x)", "summary(x)", "body_hash(x)", "volume(x)", "centroid(x)", "defects(x)", "parts(x)"]
        + ["volume(rotate(x, 'z', 20))"]
        + ["as_glb(x)", "to_octree(x, 3)", "relate(x, x)", f"above(x, {OTHER}, true), below(x, {OTHER})"]
        + [f"{name}(x, {OTHER})" for name in ("distance", "maxdist", "relate", "penetration_depth", "overlap_volume")],
    ),
    "octree": (
        f"(SELECT octree_agg(p, n::int, 3, bbox({BODY})) FROM parts({BODY}) WITH ORDINALITY t (p, n))",
        [
            "octree_stats(x)",
            "cells(x)",
            "balance(x)",
            "as_pot(x)",
            "to_voxels(x)",
            "diameter_bounds(x)",
            "locate(x, 0, 0, 0)",
        ],
    ),
}


@pytest.mark.parametrize("kind", USES)
def test_damaged_datum_is_an_error_and_never_a_crash(db, kind):
    (sample, uses), type_name = USES[kind], kind.split()[-1]
    allow_raw_casts(db)
    db.run("SET statement_timeout = '5s'")
    sound, chance, states = db.value(f"SELECT {sample}::bytea"), random.Random(1), set()
    for _ in range(250):
        damaged = bytearray(sound)
        for _ in range(chance.choice([1, 3, 20])):
            at = chance.randrange(chance.choice([100, len(sound)]))
            damaged[at] = chance.choice([0, 0x7F, 0xFF, chance.randrange(256)])
        for use in uses:
            try:
                db.run(f"SELECT {use} FROM (SELECT %s::bytea::{type_name} x OFFSET 0) q", bytes(damaged))
            except psycopg.DatabaseError as error:
                assert error.sqlstate in ("XX001", "22023", "54000"), f"{use}: {error} for {damaged.hex()}"
                states.add(error.sqlstate)
    assert "XX001" in states
