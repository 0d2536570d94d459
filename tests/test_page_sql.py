"""The page's editor and results, in Chromium."""

import csv
import os
import signal

import openpyxl
import pytest
from playwright.sync_api import expect

from browsing import click_middle, pixels, run, saved, share_of, start, visit, wait_until_loaded
from conftest import wait_for
from harness import served

SIZES = (
    "SELECT * FROM (VALUES ('b', 10), ('=a', 9), ('c', NULL)) v (name, size), "
    "translate(make_box(0, 0, 0, 1, 1, 1), length(name), size * 2, 0) shape"
)


def column(page, number):
    return page.locator(f"#result td:nth-child({number})")


def test_from_a_question_to_the_facts_of_an_element(frame, page):
    name, asked = "<img src=x onerror=alert(1)>", []
    frame.run("UPDATE elements SET name = %s, problem = 'Odd' WHERE name = 'Radiator 347-1'", name)
    page.on("request", lambda request: asked.append(request.url))
    with visit(page, frame) as (address, _):
        run(page, "SELECT name, shape FROM elements WHERE problem IS NOT NULL")
        expect(column(page, 1)).to_have_text([name])
        click_middle(page)
        expect(page.locator("#details h2")).to_have_text(name)
        expect(page.locator("#details")).to_contain_text("Odd")
        expect(page.locator("#details")).to_contain_text("OutputCapacity")
        assert saved(page, lambda: page.select_option("#save", "obj")).read_text().count("\nf ") == 12
        run(page, "EXPLAIN SELECT * FROM elements a, elements b")
        expect(page.locator("#details")).to_be_hidden()
        assert column(page, 1).nth(1).inner_text().startswith("  ->")
    assert page.locator("img").count() == 0 and all(url.startswith((address, "blob:")) for url in asked)


