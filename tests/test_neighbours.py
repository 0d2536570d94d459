"""Beside PostGIS, and from Python."""

import sys

import pytest

from harness import ROOT


@pytest.mark.parametrize("order", [("pgbody", "postgis"), ("postgis", "pgbody")])
def test_postgis_in_the_same_schema(bare, order):
    if not bare.value("SELECT count(*) FROM pg_available_extensions WHERE name = 'postgis'"):
        pytest.skip("this server has no PostGIS")
    for extension in order:
        bare.run(f"CREATE EXTENSION {extension}")
    assert bare.rows(
        """SELECT ST_3DDistance(b::text::geometry, g), distance(b, g::text::body),
            ST_NumGeometries(as_wkb(b)::geometry),
                  as_wkb(b)::geometry::text::body = b, body_from_wkb(ST_AsEWKB(g))::text, ST_XMax(bbox(b)::text::box3d),
                  g && g, g <-> g, b && b, distance('POINT(0 0)', 'POINT(3 4)'), area(ST_MakeEnvelope(0, 0, 2, 3,
                      25832)::text::body)
           FROM make_box(0, 0, 0, 1, 1, 1) b, ST_MakePoint(4, 5, 1) g"""
    ) == [(5, 5, 12, True, "POINT Z (4 5 1)", 1, True, 0, True, 5, 6)]


def test_python_example(frame):
    assert frame.command(sys.executable, ROOT / "examples" / "clearance.py").splitlines() == [
        "Duct 1 and Beam 1-B1-B2: overlap, depth 0.05, gap 0.00",
        "Duct 1 and Slab 1: disjoint, depth 0.00, gap 0.45",
    ]
