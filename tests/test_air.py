"""Pockets of air and paths, against figures worked out on paper; and the rooms of real buildings."""

import csv
import math
import re

import pytest

# The inside is 4 by 3 by 2.5.
BOX = "subtract(make_box(-0.2, -0.2, -0.2, 4.2, 3.2, 2.7), make_box(0, 0, 0, 4, 3, 2.5))"
PLACES = ["{}", "translate(rotate({}, 'z', 27), 5e5, 5e6, 100)"]


def volumes(db, body, place="{}"):
    rows = db.rows(
        f"SELECT volume(s), is_closed(s) AND touch(s, b) FROM (SELECT {place.format(body)} b) x, enclosed_spaces(b) s"
    )
    assert all(fits for _, fits in rows)
    return [volume for volume, _ in rows]


def slit(width):
    return f"subtract({BOX}, make_box(2, -1, 0.5, {2 + width}, 1, 2))"


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (BOX, [30]),
        (slit(0.01), [30]),
        (slit(0.04), []),
        (f"subtract({BOX}, make_cylinder('POINT(2 -1 1)', 'POINT(2 1 1)', 0.005))", [30]),
        (f"unite({BOX}, make_box(1, 1, 0, 1.5, 1.5, 2.5))", [30 - 0.625]),
        (f"unite({BOX}, make_box(1, 1, 1, 2, 2, 2))", [29]),
        (f"unite({BOX}, make_box(1, 0, 0.01, 1.1, 3, 2.49))", [21.75, 7.5]),
        # A door that is smaller than its opening all round.
        (f"unite(subtract({BOX}, make_box(1, -1, 0, 2, 0.5, 2)), make_box(1.002, -0.04, 0.015, 1.99, 0, 1.995))", [30]),
        # Two walls that meet only along an edge, and two that miss each other's corners.
        (f"subtract({BOX}, make_box(4, 3, 0, 5, 4, 2.5))", [30]),
        (f"subtract({BOX}, make_box(3.993, 2.993, 0, 5, 4, 2.5))", [30]),
        # A courtyard is open to the sky. The ring of rooms around it is not.
        (f"subtract(unite({BOX}, make_box(1, 1, 0, 3, 2, 2.5)), make_box(1.1, 1.1, 0, 2.9, 1.9, 3))", [25]),
        # A shaft joins two storeys.
        (f"subtract(unite({BOX}, translate({BOX}, 0, 0, 2.7)), make_box(1, 1, 2, 2, 2, 3))", [60.2]),
        (
            f"""unite(subtract({BOX}, make_box(1, 1, 2, 2, 2, 3)),
                'POLYGON((0.9 0.9 2.5,2.1 0.9 2.5,2.1 2.1 2.5,0.9 2.1 2.5,0.9 0.9 2.5))')""",
            [30],
        ),
        ("'POINT EMPTY'::body", []),
    ],
    ids=range(14),
)
def test_pockets(db, body, expected, place):
    assert volumes(db, body, place) == pytest.approx(expected, rel=1e-3)


def door(width):
    """A wall across the box at x = 2, with a door at its south end."""
    return f"unite({BOX}, make_box(1.95, {width}, 0, 2.05, 3, 2.5))"


def around(start, corner, radius):
    """From a point to a circle about a corner, and on round it until the way runs along x."""
    way = math.dist(start, corner)
    return math.sqrt(way**2 - radius**2) + radius * (
        math.atan2(abs(start[1] - corner[1]), abs(start[0] - corner[0])) + math.asin(radius / way)
    )


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("obstacles", "clearance", "length"),
    [
        ("make_box(1.95, 1, -50, 2.05, 50, 50)", 0.3, 2 * around((1, 2.5), (1.95, 1), 0.3) + 0.1),
        (door(1), 0.3, 2 * around((1, 2.5), (1.95, 1), 0.3) + 0.1),
        (door(0.031), 0.01, 2 * around((1, 2.5), (1.95, 0.031), 0.01) + 0.1),
        (door(1), 0, 2 * around((1, 2.5), (1.95, 1), 0) + 0.1),
        (door(0.55), 0.3, None),
        (door(0), 0.01, None),
        (BOX, 0.5, 2),
    ],
    ids=range(7),
)
def test_paths(db, obstacles, clearance, length, place):
    obstacles, start, end = (
        place.format(body) for body in (obstacles, "make_point(1, 2.5, 1)", "make_point(3, 2.5, 1)")
    )
    [(found, gap, ends)] = db.rows(
        f"""SELECT line_length(p), p <-> b, greatest(p <-> {start}, p <-> {end})
            FROM (SELECT {obstacles} b) x, shortest_path(b, {start}, {end}, {clearance}) p"""
    )
    if length is None:
        assert found is None
    else:
        assert length - 1e-6 <= found <= 1.1 * length and gap >= clearance - 1e-8 and gap > 0 and ends < 1e-8


