"""The ready-made kinds of rule, and how their time grows."""

from functools import partial
from pathlib import Path

from harness import ROOT, private_server
from projects import Project, repeated
from report import Report, in_turns, ms, rounded, timed, verdict

DEVIATION = '[[rule]]\nname = "Deviation"\nkind = "deviation"\na = "true"\nb = "true"\n'


def seconds_of(project: Project, rules: Path) -> float:
    return timed(partial(project.run, "check", rules, "--no-store"), 1)[1]


def run(report: Report) -> None:
    office = report.data / "corpus" / "ifc" / "Office_A_20110811.ifc"
    with private_server() as server:
        rules = server.folder / "rules.toml"
        rules.write_text((ROOT / "examples" / "rules" / "ready-made.toml").read_text() + DEVIATION)
        projects = [Project(server, model) for model in (office, repeated(report, office, 10, 100))]
        one, ten = in_turns(3, *(partial(seconds_of, project, rules) for project in projects))
        rows = [
            ["the office", ms(one), f"15 s: {verdict(one <= 15)}"],
            ["ten copies", ms(ten), f"{rounded(ten / one)} times as long, against 10: {verdict(ten <= 10 * one)}"],
        ]
        report.table("Ready-made rules", ["all kinds on", "ms", "target"], rows)
