"""Walks in SQL, against exact paths in a plane and in real houses."""

import itertools
import random

import pytest
import shapely
from extremitypathfinder import PolygonEnvironment
from pytest import approx

SIDE = 12
BUILDING = "SELECT collect(shape) FROM elements WHERE NOT is_a && '{IfcDoor,IfcSpace,IfcSite}'"


def random_walls(chance):
    def wall():
        x, y, length = (chance.uniform(1, SIDE - 1) for _ in range(3))
        return shapely.affinity.rotate(shapely.box(x, y, x + length / 2, y + 0.15), chance.choice([0, 90, 37]))

    return shapely.union_all([wall() for _ in range(9)])


def shaken(ring):
    """The library sees through a wall along edges that are exactly in line."""
    chance = random.Random(len(ring.coords))
    return [(x + chance.uniform(0, 1e-4), y + chance.uniform(0, 1e-4)) for x, y in ring.coords[:-1]]


def exact_length(walls, radius, start, goal):
    """In the plane, for a disc. None where there is no way."""
    floor = shapely.box(0, 0, SIDE, SIDE).buffer(-radius).difference(walls.buffer(radius, quad_segs=4)).simplify(1e-6)
    for part in shapely.get_parts(shapely.orient_polygons(floor)):
        if part.contains(shapely.Point(start)) and part.contains(shapely.Point(goal)):
            plan = PolygonEnvironment()
            plan.store(shaken(part.exterior), [shaken(ring) for ring in part.interiors])
            corners, length = plan.find_shortest_path(start, goal)
            assert walls.distance(shapely.LineString(corners)) > 0.9 * radius
            return length
    return None


@pytest.mark.parametrize("seed", range(12))
def test_random_plans_against_exact_paths(db, seed):
    chance, radius = random.Random(seed), [0.2, 0.4][seed % 2]
    walls = random_walls(chance)
    db.run(
        """CREATE TABLE plan AS SELECT walls, unite(walls, make_box(0, 0, -0.2, %s, %s, 0)) AS building
           FROM extrude(%s::body, 0, 0, 2.5) walls""",
        *(SIDE, SIDE, walls.wkt),
    )
    points = ((chance.uniform(0.6, SIDE - 0.6), chance.uniform(0.6, SIDE - 0.6)) for _ in itertools.count())
    free = (point for point in points if walls.distance(shapely.Point(point)) > radius + 0.1)
    for start, goal in [(next(free), next(free)) for _ in range(3)]:
        [(length, clearance)] = db.rows(
            """SELECT line_length(path), distance(path, walls)
               FROM plan, walking_path(building, make_point(%s, %s, 1), make_point(%s, %s, 0), %s) path""",
            *(*start, *goal, radius),
        )
        # A passage that is less than 0.1 wider than the walker may or may not be taken.
        shortest, longest = (exact_length(walls, own, start, goal) for own in (radius, radius + 0.05))
        if length is None:
            assert longest is None
        else:
            assert shortest - 0.02 <= length <= (longest or length) * 1.01 + 0.05 and clearance >= radius


@pytest.mark.parametrize("model", ["Duplex_A_20110907.ifc", "AC20-FZK-Haus.ifc"])
def test_real_houses_turned_and_at_map_coordinates(bare, data, model):
    bare.pgbody("import", data / "corpus" / "ifc" / model)
    walks = f"""SELECT distance, distance(translate(path, 0, 0, 1), walls), abs(distance - line_length(path))
        FROM (SELECT collect(shape) AS walls FROM elements WHERE 'IfcWall' = ANY (is_a)) own, farthest_walks(
            ({BUILDING}),
            (SELECT collect(shape) FROM elements WHERE class = 'IfcDoor' AND name ~ '1250mm|Glass|Haustuer'),
            ARRAY(SELECT shape FROM elements WHERE class = 'IfcSpace' AND long_name <> 'Roof' ORDER BY id))"""
    rows = bare.rows(walks)
    assert len(rows) >= 7 and all(2 < length < 30 and error < 1e-9 for length, _, error in rows)
    assert min(clearance for _, clearance, _ in rows) >= 0.2 - 1e-6
    bare.run("UPDATE elements SET shape = translate(rotate(shape, 'z', 31), 500000, 5400000, 300)")
    assert [row[0] for row in bare.rows(walks)] == approx([row[0] for row in rows], abs=0.1)


def test_a_walk_to_where_one_stands_and_from_nowhere(db):
    walk = "SELECT walking_path(make_box(0, 0, -1, 5, 5, 0), %s::body, %s::body)::text"
    assert db.value(walk, "POINT(2 2 1)", "POINT(2 2 0)") == "POINT Z (2 2 0)"
    for start, target in [
        ("POINT(9 9 0)", "POINT(2 2 0)"),
        ("POINT EMPTY", "POINT(2 2 0)"),
        ("POINT(2 2 0)", "POINT EMPTY"),
    ]:
        assert db.value(walk, start, target) is None
    assert db.error(walk, "LINESTRING(0 0,1 1)", "POINT(2 2 0)")[0] == "22023"
    assert db.error("SELECT walkable(make_box(0, 0, 0, 12000, 9000, 200))")[0] == "54000"
    assert db.value("SELECT kind(walkable('POINT EMPTY'))") == "empty"
