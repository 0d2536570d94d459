"""How the time of the functions on faces grows."""

import math
from functools import partial

from harness import private_server
from report import Report, ms, rounded, timed, verdict

SIZES = (10_000, 100_000)
# Each with about n facets.
BODIES = {
    "ball": "make_sphere('POINT(0 0 0)', 10, sqrt({n})::int)",
    "tower": "make_cylinder('POINT(0 0 0)', 'POINT(0 0 3)', 100, {n} / 4)",
    "tiles": """(SELECT collect(make_box(x, y, 0, x + 0.9, y + 0.9, 0.1))
                 FROM generate_series(1, sqrt({n} / 12)::int) x, generate_series(1, sqrt({n} / 12)::int) y)""",
    "floor": "make_box(0, 0, -1, 1000, 1000, 0)",
    "disc": "facing(make_cylinder('POINT(0 0 0)', 'POINT(0 0 3)', 100, {n}), 0, 0, 1)",
    "sieve": """(SELECT collect(make_box(x, y, 0, x + 1, y + 1, 0)) FROM generate_series(0, sqrt({n} / 1.5)::int) x,
                 generate_series(0, sqrt({n} / 1.5)::int) y WHERE x % 2 = 0 OR y % 2 = 0)""",
}
CALLS = [
    *(f"{call}({body}{rest})" for call, rest in [("faces", ""), ("outline", "")] for body in ("ball", "tower")),
    "facing(ball, 0, 0, 1, 60)",
    "contact_surface(tiles, floor)",
    "largest_circle(disc)",
    "largest_circle(sieve)",
]


def run(report: Report) -> None:
    with private_server() as server:
        connection, rows = server.connect(), []
        connection.execute("CREATE EXTENSION pgbody")
        for size in SIZES:
            for name, body in BODIES.items():
                connection.execute(f"CREATE TABLE {name}_{size} AS SELECT {body.format(n=size)} AS {name}")
        allowed = SIZES[1] / SIZES[0] * math.log(SIZES[1]) / math.log(SIZES[0])
        for call in CALLS:
            times = []
            for size in SIZES:
                tables = ", ".join(f"{name}_{size}" for name in BODIES if name in call)
                times.append(timed(partial(connection.execute, f"SELECT count(*) FROM {tables}, {call}"), 5)[1])
            growth = times[1] / times[0]
            rows.append(
                [f"`{call}`", *map(ms, times), rounded(growth), f"{rounded(allowed)}: {verdict(growth <= allowed)}"]
            )
        report.table("Faces", ["call", "10,000 facets, ms", "100,000, ms", "times as long", "n log n"], rows)
