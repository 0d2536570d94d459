"""Every public function, called by a role without any rights, against values from the geometry."""

import re

import pytest

from conftest import BEHIND_OPERATORS

SETUP = """
CREATE VIEW given AS SELECT a, b, to_octree(a, 2, d) p, to_octree(b, 2, d) q, d
FROM make_box(0, 0, 0, 2, 2, 2) a, make_box(1, 0, 0, 4, 1, 1) b, make_aabb(0, 0, 0, 4, 4, 4) d;
GRANT SELECT ON given TO PUBLIC;
"""
FAR = "'POINT(5 6 2)'"
CASES = {
    "make_point(1, 2, 3)::text": "POINT Z (1 2 3)",
    "summary(make_box(2, 2, 2, 0, 0, 0))": "solid, 12 facets, from (0 0 0) to (2 2 2)",
    "facet_count(make_sphere('POINT(0 0 0)', 1, 8))": 48,
    "volume(make_cylinder('POINT(0 0 0)', 'POINT(0 3 0)', 1, 4))": 6,
    "volume(extrude('POLYGON((0 0,2 0,0 2,0 0))', 5, 5, 3))": 6,
    "area(make_mesh('{{0,0,0},{2,0,0},{0,3,0}}', '{{1,2,3}}'))": 3,
    "area('POLYGON((0 0,2 0,2 2,0 2,0 0))') + diameter('LINESTRING(0 0,3 4)')": 9,
    "bbox(translate(rotate(scale(b, 2), 'Z', 90), 0, 0, 1))::text": "BOX3D(-2 2 1,0 8 3)",
    "centroid(transform(b, '{{-1,0,0,10},{0,1,0,0},{0,0,2,0}}'))::text": "POINT Z (7.5 0.5 1)",
    "kind(transform(b, '{{1,0,0},{0,1,0},{0,0,0}}'))": "surface",
    "ARRAY[xmin(bbox(b)), ymin(d), zmin(d), xmax(bbox(b)), ymax(bbox(b)), zmax(d)]": [1, 0, 0, 4, 1, 4],
    "ARRAY[a && b, a && d, d && b, d && make_aabb(5, 5, 5, 6, 6, 6), d = d]": [True, True, True, False, True],
    "(SELECT ARRAY[volume(collect(x)), xmax(extent(x))] FROM unnest(ARRAY[a, b, NULL]) x)": [10, 4],
    "(SELECT count(*) FROM parts('MULTIPOINT(0 0, 1 1)'))": 2,
    "(SELECT kind || kind(location) FROM defects('TRIANGLE((0 0,1 0,0 1,0 0))'))": "openline",
    "is_closed(a) AND body_from_wkb(as_wkb(a)) = a": True,
    f"ARRAY[distance(a, {FAR}), a <-> b, surface_distance(a, 'POINT(1 1 0.5)')]": [5, 0, 0.5],
    "maxdist(a, b) ^ 2": 24,
    f"ARRAY[is_closer(a, {FAR}, 5), is_closer(a, {FAR}, 5.1), is_farther(a, {FAR}, 4.9)]": [False, True, True],
    f"shortest_line(a, {FAR})::text": "LINESTRING Z (2 2 2,5 6 2)",
    f"clash_point(a, {FAR})::text": "POINT Z (3.5 4 2)",
    "round(penetration_depth(a, b)::numeric, 1)::float8": 1,
    "ARRAY[overlap_volume(a, b), contact_area(a, translate(b, 1, 0, 0))]": [1, 1],
    "ARRAY[volume(clip(a, b)), volume(subtract(a, b)), volume(unite(a, b)), volume(clip(a, b, 1.5))]": [1, 7, 10, 0],
    "(SELECT ARRAY[area(unite(x)), area(unite(x, 0.01))] FROM unnest(ARRAY[a, b, NULL]) x)": [32, 32],
    "ARRAY[area(section(b, 0.5)), area(section(b, 'POINT(2 0 0)', 1, 0, 0)), area(footprint(b))]": [3, 1, 3],
    "ARRAY[volume(convex_hull(subtract(a, b))), volume(oriented_box(rotate(b, 'z', 30)))]": [8 - 1 / 6, 3],
    "(SELECT ARRAY[length, width, thickness] FROM dimensions(make_box(0, 0, 0, 1, 3, 2)))": [3, 2, 1],
    "ARRAY[volume(buffer(a, -0.5)), xmax(bbox(buffer(a, 0.5))), volume(extrude(a, 1, 1, 0))]": [1, 2.5, 16],
    "volume(fill_holes(extrude('LINESTRING(0 0,2 0,0 2,0 0)', 0, 0, 3)))": 6,
    "(SELECT array_agg(area) || sum(nx + ny + nz) || sum(area(shape)) FROM faces(b))": [3, 3, 3, 3, 1, 1, 0, 14],
    "ARRAY[area(facing(b, 0, 0, 1)), area(facing(b, 1, 0, 1, degrees => 45)), line_length(outline(b))]": [3, 4, 20],
    "bbox(contact_surface(a, translate(b, 1, 0, 0)))::text": "BOX3D(2 0 0,2 1 1)",
    "(SELECT diameter || center::text FROM largest_circle(footprint(b)))": "1POINT Z (2.5 0.5 0)",
    "ARRAY[plan_angle(rotate(b, 'z', -30)), plan_angle(rotate(b, 'z', 180)), plan_angle('POINT EMPTY')]": [
        150,
        0,
        None,
    ],
    "(SELECT ARRAY[line_length(edge), fall, height, gap] FROM unguarded_edges(b, '{}', '{}'))": [8, 1, 0, 0],
    "ARRAY[area(inset(b, 0.25)), area(inset(b, 0)), area(inset(b, 0.5))]": [1.25, 3, 0],
    "(SELECT array_agg(area(h)) FROM holes(subtract(a, make_box(0.5, 0.5, -1, 1, 1.5, 3))) h)": [0.5],
    "round(area(walkable(make_box(0, 0, 0, 4.4, 2.4, 0)))::numeric, 0)::float8": 8,
    "line_length(walking_path(make_box(0, 0, 0, 9, 9, 0), 'POINT(1 1 1)', 'POINT(4 5 0)', step => 0))": 5,
    "(SELECT array_agg(distance) FROM farthest_walks(a, 'POINT(1 1 2)', ARRAY['POINT(1 1.5 3)', NULL, b]))": [
        0.5,
        None,
        None,
    ],
    "(SELECT array_agg(kind(start)) FROM escape_routes(ARRAY[a, NULL], '{POINT(1 1 2)}', ARRAY[NULL, b]))": [
        None,
        "point",
    ],
    "line_length(clip('LINESTRING(-1 1 1,5 1 1)', a))": 2,
    "ARRAY[gap_along('POINT(1 1 7)', a, 0, 0, -2), gap_along('POINT(1 1 7)', a, 0, 0, 2)]": [5, None],
    "(clash_detail(a, b)).relation || (clash_detail(a, b, 1.5)).relation": "overlaptouch",
    "ARRAY[make_point(1, 1, 7) &&~ search_box(a, 4), make_point(1, 1, 7) &&~ search_box(a, 0, 'above')]": [False, True],
    "volume(enclosed_spaces(subtract(a, make_box(0.5, 0.5, 0.5, 1.5, 1.5, 1.5))))": 1,
    "line_length(shortest_path(a, 'POINT(5 0 0)', 'POINT(5 3 4)', 1))": 5,
    "relate(a, b) || relate(a, b, 1.5) || relate(a, a)": "overlaptouchequal",
    "ARRAY[overlap(a, b), clashes(a, b), intersects(a, b), disjoint(a, b), touch(a, b)]": [True] * 3 + [False] * 2,
    "ARRAY[contains(a, centroid(a)), within(centroid(a), a), covers(a, a), equal(a, a)]": [True] * 4,
    "ARRAY[east_of(b, a, halfspace => true), west_of(b, a, halfspace => true)]": [True, False],
    "ARRAY[above('POINT(1 1 3)', a, strict => true), below('POINT(1 1 3)', a)]": [True, False],
    "ARRAY[north_of('POINT(1 3 1)', a), south_of('POINT(1 3 1)', a)]": [True, False],
    "(SELECT shape = a FROM read_stl(as_stl(a))) AND (SELECT shape = b FROM read_stl(as_stl(b, ascii => true)))": True,
    "(SELECT shape = a FROM read_obj(convert_to(as_obj(a), 'UTF8')))": True,
    "(SELECT shape::text FROM read_dxf(E'0\\nSECTION\\n2\\nENTITIES\\n0\\nPOINT\\n0\\nENDSEC'))": "POINT Z (0 0 0)",
    "substr(as_glb(a), 1, 4) || substr(slice_png(p, 'z', 1), 2, 3)": b"glTFPNG",
    "octree_stats(to_octree(a, 5))::text": "(13705,11992,5768,32768)",
    "(octree_stats(to_octree(a, 5, fill => false))).filled_cells": 5768,
    "(SELECT array_agg((octree_stats(o)).filled_cells) FROM unnest(ARRAY[intersection(p, q), union_of(p, q),"
    " difference(p, q)]) o)": [1, 10, 7],
    "(SELECT array_agg(state) FROM cells(compact(p)))": ["inside"] + ["outside"] * 7,
    "(SELECT count(*) FROM cells(balance(to_octree('POINT(1.9 1.9 1.9)', 3, d))))": 71,
    "locate(q, 3.5, 0.5, 0.5)::text": '(2,3,0,0,boundary,,"BOX3D(3 0 0,4 1 1)")',
    "locate(q, 9, 0, 0) IS NULL": True,
    "(SELECT (locate(octree_agg(x, n, 2, d), 1.5, 0.5, 0.5)).label FROM (VALUES (a, 7), (b, 3)) v (x, n))": 3,
    "substr(to_voxels(from_voxels(to_voxels(q), d)), 1, 5)": b"\0\2\2\2\0",
    "as_pot(octree_from_pot(as_pot(p), d)::text::octree)": b"2\n\xa0\0\0",
    f"(SELECT low <= 5 AND 5 <= high AND high - low < 0.1 FROM distance_bounds(a, {FAR}, 6))": True,
    "(SELECT low ^ 2 <= 24 AND 24 <= high ^ 2 FROM maxdist_bounds(a, b, 4))": True,
    "(SELECT low ^ 2 <= 12 AND 12 <= high ^ 2 FROM diameter_bounds(a, 4))": True,
    "(SELECT ARRAY[low, high] FROM volume_bounds(a, 2))": [1, 8],
    "ARRAY[(distance_bounds(p, q)).low, (maxdist_bounds(p, q)).high ^ 2, (diameter_bounds(q)).high ^ 2,"
    " (volume_bounds(q)).high]": [0, 24, 11, 3],
    f"ARRAY[is_closer_at(a, {FAR}, 6, 4), is_farther_at(a, {FAR}, 6, 4), is_closer_at(a, {FAR}, 5, 4)]": [
        True,
        False,
        None,
    ],
}
OWN_FUNCTIONS = """pg_proc p WHERE p.oid IN (SELECT objid FROM pg_depend, pg_extension e
                                             WHERE refobjid = e.oid AND extname = 'pgbody' AND deptype = 'e')"""


