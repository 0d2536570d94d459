"""Large projects, from the file to a report, a page and their rooms."""

import csv
import itertools
import json
import re
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.request import Request, urlopen

from harness import TARGET, Server, private_server, served
from peers import IfcOpenShell
from report import Race, Report, cpu_time, in_turns, ms, rounded, timed

TRADES = ["architectural", "electrical", "hvac", "structural"]
HVAC, STRUCTURE = "model = 'clinic-hvac'", "model = 'clinic-structural'"
JOIN = "SELECT count(*) FROM elements a JOIN elements b ON {} WHERE {}"
numbers = itertools.count()


def clinic_files(report: Report) -> list[Path]:
    return [report.data / "corpus" / "large" / f"clinic-{trade}.ifczip" for trade in TRADES]


def repeated(report: Report, source: Path, copies: int, step: float) -> Path:
    target = TARGET / "bench" / f"{copies}-copies" / f"{source.stem}.ifc"
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        words = [sys.executable, report.data / "repeat_ifc.py", source, copies, step, target]
        subprocess.run([str(word) for word in words], check=True, stdout=subprocess.DEVNULL)
    return target


def peak_megabytes(pid: int) -> float:
    """0 for a process that has ended. The figure that waiting gives would include this program's own memory."""
    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0


class Project:
    """A new database with some files in it."""

    def __init__(self, server: Server, *files: Path) -> None:
        self.server, self.name = server, f"project_{next(numbers)}"
        server.connect().execute(f"CREATE DATABASE {self.name}")
        self.import_megabytes, self.import_seconds = timed(partial(self.memory_of, "import", *files), 1)
        self.connection = server.connect(self.name)
        self.connection.execute("VACUUM ANALYZE")
        self.connection.execute("SET max_parallel_workers_per_gather = 0; SET jit = off")

    def start(self, *words: object) -> subprocess.Popen[bytes]:
        command = [str(word) for word in (self.server.program, *words)]
        return subprocess.Popen(command, env=self.server.environment(self.name), stdout=subprocess.DEVNULL)

    def run(self, *words: object) -> None:
        assert self.start(*words).wait() in (0, 1), words

    def output(self, *words: object) -> str:
        command = [str(word) for word in (self.server.program, *words)]
        return subprocess.run(command, env=self.server.environment(self.name), capture_output=True, text=True).stdout

    def memory_of(self, *words: object) -> float:
        process, peak = self.start(*words), 0.0
        while process.poll() is None:
            peak = max(peak, peak_megabytes(process.pid))
            time.sleep(0.005)
        assert process.returncode == 0, words
        return peak

    def seconds_of(self, *words: object) -> float:
        return timed(partial(self.run, *words), 1)[1]

    def drop(self) -> None:
        self.connection.close()
        self.server.connect().execute(f"DROP DATABASE {self.name}")

    def command(self, work: str, *words: object) -> list[str]:
        return [work, ms(timed(partial(self.run, *words), 3)[1]), ""]

    def query(self, work: str, sql: str) -> list[str]:
        rows, seconds = timed(lambda: self.connection.execute(sql).fetchall(), 3)
        return [work, ms(seconds), rounded(rows[0][0])]


def clinic(report: Report) -> None:
    with private_server() as server:
        project, folder = Project(server, *clinic_files(report)), server.folder
        restaurant = Project(server, report.data / "corpus" / "large" / "restaurant.zip")
        rows = [
            ["import of the clinic", ms(project.import_seconds), ""],
            ["import of the restaurant", ms(restaurant.import_seconds), ""],
        ]
        for tolerance in (0.0001, 0.002, 0.01):
            rows.append(
                project.query(
                    f"all against all at {tolerance}, one backend",
                    JOIN.format(f"clashes(a.shape, b.shape, {tolerance})", "a.id < b.id"),
                )
            )
        for work, test in [
            ("clashes", "clashes(a.shape, b.shape, 0.002)"),
            ("closer than 0.1 m", "is_closer(a.shape, b.shape, 0.1)"),
        ]:
            rows.append(project.query(f"HVAC and structure: {work}", JOIN.format(test, f"a.{HVAC} AND b.{STRUCTURE}")))
        clash = ["clash", "--tolerance", 0.002, "-o"]
        rows.append(
            project.command(
                "`pgbody clash`, all against all, to CSV", *clash, folder / "a.csv", "--a", "true", "--b", "true"
            )
        )
        rows[-1][2] = str(len(list(csv.DictReader((folder / "a.csv").open()))))
        rows.append(
            project.command(
                "`pgbody clash`, HVAC and structure, to HTML", *clash, folder / "a.html", "--a", HVAC, "--b", STRUCTURE
            )
        )

        def each_pair() -> None:
            for a, b in itertools.combinations(TRADES, 2):
                project.run(*clash, folder / "a.csv", "--a", f"model = 'clinic-{a}'", "--b", f"model = 'clinic-{b}'")

        rows.append(["`pgbody clash`, each trade against every other", ms(timed(each_pair, 3)[1]), ""])
        rows.append(project.command("`pgbody check --whole`", "check", "--whole"))
        rows.append(ifc_lite_clash(project))
        report.table("The clinic", ["work", "ms", "pairs"], rows)
        report.table(
            "The page's server", ["sent", "MB", "first bytes after ms", "all after ms", "peak MB"], page(project)
        )
        memory, seconds = timed(partial(project.memory_of, "rooms"), 1)
        [(rooms,)] = project.connection.execute("SELECT count(*) FROM elements WHERE model = 'rooms'").fetchall()
        report.table("The clinic's rooms", ["rooms", "ms", "peak MB"], [[rooms, ms(seconds), rounded(memory)]])


