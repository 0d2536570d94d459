"""One office building of 902 bodies: pgbody in one backend, with the whole statement timed, beside the peers."""

import csv
import gzip
import random
import subprocess
from functools import partial
from pathlib import Path
from typing import Any

from harness import PROGRAM, SAMPLE, Connection, Server, private_server
from peers import IfcOpenShell, fcl_distance, fcl_object, mesh_of, pairs_of
from report import Race, Report, cpu_time, in_turns, ms, rounded, timed, verdict

Pairs = set[frozenset[str]]
SELF_JOIN = "SELECT a.global_id, b.global_id FROM {0} a JOIN {0} b ON a.id < b.id AND {1}"
OF_PAIRS = "SELECT {} FROM pairs JOIN office a ON a.id = a_id JOIN office b ON b.id = b_id"
SFCGAL_SAMPLE = 8
ROUNDS = 15


def reference(data: Path, table: str) -> list[dict[str, str]]:
    csv.field_size_limit(1 << 30)
    with gzip.open(data / "reference" / f"office.{table}.csv.gz", "rt") as file:
        return list(csv.DictReader(file))


def load_bodies(connection: Connection, data: Path) -> None:
    """Stored as `pgbody import` stores them."""
    connection.execute(
        """CREATE EXTENSION IF NOT EXISTS pgbody;
           CREATE TABLE office (id serial PRIMARY KEY, global_id text, shape body) WITH (toast_tuple_target = 8160)"""
    )
    with connection.cursor().copy("COPY office (global_id, shape) FROM STDIN") as copy:
        for row in reference(data, "bodies"):
            copy.write_row([row["global_id"], row["wkt"]])
    connection.execute("CREATE INDEX ON office USING gist (shape)")


def load_the_rest(connection: Connection, data: Path) -> None:
    connection.execute("CREATE TABLE given (n int, a text, b text, distance float8, relation text, shared float8)")
    with connection.cursor().copy("COPY given FROM STDIN") as copy:
        for n, row in enumerate(reference(data, "pairs")):
            copy.write_row([n, row["a"], row["b"], row["distance"], row["relation"], row["overlap_volume"] or None])
    connection.execute(
        """CREATE TABLE pairs AS SELECT given.*, x.id a_id, y.id b_id
               FROM given JOIN office x ON x.global_id = a JOIN office y ON y.global_id = b ORDER BY n;
           CREATE EXTENSION postgis; CREATE EXTENSION postgis_sfcgal;
           CREATE TABLE gis AS SELECT id, global_id, shape::text::geometry geom FROM office;
           CREATE INDEX ON gis USING gist (geom gist_geometry_ops_nd);
           SET max_parallel_workers_per_gather = 0; SET client_min_messages = error"""
    )
    connection.execute("VACUUM ANALYZE")