def test_bad_ends_and_limits(db):
    path = f"SELECT shortest_path({BOX}, %s, 'POINT(1 1 1)', %s)"
    assert db.error(path, "POINT(-0.1 1 1)", 0.1) == ("22023", "from_point lies inside an obstacle, or on one")
    assert "inside the clearance" in db.error(path, "POINT(0.05 1 1)", 0.1)[1]
    assert db.error(path, "POINT(2 1 1)", -1)[0] == db.error(f"SELECT enclosed_spaces({BOX}, 'NaN')")[0] == "22023"
    db.run("CREATE UNLOGGED TABLE big AS SELECT make_sphere('POINT(0 0 0)', 1, 1420) b")
    assert db.error("SELECT enclosed_spaces(b) FROM big")[0] == "54000"
    assert db.error("SELECT shortest_path(b, 'POINT(2 0 0)', 'POINT(-2 0 0)', 0.1) FROM big")[0] == "54000"


def test_leak_is_found_at_the_slit(frame):
    frame.run("TRUNCATE elements")
    frame.run(
        f"""INSERT INTO elements (model, class, is_a, name, shape)
            VALUES ('a', 'IfcWall', '{{IfcWall}}', 'Shell', {slit(0.04)})"""
    )
    assert "--leak" in frame.pgbody("rooms")
    report = frame.pgbody("rooms", "--leak", "1,2,1")
    width, x, y = map(float, re.search(r"is (\S+) m wide, at (.+?),(.+?),", report).groups())
    assert (width, x) == pytest.approx((0.04, 2.02), abs=0.002) and -0.21 <= y <= 0.01 and '"Shell"' in report
    assert "stored 1 room " in frame.pgbody("rooms", "--gap", 0.05)
    assert "No air gets out" in frame.pgbody("rooms", "--gap", 0.2, "--leak", "1,2,1")
    assert "was not made by this command" in frame.pgbody("rooms", "--into", "a", status=2)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(("model", "file"), [("duplex", "Duplex_A_20110907.ifc"), ("fzk-haus", "AC20-FZK-Haus.ifc")])
def test_drawn_rooms_are_found_again(bare, data, model, file, place):
    bare.pgbody("import", data / "corpus" / "ifc" / file)
    bare.run(f"UPDATE elements SET shape = {place.format('shape')}")
    bare.run(
        """CREATE TABLE drawn AS SELECT * FROM elements WHERE class = 'IfcSpace'; DELETE FROM elements
           WHERE class = 'IfcSpace'"""
    )
    bare.pgbody("rooms")
    with (data / "reference" / "walled-rooms.csv").open() as table:
        walled = [row["global_id"] for row in csv.DictReader(table) if row["model"] == model]
    for global_id in walled:
        [(share, same_storey, keeps_furniture)] = bare.rows(
            """SELECT (r.measures #>> '{Pgbody_Room,FloorArea}')::float8 / area(footprint(d.shape)),
               r.storey = d.storey,
                      NOT EXISTS (SELECT FROM elements f WHERE f.class = 'IfcFurnishingElement'
                                  AND within(f.shape, d.shape) AND NOT within(f.shape, r.shape))
               FROM drawn d JOIN elements r ON r.model = 'rooms'
               AND overlap_volume(d.shape, r.shape) > volume(d.shape) / 2
               WHERE d.global_id = %s""",
            global_id,
        )
        assert share == pytest.approx(1, abs=0.05) and same_storey and keeps_furniture, global_id
    assert bare.rows(
        """SELECT bool_or(clashes(r.shape, w.shape)), count(DISTINCT r.id) FILTER (WHERE touch(r.shape, w.shape))
           FROM elements_links l JOIN elements r ON r.global_id = l.other_global_id JOIN elements w
           ON w.global_id = l.global_id
           WHERE l.model = 'rooms' AND l.kind = 'bounds' AND 'IfcWall' = ANY (w.is_a)"""
    ) == [(False, bare.value("SELECT count(*) FROM elements WHERE model = 'rooms'"))]
    rooms = "SELECT id, global_id, name FROM elements WHERE model = 'rooms' ORDER BY id"
    before = bare.rows(rooms)
    bare.pgbody("rooms")
    assert bare.rows(rooms) == before
