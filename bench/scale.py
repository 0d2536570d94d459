"""The office, repeated over a site."""

import math
import random
import re
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import Server, private_server
from office import load_bodies
from report import Report, ms, rounded, timed, verdict

SIZES = [10_000, 100_000, 1_000_000]
# The smaller sizes run before and after the largest, so that a machine's drift does not pass for growth.
ORDER = [0, 0, 0, 1, 2, 1, 0, 0, 0]
OFFICE_ROWS = 902
SPACING = 70
PROBES = 200
CLASHES = "SELECT count(*) FROM {0} a JOIN {0} b ON a.id < b.id AND clashes(a.shape, b.shape)"
CLOSER = "SELECT id FROM {} WHERE is_closer(shape, make_point(%s, %s, 1.5), 3)"
NEAREST = "SELECT id FROM {} ORDER BY shape <-> make_point(%s, %s, 1.5) LIMIT 10"


class Site:
    """One table. Each method that measures returns seconds."""

    def __init__(self, server: Server, rows: int) -> None:
        self.server, self.connection, self.table = server, server.connect(), f"site_{rows}"
        self.copies = round(rows / OFFICE_ROWS)
        self.rows, self.side = self.copies * OFFICE_ROWS, math.ceil(math.sqrt(self.copies))
        self.clashes: set[float] = set()
        self.gains: list[float] = []
        self.megabytes = 0.0

    def once(self, sql: str) -> float:
        return timed(lambda: self.connection.execute(sql), 1)[1]

    def load(self) -> float:
        self.once(f"DROP TABLE IF EXISTS {self.table}")
        self.once(f"CREATE TABLE {self.table} (id serial, shape body) WITH (toast_tuple_target = 8160)")
        seconds = self.once(
            f"""INSERT INTO {self.table} (shape)
                SELECT translate(shape, copy % {self.side} * {SPACING}, copy / {self.side} * {SPACING}, 0)
                FROM generate_series(0, {self.copies - 1}) copy,
                     LATERAL (SELECT shape FROM office WHERE copy >= 0 OFFSET 0) o"""
        )
        self.once(f"VACUUM ANALYZE {self.table}")
        self.once("CHECKPOINT")
        return seconds

    def index(self) -> float:
        self.once(f"DROP INDEX IF EXISTS {self.table}_boxes")
        return self.once(f"CREATE INDEX {self.table}_boxes ON {self.table} USING gist (shape)")

    def join(self) -> float:
        """In one backend. Also notes that backend's memory, and what a second core gains."""
        query = CLASHES.format(self.table)
        # A new backend, so that its memory is the join's alone. PostgreSQL would also load its compiler.
        with self.server.connect() as connection:
            connection.execute("SET max_parallel_workers_per_gather = 0; SET jit = off")
            [(count,)], seconds = timed(lambda: connection.execute(query).fetchall(), 1)
            status = Path(f"/proc/{connection.info.backend_pid}/status").read_text()
            self.megabytes = max(self.megabytes, int(re.findall(r"RssAnon:\s*(\d+)", status)[0]) / 1024)
            connection.execute("SET max_parallel_workers_per_gather = 1")
            assert "Gather" in str(connection.execute(f"EXPLAIN {query}").fetchall())
            [(parallel_count,)], parallel_seconds = timed(lambda: connection.execute(query).fetchall(), 1)
        self.clashes |= {count / self.copies, parallel_count / self.copies}
        self.gains.append(seconds / parallel_seconds)
        return seconds

    def probe(self, sql: str) -> float:
        """The mean over points in random copies of the office, the same points within it at every size."""
        spots, offices, query = random.Random(1), random.Random(2), sql.format(self.table)
        chosen = [divmod(offices.randrange(self.copies), self.side) for _ in range(PROBES)]
        points = [(x * SPACING + spots.uniform(0, 50), y * SPACING - spots.uniform(0, 35)) for y, x in chosen]
        return timed(lambda: [self.connection.execute(query, point).fetchall() for point in points], 3)[1] / PROBES


def medians(sites: list[Site], measure: Callable[[Site], float], rounds: int) -> list[float]:
    times = [(size, measure(sites[size])) for size in ORDER * rounds]
    return [statistics.median(seconds for own, seconds in times if own == size) for size in range(len(sites))]


def run(report: Report) -> None:
    with private_server() as server:
        server.restart_with(shared_buffers="1GB", max_wal_size="8GB")
        with server.connect() as connection:
            load_bodies(connection, report.data)
        sites = [Site(server, rows) for rows in SIZES]
        whole = {
            "loading": medians(sites, Site.load, 1),
            "indexing": medians(sites, Site.index, 5),
            "clash join": medians(sites, Site.join, 3),
        }
        probes = {
            "`is_closer`, 3 m around a point": medians(sites, partial(Site.probe, sql=CLOSER), 3),
            "ten nearest to a point": medians(sites, partial(Site.probe, sql=NEAREST), 3),
        }
    assert len({clashes for site in sites for clashes in site.clashes}) == 1
    table = []
    for name, times in probes.items():
        ratio = times[-1] / times[0]
        table.append([f"{name}, ms", *map(ms, times), f"{ratio:.2f} times as long; 2: {verdict(ratio <= 2)}"])
    for name, times in whole.items():
        first, *others = (seconds / site.rows for seconds, site in zip(times, sites, strict=True))
        ratio = max(others) / first
        target = f"{ratio:.2f} times as long a row; 1.3: {verdict(ratio <= 1.3)}"
        table.append([f"{name}, s", *map(rounded, times), target])
    gains, memory = [statistics.median(site.gains) for site in sites], [site.megabytes for site in sites]
    table.append(["clash join on two cores, times faster", *map(rounded, gains), f"1.7: {verdict(min(gains) >= 1.7)}"])
    is_flat = max(memory) <= 1.3 * min(memory)
    table.append(["the backend's own memory, MB", *map(rounded, memory), f"flat: {verdict(is_flat)}"])
    report.table("Scale", ["rows", *(f"{site.rows:,}" for site in sites), "target"], table)
