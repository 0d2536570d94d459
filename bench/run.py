"""Runs the benchmarks that the arguments name, or all, and prints their tables as Markdown."""

import os
import sys
from pathlib import Path

import booleans
import chart
import faces
import kernel
import office
import projects
import rules
import scale
import shapes
import walking
import week
from harness import TARGET
from report import Report

SECTIONS = {
    "office": office.run,
    "clinic": projects.clinic,
    "clinic-peer": projects.clinic_peer,
    "air": projects.air,
    "shapes": shapes.run,
    "booleans": booleans.run,
    "faces": faces.run,
    "rules": rules.run,
    "walking": walking.run,
    "week-import": week.imports,
    "week-check": week.checks,
    "week-reports": week.reports,
    "build": week.builds,
    "spheres": kernel.spheres,
    "octrees": kernel.octrees,
    "growth": kernel.growth,
    "slanted": kernel.slanted,
    "scale": scale.run,
}
NEED_DATA = {"office", "clinic", "clinic-peer", "air", "booleans", "rules", "walking", "scale"}
NEED_DATA |= {"week-import", "week-check", "week-reports"}


def main(names: list[str]) -> None:
    if unknown := set(names) - SECTIONS.keys():
        sys.exit(f"unknown benchmark {unknown.pop()}; there are: {' '.join(SECTIONS)}")
    data = os.environ.get("PGBODY_DATA")
    report = Report(Path(data) if data else Path())
    for name in names or SECTIONS:
        if name in NEED_DATA and not data:
            print(f"skipped {name}: it needs the public models that PGBODY_DATA names\n")
        else:
            SECTIONS[name](report)
    if report.races:
        chart.draw(report.races, TARGET / "bench" / "chart.png")
        print(f"The chart is in {TARGET / 'bench' / 'chart.png'}")


if __name__ == "__main__":
    main(sys.argv[1:])
