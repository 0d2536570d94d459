"""The rule `escape` on the clinic, and how its time grows."""

from functools import partial

from harness import private_server
from projects import Project, clinic_files, peak_megabytes, repeated
from report import Report, in_turns, ms, rounded, verdict
from rules import seconds_of

RULE = '[[rule]]\nname = "Escape"\nkind = "escape"\n'


def backend_megabytes(project: Project) -> float:
    """Of the backend that runs the rule's own SQL, shared buffers included."""
    project.connection.execute(project.output("rules", "escape").split("'''")[1].encode()).fetchall()
    return peak_megabytes(project.connection.info.backend_pid)


def run(report: Report) -> None:
    duplex = report.data / "corpus" / "ifc" / "Duplex_A_20110907.ifc"
    with private_server() as server:
        rules = server.folder / "rules.toml"
        rules.write_text(RULE)
        clinic = Project(server, *clinic_files(report))
        clinic.run("rooms")
        seconds, megabytes = seconds_of(clinic, rules), backend_megabytes(clinic)
        houses = [Project(server, model) for model in (duplex, repeated(report, duplex, 10, 50))]
        one, ten = in_turns(3, *(partial(seconds_of, house, rules) for house in houses))
        is_met = seconds <= 15 and megabytes <= 500
        rows = [
            [f"the clinic, in {rounded(megabytes)} MB", ms(seconds), f"15 s and 500 MB: {verdict(is_met)}"],
            ["the Duplex", ms(one), ""],
            ["ten copies", ms(ten), f"{rounded(ten / one)} times as long, against 12: {verdict(ten <= 12 * one)}"],
        ]
        report.table("Walking", ["`escape` on", "ms", "target"], rows)
