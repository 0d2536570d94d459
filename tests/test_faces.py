"""The functions on faces, against trimesh and Shapely."""

import csv
import gzip
import random
import re

import numpy as np
import pytest
import shapely
import trimesh

from harness import ROOT

EMPTY = "'POINT EMPTY'::body"


def flat_areas(mesh):
    """Those of the groups of facets that trimesh finds parallel and adjacent, the largest first."""
    leaders = list(range(len(mesh.faces)))

    def leader(facet):
        return facet if leaders[facet] == facet else leader(leaders[facet])

    for one, other in mesh.face_adjacency[mesh.face_adjacency_angles < 1e-4]:
        low, high = sorted((leader(one), leader(other)))
        leaders[high] = low
    areas = np.bincount([leader(facet) for facet in range(len(leaders))], mesh.area_faces)
    return sorted(areas[areas > 0], reverse=True)


@pytest.mark.parametrize("name", ["duplex", "fzk-haus"])
def test_faces_of_real_elements(db, data, name):
    csv.field_size_limit(1 << 30)
    with gzip.open(data / "reference" / f"{name}.bodies.csv.gz", "rt") as file:
        rows = [row for row in csv.DictReader(file) if row["volume"]]
    compared = 0
    for row in rows:
        corners = np.array(re.findall(r"[-+.\de]+", row["wkt"]), dtype=float).reshape(-1, 4, 3)[:, :3]
        mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(corners))
        [(area, parts)] = db.rows("SELECT area(b), (SELECT count(*) FROM parts(b)) FROM CAST(%s AS body) b", row["wkt"])
        # trimesh also counts faces that are buried between parts.
        if not mesh.is_volume or parts > 1 or area != pytest.approx(mesh.area):
            continue
        compared += 1
        [(areas, top, length)] = db.rows(
            """SELECT ARRAY(SELECT area FROM faces(b)), area(facing(b, 0, 0, 1)), line_length(outline(b))
               FROM CAST(%s AS body) b""",
            row["wkt"],
        )
        assert areas == pytest.approx(flat_areas(mesh), abs=1e-8), row["global_id"]
        assert top == pytest.approx(mesh.area_faces[mesh.face_normals[:, 2] > np.cos(np.radians(10))].sum(), abs=1e-8)
        ends = mesh.vertices[mesh.face_adjacency_edges[mesh.face_adjacency_angles >= 1e-4]]
        assert length == pytest.approx(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum()), row["global_id"]
    assert compared > 50


@pytest.mark.parametrize("seed", range(4))
def test_circles_in_random_plans(db, seed):
    dice = random.Random(seed)

    def block(size):
        x, y = dice.uniform(0, 20), dice.uniform(0, 20)
        own = shapely.box(x, y, x + dice.uniform(0.2, size), y + dice.uniform(0.2, size))
        return shapely.affinity.rotate(own, dice.choice([0, dice.uniform(0, 90)]))

    for _ in range(25):
        plan = shapely.union_all([block(12) for _ in range(6)]) - shapely.union_all([block(2) for _ in range(12)])
        radius = shapely.maximum_inscribed_circle(plan, 1e-5).length
        place = dice.choice(["b", "translate(rotate(rotate(b, 'x', 40), 'z', 17), 5e5, 5e6, 300)"])
        [(diameter, free, rim)] = db.rows(
            f"""SELECT diameter, 2 * (center <-> outline(own)), line_length(outline(own))
                FROM CAST(%s AS body) b, LATERAL (SELECT {place} AS own) placed, largest_circle(own)""",
            plan.wkt,
        )
        assert 0.999 * 2 * radius <= diameter <= 2 * radius + 1e-4
        assert (free, rim) == pytest.approx((diameter, plan.length))


def test_contacts_of_real_elements_have_their_areas(bare, data):
    bare.pgbody("import", data / "corpus" / "ifc" / "Duplex_A_20110907.ifc")
    rows = bare.rows(
        """SELECT area(own), contact_area(a.shape, b.shape), coalesce(surface_distance(own, a.shape), 0)
           FROM elements a JOIN elements b ON a.id <> b.id AND intersects(a.shape, b.shape),
                contact_surface(a.shape, b.shape) own"""
    )
    assert sum(area > 0 for _, area, _ in rows) > 1000
    assert [row for row in rows if abs(row[0] - row[1]) > 1e-5 + 1e-4 * row[1] or row[2] > 1e-9] == []


def test_empty_bodies_and_bad_arguments(db):
    made = [f"facing({EMPTY}, 0, 0, 1)", f"outline({EMPTY})", f"contact_surface({EMPTY}, make_box(0, 0, 0, 1, 1, 1))"]
    assert db.rows(f"SELECT {', '.join(f'kind({own})' for own in made)}") == [("empty",) * 3]
    assert db.rows(f"SELECT * FROM faces({EMPTY})") == [] and db.value(f"SELECT largest_circle({EMPTY}) IS NULL")
    for call in ["facing(b, 0, 0, 0)", "facing(b, 0, 0, 1, 181)", "largest_circle(b)", "contact_surface(b, b, -1)"]:
        assert db.error(f"SELECT {call} FROM make_box(0, 0, 0, 1, 1, 1) b")[0] == "22023"


def test_the_recipe_for_side_areas_gives_those_that_the_fzk_house_states(bare, data):
    bare.pgbody("import", data / "corpus" / "ifc" / "AC20-FZK-Haus.ifc")
    bare.run(re.search("CREATE VIEW wall_areas[^;]*", (ROOT / "docs" / "quantities.md").read_text())[0])
    rows = bare.rows(
        """SELECT net, (measures #>> '{BaseQuantities,NetSideArea}')::float8,
                  gross, (measures #>> '{BaseQuantities,GrossSideArea}')::float8,
                  (SELECT sum(area(facing(contact_surface(wall.shape, other), placement[1][2], placement[2][2], 0)))
                   FROM (SELECT shape FROM elements WHERE 'IfcWall' = ANY (is_a) AND id <> wall.id) walls (other))
           FROM wall_areas JOIN elements wall USING (global_id)"""
    )
    assert len(rows) == 13 and sum(abs(net - stated) < 1e-6 for net, stated, *_ in rows) == 8
    for net, stated_net, gross, stated_gross, covered in rows:
        assert gross - stated_gross == pytest.approx(net - stated_net, abs=1e-6)
        # The file leaves out what the ends of other walls cover; once over all 2.7 m, where that end has only 2.5 m.
        assert any(net - stated_net == pytest.approx(covered / 2 * share, abs=1e-6) for share in (1, 2.7 / 2.5))
