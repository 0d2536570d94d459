"""Small files that show one thing each, with their right answers."""

import csv
import shlex
from collections import defaultdict

import pytest


def answers(database, row):
    if row["tolerance"]:
        found = database.value(row["sql"])
        return found is not None and abs(float(found) - float(row["expected"])) <= float(row["tolerance"]), found
    found = database.value(f"SELECT answer::text FROM ({row['sql']}) q (answer)")
    return found == row["expected"], found


@pytest.mark.parametrize(("table", "least_files"), [("expected.tsv", 200), ("expected-next.tsv", 60)])
def test_every_case(db, data, table, least_files):
    by_import = defaultdict(list)
    with (data / "cases" / table).open() as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            by_import[row["file"], row["options"]].append(row)
    wrong = []
    for (name, options), rows in by_import.items():
        summary = db.pgbody("import", data / "cases" / name, "--model", "case", *shlex.split(options), status=None)
        for row in rows:
            try:
                is_right, found = answers(db, row) if "loaded" in summary else (False, summary)
            except (ValueError, db.connection.Error) as error:
                is_right, found = False, error
            if not is_right:
                wrong.append(f"{name}: {row['sql'][:60]} gives {found}, not {row['expected']}")
    assert len(by_import) > least_files and not wrong, "\n".join(wrong)


def test_awkward_bodies(db, data):
    # Its time limit is left out, since tests are not timed.
    script = (data / "faults" / "bodies.sql").read_text().replace("SET statement_timeout", "-- ")
    answers = db.tool("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", input=script, cwd=data / "faults").split()
    assert answers == ["t"] * script.count("\nSELECT ") != []
