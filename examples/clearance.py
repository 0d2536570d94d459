"""Writes a duct into the sample building and reads back what is in its way.

Needs psycopg 3, and connects as psql does:  python examples/clearance.py
"""

import psycopg

Point = tuple[float, float, float]


def as_wkt(triangles: list[tuple[Point, Point, Point]]) -> str:
    """Any mesh can go in as a TIN. Each ring repeats its first point."""
    rings = (",".join(f"{x} {y} {z}" for x, y, z in (a, b, c, a)) for a, b, c in triangles)
    return f"TIN Z ({','.join(f'(({ring}))' for ring in rings)})"


def main() -> None:
    a, b, c, d = (5.0, 4.0, 2.4), (5.0, 4.4, 2.4), (5.0, 4.4, 2.8), (5.0, 4.0, 2.8)
    with psycopg.connect() as connection:
        connection.execute("CREATE TEMPORARY TABLE ducts (name text, shape body(solid))")
        connection.execute(
            "INSERT INTO ducts VALUES (%s, extrude(%s, 2, 0, 0))", ["Duct 1", as_wkt([(a, b, c), (a, c, d)])]
        )

        # Bodies come out as WKT, or through as_wkb as bytes, which go back in just as well.
        for name, wkb in connection.execute("SELECT name, as_wkb(shape) FROM ducts").fetchall():
            neighbours = connection.execute(
                """SELECT name, relate(shape, duct), penetration_depth(shape, duct), distance(shape, duct)
                   FROM elements, body_from_wkb(%s) duct
                   WHERE is_closer(shape, duct, %s) AND class <> 'IfcSpace' ORDER BY name""",
                [wkb, 0.5],
            )
            for other, relation, depth, gap in neighbours:
                print(f"{name} and {other}: {relation}, depth {depth:.2f}, gap {gap:.2f}")


if __name__ == "__main__":
    main()
