"""Runs every example in the manual against the sample building.

A `sql` block must succeed, and so must each command in a `console` block. A `text` block straight
after a `sql` block is what psql must print for it. Lines under a command are what it must print,
and a last line of `...` stands for the rest.
"""

import re
import shlex
import shutil
import sys

import pytest

from conftest import BEHIND_OPERATORS
from harness import HOUSE, ROOT, SAMPLE

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sql|console)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)
# It needs several servers, and has a test of its own.
SCALE_OUT = ROOT / "docs" / "scale-out.md"
# It starts from an empty database, and has a test of its own.
TUTORIAL = ROOT / "docs" / "tutorial.md"
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def lines(text):
    return [line.rstrip() for line in text.splitlines() if line.strip()]


def run_sql(database, sql, shown=None):
    output = database.tool("psql", "--no-psqlrc", "--quiet", "-v", "ON_ERROR_STOP=1", "-P", "footer=off", input=sql)
    assert not shown or lines(output) == lines(shown), f"{sql}\n{output}"


def run_command(database, folder, command, shown):
    match shlex.split(command, comments=True):
        case ["python3", script, *words, ">", target]:
            (folder / target).write_text(database.command(sys.executable, ROOT / script, *words))
            output = ""
        case ["pgbody", *words]:
            finds_something = words[0] in ("clash", "check") and "--init" not in words
            output = database.pgbody(*words, cwd=folder, status=int(finds_something))
        case _:
            pytest.fail(f"cannot run {command}")
    expected, printed = lines(shown), lines(output)
    if expected[-1:] == ["..."]:
        printed = [*printed[: len(expected) - 1], "..."]
    assert not expected or printed == expected, f"{command}\n{output}"


def copy_samples(folder):
    (folder / "demo").mkdir()
    for sample in (SAMPLE, HOUSE):
        shutil.copy(sample, folder / "demo")
    shutil.copytree(ROOT / "examples", folder / "examples")


def run_blocks(database, folder, text):
    for language, code, shown in BLOCK.findall(text):
        if language == "sql":
            run_sql(database, code, shown)
            continue
        for command, output in COMMAND.findall(code.replace("\\\n", "")):
            run_command(database, folder, command, output)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page not in (SCALE_OUT, TUTORIAL) and BLOCK.search(page.read_text())],
    ids=lambda page: page.name,
)
def test_examples(frame, tmp_path, page):
    if "postgis" in page.read_text() and not frame.value(
        "SELECT count(*) FROM pg_available_extensions WHERE name = 'postgis'"
    ):
        pytest.skip("this server has no PostGIS")
    # The reader's server is the one that `make demo` has left.
    frame.run("UPDATE elements SET model = 'demo'")
    copy_samples(tmp_path)
    run_blocks(frame, tmp_path, page.read_text())


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_reference_names_every_public_function(db):
    manual = (ROOT / "docs" / "sql.md").read_text() + (ROOT / "docs" / "octrees.md").read_text()
    names = db.column(f"SELECT proname::text FROM pg_proc WHERE probin ~ 'pgbody$' AND proname !~ '{BEHIND_OPERATORS}'")
    assert [name for name in names if not re.search(rf"`{name}\b", manual)] == []
