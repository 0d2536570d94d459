"""Work on bodies of a million facets must stop within a second of being told to."""

import threading
import time

import psycopg
import pytest

from conftest import Database

# Each of these would take long: the small ball lies 0.00005 inside the skin of the other all around.
SETUP = """
CREATE EXTENSION pgbody;
CREATE UNLOGGED TABLE big AS SELECT make_sphere('POINT(0 0 0)', 1, 1002) a, make_sphere('POINT(0 0 0)', 0.99995,
    1000) b;
CREATE UNLOGGED TABLE medium AS SELECT make_sphere('POINT(0 0 0)', 1, 300) a, make_sphere('POINT(0 0 0)', 1, 200) b,
    make_sphere('POINT(3 0 0)', 1, 300) far;
CREATE UNLOGGED TABLE files (wkb bytea, stl bytea, obj bytea, dxf bytea);
ALTER TABLE files ALTER wkb SET STORAGE external, ALTER stl SET STORAGE external, ALTER obj SET STORAGE external,
                  ALTER dxf SET STORAGE external;
INSERT INTO files SELECT as_wkb(a), as_stl(a), convert_to(as_obj(a), 'UTF8'), convert_to(replace(
    '0 SECTION 2 ENTITIES ' || repeat('0 3DFACE 11 1 22 1 ', 1000000) || '0 ENDSEC', ' ', E'\\n'), 'UTF8') FROM big;
CREATE UNLOGGED TABLE trees AS SELECT p, q, as_pot(p) pot FROM big, make_aabb(-1, -1, -1, 1, 1, 1) d,
    to_octree(make_sphere('POINT(0 0)', 1, 64), 10, d, false) p, to_octree(make_sphere('POINT(0 0)', 0.5, 64), 10, d) q;
"""
BINARY = (
    "distance surface_distance shortest_line maxdist penetration_depth clash_point "
    "overlap_volume contact_area contact_surface relate disjoint touch overlap within contains equal covers "
    "clashes intersects above"
)
WORK = [
    *(f"{name}(a, b) FROM big" for name in BINARY.split()),
    *(
        f"{name}(a) FROM big"
        for name in [
            "diameter",
            "volume",
            "area",
            "centroid",
            "parts",
            "defects",
            "as_wkb",
            "as_stl",
            "as_obj",
            "as_glb",
            "body_hash",
            "footprint",
            "convex_hull",
            "oriented_box",
            "dimensions",
            "fill_holes",
            "faces",
            "outline",
        ]
    ),
    *(f"{name}(a, translate(b, 0.5, 0, 0)) FROM medium" for name in ["clip", "subtract", "unite"]),
    "clip(a, make_box(0, 0, 0, 2, 2, 2)) FROM big",
    "unite(x) FROM big, unnest(ARRAY[a, b]) x",
    "section(a, 0.1) FROM big",
    "facing(a, 0, 0, 1, 80) FROM big",
    "inset(a, 0.01), plan_angle(b) FROM big",
    "holes(a) FROM big",
    "walkable(make_box(0, 0, 0, 400, 400 + i % 2, 1))",
    "walking_path(make_box(0, 0, 0, 400, 400, i % 2), 'POINT(1 1 1)', 'POINT(399 399 1)')",
    "escape_routes(ARRAY[a, make_box(-5, -5, -1, 5, 5, -1)], ARRAY[b], ARRAY[a]) FROM big",
    "unguarded_edges(make_box(0, 0, 0, 1000, 1000, 1), ARRAY[a], ARRAY[b], -i) FROM big",
    "clash_detail(a, b) FROM big",
    "enclosed_spaces(b) FROM big",
    "shortest_path(a, 'POINT(-2 0 0)', 'POINT(2 0 0)', 0.0001) FROM big",
    "gap_along(a, far, 1, 0, 0) FROM medium",
    "buffer(b, -0.1) FROM medium",
    "extrude(a, 1, 2, 3) FROM medium",
    "north_of(translate(b, 0, 3, 0), a, strict => true) FROM big",
    "is_closer(a, b, 1e-6), is_farther(a, b, 1e-6) FROM big",
    "a::text::body FROM big",
    "rotate(a, 'x', 1) FROM big",
    "collect(x) FROM big, unnest(ARRAY[a, b]) x",
    "make_sphere('POINT(0 0)', i, 1700)",
    "body_from_wkb(wkb) FROM files",
    *(f"read_{name}({name}) FROM files" for name in ["stl", "obj", "dxf"]),
    "to_octree(a, 11), volume_bounds(a, 11) FROM big",
    "octree_agg(a, 1, 11, bbox(a)) FROM big",
    "distance_bounds(a, b, 20), maxdist_bounds(a, b, 20), is_closer_at(a, b, 1e-6, 20) FROM big",
    *(
        f"{name}(p, q) FROM trees"
        for name in ["intersection", "union_of", "difference", "distance_bounds", "maxdist_bounds"]
    ),
    *(f"{name}(p) FROM trees" for name in ["compact", "balance", "cells", "as_pot", "diameter_bounds", "octree_stats"]),
    "octree_from_pot(pot), p::text::octree, slice_png(p, 'x', 0) FROM trees",
    "from_voxels(to_voxels(to_octree(make_box(0, 0, 0, i, i, i), 9)))",
]


@pytest.fixture(scope="module")
def big(server):
    database = Database(server)
    database.run(SETUP)
    yield database
    database.connection.close()
    with server.connect() as connection:
        connection.execute(f"DROP DATABASE {database.name} WITH (FORCE)")


def repeated(work):
    """Calls that end soon are made again and again, so that the statement is always cut short."""
    return (
        f"SELECT count(*) FROM generate_series(1, 1000000) i, LATERAL (SELECT i, {work} OFFSET 0) q "
        "WHERE pg_column_size(q) > 0"
    )


@pytest.mark.parametrize("work", WORK)
def test_statement_timeout(big, work):
    big.run("SET statement_timeout = '300ms'")
    start = time.monotonic()
    assert big.error(repeated(work))[0] == "57014"
    assert time.monotonic() - start < 0.3 + 1


@pytest.mark.parametrize("delay", [0.6, 1.2, 2.5, 4])
def test_cancel_in_each_phase_of_building(big, delay):
    big.run("RESET statement_timeout")
    timer = threading.Timer(delay, big.connection.cancel)
    start = time.monotonic()
    timer.start()
    with pytest.raises(psycopg.errors.QueryCanceled):
        big.run(repeated("collect(x) FROM big, unnest(ARRAY[a, b]) x WHERE i > 0"))
    assert time.monotonic() - start < delay + 1
