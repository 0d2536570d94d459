"""The guards of `pgbody serve`, and its page in Chromium."""

import json
import shutil
import struct
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from conftest import wait_for
from harness import RULES, served


def request(address, path="", content=None, headers=None):
    parts = urlsplit(address)
    connection = HTTPConnection(parts.netloc)
    connection.request("POST" if content else "GET", parts.path + path, content and json.dumps(content), headers or {})
    response = connection.getresponse()
    return response.status, response.read()


def frames(address, sql):
    data, headers = request(address, "query", {"sql": sql})[1], []
    while data:
        header, arrays = struct.unpack("<II", data[:8])
        headers.append(json.loads(data[8 : 8 + header]))
        data = data[8 + header + arrays :]
    return headers


@pytest.fixture
def address(frame):
    with served(
        frame.server.environment(frame.name), "--time-limit", "3", "--max-rows", "300", "--max-megabytes", "1"
    ) as (address, _):
        yield address


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
        page, errors = browser.new_page(viewport={"width": 1200, "height": 700}), []
        page.on("pageerror", lambda error: errors.append(error))
        expect.set_options(timeout=30_000)
        yield page
        assert errors == []


def test_secret_host_and_origin(address, frame):
    root = address.rsplit("/", 2)[0]
    for path in ["", "page.js", "project", "elements", "elements/1", "findings"]:
        assert request(address, path, headers={"Origin": root})[0] == 200
        assert request(f"{root}/", path)[0] == request(f"{root}/{'0' * 32}/", path)[0] == 403
        for headers in [
            {"Host": "example.test"},
            {"Host": "127.0.0.1.example.test"},
            {"Origin": "null"},
            {"Origin": "http://127.0.0.1:1"},
        ]:
            assert request(address, path, headers=headers)[0] == 403
    assert "--allow-remote" in frame.pgbody("serve", "--listen", "0.0.0.0", status=2)


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("DELETE FROM elements", "only asks questions"),
        ("/* SELECT */ COPY elements TO STDOUT", "only asks questions"),
        ("/* /* */ SELECT */ DO $$ BEGIN END $$", "only asks questions"),
        ("SELECT 1; COMMIT; DELETE FROM elements", "multiple commands"),
        ("WITH gone AS (DELETE FROM elements RETURNING 1) TABLE gone", "read-only"),
        ("EXPLAIN ANALYZE DELETE FROM elements", "read-only"),
        ("SELECT set_config('transaction_read_only', 'off', true)", "before any query"),
        ("SELECT set_config('statement_timeout', '0', true), pg_sleep(60)", "statement timeout"),
    ],
)
def test_only_questions_within_the_time_limit(address, frame, sql, message):
    assert message in frames(address, sql)[-1]["error"]
    assert request(address, "export", {"sql": sql, "format": "obj"})[0] == 400
    assert frame.value("SELECT count(*) FROM elements") == 216


def test_caps(address):
    answer = frames(address, "SELECT generate_series(1, 1e12)")
    assert len(answer) == 302 and answer[-1]["cap"] == "300 rows"
    assert frames(address, "SELECT generate_series(1, 300)")[-1]["cap"] is None
    assert (
        frames(address, "SELECT make_sphere('POINT(0 0 0)', n, 100) FROM generate_series(1, 20) n")[-1]["cap"] == "1 MB"
    )
    assert (
        b"too large"
        in request(address, "export", {"sql": "SELECT shape FROM elements, generate_series(1, 2)", "format": "obj"})[1]
    )


def run(page, sql):
    page.fill("#sql", sql)
    page.press("#sql", "Control+Enter")


def test_from_loading_to_an_accepted_finding(address, frame, page):
    name = "<img src=x onerror=alert(1)>"
    frame.run("UPDATE elements SET name = %s, problem = 'Odd' WHERE name = 'Radiator 347-1'", name)
    frame.pgbody("check", RULES, status=1)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address)
    expect(page.locator("#progress")).to_have_text("216 elements")
    for example in page.locator("#examples option").all_inner_texts()[1:]:
        page.select_option("#examples", example)
        expect(page.locator("#status")).to_contain_text(" in ")

    run(page, "SELECT name, id, shape FROM elements WHERE problem IS NOT NULL")
    expect(page.locator("#status")).to_contain_text("1 row in")
    expect(page.locator("#result td").first).to_have_text(name)
    expect(page.locator("#view")).to_have_attribute("data-flying", "false")
    page.click("#view")
    expect(page.locator("#details h2")).to_have_text(name)
    expect(page.locator("#details")).to_contain_text("Odd")
    expect(page.locator("#details")).to_contain_text("OutputCapacity")
    with page.expect_download() as download:
        page.select_option("#save", "obj")
    assert download.value.path().read_text().count("\nf ") == 12

    run(page, "SELECT '🧱',\n  nmae FROM elements")
    expect(page.locator("#error")).to_contain_text('column "nmae" does not exist')
    assert page.evaluate("sql.value.slice(sql.selectionStart, sql.selectionEnd)") == "nmae"
    run(page, "SELECT pg_sleep(60)")
    wait_for(lambda: frame.value("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
    page.click("#cancel")
    expect(page.locator("#error")).to_contain_text("user request")

    page.click("#show-findings")
    expect(page.locator(".group .new").first).to_be_visible()
    page.keyboard.press("ArrowDown")
    expect(page.locator("#members tr").first).to_contain_text("mm")
    page.keyboard.type(f"ac{name}\n")
    wait_for(
        lambda: (
            frame.value(
                "SELECT count(DISTINCT group_id) FROM elements_findings WHERE status = 'accepted' AND comment = %s",
                name,
            )
            == 1
        )
    )
    assert page.locator("img").count() == 0 and all(url.startswith((address, "blob:")) for url in asked)


def test_empty_database_and_lost_connection(db, page):
    with served(db.server.environment(db.name)) as (address, _), db.server.connect() as other:
        page.goto(address)
        expect(page.locator("#empty")).to_contain_text("pgbody import")
        expect(page.locator("#empty")).to_be_visible()
        other.execute(f"ALTER DATABASE {db.name} ALLOW_CONNECTIONS false")
        run(page, "SELECT 1")
        expect(page.locator("#banner")).to_contain_text("connection to the database is lost")
        other.execute(f"ALTER DATABASE {db.name} ALLOW_CONNECTIONS true")
        expect(page.locator("#banner")).to_be_hidden()
        run(page, "SELECT 1")
        expect(page.locator("#status")).to_contain_text("1 row")
