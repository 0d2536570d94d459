"""Reviewing findings on the page, in Chromium."""

import datetime

import pytest
from bcf import bcfxml
from playwright.sync_api import expect

from browsing import pixels, saved, share_of, visit
from conftest import wait_for
from harness import RULES


def open_first_group(page):
    page.click("#show-findings")
    expect(page.locator(".group").first).to_be_visible()
    page.keyboard.press("ArrowDown")
    expect(page.locator("#members tr").first).to_be_visible()


def test_verdicts_on_a_finding_and_on_its_group(office, page):
    office.revise(0, is_joined_to_next=True)
    office.check()
    comment = "<img src=x onerror=alert(1)>"
    with visit(page, office.database):
        open_first_group(page)
        expect(page.locator("#members tr")).to_contain_text(["10 mm", "10 mm"])
        wait_for(lambda: share_of(page, "red") > 0)
        page.click("#members tr:has-text('Beam 1')")
        page.keyboard.type(f"ac{comment}\n")
        expect(page.locator("#comments p")).to_contain_text([comment, "accepted"])
        assert office.column("status") == ["new", "accepted"] and office.column("comment") == [None, comment]
        page.click("#members tr:has-text('Beam 1')")
        page.keyboard.press("a")
        expect(page.locator("#totals")).to_contain_text("1 group, 2 findings, 2 accepted")
        assert office.column("status") == ["accepted"] * 2 and page.locator("img").count() == 0

        office.revise(1, depth=0.2)
        office.check()
        page.keyboard.press("a")
        expect(page.locator("#banner")).to_contain_text("a check has changed this group")
        assert office.column("status") == ["accepted", "open"]


def test_edits_filters_and_bcf_of_what_is_filtered(frame, page):
    frame.pgbody("check", RULES, status=1)
    settings = {"title": "Move the drain", "assignee": "Plumbing", "priority": "High", "due": "2027-01-15"}
    with visit(page, frame):
        open_first_group(page)
        for name, value in settings.items():
            page.fill(f"#settings [name={name}]", value if name == "due" else "")
            page.keyboard.type("" if name == "due" else value)
            page.press(f"#settings [name={name}]", "Enter")
        stored = "SELECT title, assignee, priority, (due AT TIME ZONE 'UTC')::date::text FROM elements_groups"
        wait_for(lambda: tuple(settings.values()) in frame.rows(stored))
        count = "SELECT count(DISTINCT group_id) FROM elements_findings WHERE %s IN ({})"
        everything = frame.value(count.format("status"), "new")
        expect(page.locator("#totals")).to_contain_text(f"{everything} groups")
        for name, columns in {"rule": "rule", "storey": "storey", "trade": "a_trade, b_trade"}.items():
            for value in page.locator(f"#filters [name={name}] option").all_inner_texts()[1:]:
                page.select_option(f"#filters [name={name}]", value)
                expect(page.locator("#totals")).to_contain_text(f"{frame.value(count.format(columns), value)} ")
            page.select_option(f"#filters [name={name}]", "")
        page.select_option("#filters [name=assignee]", "Plumbing")
        page.reload()
        expect(page.locator(".group")).to_contain_text(["Move the drain"])
        expect(page.locator("#totals")).to_contain_text(f"1 of {everything} groups")
        archive = bcfxml.load(saved(page, lambda: page.click("#bcf")))
        [topic] = (own.topic for own in archive.topics.values())
        assert "Move the drain" in topic.title and (topic.assigned_to, topic.priority) == ("Plumbing", "High")
        assert topic.due_date.to_datetime().date() == datetime.date(2027, 1, 15)
        assert frame.value("SELECT count(*) FROM elements_events WHERE kind = 'topic'") == 1


