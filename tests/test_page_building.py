"""The page's view of the building, in Chromium."""

import numpy as np
import pytest
from playwright.sync_api import expect

from browsing import click_middle, pixels, run, share_of, visit
from sketch import Sketch


@pytest.fixture
def yard(bare, tmp_path):
    """From the south, a green wall hides a pier and a room. A roof with joists just under it is on the next storey."""
    yard = Sketch("Yard", origin=(500_000, 5_400_000, 0))
    yard.storey("Ground", 0)
    yard.block("IfcWall", "Front", (0, 0, 0), (60, 1, 30))
    yard.block("IfcColumn", "Pier", (20, 13.5, 0), (40, 33.5, 20))
    yard.room("Hall", "", (0, -3, 0), (60, -1, 30))
    yard.storey("Top", 30)
    yard.block("IfcSlab", "Roof", (0, -3, 30), (60, 40, 30.02))
    for x in range(2, 60, 4):
        yard.block("IfcBeam", "Joist", (x, 3, 29.7), (x + 0.2, 38, 30))
    (tmp_path / "yard.ifc").write_text(yard.text())
    bare.pgbody("import", tmp_path / "yard.ifc")
    bare.run("UPDATE elements SET color = '#20c020' WHERE name = 'Front'")
    return bare


def expect_picked(page, name):
    click_middle(page)
    expect(page.locator("#details h2")).to_have_text(name)
    page.click("#details .close")
    expect(page.locator("#details")).to_be_hidden()


def test_a_click_picks_what_is_lit_and_no_room_that_is_not_shown(yard, page):
    with visit(page, yard):
        page.select_option("#look", "South")
        expect_picked(page, "Front")
        wall = yard.value("SELECT id FROM elements WHERE name = 'Front'")
        run(page, f"SELECT {wall} AS id, shape FROM elements WHERE name = 'Pier'")
        expect_picked(page, "Pier")
        page.click("#result td")
        expect(page.locator("#details h2")).to_have_text("Pier")
        page.click("#clear")
        page.click("#show-tree")
        page.fill("#tree-search", "space")
        page.get_by_label("IfcSpace").check()
        page.click("#show-tree")
        expect_picked(page, "Hall")


def test_a_body_without_an_id_is_not_taken_for_another(yard, page):
    yard.run(
        """INSERT INTO elements (model, global_id, class, name, shape) VALUES
           ('m', 'g1', 'IfcWall', 'Wall', make_box(-3, -0.5, -2, 3, 0.5, 2)),
           ('m', 'g2', 'IfcDuctSegment', 'Duct', make_box(-0.5, -3, -0.5, 0.5, 3, 0.5)),
           ('m', 'g3', 'IfcWall', 'Copy', make_box(-3, -0.5, -2, 3, 0.5, 2));
           UPDATE elements SET shape = translate(shape, 500000, 5400000, 0) WHERE model = 'm'"""
    )
    with visit(page, yard):
        for columns, name in [("shape", "Duct"), ("name, shape", "Copy"), ("global_id, shape", "Wall")]:
            run(page, f"SELECT {columns} FROM elements WHERE name = '{name}'")
            expect_picked(page, name)
        run(page, "SELECT shape FROM elements WHERE name = 'Copy'")
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        click_middle(page)
        expect(page.locator("#result [aria-selected]")).to_be_visible()
        pixels(page)
        assert asked == [] and page.locator("#details").is_hidden()


def test_nothing_shows_through_a_thin_roof(yard, page):
    with visit(page, yard):
        with_joists = pixels(page)
    yard.run("DELETE FROM elements WHERE name = 'Joist'")
    with visit(page, yard):
        above_the_count = np.s_[:-30]
        assert share_of(page, "green") > 0.05 and (pixels(page) == with_joists)[above_the_count].all()


def test_hiding_and_isolating_act_on_results_too(yard, page):
    with visit(page, yard):
        page.select_option("#look", "South")
        green = share_of(page, "green")
        page.uncheck("#own-colors")
        assert green > 0.15 and share_of(page, "green") == 0
        page.check("#own-colors")
        click_middle(page)
        page.click("#details button:text-is('Hide')")
        assert share_of(page, "green") == 0
        expect_picked(page, "Pier")
        page.click("#show-all")
        assert share_of(page, "green") == green
        run(page, "SELECT shape, buffer(centroid(shape), 11) FROM elements WHERE name = 'Pier'")
        page.click("#show-findings")
        assert share_of(page, "orange") == 0
        page.click("#show-sql")
        assert share_of(page, "orange") > 0.05
        page.click("#show-tree")
        page.get_by_title("Isolate Top").click()
        assert share_of(page, "orange") == 0
        expect(page.get_by_label("Ground")).not_to_be_checked()