def ifc_lite_clash(project: Project) -> list[str]:
    shapes = "\n".join(text for (text,) in project.connection.execute("SELECT shape::text FROM elements"))
    command = [str(TARGET / "bench" / "release" / "pgbody-bench"), "clash"]
    found = json.loads(subprocess.check_output(command, input=shapes, text=True))
    return ["`ifc-lite-clash`, all against all at 0.002, in memory", ms(found["seconds"]), rounded(found["pairs"])]


def page(project: Project) -> list[list[str]]:
    rows = []
    limits = ["--max-rows", "100000", "--max-megabytes", "1000"]
    with served(project.server.environment(project.name), *limits) as (address, pid):
        result = b'{"sql": "SELECT shape FROM elements, generate_series(1, %d)"}'
        for what, path, content in [
            ("all elements", "elements", None),
            ("as a result", "query", result % 1),
            ("three times over", "query", result % 3),
        ]:
            start = time.perf_counter()
            with urlopen(Request(address + path, content)) as response:
                size, first = len(response.read(1000)), time.perf_counter() - start
                size += len(response.read())
            peak = peak_megabytes(pid)
            rows.append([what, rounded(size / 1e6), ms(first), ms(time.perf_counter() - start), rounded(peak)])
    return rows


def clinic_peer(report: Report) -> None:
    """IfcOpenShell on the same work, in turns with pgbody. Tessellating takes it minutes."""
    files = [IfcOpenShell(path) for path in clinic_files(report)]
    (tree, first), seconds = timed(files[0].tree, 1)
    trades = [first]
    for file in files[1:]:
        (_, elements), more = timed(partial(file.tree, tree), 1)
        trades, seconds = [*trades, elements], seconds + more
    everything, (hvac, structure) = list(itertools.chain(*trades)), trades[2:]
    with private_server() as server:
        project = Project(server, *clinic_files(report))

        def join(test: str, rows: str) -> Callable[[], object]:
            return lambda: project.connection.execute(JOIN.format(test, rows)).fetchall()

        def race(work: str, ours: Callable[[], object], peer: Callable[[], object], target: int, rounds: int) -> Race:
            own, other = in_turns(rounds, lambda: timed(ours, 3)[1], partial(cpu_time, peer))
            return Race(work, own, "IfcOpenShell", other, target)

        clashes, trade_rows = "clashes(a.shape, b.shape, 0.002)", f"a.{HVAC} AND b.{STRUCTURE}"
        to_csv = ["clash", "--tolerance", 0.002, "--a", "true", "--b", "true", "-o", server.folder / "a.csv"]
        races = [
            race(
                "all against all, with depths",
                partial(project.run, *to_csv),
                partial(tree.clash_intersection_many, everything, everything, 0.002, True),
                target=3,
                rounds=3,
            ),
            race(
                "all against all",
                join(clashes, "a.id < b.id"),
                partial(tree.clash_intersection_many, everything, everything, 0.002, False),
                target=4,
                rounds=7,
            ),
            race(
                "HVAC and structure: clashes",
                join(clashes, trade_rows),
                partial(tree.clash_intersection_many, hvac, structure, 0.002, False),
                target=3,
                rounds=31,
            ),
            race(
                "HVAC and structure: closer than 0.1 m",
                join("is_closer(a.shape, b.shape, 0.1)", trade_rows),
                partial(tree.clash_clearance_many, hvac, structure, 0.1),
                target=3,
                rounds=31,
            ),
            Race("import, or tessellation and trees", project.import_seconds, "IfcOpenShell", seconds),
        ]
    report.race_table("The clinic beside IfcOpenShell", races)


def air(report: Report) -> None:
    with private_server() as server:
        folder = report.data / "corpus" / "ifc"
        duplex, office = (
            Project(server, folder / "Duplex_A_20110907.ifc"),
            Project(server, folder / "Office_A_20110811.ifc"),
        )
        rows = [duplex.command("`pgbody rooms`, the Duplex", "rooms")]
        duplex.connection.execute(
            """INSERT INTO elements (model, global_id, is_a, shape)
               SELECT 'copies', global_id || n, is_a, translate(shape, 30 * n, 0, 0)
               FROM elements, generate_series(1, 9) n WHERE model <> 'rooms'"""
        )
        rows.append(duplex.command("ten copies of it", "rooms"))
        office.connection.execute(
            """CREATE TABLE walls AS SELECT collect(shape) b FROM elements
               WHERE is_a && '{IfcWall,IfcSlab,IfcColumn,IfcWindow}'"""
        )
        # The model has no ground floor, so one is laid under it.
        office.connection.execute("UPDATE walls SET b = unite(b, make_box(-5, -40, -0.3, 55, 5, 0))")
        path = "SELECT line_length(shortest_path(b, 'POINT(6 -27 1.25)', 'POINT(47.7 -8 1.25)', {})) FROM walls"
        rows += [
            office.query(f"a path across the office, clearance {clearance}", path.format(clearance))
            for clearance in (0.3, 0.01)
        ]
        report.table("Air", ["work", "ms", "length"], rows)
