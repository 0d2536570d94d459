"""The office, repeated over a site."""

import math
import random
import re
from pathlib import Path

from harness import Connection, Server, private_server
from office import load_bodies
from report import Report, ms, rounded, timed, verdict

SIZES = [10_000, 100_000, 1_000_000]
OFFICE_ROWS = 902
SPACING = 70
PROBES = 200
CLASHES = "SELECT count(*) FROM site a JOIN site b ON a.id < b.id AND clashes(a.shape, b.shape)"
CLOSER = "SELECT id FROM site WHERE is_closer(shape, make_point(%s, %s, 1.5), 3)"
NEAREST = "SELECT id FROM site ORDER BY shape <-> make_point(%s, %s, 1.5) LIMIT 10"


def private_megabytes(connection: Connection) -> float:
    [(process,)] = connection.execute("SELECT pg_backend_pid()")
    [kilobytes] = re.findall(r"RssAnon:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    return int(kilobytes) / 1024


def query_time(connection: Connection, sql: str, copies: int, side: int) -> float:
    """The mean over points in random copies of the office, the same points within it at every size."""
    spots, offices = random.Random(1), random.Random(2)
    chosen = [divmod(offices.randrange(copies), side) for _ in range(PROBES)]
    points = [(column * SPACING + spots.uniform(0, 50), row * SPACING - spots.uniform(0, 35)) for row, column in chosen]
    return timed(lambda: [connection.execute(sql, point).fetchall() for point in points], 5)[1] / PROBES


def measure(server: Server, rows: int) -> dict[str, float]:
    connection = server.connect()
    copies = round(rows / OFFICE_ROWS)
    side = math.ceil(math.sqrt(copies))

    def once(sql: str) -> float:
        return timed(lambda: connection.execute(sql), 1)[1]

    once("DROP TABLE IF EXISTS site; CREATE TABLE site (id serial, shape body) WITH (toast_tuple_target = 8160)")
    figures = {"rows": copies * OFFICE_ROWS * 1.0}
    figures["load"] = once(
        f"""INSERT INTO site (shape) SELECT translate(shape, copy % {side} * {SPACING}, copy / {side} * {SPACING}, 0)
            FROM generate_series(0, {copies - 1}) copy, LATERAL (SELECT shape FROM office WHERE copy >= 0 OFFSET 0) o"""
    )
    connection.execute("VACUUM ANALYZE site")
    figures["index"] = once("CREATE INDEX ON site USING gist (shape)")
    connection.execute("CHECKPOINT")
    # A new backend, so that its memory is the join's and not what the index's sort left behind.
    connection.close()
    connection = server.connect()
    runs = 1 if rows == SIZES[-1] else 3
    connection.execute("SET max_parallel_workers_per_gather = 0")
    [(count,)], figures["join"] = timed(lambda: connection.execute(CLASHES).fetchall(), runs)
    assert count % copies == 0
    figures["clashes"], figures["memory"] = count / copies, private_megabytes(connection)
    connection.execute("SET max_parallel_workers_per_gather = 1")
    assert "Gather" in str(connection.execute(f"EXPLAIN {CLASHES}").fetchall())
    parallel_count, figures["parallel"] = timed(lambda: connection.execute(CLASHES).fetchall(), runs)
    assert parallel_count == [(count,)]
    return figures | {
        "closer": query_time(connection, CLOSER, copies, side),
        "nearest": query_time(connection, NEAREST, copies, side),
    }


def run(report: Report) -> None:
    with private_server() as server:
        server.restart_with(shared_buffers="1GB", max_wal_size="8GB")
        with server.connect() as connection:
            load_bodies(connection, report.data)
        results = [measure(server, rows) for rows in SIZES]
    assert len({result["clashes"] for result in results}) == 1
    first, last = results[0], results[-1]
    table = []
    for key, name in (("closer", "`is_closer`, 3 m around a point"), ("nearest", "ten nearest to a point")):
        ratio = last[key] / first[key]
        table.append(
            [
                f"{name}, ms",
                *(ms(result[key]) for result in results),
                f"{ratio:.2f} times as long; 2: {verdict(ratio <= 2)}",
            ]
        )
    for key, name in (("load", "loading"), ("index", "indexing"), ("join", "clash join")):
        ratio = max(result[key] / result["rows"] for result in results[1:]) / (first[key] / first["rows"])
        table.append(
            [
                f"{name}, s",
                *(rounded(result[key]) for result in results),
                f"{ratio:.2f} times as long a row; 1.3: {verdict(ratio <= 1.3)}",
            ]
        )
    gains = [result["join"] / result["parallel"] for result in results]
    table.append(["clash join on two cores, times faster", *map(rounded, gains), f"1.7: {verdict(min(gains) >= 1.7)}"])
    table.append(["the backend's own memory, MB", *(rounded(result["memory"]) for result in results), ""])
    report.table("Scale", ["rows", *(f"{int(result['rows']):,}" for result in results), "target"], table)
