import csv
import html
import json
import os
import re
import shutil
import subprocess

import pytest

from harness import SAMPLE

PIPES, BEAMS = "SELECT * FROM elements WHERE class = 'IfcPipeSegment'", "class = 'IfcBeam'"
HOSTILE = '=1+1</td><script>document.title="broken"</script><img src=x>'


def report(database, path, *options):
    database.pgbody("clash", *options, "-o", path / "report.csv", status=1)
    return list(csv.DictReader((path / "report.csv").open(newline="")))


def test_worst_first_with_depth_and_location(frame, tmp_path):
    rows = report(frame, tmp_path, "--a", PIPES, "--b", BEAMS)
    assert [(row["a_name"], row["relation"]) for row in rows] == [("Drain 2", "overlap")] * 2 + [
        ("Drain 4", "overlap")
    ] * 2
    assert [float(row["depth"]) for row in rows] == pytest.approx([0.15, 0.15, 0.04, 0.04], rel=0.01)
    for row in rows:
        near = "SELECT bool_and(shape <-> make_point(%s, %s, %s) < 1e-5) FROM elements WHERE name IN (%s, %s)"
        assert frame.value(near, *(float(row[axis]) for axis in "xyz"), row["a_name"], row["b_name"])


def test_tolerance_clearance_and_exit_status(frame, tmp_path):
    assert len(report(frame, tmp_path, "--a", PIPES, "--b", BEAMS, "--tolerance", "0.09")) == 2
    gaps = [float(row["gap"]) for row in report(frame, tmp_path, "--a", PIPES, "--b", BEAMS, "--clearance", "0.05")]
    assert gaps == pytest.approx([0] * 4 + [0.03] * 10, abs=1e-5)
    assert "0 clashes" in frame.pgbody("clash", "--a", PIPES, "--b", "class = 'IfcColumn'")
    assert re.search(r"\n1 +overlap +0.1\d+ .* Drain 2 ", frame.pgbody("clash", "--a", PIPES, "--b", BEAMS, status=1))
    assert "selects no elements" in frame.pgbody("clash", "--a", PIPES, "--b", "class = 'IfcBaem'", status=2)


@pytest.mark.parametrize("columns", ["*", "name, shape", "shape"])
def test_each_pair_once_without_rooms_but_with_duplicates(frame, tmp_path, columns):
    everything = f"SELECT {columns} FROM elements"
    assert len(report(frame, tmp_path, "--a", everything, "--b", everything)) == 4
    # Without an id, each of the 15 pipes could as well be a copy of itself.
    assert len(report(frame, tmp_path, "--a", everything, "--b", PIPES)) == (4 if columns == "*" else 4 + 15)
    assert len(report(frame, tmp_path, "--a", everything, "--b", everything, "--rooms")) > 100
    frame.run("INSERT INTO elements (name, shape) SELECT name, shape FROM elements WHERE name = 'Column 1-A1'")
    relations = [row["relation"] for row in report(frame, tmp_path, "--a", everything, "--b", everything)]
    assert relations == ["equal"] + ["overlap"] * 4


@pytest.mark.parametrize("columns", ["*", "model, global_id, shape", "name, shape", "shape"])
def test_copy_in_another_model_is_a_clash(frame, tmp_path, columns):
    frame.pgbody("import", SAMPLE, "--model", "copy")
    a, b = (f"SELECT {columns} FROM elements WHERE name = 'Slab 1' AND model = '{name}'" for name in ("frame", "copy"))
    assert [row["relation"] for row in report(frame, tmp_path, "--a", a, "--b", b)] == ["equal"]


def test_rows_that_cannot_be_checked_are_counted(frame):
    frame.run(
        "UPDATE elements SET shape = CASE name WHEN 'Drain 2' THEN 'POINT EMPTY'::body END WHERE name ~ 'Drain [24]'"
    )
    summary = frame.pgbody("clash", "--a", PIPES, "--b", BEAMS)
    assert "between 13 and" in summary and "2 and 0 more have no shape and were not checked" in summary
    assert "no elements with a shape" in frame.pgbody("clash", "--a", "name ~ 'Drain [24]'", "--b", BEAMS, status=2)
    assert "nothing is closer than 0" in frame.pgbody("clash", "--a", PIPES, "--b", BEAMS, "--clearance", 0, status=2)


def test_queries_may_have_comments(frame, tmp_path):
    for query in [f"/* pipes */ {PIPES}", f"-- pipes\n({PIPES}); -- it's all", f"{PIPES} AND name <> '; -- ';;"]:
        assert len(report(frame, tmp_path, f"--a={query}", "--b", BEAMS)) == 4


def test_output_keeps_its_link_and_its_permissions(frame, tmp_path):
    (tmp_path / "private").touch(0o600)
    (tmp_path / "report.csv").symlink_to("private")
    assert len(report(frame, tmp_path, "--a", PIPES, "--b", BEAMS)) == 4
    assert (tmp_path / "report.csv").is_symlink() and (tmp_path / "private").stat().st_mode & 0o777 == 0o600


def test_a_set_of_only_rooms_keeps_them(frame, tmp_path):
    rows = report(frame, tmp_path, "--a", "class = 'IfcSpaceHeater'", "--b", "name = 'Room 347'")
    assert [row["relation"] for row in rows] == ["within"] * 3


def test_names_stay_text_in_csv(frame, tmp_path):
    frame.run("UPDATE elements SET name = %s WHERE name = 'Drain 2'", HOSTILE + '",\n')
    assert report(frame, tmp_path, "--a", PIPES, "--b", BEAMS)[0]["a_name"] == f"'{HOSTILE}\",\n"


def test_page_in_a_browser(frame, tmp_path):
    frame.run("UPDATE elements SET name = %s WHERE name = 'Drain 2'", HOSTILE)
    page = tmp_path / "report.html"
    frame.pgbody("clash", "--a", PIPES, "--b", BEAMS, "-o", page, status=1)
    assert not re.search(r'(src|href)="(?!data:|#)', page.read_text())
    probe = """<script>onload = () => {
        const filter = document.getElementById("filter");
        filter.value = "drain 4";
        filter.dispatchEvent(new Event("input"));
        document.body.dataset.seen = JSON.stringify([document.title, document.querySelector("td b").textContent,
            [...document.images].map(image => image.naturalWidth), document.getElementById("shown").value]);
    }</script>"""
    page.write_text(page.read_text() + probe)
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --dump-dom" + (" --no-sandbox" if os.geteuid() == 0 else "")
    browser = [shutil.which("chromium"), *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()]
    document = subprocess.check_output(browser, text=True, timeout=120)
    seen = json.loads(html.unescape(re.search(r'data-seen="(.*?)"', document)[1]))
    assert seen == ["Clash report", HOSTILE, [280] * 4, "2 of 4"]
