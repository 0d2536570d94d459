"""Bodies made from bodies, as a client sees them. Their geometry is tested in the kernel."""

import csv
import gzip
import re
from collections import Counter

import manifold3d
import numpy as np
import pytest

BOX = "make_box(0, 0, 0, 1, 1, 1)"
SHEET = "make_box(0, 0, 0, 1, 1, 0)"
EMPTY = "'POINT EMPTY'::body"


def as_manifold(tin):
    """None where parts meet in a mere edge, which a manifold cannot hold."""
    corners = np.array(re.findall(r"[-+.\de]+", tin), dtype=float).reshape(-1, 4, 3)[:, :3]
    vertices, numbers = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    facets = numbers.reshape(-1, 3).astype(np.uint64)
    edges = Counter((facet[side], facet[side - 1]) for facet in facets.tolist() for side in range(3))
    return manifold3d.Manifold(manifold3d.Mesh64(vertices, facets)) if max(edges.values()) == 1 else None


def test_manifold_accepts_the_results_on_a_real_building(db, data):
    csv.field_size_limit(1 << 30)
    db.run("CREATE TABLE e (id serial, shape body)")
    with (
        gzip.open(data / "reference" / "duplex.bodies.csv.gz", "rt") as file,
        db.connection.cursor().copy("COPY e (shape) FROM STDIN") as copy,
    ):
        for row in csv.DictReader(file):
            copy.write_row([row["wkt"]])
    rows = db.rows(
        """SELECT made::text, volume(made), made::text::body = made
           FROM e a JOIN e b ON a.id < b.id AND is_closed(a.shape) AND is_closed(b.shape) AND clashes(a.shape, b.shape),
                unnest(ARRAY[clip(a.shape, b.shape), subtract(a.shape, b.shape), unite(a.shape, b.shape)]) made
           WHERE kind(made) = 'solid'"""
    )
    accepted = [(solid, volume) for text, volume, _ in rows if (solid := as_manifold(text)) is not None]
    assert all(reads_back for *_, reads_back in rows) and len(accepted) > 0.8 * len(rows) > 300
    for solid, volume in accepted:
        assert solid.status() == manifold3d.Error.NoError and solid.volume() == pytest.approx(volume, abs=1e-7)


@pytest.mark.parametrize(
    ("call", "state", "words"),
    [
        (f"subtract({BOX}, {SHEET})", "22023", "this is a surface; make it one with fill_holes"),
        (f"clip({BOX}, 'LINESTRING(0 0,1 1)')", "22023", "this is a line; swap the two"),
        (f"clip({BOX}, {BOX}, -1)", "22023", "tolerance"),
        (f"unite({BOX}, 'NaN'::float8)", "22023", "tolerance"),
        (f"buffer({SHEET}, -0.1)", "22023", "only a solid can be shrunk"),
        (f"buffer({BOX}, 'NaN')", "22023", "finite"),
        (f"buffer({BOX}, 1e-12)", "22023", "lost in rounding"),
        (f"buffer({BOX}, 1e300)", "54000", "beyond the limit"),
        ("buffer(make_sphere('POINT(0 0)', 1, 320), 1)", "54000", "at most 100000 facets"),
        ("extrude(make_sphere('POINT(0 0)', 1, 700), 0, 0, 1)", "54000", "at most 100000 leading faces"),
        (f"extrude({BOX}, 1e300, 0, 0)", "54000", "beyond the limit"),
        (f"section({BOX}, 'NaN')", "22023", "NaN"),
        (f"section({BOX}, {BOX}, 0, 0, 1)", "22023", "point must be one point"),
        (f"section({BOX}, 'POINT(0 0)', 0, 0, 0)", "22023", "not zero"),
        (f"gap_along({BOX}, {BOX}, 0, 0, 0)", "22023", "not zero"),
    ],
)
def test_refusals(db, call, state, words):
    found, message = db.error(f"SELECT {call}")
    assert found == state and words in message


def test_empty_bodies(db):
    unary = ["footprint", "convex_hull", "oriented_box", "fill_holes"]
    calls = [f"{name}(e)" for name in unary] + ["buffer(e, 1)", "section(e, 0)", "extrude(e, 1, 0, 0)", "unite(e, e)"]
    calls += [f"clip({BOX}, e)", f"subtract(e, {BOX})", f"subtract({BOX}, {BOX})", f"section({BOX}, 2)"]
    for call in calls:
        assert db.value(f"SELECT kind({call}) FROM (SELECT {EMPTY} e) given") == "empty", call
    assert db.rows(f"SELECT line_length(e), dimensions(e), gap_along(e, {BOX}, 1, 0, 0) FROM (SELECT {EMPTY} e) g") == [
        (0, None, None)
    ]
    assert db.value(f"SELECT unite({BOX}) WHERE false") is None


def test_open_faces_of_a_solid_are_left_out_with_a_warning_unless_they_are_a_member(db):
    warnings = []
    db.connection.add_notice_handler(lambda notice: warnings.append(notice.message_primary))
    flag = "((0 0 2,1 0 2,0 1 2,0 0 2))"
    members = f"(SELECT collect(b) FROM unnest(ARRAY[{BOX}, 'TIN({flag})']) b)"
    one_mesh = f"regexp_replace({BOX}::text, '\\)$', ',{flag})')::body"
    assert (db.value(f"SELECT area(clip({members}, make_box(0, 0, 0, 3, 3, 3)))"), warnings) == (6.5, [])
    assert db.value(f"SELECT area(clip({one_mesh}, make_box(0, 0, 0, 3, 3, 3)))") == 6
    assert len(warnings) == 1 and "fill_holes" in warnings[0]


def test_union_in_a_window_grows_row_by_row(db):
    growing = "SELECT volume(unite(make_box(i, 0, 0, i + 2, 1, 1)) OVER (ORDER BY i)) FROM generate_series(1, 3) i"
    assert db.column(growing) == [2, 3, 4]


def test_elements_whose_parts_meet_at_a_tip_or_leave_needles(bare, data):
    bare.pgbody("import", data / "corpus" / "ifc" / "Duplex_A_20110907.ifc")
    railing, wall, other_wall, cabinet = (
        f"(SELECT shape FROM elements WHERE global_id = '{global_id}')"
        for global_id in (
            "0wkEuT1wr1kOyafLY4v_PH",
            "2O2Fr$t4X7Zf8NOew3FLQD",
            "2O2Fr$t4X7Zf8NOew3FLOH",
            "2kvhekJrnDjRw0CDkKW$KL",
        )
    )
    assert bare.value(f"SELECT equal(subtract({railing}, make_box(99, 99, 99, 100, 100, 100)), {railing})")
    assert bare.value(f"SELECT is_closed(extrude(translate(rotate({wall}, 'z', 70), 5e5, 5e6, 0), 1e-5, 1e-5, 1))")
    assert bare.value(f"SELECT gap_along({other_wall}, {cabinet}, -1, 1, -1) >= distance({other_wall}, {cabinet})")
