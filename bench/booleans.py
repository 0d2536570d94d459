"""Booleans and buffers on the office: pgbody in SQL, beside Manifold in memory and SFCGAL."""

from functools import partial
from typing import Any

import manifold3d
import numpy as np

from harness import private_server
from office import OF_PAIRS, ROUNDS, Office, load_bodies, load_the_rest, reference
from peers import mesh_of
from report import Race, Report, cpu_time, in_turns, ms, rounded, verdict

STRUCTURE = ("IfcWall", "IfcWallStandardCase", "IfcSlab")
SPHERES = "SELECT make_sphere('POINT(0 0 0)', 1, {0}) a, make_sphere('POINT(0.5 0.3 0.2)', 1, {0}) b"


def manifold_of(tin: str) -> Any:
    """The union of its shells, or None if Manifold refuses it."""
    vertices, facets = mesh_of(tin)
    whole = manifold3d.Manifold(manifold3d.Mesh64(vertices, facets.astype(np.uint64)))
    if whole.status() != manifold3d.Error.NoError:
        return None
    solid = manifold3d.Manifold.batch_boolean(whole.decompose(), manifold3d.OpType.Add)
    solid.volume()
    return solid


def clips(office: Office, solids: dict[str, Any]) -> list[Race]:
    races = []
    for work, relations in {"that clash": "('overlap', 'within', 'contains')", "that touch": "('touch')"}.items():
        query = OF_PAIRS.format("pairs.a, pairs.b, volume(clip(a.shape, b.shape))")
        query += f" WHERE relation IN {relations} AND pairs.a = ANY ({{0}}) AND pairs.b = ANY ({{0}})"
        ours = partial(office.query, query.format(f"'{{{','.join(solids)}}}'"), 1)
        rows = ours()[0]

        def peer(rows: list[tuple[Any, ...]] = rows) -> list[float]:
            return [(solids[a] ^ solids[b]).volume() for a, b, _ in rows]

        assert all(abs(row[2] - volume) < 1e-3 * volume + 1e-5 for row, volume in zip(rows, peer(), strict=True))
        seconds, peer_seconds = in_turns(ROUNDS, partial(seconds_of, ours), partial(cpu_time, peer))
        races.append(
            Race(
                f"`clip`, the mean of {len(rows):,} pairs {work}",
                seconds / len(rows),
                "Manifold",
                peer_seconds / len(rows),
                1,
            )
        )
    sfcgal = office.overlap_volumes()
    return [races[0], Race(races[0].work, races[0].seconds, "SFCGAL", sfcgal.peer_seconds), races[1]]


def seconds_of(query: Any) -> float:
    return float(query()[1])


def union(office: Office, solids: dict[str, Any]) -> Race:
    ours = partial(
        office.query, f"SELECT volume(unite(shape)) FROM office WHERE global_id = ANY ('{{{','.join(solids)}}}')", 1
    )

    def peer() -> float:
        return float(manifold3d.Manifold.batch_boolean(list(solids.values()), manifold3d.OpType.Add).volume())

    assert abs(ours()[0][0][0] / peer() - 1) < 1e-5
    seconds, peer_seconds = in_turns(ROUNDS, partial(seconds_of, ours), partial(cpu_time, peer))
    return Race(f"`unite` of {len(solids)} walls and slabs", seconds, "Manifold", peer_seconds, 1)


def growth(report: Report, office: Office) -> None:
    sizes = {"small": 102, "large": 320}
    for name, segments in sizes.items():
        office.connection.execute(f"CREATE TABLE {name} AS {SPHERES.format(segments)}")
    rows = []
    for call in ["clip(a, b)", "unite(a, b)", "section(a, 0.1)", "footprint(a)", "convex_hull(a)"]:
        queries = [partial(office.query, f"SELECT facet_count({call}) FROM {name}", 1) for name in sizes]
        small, large = in_turns(5, *(partial(seconds_of, query) for query in queries))
        rows.append([f"`{call}`", ms(small), ms(large), rounded(large / small)])
    report.table("Two spheres", ["work", "10,200 facets, ms", "101,760 facets, ms", "times as long"], rows)


def buffers(office: Office) -> None:
    sized = "SELECT min(id), facet_count(shape) FROM office WHERE facet_count(shape) BETWEEN 500 AND 1500 GROUP BY 2"
    times = [
        (office.query(f"SELECT facet_count(buffer(shape, 0.05)) FROM office WHERE id = {number}", 3)[1], facets)
        for number, facets in office.query(sized, 1)[0]
    ]
    slowest, facets = max(times)
    print(
        f"- `buffer` by 50 mm of {len(times)} kinds of element of 500 to 1,500 facets takes {ms(min(times)[0])} to "
        f"{ms(slowest)} ms; the slowest has {facets:,} facets (target 1,000 ms: {verdict(slowest < 1)}).\n"
    )


def run(report: Report) -> None:
    bodies = [row for row in reference(report.data, "bodies") if row["volume"]]
    solids = {row["global_id"]: solid for row in bodies if (solid := manifold_of(row["wkt"])) is not None}
    structure = {row["global_id"] for row in bodies if row["class"] in STRUCTURE}
    with private_server() as server, server.connect() as connection:
        load_bodies(connection, report.data)
        load_the_rest(connection, report.data)
        office = Office(connection, report.data)
        walls = union(office, {name: solid for name, solid in solids.items() if name in structure})
        report.race_table("Booleans", [*clips(office, solids), walls])
        growth(report, office)
        buffers(office)