def test_values_as_an_unprivileged_role(db):
    db.run(SETUP + f"CREATE ROLE {db.name}; SET SESSION AUTHORIZATION {db.name}")
    for expression, expected in CASES.items():
        assert db.value(f"SELECT {expression} FROM given") == pytest.approx(expected), expression


def test_every_public_function_has_a_case(db):
    called = set(re.findall(r"(\w+)\(", SETUP + " ".join(CASES)))
    public = db.column(f"SELECT proname::text FROM {OWN_FUNCTIONS} AND proname !~ '{BEHIND_OPERATORS}'")
    assert len(public) > 70 and set(public) <= called


def test_functions_are_commented_immutable_strict_and_parallel_safe(db):
    assert (
        db.column(f"SELECT proname FROM {OWN_FUNCTIONS} AND (obj_description(p.oid) IS NULL OR proparallel <> 's')")
        == []
    )
    exceptions = (
        f"SELECT proname FROM {OWN_FUNCTIONS} AND prokind = 'f' AND proname !~ '^_' AND (provolatile "
        "<> 'i' OR NOT proisstrict)"
    )
    assert db.column(exceptions) == ["to_octree"]


def test_a_path_is_read_as_content_and_not_opened(db, tmp_path):
    path = db.server.folder / "point.obj"
    path.write_text("v 0 0 0\np 1\n")
    path.chmod(0o644)
    assert db.value("SELECT count(*) FROM read_obj(pg_read_binary_file(%s))", str(path)) == 1
    for reader in ("read_obj", "read_stl", "read_dxf", "octree_from_pot", "body_from_wkb"):
        assert db.error(f"SELECT {reader}(%s)", bytes(path))[0] in ("22P02", "22P03")
    assert db.column(f"SELECT proname FROM {OWN_FUNCTIONS} AND prosecdef") == []


def test_a_database_owner_can_create_the_extension(bare):
    bare.run(f"CREATE ROLE {bare.name}; ALTER DATABASE {bare.name} OWNER TO {bare.name}; SET ROLE {bare.name}")
    bare.run("CREATE EXTENSION pgbody")
    assert bare.value("SELECT kind('POINT(0 0)')") == "point"


def test_two_spheres(db):
    query = (
        "SELECT make_sphere('POINT(0 0 0)', 1, n) <-> make_sphere('POINT(2 2 2)', 1, n) FROM "
        "unnest('{8,32,200}'::int[]) n"
    )
    assert db.column(query) == pytest.approx([1.530733729460, 1.465753497860, 1.464334091992], abs=1e-12)


def test_dxf_warnings_reach_the_client(db):
    warnings = []
    db.connection.add_notice_handler(lambda notice: warnings.append(notice.message_primary))
    assert (
        db.value("SELECT count(*) FROM read_dxf(%s)", b"0\nSECTION\n2\nENTITIES\n0\nPOINT\n0\n3DSOLID\n0\nENDSEC\n")
        == 1
    )
    assert len(warnings) == 1 and "(1 3DSOLID); convert them" in warnings[0]