def test_what_a_result_has_hidden_is_counted_and_shown_by_a_click(yard, page):
    status = page.locator("#status")
    with visit(page, yard):
        page.click("#show-tree")
        page.get_by_title("Isolate Top").click()
        pair = "FROM elements a, elements b WHERE a.name = 'Pier' AND b.name = '{}'"
        run(page, "SELECT a.id, b.id, buffer(centroid(a.shape), 5) " + pair.format("Roof"))
        assert share_of(page, "orange") > 0.05 and "hidden" not in status.inner_text()
        for columns in ["a.id, b.id, buffer(centroid(a.shape), 5)", "a.id"]:
            run(page, f"SELECT {columns} " + pair.format("Front"))
            expect(status).to_contain_text("1 hidden")
            assert share_of(page, "orange") == share_of(page, "yellow") == 0
            page.locator("#result td").first.click()
            assert share_of(page, "yellow") > 0.02 and "hidden" not in status.inner_text()
        page.click("#show-all")
        for plan, name in [("Top", "Pier"), ("Ground", "Roof")]:
            page.select_option("#look", f"Plan: {plan}")
            run(page, f"SELECT shape FROM elements WHERE name = '{name}'")
            expect(status).to_contain_text("1 hidden")
            page.click("#result td")
            assert share_of(page, "yellow") > 0.02 and "hidden" not in status.inner_text()


def test_parallel_views_plans_and_filled_sections(yard, page):
    with visit(page, yard):
        page.select_option("#look", "Plan: Ground")
        expect(page.locator("#section-height")).to_have_value("1.20")
        # The cut of the wall is darker than its faces, and as long as three piers are, and of the pier it is square.
        page.wait_for_load_state("networkidle")
        dark = pixels(page).max(axis=2) < 110
        dark[-30:] = False
        rows, columns = dark.sum(axis=1), dark.sum(axis=0)
        pier = np.median(rows[rows > 50])
        assert rows.max() == pytest.approx(3 * pier, abs=6) and columns.max() == pytest.approx(pier * 1.05, abs=4)
        page.fill("#section-height", "25")
        page.wait_for_load_state("networkidle")
        assert (pixels(page).max(axis=2) < 110).sum() < dark.sum() / 4


def test_a_plan_is_cut_at_a_stated_height_only_if_the_storey_is_there(bare, tmp_path, page):
    tower = Sketch("Tower")
    storeys = [("Ground", 0, -0.4, 2.5), ("First", 0, 3, 5.5), ("Attic", 0, None, 6), ("Plant", 9, None, 12)]
    for name, stated, foot_of_wall, foot_of_beams in storeys:
        tower.storey(name, stated)
        if foot_of_wall is not None:
            tower.block("IfcWall", "Wall", (0, 0, foot_of_wall), (8, 0.2, foot_of_wall + 3))
        for y in range(1, 6):
            tower.block("IfcBeam", "Beam", (0, y, foot_of_beams), (8, y + 0.2, foot_of_beams + 0.3))
    (tmp_path / "tower.ifc").write_text(tower.text())
    bare.pgbody("import", tmp_path / "tower.ifc")
    with visit(page, bare):
        for name, floor in {"Ground": 0, "First": 3, "Attic": 6, "Plant": 9}.items():
            page.select_option("#look", f"Plan: {name}")
            expect(page.locator("#section-height")).to_have_value(f"{floor + 1.2:.2f}")


def test_the_distance_between_two_elements(yard, page):
    with visit(page, yard):
        page.click("#measure")
        page.select_option("#look", "South")
        click_middle(page)
        page.click("#show-tree")
        page.fill("#tree-search", "pier")
        page.get_by_title("Pier", exact=True).click()
        expect(page.locator("#distance")).to_have_text("12.500 m from Front to Pier")


def test_the_card_leaves_the_tools_free_in_a_narrow_window(yard, page):
    page.set_viewport_size({"width": 760, "height": 600})
    with visit(page, yard):
        click_middle(page)
        expect(page.locator("#details")).to_be_visible()
        page.click("#show-tree")
        tools, tree, card = (page.locator(own).bounding_box() for own in ("#tools", "#tree", "#details"))
        assert tools["y"] + tools["height"] <= tree["y"] and tree["y"] + tree["height"] <= card["y"]
