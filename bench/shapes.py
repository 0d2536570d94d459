"""Making shapes: walls with many cuts, and moving a body against building it."""

import subprocess
from functools import partial

from harness import PROGRAM, private_server
from report import Report, ms, rounded, timed

HEAD = """ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;
#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCLOCALPLACEMENT($,#2);
"""


def wall(count: int, as_openings: bool) -> str:
    """A wall with a hole in each metre: as openings, or as a chain of Boolean results."""
    records: list[str] = []

    def add(record: str) -> str:
        records.append(f"#{len(records) + 10}={record};")
        return f"#{len(records) + 9}"

    def product(kind: str, item: str) -> str:
        body = add(f"IFCSHAPEREPRESENTATION($,'Body','CSG',({item}))")
        return add(f"{kind}('{len(records):022}',$,$,$,$,#3,{add(f'IFCPRODUCTDEFINITIONSHAPE($,$,({body}))')},$,$)")

    def hole(x: int) -> str:
        corner = add(f"IFCCARTESIANPOINT(({x}.2,0.,1.))")
        return add(f"IFCBLOCK({add(f'IFCAXIS2PLACEMENT3D({corner},$,$)')},0.5,0.2,1.)")

    item, holes = add(f"IFCBLOCK(#2,{count}.,0.2,3.)"), [hole(x) for x in range(count)]
    for tool in [] if as_openings else holes:
        item = add(f"IFCBOOLEANRESULT(.DIFFERENCE.,{item},{tool})")
    host = product("IFCWALL", item)
    for tool in holes if as_openings else []:
        add(f"IFCRELVOIDSELEMENT('',$,$,$,{host},{product('IFCOPENINGELEMENT', tool)})")
    return HEAD + "\n".join(records) + "\nENDSEC;END-ISO-10303-21;\n"


def run(report: Report) -> None:
    with private_server() as server:
        rows, path = [], server.folder / "wall.ifc"
        read = partial(
            subprocess.run,
            [PROGRAM, "import", "--dry-run", path],
            env=server.environment("postgres"),
            check=True,
            capture_output=True,
        )
        for name, as_openings in [("openings", True), ("Boolean results", False)]:
            times = []
            for count in (100, 1000):
                path.write_text(wall(count, as_openings))
                times.append(timed(read, 5)[1])
            rows.append([name, *map(ms, times), rounded(times[1] / times[0])])
        report.table("Reading a wall with holes", ["as", "100, ms", "1,000, ms", "times as long"], rows)

        connection, rows = server.connect(), []
        connection.execute("CREATE EXTENSION pgbody; CREATE TABLE t (name text, b body)")
        connection.execute(
            """INSERT INTO t VALUES ('a sphere', make_sphere('POINT(0 0 0)', 1, 200)), ('a frame of 40 bars', (
                   SELECT collect(make_cylinder(make_point(n / 4, 0, n % 4), make_point(n / 4, 0.1, n % 4 + 1.1), 0.1))
                   FROM generate_series(0, 39) n))"""
        )
        for (name,) in connection.execute("SELECT name FROM t").fetchall():
            query = "SELECT count({}) FROM t, generate_series(1, 20) n WHERE name = %s"
            times = [
                timed(partial(connection.execute, query.format(work), [name]), 5)[1] / 20
                for work in ("rotate(b, 'z', n)", "scale(b, 1 + n)")
            ]
            rows.append([name, *map(ms, times), rounded(times[1] / times[0])])
        report.table("Moving against building", ["body", "`rotate`, ms", "`scale`, ms", "times faster"], rows)
