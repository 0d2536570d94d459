"""Runs every example in the manual against the sample building.

A `sql` block must succeed, and so must each `pgbody` command in a `console` block. A `text` block
straight after a `sql` block is what psql must print for it.
"""

import re
import shlex
import shutil

import pytest

from conftest import BEHIND_OPERATORS
from harness import HOUSE, ROOT, SAMPLE

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sql|console)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)
# It needs several servers, and has a test of its own.
SCALE_OUT = ROOT / "docs" / "scale-out.md"


def lines(text):
    return [line.rstrip() for line in text.splitlines() if line.strip()]


def run_sql(database, sql, shown=None):
    output = database.tool("psql", "--no-psqlrc", "--quiet", "-v", "ON_ERROR_STOP=1", "-P", "footer=off", input=sql)
    assert not shown or lines(output) == lines(shown), f"{sql}\n{output}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page != SCALE_OUT and BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_examples(frame, tmp_path, page):
    if "postgis" in page.read_text() and not frame.value(
        "SELECT count(*) FROM pg_available_extensions WHERE name = 'postgis'"
    ):
        pytest.skip("this server has no PostGIS")
    # The reader's server is the one that `make demo` has left.
    frame.run("UPDATE elements SET model = 'demo'")
    (tmp_path / "demo").mkdir()
    for sample in (SAMPLE, HOUSE):
        shutil.copy(sample, tmp_path / "demo")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for language, code, shown in BLOCK.findall(page.read_text()):
        if language == "sql":
            run_sql(frame, code, shown)
            continue
        for command in re.findall(r"^\$ pgbody (.*)", code.replace("\\\n", ""), re.MULTILINE):
            words = shlex.split(command, comments=True)
            frame.pgbody(*words, cwd=tmp_path, status=int(words[0] in ("clash", "check") and "--init" not in words))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text()):
        assert (page.parent / path).exists(), path


def test_reference_names_every_public_function(db):
    manual = (ROOT / "docs" / "sql.md").read_text() + (ROOT / "docs" / "octrees.md").read_text()
    names = db.column(f"SELECT proname::text FROM pg_proc WHERE probin ~ 'pgbody$' AND proname !~ '{BEHIND_OPERATORS}'")
    assert [name for name in names if not re.search(rf"`{name}\b", manual)] == []
