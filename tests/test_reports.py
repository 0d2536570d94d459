"""Stored findings, written without checking again."""

import csv

import openpyxl
import pytest

from coordination import RULE, markups


def test_report_writes_what_is_asked_for_and_changes_no_finding(office):
    assert "`pgbody check` makes it" in office.pgbody("report", "-o", "a.csv", status=2)
    office.check()
    office.database.run("UPDATE elements_groups SET assignee = 'hvac' WHERE title ~ 'Beam 1'")
    office.revise(1, is_there=False)
    before = office.database.rows("TABLE elements_findings ORDER BY id")
    office.pgbody(
        "report", "--where", "assignee = 'hvac' AND size > 0.005", "-o", "a.csv", "-o", "a.bcf", "-o", "a.html"
    )
    assert [(row["b_name"], row["status"]) for row in csv.DictReader((office.folder / "a.csv").open())] == [
        ("Beam 1", "new")
    ]
    assert office.database.rows("TABLE elements_findings ORDER BY id") == before
    assert len(markups(office.folder / "a.bcf")) == 1
    office.review(office.answer(office.folder / "a.bcf", status="Closed"))
    assert office.column("status") == ["new", "accepted"]
    assert "--where: column" in office.pgbody("report", "--where", "szie > 1", status=2)


def test_a_part_of_a_group_is_all_that_its_answer_accepts(office):
    office.revise(0, is_joined_to_next=True)
    office.check()
    office.pgbody("report", "--where", "b_name = 'Beam 0'", "-o", "a.bcf")
    assert "leaves 1 finding open" in office.review(office.answer(office.folder / "a.bcf", status="Closed"))
    assert office.column("status") == ["accepted", "new"]


@pytest.mark.parametrize("name", ["=1+1", "007", "1/2", "_x0041_ <&> \u00fc"])
def test_text_stays_text_in_a_spreadsheet(office, name):
    office.database.run("UPDATE elements SET name = %s", name)
    office.check("-o", "check.xlsx")
    office.pgbody("clash", "--a", "model = 'hvac'", "--b", "model = 'steel'", "-o", "clash.xlsx", status=1)
    for file, length in [("check.xlsx", "size_m"), ("clash.xlsx", "depth")]:
        header, *rows = openpyxl.load_workbook(office.folder / file).active.rows
        cells = dict(zip((cell.value for cell in header), rows[0], strict=True))
        assert (len(rows), cells["a_name"].value, cells["a_name"].data_type) == (2, name, "s")
        assert cells[length].value == pytest.approx(0.01, rel=0.01)


def test_fail_on(office):
    for severity, statuses in [("minor", [1, 0, 0]), ("major", [1, 1, 0]), ("critical", [1, 1, 1])]:
        (office.folder / "rules.toml").write_text(f'{RULE}severity = "{severity}"')
        for least, status in zip(["minor", "major", "critical"], statuses, strict=True):
            office.check("--fail-on", least, status=status)
    office.database.run("UPDATE elements_groups SET severity = 'minor'")
    office.check("--fail-on", "major", status=0)
    office.check(status=1)
