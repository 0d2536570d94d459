"""A week's commands on large projects, in turns with the last release."""

import itertools
import os
import re
import resource
import shutil
import statistics
import subprocess
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from harness import ROOT, TARGET, Server, private_server
from projects import JOIN, Project, clinic_files, repeated
from report import Report, in_turns, rounded, timed, verdict

RELEASE = "b658da4"
FOLDER = TARGET / "bench"
ROUNDS = 2
# The sixth attribute of a wall is its placement.
WALL = re.compile(rb"(=\s*IFCWALLSTANDARDCASE\((?:(?:'[^']*'|[^',])*,){5})(#\d+)")


def build(commit: str, folder: Path) -> float:
    """Builds a commit in a folder of its own, and returns the seconds of CPU that this took."""
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(
        ["tar", "-xC", folder], input=subprocess.check_output(["git", "archive", commit], cwd=ROOT), check=True
    )
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    environment = os.environ | {"CARGO_TARGET_DIR": str(folder / "target")}
    subprocess.run([folder / "scripts" / "build", "--quiet"], env=environment, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


@contextmanager
def both_servers() -> Iterator[tuple[Server, Server]]:
    """With this build, and with the release."""
    released = FOLDER / RELEASE
    if not (released / "target" / "release" / "pgbody").exists():
        build(RELEASE, released)
    with private_server() as ours, private_server(checkout=released) as theirs:
        yield ours, theirs


def revised(source: Path) -> Path:
    """With every 27th wall 3 mm farther along, which in the office is 2% of the elements."""
    added = [b"#900000000=IFCCARTESIANPOINT((0.003,0.,0.));\n#900000001=IFCAXIS2PLACEMENT3D(#900000000,$,$);\n"]
    walls = itertools.count()

    def moved(wall: re.Match[bytes]) -> bytes:
        if next(walls) % 27:
            return wall[0]
        number = b"#%d" % (900_000_001 + len(added))
        added.append(b"%s=IFCLOCALPLACEMENT(%s,#900000001);\n" % (number, wall[2]))
        return wall[1] + number

    target = source.with_suffix(".revised.ifc")
    if not target.exists():
        records, mark, end = WALL.sub(moved, source.read_bytes()).rpartition(b"ENDSEC;")
        target.write_bytes(b"".join([records, *added, mark, end]))
    return target


def line(work: str, ours: float, other: float, than: str, most: float) -> list[str]:
    share = ours / other
    return [
        work,
        rounded(ours),
        f"{rounded(other)}, {than}",
        rounded(share),
        f"{rounded(most)}: {verdict(share <= most)}",
    ]


HEADER = ["work", "now", "against", "share", "target"]


def imports(report: Report) -> None:
    first = repeated(report, report.data / "corpus" / "ifc" / "Office_A_20110811.ifc", 100, 100)
    second, rounds = revised(first), []
    with both_servers() as (ours, theirs):
        for _ in range(ROUNDS):
            project = Project(ours, first)
            again = project.seconds_of("import", first)
            revision = timed(partial(project.memory_of, "import", second, "--model", first.stem), 1)
            project.drop()
            released = Project(theirs, first)
            released.drop()
            rounds.append([project.import_seconds, project.import_megabytes, again, *revision, released.import_seconds])
    seconds, megabytes, again, revision_megabytes, revision_seconds, before = map(
        statistics.median, zip(*rounds, strict=True)
    )
    rows = [
        line("import, s", seconds, before, "the release", 1 / 3),
        line("its peak memory, MB", megabytes, first.stat().st_size / 2**20, "the file", 2.5),
        line("the same file again, s", again, seconds, "the first import", 0.1),
        line("a revision with 2% moved, s", revision_seconds, seconds, "the first import", 1),
        line("its peak memory, MB", revision_megabytes, megabytes, "the first import", 1.25),
    ]
    report.table("The office 100 times over", HEADER, rows)


def checks(report: Report) -> None:
    files = [repeated(report, file, 10, 150) for file in clinic_files(report)]
    with both_servers() as servers:
        ours, theirs = (Project(server, *files) for server in servers)
        first, first_before = ours.seconds_of("check"), theirs.seconds_of("check")
        weeks = itertools.count()

        def after_changes() -> float:
            moved = f"UPDATE elements SET shape = translate(shape, 0.003, 0, 0) WHERE id % 50 = {next(weeks)}"
            ours.connection.execute(moved)
            return ours.seconds_of("check")

        whole, part, before = in_turns(
            ROUNDS, partial(ours.seconds_of, "check", "--whole"), after_changes, partial(theirs.seconds_of, "check")
        )
    rows = [
        line("the first check, s", first, first_before, "the release", 0.5),
        line("a later one with `--whole`, s", whole, before, "the release", 0.5),
        line("one after 2% have moved, s", part, whole, "a whole one", 0.2),
    ]
    report.table("The clinic ten times over", HEADER, rows)


def reports(report: Report) -> None:
    with both_servers() as servers:
        projects = [Project(server, *clinic_files(report)) for server in servers]

        def for_a_topic(project: Project) -> float:
            path = project.server.folder / "a.bcf"
            project.run("check")
            seconds = project.seconds_of("check", "-o", path) - project.seconds_of("check")
            names = zipfile.ZipFile(path).namelist()
            return 1000 * seconds / sum(name.endswith("markup.bcf") for name in names)

        topic, before = in_turns(1, *(partial(for_a_topic, project) for project in projects))
        services = "a.model <> b.model AND 'IfcDistributionElement' = ANY (a.is_a) AND b.class <> 'IfcSpace'"
        join = JOIN.format("clashes(a.shape, b.shape, 0.01)", services)

        def query(sql: str) -> float:
            return 1000 * timed(lambda: projects[0].connection.execute(sql).fetchall(), 1)[1]

        with_depths = join.replace("count(*)", "sum(penetration_depth(a.shape, b.shape))")
        alone, both = in_turns(5, partial(query, join), partial(query, with_depths))
    rows = [
        line("a topic of the default check to BCF, ms", topic, before, "the release", 0.25),
        line("depths of services in other trades at 0.01, ms", both - alone, alone, "the join", 3),
    ]
    report.table("Reports of the clinic", HEADER, rows)


def builds(report: Report) -> None:
    folder, seconds = FOLDER / "first-build", []
    for commit in ("HEAD", RELEASE):
        seconds.append(build(commit, folder))
        shutil.rmtree(folder)
    report.table("The first build", HEADER, [line("CPU, s", seconds[0], seconds[1], "the release", 2 / 3)])