def test_totals_and_filters_tell_the_findings_of_a_group_apart(office, page):
    office.revise(0, is_joined_to_next=True)
    office.check()
    office.accept(1)
    office.database.run("UPDATE elements_findings SET storey = replace(b_name, 'Beam', 'Level')")
    totals, outside = page.locator("#totals"), page.locator("#outside")
    with visit(page, office.database):
        open_first_group(page)
        expect(totals).to_contain_text("1 group, 2 findings, 1 accepted")
        expect(page.locator("#members tr:has-text('Beam 1')")).to_contain_text("Level 1")
        expect(outside).to_be_empty()
        page.select_option("#filters [name=status]", "accepted")
        expect(totals).to_contain_text("1 group, 1 finding, 1 accepted")
        page.select_option("#filters [name=storey]", "Level 0")
        expect(totals).to_contain_text("0 of 1 group, 0 findings")
        page.select_option("#filters [name=status]", "")
        expect(totals).to_contain_text("1 group, 1 finding, 0 accepted")
        page.click(".group")
        expect(outside).to_have_text("A verdict covers 1 finding outside the filter.")
        page.click("#members tr:has-text('Beam 0')")
        expect(outside).to_be_empty()
        page.keyboard.press("a")
        expect(totals).to_contain_text("1 group, 1 finding, 1 accepted")


def test_a_comment_stays_with_the_finding_that_it_was_typed_for(office, page):
    office.revise(0, is_joined_to_next=True)
    office.check()
    with visit(page, office.database):
        open_first_group(page)
        page.click("#members tr:has-text('Beam 0')")
        page.fill("#comment", "first")
        page.click("#members tr:has-text('Beam 1')")
        wait_for(lambda: office.column("comment") == ["first", None])
        page.fill("#comment", "second")
        page.reload()
        expect(page.locator("#scope")).to_contain_text("this finding alone")
        office.database.run("ALTER TABLE elements_findings ADD CONSTRAINT refusal CHECK (comment <> 'second')")
        page.press("#comment", "Enter")
        expect(page.locator("#banner")).to_contain_text("refusal")
        expect(page.locator("#comment")).to_have_value("second")
        office.database.run("ALTER TABLE elements_findings DROP CONSTRAINT refusal")
        page.press("#comment", "Enter")
        wait_for(lambda: office.column("comment") == ["first", "second"])


def test_a_finding_shows_through_what_was_hidden_or_cut_off(office, page):
    office.check()
    with visit(page, office.database):
        page.click("#show-tree")
        for box in page.locator("#branches > details:first-child > details > summary input").all():
            box.uncheck()
        page.select_option("#section-axis", "2")
        page.fill("#section-height", page.get_attribute("#section", "min"))
        open_first_group(page)
        expect(page.locator("#section-axis")).to_have_value("")
        wait_for(lambda: share_of(page, "red") > 0)


def test_the_last_finding_of_a_large_group_is_marked_and_a_click_draws_its_overlap(office, page):
    office.revise(0, is_joined_to_next=True)
    office.check()
    # Worse findings that have nothing to draw.
    office.database.run(
        """INSERT INTO elements_findings
           SELECT (jsonb_populate_record(f, jsonb_build_object('id', own, 'size', n, 'b_id', NULL, 'point', NULL))).*
           FROM elements_findings f, generate_series(1, 100) n, CAST(md5(n::text) AS uuid) own
           WHERE b_name = 'Beam 0'"""
    )
    with visit(page, office.database):
        open_first_group(page)
        expect(page.locator("#scope")).to_contain_text("102 findings; overlaps are drawn for the worst 100")
        wait_for(lambda: share_of(page, "red") > 0)
        # A point is a square of 14 pixels, in a picture that is drawn twice as large.
        point = (14 / 2) ** 2 / pixels(page)[..., 0].size
        assert share_of(page, "red") == pytest.approx(2 * point, rel=0.2)
        page.click("#members tr:has-text('Beam 1')")
        wait_for(lambda: share_of(page, "red") > 40 * point)


def test_of_ten_thousand_groups_only_those_in_sight_are_made(office, page):
    office.check()
    office.database.run(
        """INSERT INTO elements_findings
           SELECT (jsonb_populate_record(f, jsonb_build_object(
               'id', own, 'group_id', own, 'group_title', 'Group ' || n, 'size', 0.001 / n))).*
           FROM elements_findings f, generate_series(1, 9998) n, CAST(md5(n::text) AS uuid) own
           WHERE b_name = 'Beam 0'"""
    )
    with visit(page, office.database):
        page.click("#show-findings")
        expect(page.locator("#totals")).to_contain_text("10,000 groups")
        page.locator("#groups").evaluate("list => { list.scrollTop = list.scrollHeight; }")
        expect(page.locator(".group").last).to_contain_text("Group 9998")
        expect(page.locator(".group").last).to_be_in_viewport()
        assert page.locator(".group").count() < 50
