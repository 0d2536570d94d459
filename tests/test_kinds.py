"""What holds for every ready-made kind of rule."""

import re
import tomllib

import pytest

from harness import HOUSE, ROOT


def kinds(database):
    return re.findall(r"^([a-z-]+)  ", database.pgbody("rules"), re.MULTILINE)


def all_kinds(database):
    entry = '[[rule]]\nname = "{0}"\nkind = "{0}"\n'
    return "".join(entry.format(kind) + "b = 'true'\n" * (kind == "deviation") for kind in kinds(database))


def test_a_kind_that_has_nothing_to_check_says_so(frame, tmp_path):
    frame.run("UPDATE elements SET class = 'IfcBuildingElementProxy', is_a = NULL, storey = NULL")
    (tmp_path / "rules.toml").write_text(all_kinds(frame))
    output = frame.pgbody("check", tmp_path / "rules.toml", status=(0, 1))
    assert "door-width: nothing to check: no doors" in output and "ramps: nothing to check: no ramps" in output
    assert output.count("nothing to check") == len(kinds(frame)) - 2


FLATTENED = {
    "open meshes": "(SELECT collect(face.shape) FROM faces(shape) face WHERE nz < 0.9)",
    "upright sheets": "(SELECT face.shape FROM faces(shape) face ORDER BY round(abs(nz)), area DESC LIMIT 1)",
    "level sheets": "facing(shape, 0, 0, -1)",
    "lines": "outline(shape)",
    "points": "centroid(shape)",
    "empty": "'POINT EMPTY'",
}


@pytest.mark.parametrize("shape", FLATTENED.values(), ids=FLATTENED)
def test_no_kind_fails_on_bodies_that_are_not_solid(bare, tmp_path, shape):
    bare.pgbody("import", HOUSE)
    bare.run("CREATE TABLE solids AS SELECT id, shape AS solid FROM elements")
    (tmp_path / "rules.toml").write_text(all_kinds(bare))
    # One row always keeps its solid, since a b without any shape is an error.
    for which in ["class IN ('IfcDoor', 'IfcRailing', 'IfcSlab') OR class ~ 'Stair'", "class ~ 'Wall'", "id > 1"]:
        bare.run("UPDATE elements SET shape = solid FROM solids WHERE solids.id = elements.id")
        bare.run(f"UPDATE elements SET shape = {shape} WHERE {which}")
        bare.pgbody("check", tmp_path / "rules.toml", status=(0, 1))


def test_the_printed_sql_finds_what_its_kind_finds(bare, tmp_path):
    bare.pgbody("import", HOUSE)
    (tmp_path / "kinds.toml").write_text(all_kinds(bare))
    printed = [bare.pgbody("rules", kind) for kind in kinds(bare)]
    (tmp_path / "printed.toml").write_text("\n".join(printed).replace("model = 'other'", "true"))
    assert all("sql" in tomllib.loads(text)["rule"][0] for text in printed)
    bare.pgbody("check", tmp_path / "kinds.toml", "-o", tmp_path / "a.html", "-o", tmp_path / "a.bcf", status=1)
    bare.run("UPDATE elements_findings SET status = 'accepted'")
    assert bare.value("SELECT count(DISTINCT rule) FROM elements_findings") >= 8
    bare.pgbody("check", tmp_path / "printed.toml", status=0)
    assert bare.column("SELECT DISTINCT status FROM elements_findings") == ["accepted"]
    manual = (ROOT / "docs" / "rules.md").read_text()
    for kind, text in zip(kinds(bare), printed, strict=True):
        [row] = [line for line in manual.splitlines() if line.startswith(f"| `{kind}` |")]
        assert all(f"`{key}" in row for key in re.findall(r"^# (\w\w+) = .*  #", text, re.MULTILINE))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('kind = "stair"', 'line 3: no kind is called "stair"; there are free-space,'),
        ('kind = "stairs"\nmin = 1', "line 4: unknown field `min`, expected one of `max_riser`"),
        ('kind = "stairs"\nmax_riser = "high"', "line 4: max_riser must be a number"),
        ('kind = "stairs"\nmax_riser = nan', "line 4: max_riser"),
        ('kind = "stairs"\na = "modle = 1"', "line 4: column"),
        ('kind = "stairs"\nb = "true"', "line 2: a rule of the kind stairs has no b"),
        ('kind = "deviation"', "line 2: a rule of the kind deviation needs b"),
        ('kind = "deviation"\nb = "model = \'mistyped\'"', "line 4: it selects no elements"),
        ('kind = "escape"\nexits = "name = \'mistyped\'"', "line 4: it selects no elements"),
        ('kind = "stairs"\nsql = "SELECT 1"', "line 2: a rule with a kind has no sql"),
    ],
)
def test_a_bad_rule_names_its_line(frame, tmp_path, keys, message):
    (tmp_path / "rules.toml").write_text(f'[[rule]]\nname = "R"\n{keys}')
    assert message in frame.pgbody("check", tmp_path / "rules.toml", status=2)
