"""The kernel without PostgreSQL: the figures of bench/kernel, and FCL on the same spheres."""

import json
import subprocess
from functools import partial
from itertools import groupby, pairwise
from typing import Any

from harness import TARGET, Connection, private_server
from peers import fcl_distance, fcl_object, mesh_of
from report import Race, Report, ms, rounded, timed, verdict

MOST_GROWTH_PER_LEVEL = 4.5
# PostGIS compares all pairs of facets, and would take minutes for the next size.
MOST_POSTGIS_FACETS = 4000


def measured(section: str) -> dict[str, list[dict[str, Any]]]:
    lines = subprocess.check_output([TARGET / "bench" / "release" / "pgbody-bench", section], text=True).splitlines()
    return {name: list(rows) for name, rows in groupby(map(json.loads, lines), lambda row: row["name"])}


def postgis_ms(connection: Connection, tins: list[str], expected: float) -> str:
    connection.execute("CREATE TABLE pair AS SELECT %s::geometry a, %s::geometry b", tins)
    [(value,)], seconds = timed(lambda: connection.execute("SELECT ST_3DDistance(a, b) FROM pair").fetchall(), 1)
    connection.execute("DROP TABLE pair")
    assert abs(value - expected) < 1e-7
    return ms(seconds)


def spheres(report: Report) -> None:
    rows = []
    with private_server() as server, server.connect() as connection:
        connection.execute("CREATE EXTENSION pgbody; CREATE EXTENSION postgis")
        for row in measured("spheres")["spheres"]:
            query = "SELECT make_sphere(make_point(c, c, c), 1, %s::int) FROM unnest('{0,2}'::int[]) c"
            tins = [tin for (tin,) in connection.execute(query, [row["segments"]])]
            meshes = [mesh_of(tin) for tin in tins]
            builds = [timed(partial(fcl_object, mesh), 3) for mesh in meshes]
            value, seconds = timed(partial(fcl_distance, builds[0][0], builds[1][0]), 51)
            assert abs(value - row["value"]) < 1e-7
            lead = min(seconds, row["parry_distance"]) / row["distance"]
            rows.append(
                [
                    f"{len(meshes[0][1]):,}",
                    ms(row["distance"]),
                    ms(seconds),
                    ms(row["parry_distance"]),
                    postgis_ms(connection, tins, row["value"]) if len(meshes[0][1]) <= MOST_POSTGIS_FACETS else "",
                    f"{rounded(lead)}: {verdict(lead >= 2)}",
                ]
            )
    report.table(
        "Distance of two spheres",
        ["facets", "pgbody ms", "FCL ms", "parry ms", "PostGIS ms", "times faster than FCL and parry; target 2"],
        rows,
    )
    races = [
        Race("sphere distance", row["distance"], "FCL", seconds, 2),
        Race("sphere distance", row["distance"], "parry", row["parry_distance"], 2),
        Race("building both spheres", row["build"], "FCL", builds[0][1] + builds[1][1], 10),
        Race("building both spheres", row["build"], "parry", row["parry_build"]),
        Race("maxdist", row["maxdist"], "brute force", row["brute_maxdist"], 20),
        Race("diameter", row["diameter"], "brute force", row["brute_diameter"], 20),
    ]
    report.race_table("Spheres of 39,600 facets", races)


def growth_per_level(values: list[float]) -> str:
    """From the first level to the last, as a geometric mean, and the greatest single step."""
    mean = (values[-1] / values[0]) ** (1 / (len(values) - 1))
    return (
        f"{mean:.1f} (at most {max(b / a for a, b in pairwise(values)):.1f}): {verdict(mean <= MOST_GROWTH_PER_LEVEL)}"
    )


def octrees(report: Report) -> None:
    results = measured("octrees")
    rows = []
    for name in ("spheres", "plates", "tilted plates"):
        for facets, group in groupby(results[name], lambda row: int(row["facets"])):
            levels = list(group)
            for source in ("bodies", "stored"):
                if times := [level[source] for level in levels if source in level]:
                    cells = [ms(seconds) for seconds in times] + [""] * (len(levels) - len(times))
                    rows.append(
                        [f"{name}, {facets:,}", source, ms(levels[0]["exact"]), *cells, growth_per_level(times)]
                    )
    depths = [str(depth) for depth in range(4, 11)]
    report.table(
        "distance_bounds in ms, by depth", ["facets each", "from", "exact", *depths, "growth a level; target 4.5"], rows
    )

    fills, [parry] = results["fill"], results["parry"]
    rows = [
        [
            str(int(fill["depth"])),
            ms(fill["seconds"]),
            rounded(fill["memory"] / 1e6),
            f"{int(fill['nodes']):,}",
            rounded(fill["stored"] / fill["nodes"]),
        ]
        for fill in fills
    ]
    is_small = all(fill["stored"] <= fill["nodes"] for fill in fills)
    rows.append(
        [
            "growth a level",
            *(growth_per_level([fill[key] for fill in fills]) for key in ("seconds", "memory")),
            "",
            f"at most 1: {verdict(is_small)}",
        ]
    )
    report.table(
        "A filled octree of a sphere of 40,400 facets", ["depth", "ms", "peak MB", "nodes", "stored bytes a node"], rows
    )
    # parry's grid is laid a little differently, so the counts differ by about a layer of cells.
    assert abs(fills[2]["cells"] / parry["cells"] - 1) < 0.02
    report.race_table(
        "The same at 512 cells a side", [Race("filled grid", fills[2]["seconds"], "parry", parry["seconds"], 5)]
    )


def growth(report: Report) -> None:
    rows = []
    for name, (small, large) in measured("growth").items():
        ratios = [
            f"{10 * large[key] / large['facets'] / (small[key] / small['facets']):.1f}" for key in ("seconds", "memory")
        ]
        rows.append([name, ms(large["seconds"]), rounded(large["memory"] / 1e6), *ratios])
    report.table(
        "Building and querying 200,000 facets, against 20,000",
        ["mesh", "ms", "peak MB", "times as long", "times the memory"],
        rows,
    )


def slanted(report: Report) -> None:
    layouts = {name: figures for name, (figures,) in measured("slanted").items()}
    rows = [[work, *(ms(figures[work]) for figures in layouts.values())] for work in list(layouts["upright"])[1:]]
    report.table("784 bars in one body, ms", ["work", *layouts], rows)
