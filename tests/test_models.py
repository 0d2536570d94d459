"""Models that are listed, renamed, dropped, or loaded beside their own earlier version."""

import shutil

import pytest

from harness import SAMPLE

FINDINGS = "SELECT id, group_id, status, rule FROM elements_findings ORDER BY a_name, b_name"


@pytest.mark.parametrize("by_sql", [False, True])
def test_a_renamed_model_keeps_ids_and_verdicts(office, by_sql):
    database = office.database
    office.pgbody("check", status=1)
    database.run("UPDATE elements_findings SET status = 'accepted'")
    elements, findings = database.rows("SELECT id, name FROM elements ORDER BY id"), database.rows(FINDINGS)
    if by_sql:
        database.run("UPDATE elements SET model = 'vent' WHERE model = 'hvac'")
    else:
        office.pgbody("models", "rename", "hvac", "vent")
    office.pgbody("check", status=0)
    assert database.rows("SELECT id, name FROM elements ORDER BY id") == elements
    assert database.rows(FINDINGS) == [(*row[:3], "steel against vent") for row in findings]


@pytest.mark.parametrize("by_sql", [False, True])
def test_a_dropped_model_resolves_its_findings(office, by_sql):
    office.pgbody("check", status=1)
    if by_sql:
        office.database.run("DELETE FROM elements WHERE model = 'hvac'")
    said = office.pgbody("check") if by_sql else office.pgbody("models", "drop", "hvac")
    assert "resolves 2 findings" in said and office.column("status") == ["resolved"] * 2


def test_a_set_that_has_run_empty_resolves_its_findings_and_one_that_is_mistyped_does_not(office):
    rules = office.folder / "rules.toml"
    text = rules.read_text() + '[[rule]]\nname = "Other"\nsql = "SELECT id AS a FROM elements LIMIT 0"\n'
    rules.write_text(text)
    office.check(status=1)
    rules.write_text(text.replace("DuctSegment", "DcutSegment"))
    assert "selects no elements" in office.check(status=2)
    rules.write_text(text)
    office.database.run("DELETE FROM elements WHERE model = 'hvac'")
    said = office.check(status=0)
    assert "checked nothing and resolved 2 findings" in said and "Other: nothing found" in said


def test_all_tables_follow_a_model(frame):
    frame.pgbody("import", SAMPLE, "--model", "other")
    tables = ["elements", "elements_objects", "elements_links", "elements_models"]
    names = " UNION ".join(f"SELECT model FROM {table}" for table in tables) + " ORDER BY 1"
    assert "already" in frame.pgbody("models", "rename", "frame", "other", status=2)
    assert "has frame, other" in frame.pgbody("models", "drop", "farme", status=2)
    frame.pgbody("models", "rename", "frame", "it's")
    assert frame.column(names) == ["it's", "other"]
    frame.pgbody("models", "drop", "other")
    assert frame.column(names) == ["it's"]
    [_, row] = frame.pgbody("models").splitlines()
    assert row.split()[:3] == ["it's", "216", "0"] and row.endswith("frame.ifc")


@pytest.mark.parametrize(
    ("name", "is_hinted"),
    [("Steel_v2", True), ("steel rev B", True), ("steel 2026-03-01", True), ("steel-roof", False), ("hvac", False)],
)
def test_hint_for_a_name_like_a_later_version(office, name, is_hinted):
    shutil.copy(SAMPLE, office.folder / f"{name}.ifc")
    assert ("--model" in office.pgbody("import", f"{name}.ifc")) == is_hinted


def test_hint_for_the_same_global_ids(frame):
    said = frame.pgbody("import", SAMPLE, "--model", "tower")
    assert "shares most of its GlobalIds" in said and '--model "frame"' in said


@pytest.mark.parametrize("ducts", ["model IN ('hvac', 'steel')", "model LIKE 'hvac%'"])
def test_a_rule_that_has_lost_a_renamed_model_resolves_nothing(office, ducts):
    rules = office.folder / "rules.toml"
    rules.write_text(rules.read_text().replace("class = 'IfcDuctSegment'", ducts))
    office.check(status=1)
    office.pgbody("models", "rename", "hvac", "vent")
    assert 'now called "vent"' in office.check(status=2)
    office.pgbody("models", "rename", "vent", "hvac")
    office.check(status=1)
    office.pgbody("models", "drop", "hvac")
    office.check(status=0)


def test_a_model_that_takes_the_name_of_a_dropped_one_keeps_its_own_findings(office):
    database = office.database
    office.check(status=1)
    database.run(
        """INSERT INTO elements (model, global_id, class, is_a, name, shape)
           SELECT 'hvac2', global_id, class, is_a, name, shape FROM elements WHERE model = 'hvac'"""
    )
    office.check(status=1)
    database.run("UPDATE elements_findings SET comment = a_model")
    office.pgbody("models", "drop", "hvac")
    office.pgbody("models", "rename", "hvac2", "hvac")
    office.check(status=1)
    assert database.rows("SELECT DISTINCT comment, status FROM elements_findings ORDER BY 1") == [
        ("hvac", "resolved"),
        ("hvac2", "open"),
    ]