class Office:
    def __init__(self, connection: Connection, data: Path) -> None:
        self.connection, self.data = connection, data
        self.notes: list[str] = []

    def query(self, sql: str, runs: int = 15) -> tuple[list[tuple[Any, ...]], float]:
        cursor, seconds = timed(lambda: self.connection.execute(sql), runs)
        return cursor.fetchall(), seconds

    def join(self, table: str, test: str, runs: int = 15) -> tuple[Pairs, float]:
        rows, seconds = self.query(SELF_JOIN.format(table, test), runs)
        return set(map(frozenset, rows)), seconds

    def stated(self, condition: str) -> Pairs:
        return set(map(frozenset, self.query(f"SELECT a, b FROM pairs WHERE {condition}", 1)[0]))

    def near_pairs(self, tree: Any, elements: list[Any]) -> list[Race]:
        join = partial(self.join, "office", "is_closer(a.shape, b.shape, 0.5)", 3)
        peer = partial(tree.clash_clearance_many, elements, elements, 0.5)
        ours, found = join()[0], peer()
        seconds, peer_seconds = in_turns(ROUNDS, lambda: join()[1], partial(cpu_time, peer))
        gis, gis_seconds = self.join("gis", "ST_3DDWithin(a.geom, b.geom, 0.5)", 1)
        borderline, _ = self.join(
            "office", "is_closer(a.shape, b.shape, 0.501) AND surface_distance(a.shape, b.shape) > 0.499", 1
        )
        assert self.stated("distance < 0.499") <= ours and not self.stated("distance > 0.501") & ours
        assert (ours ^ gis) <= borderline
        self.notes.append(
            f"Closer than 0.5 m: pgbody finds {len(ours)} pairs, PostGIS {len(gis)} and IfcOpenShell "
            f"{len(pairs_of(found))}."
            f" Apart from pairs within 1 mm of the limit and bodies deep inside others, PostGIS agrees on all, and"
            f" IfcOpenShell on all but {len((ours ^ pairs_of(found)) - borderline)}."
        )
        work = "pairs closer than 0.5 m"
        return [Race(work, seconds, "IfcOpenShell", peer_seconds, 1), Race(work, seconds, "PostGIS", gis_seconds)]

    def clashing_pairs(self, tree: Any, elements: list[Any]) -> list[Race]:
        join = partial(self.join, "office", "clashes(a.shape, b.shape)", 3)
        gis, gis_seconds = self.join("gis", "ST_3DIntersects(a.geom, b.geom)", 1)
        tests = {
            "IfcOpenShell's collision test": lambda: tree.clash_collision_many(elements, elements, False),
            "its intersection test": lambda: tree.clash_intersection_many(elements, elements, 1e-4, False),
        }
        measures = [partial(cpu_time, test) for test in tests.values()]
        seconds, *peer_times = in_turns(ROUNDS, lambda: join()[1], *measures)
        ours, peer_seconds = join()[0], min(peer_times)
        answers = {
            f"{name} ({ms(taken)} ms)": pairs_of(tests[name]()) for name, taken in zip(tests, peer_times, strict=True)
        }
        real, harmless = (
            self.stated("relation NOT IN ('touch', 'disjoint', '')"),
            self.stated("relation IN ('touch', 'disjoint')"),
        )
        assert real <= ours and not harmless & ours
        scores = (
            f"{name} misses {len(real - pairs)} and raises {len(harmless & pairs)} false alarms"
            for name, pairs in {"pgbody": ours, **answers, "PostGIS": gis}.items()
        )
        self.notes.append(f"Of the {len(real)} reference clashes, {'; '.join(scores)}.")
        work = "pairs that clash"
        return [Race(work, seconds, "IfcOpenShell", peer_seconds, 1), Race(work, seconds, "PostGIS", gis_seconds)]

    def distances(self) -> Race:
        query = partial(self.query, OF_PAIRS.format("n, distance(a.shape, b.shape)"), 3)
        objects = {row["global_id"]: fcl_object(mesh_of(row["wkt"])) for row in reference(self.data, "bodies")}
        pairs = reference(self.data, "pairs")

        def peer() -> list[float]:
            return [fcl_distance(objects[row["a"]], objects[row["b"]]) for row in pairs]

        rows, found = query()[0], peer()
        seconds, peer_seconds = in_turns(ROUNDS, lambda: query()[1], partial(cpu_time, peer))
        # FCL measures between surfaces, so it differs for a body inside another.
        assert len(rows) == len(pairs) and all(abs(ours - float(pairs[n]["distance"])) < 1e-7 for n, ours in rows)
        assert all(abs(ours - found[n]) < 1e-7 or pairs[n]["relation"] in ("within", "contains") for n, ours in rows)
        return Race(f"distance of {len(rows):,} pairs", seconds, "FCL", peer_seconds, 2)

    def overlap_volumes(self) -> Race:
        rows, seconds = self.query(
            OF_PAIRS.format("a_id, b_id, overlap_volume(a.shape, b.shape)") + " WHERE relation = 'overlap'"
        )
        # SFCGAL takes only single shells and gives 0 for some of those, so it is sampled on the rest.
        self.connection.execute(
            """CREATE TABLE solids AS SELECT id, ST_MakeSolid(replace(shape::text, 'TIN',
                'POLYHEDRALSURFACE')::geometry) geom
               FROM office WHERE (SELECT count(*) FROM parts(shape)) = 1"""
        )
        single = {number for (number,) in self.query("SELECT id FROM solids", 1)[0]}
        shared = (
            "SELECT ST_Volume(ST_3DIntersection(a.geom, b.geom)) FROM solids a, solids b WHERE (a.id, b.id) = ({}, {})"
        )
        times: list[float] = []
        for a, b, volume in random.Random(1).sample(sorted(rows), len(rows)):
            if not {a, b} <= single:
                continue
            try:
                [(found,)], taken = self.query(shared.format(a, b), 1)
            except self.connection.InternalError:
                continue
            if found == 0:
                continue
            assert abs(found - volume) < 1e-3 * volume + 1e-7, (a, b, found, volume)
            times.append(taken)
            if len(times) == SFCGAL_SAMPLE:
                break
        self.notes.append(
            f"`overlap_volume` is the mean of all {len(rows)} overlapping pairs, and SFCGAL that of "
            f"{len(times)} that it can do."
        )
        return Race("overlap volume, a pair", seconds / len(rows), "SFCGAL", sum(times) / len(times), 1000)


def import_time(server: Server, connection: Connection, path: Path) -> float:
    connection.execute("DROP TABLE IF EXISTS elements")
    environment = server.environment("postgres")
    return timed(lambda: subprocess.check_output([PROGRAM, "import", path], env=environment), 1)[1]


def run(report: Report) -> None:
    path = report.data / "corpus" / "ifc" / "Office_A_20110811.ifc"
    with private_server() as server, server.connect() as connection:
        load_bodies(connection, report.data)
        load_the_rest(connection, report.data)
        office, peer = Office(connection, report.data), IfcOpenShell(path)
        tree, elements = peer.tree()
        races = [*office.near_pairs(tree, elements), *office.clashing_pairs(tree, elements)]
        races += [office.distances(), office.overlap_volumes()]
        seconds, peer_seconds = in_turns(
            5, partial(import_time, server, connection, path), lambda: timed(lambda: list(peer.tessellate()), 1)[1]
        )
        races.append(Race("import, index included", seconds, "IfcOpenShell", peer_seconds, 10))
        assert office.query("SELECT count(*) FROM elements", 1)[0] == [(len(elements),)]
        report.race_table("The office", races)

        [(values, table)], _ = office.query(
            (
                "SELECT sum(pg_column_size(shape)) / sum(facet_count(shape))::float8, "
                "pg_table_size('office') / sum(facet_count(shape))::float8 FROM office"
            ),
            1,
        )
        office.notes.append(
            f"Bodies take {rounded(values)} bytes a facet (target 48: {verdict(values <= 48)}), and their "
            f"table {rounded(table)}."
        )
        import_time(server, connection, SAMPLE)
        rows, seconds = office.query(
            "SELECT distance(c.shape, e.shape) FROM elements c, elements e WHERE c.name = 'Column 3-B2'"
        )
        office.notes.append(
            f"One column's distance to all {len(rows)} elements of the sample frame takes {ms(seconds)} ms."
        )
        print(*(f"- {note}" for note in office.notes), "", sep="\n", flush=True)