def test_the_editor_highlights_completes_and_marks_errors(frame, page):
    with visit(page, frame):
        start(page, "SELECT '🧱',\n  nmae FROM elements")
        expect(page.locator("#error")).to_contain_text('column "nmae" does not exist')
        expect(page.locator(".cm-lintRange-error")).to_have_text("nmae")
        colors = page.locator("#sql span").evaluate_all("all => all.map(own => getComputedStyle(own).color)")
        assert len(set(colors)) >= 3
        page.fill("#sql", "")
        page.keyboard.type("SELECT penetr")
        comment = frame.value("SELECT obj_description('penetration_depth'::regproc)")
        expect(page.locator(".cm-completionInfo")).to_have_text(comment)
        page.keyboard.type(" FROM elements e WHERE e.glob")
        expect(page.locator(".cm-completionLabel").first).to_have_text("global_id")
        start(page, "SELECT pg_sleep(60)")
        wait_for(lambda: frame.value("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
        page.click("#cancel")
        expect(page.locator("#error")).to_contain_text("user request")


def test_results_are_sorted_widened_colored_and_saved(frame, page):
    with visit(page, frame):
        run(page, SIZES)
        for order in (["9", "10", "NULL"], ["10", "9", "NULL"]):
            page.click("#result th button:text-is('size')")
            expect(column(page, 2)).to_have_text(order)
        rows = csv.reader(saved(page, lambda: page.select_option("#save", "csv")).read_text("utf-8-sig").splitlines())
        assert [row[1] for row in rows] == ["size", "10", "9", ""]
        with saved(page, lambda: page.select_option("#save", "xlsx")).open("rb") as file:
            cell = openpyxl.load_workbook(file).active["A3"]
        assert (cell.value, cell.data_type) == ("=a", "s")
        head, handle = page.locator("#result th").first, page.locator(".handle").first.bounding_box()
        before = head.bounding_box()["width"]
        page.mouse.move(handle["x"] + 3, handle["y"] + 5)
        page.mouse.down()
        page.mouse.move(handle["x"] + 203, handle["y"] + 5)
        page.mouse.up()
        assert head.bounding_box()["width"] == pytest.approx(before + 200, abs=2)
        assert share_of(page, "orange") > 0.01
        page.select_option("#color-by", label="Color by name")
        expect(page.locator("#legend p")).to_have_text(["=a", "b"])
        assert share_of(page, "orange") == 0


@pytest.mark.parametrize(
    "values, order",
    [
        ("'{b10,a10,B2,a9}'::text[]", ["a9", "a10", "B2", "b10"]),
        ("'{10,NaN,2.25,-20,1e-05,2.5}'::float8[]", ["-20", "1e-05", "2.25", "2.5", "10", "NaN"]),
        ("ARRAY['[10]', '[9]']::json[]", ["[9]", "[10]"]),
    ],
)
def test_a_saved_result_has_the_order_that_is_shown(frame, page, values, order):
    with visit(page, frame):
        run(page, f"SELECT unnest({values}) AS own; /* that's all */")
        page.click("#result th button")
        expect(column(page, 1)).to_have_text(order)
        lines = saved(page, lambda: page.select_option("#save", "csv")).read_text("utf-8-sig").split()[1:]
        assert [str(float(line)) if "NaN" in order else line for line in lines] == [
            str(float(cell)) if "NaN" in order else cell for cell in order
        ]


def test_rows_without_bodies_light_their_elements(frame, page):
    with visit(page, frame):
        run(page, "SELECT id, name FROM elements WHERE class = 'IfcSlab'")
        assert share_of(page, "orange") > 0.01


def test_a_file_that_takes_long_is_saved_too(frame, page):
    with visit(page, frame):
        page.fill("#sql", "SELECT 'late' AS word FROM pg_sleep(6)")
        assert saved(page, lambda: page.select_option("#save", "csv")).read_text("utf-8-sig").split() == [
            "word",
            "late",
        ]


@pytest.mark.parametrize("seconds", [0, 6])
def test_saving_says_what_the_file_lacks(frame, page, seconds):
    shapes = "(VALUES (make_box(0, 0, 0, 1, 1, 1)), (make_point(2, 0, 0)), (make_point(3, 0, 0))) v (shape)"
    with visit(page, frame):
        page.fill("#sql", f"SELECT shape FROM pg_sleep({seconds}), {shapes}")
        stl = saved(page, lambda: page.select_option("#save", "stl")).read_text()
        assert stl.count("endfacet") == 12
        expect(page.locator("#status")).to_contain_text("STL cannot hold the lines and points of 2 bodies")


def test_a_reload_and_a_link_bring_all_back(frame, page):
    with visit(page, frame) as (address, _):
        run(page, "SELECT 'earlier'")
        run(page, SIZES)
        page.click("#result th button:text-is('size')")
        page.select_option("#color-by", label="Color by size")
        page.select_option("#look", "Plan: Storey 1")
        page.fill("#sql", "SELECT 'a draft'")
        before = pixels(page)
        page.click("#link")
        link = page.url
        for comes_back in (page.reload, lambda: (page.goto("about:blank"), page.goto(link))):
            comes_back()
            wait_until_loaded(page)
            expect(column(page, 2)).to_have_text(["9", "10", "NULL"])
            expect(page.locator("#sql")).to_have_text("SELECT 'a draft'")
            wait_for(lambda: (abs(pixels(page) - before) > 20).mean() < 0.002)
        page.select_option("#history", "SELECT 'earlier'")
        expect(column(page, 1)).to_have_text(["earlier"])
        page.goto("about:blank")
        page.goto(address + '#{"camera":[1],"section":[9,0],"switches":[["only",7]],"sort":"x"}')
        wait_until_loaded(page)


@pytest.mark.parametrize("model", ["sample", "Duplex_A_20110907.ifc"])
def test_each_example_gives_an_answer(page, request, model):
    database = request.getfixturevalue("frame" if model == "sample" else "bare")
    if model != "sample":
        database.pgbody("import", request.getfixturevalue("data") / "corpus" / "ifc" / model)
    with visit(page, database):
        examples = page.locator("#examples option").all_inner_texts()[1:]
        assert len(examples) >= 5 and ("Services that hit structure" in examples) == (model == "sample")
        for example in examples:
            with page.expect_response("**/query"):
                page.select_option("#examples", example)
            expect(page.locator("#status")).to_contain_text(" in ")
            assert page.locator("#result tbody tr").count() > 0, example


def test_empty_database_lost_connection_and_stopped_program(db, page):
    with served(db.server.environment(db.name)) as (address, pid), db.server.connect() as other:
        page.goto(address)
        expect(page.locator("#empty")).to_contain_text("pgbody import")
        expect(page.locator("#empty")).to_be_visible()
        other.execute(f"ALTER DATABASE {db.name} ALLOW_CONNECTIONS false")
        start(page, "SELECT 1")
        expect(page.locator("#banner")).to_contain_text("connection to the database is lost")
        other.execute(f"ALTER DATABASE {db.name} ALLOW_CONNECTIONS true")
        expect(page.locator("#banner")).to_be_hidden()
        run(page, "SELECT 1")
        os.kill(pid, signal.SIGTERM)
        os.waitpid(pid, 0)
        start(page, "SELECT 2")
        expect(page.locator("#banner")).to_contain_text("pgbody serve has stopped")
