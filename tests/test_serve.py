"""The guards and the limits of `pgbody serve`."""

import json
import re
import struct
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from conftest import wait_for
from harness import ROOT, RULES, served

SLEEPERS = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()"


def sent(address, path, content, headers=None):
    parts = urlsplit(address)
    connection = HTTPConnection(parts.netloc)
    connection.request("POST" if content else "GET", parts.path + path, content and json.dumps(content), headers or {})
    return connection


def request(address, path="", content=None, headers=None):
    response = sent(address, path, content, headers).getresponse()
    return response.status, response.read()


def frames(address, sql):
    data, headers = request(address, "query", {"sql": sql})[1], []
    while data:
        header, arrays = struct.unpack("<II", data[:8])
        headers.append(json.loads(data[8 : 8 + header]))
        data = data[8 + header + arrays :]
    return [header for header in headers if header]


@pytest.fixture
def address(frame):
    with served(
        frame.server.environment(frame.name), "--time-limit", "3", "--max-rows", "300", "--max-megabytes", "1"
    ) as (address, _):
        yield address


@pytest.fixture
def patient(frame):
    """With limits that no test waits for."""
    limits = ["--time-limit", "600", "--max-rows", "1000000000", "--max-megabytes", "4000"]
    with served(frame.server.environment(frame.name), *limits) as (address, _):
        yield address


def test_secret_host_and_origin(address, frame):
    root = address.rsplit("/", 2)[0]
    for path in ["", "page.js", "project", "elements", "elements/1", "findings", "names"]:
        assert request(address, path, headers={"Origin": root})[0] == 200
        assert request(f"{root}/", path)[0] == request(f"{root}/{'0' * 32}/", path)[0] == 403
        for headers in [
            {"Host": "example.test"},
            {"Host": "127.0.0.1.example.test"},
            {"Origin": "null"},
            {"Origin": "http://127.0.0.1:1"},
        ]:
            assert request(address, path, headers=headers)[0] == 403
    for path in ["query", "export", "cancel", "findings", "groups", "bcf"]:
        assert request(f"{root}/", path, {"sql": ""})[0] == 403
        assert request(address, path, {"sql": ""}, {"Origin": "http://127.0.0.1:1"})[0] == 403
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
    for within in ["SELECT generate_series(1, 300)", "SELECT FROM elements", "SHOW jit"]:
        assert frames(address, within)[-1]["cap"] is None
    assert (
        frames(address, "SELECT make_sphere('POINT(0 0 0)', n, 100) FROM generate_series(1, 20) n")[-1]["cap"] == "1 MB"
    )
    assert (
        b"too large"
        in request(address, "export", {"sql": "SELECT shape FROM elements, generate_series(1, 2)", "format": "obj"})[1]
    )


@pytest.mark.parametrize(
    "value",
    [
        "repeat('x', 150000000)",
        "repeat('x', 30000000) -- the wall's name\n; -- done",
        "make_sphere('POINT(0 0 0)', 1, 400)",
    ],
)
def test_one_huge_value_does_not_reach_the_program(frame, value):
    with served(frame.server.environment(frame.name), "--max-megabytes", "1") as (address, pid):
        answer = frames(address, f"SELECT {value}")
        assert answer[-1]["cap"] == "1 MB" or answer[1]["cells"] == ["x" * 2000 + "…"]
        assert b"too large" in request(address, "export", {"sql": f"SELECT {value}", "format": "csv"})[1]
        assert int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) < 50_000


def test_saving_keeps_the_time_limit_in_the_programs_own_work(address):
    """No statement takes long, but together they do."""
    sql = "SELECT shape, pg_sleep(2)::text, set_config('statement_timeout', '0', false) FROM elements LIMIT 40"
    assert b"statement timeout" in request(address, "export", {"sql": sql, "format": "ifc"})[1]


def test_saving_can_be_cancelled(patient, frame):
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(request, patient, "export", {"sql": "SELECT pg_sleep(500)", "format": "csv", "token": "t"})
        wait_for(lambda: frame.value(SLEEPERS))
        assert request(patient, "cancel", {"token": "t"})[1] == b"true"
        assert b"user request" in answer.result()[1]
    wait_for(lambda: not frame.value(SLEEPERS))


@pytest.mark.parametrize("path", ["query", "export"])
def test_a_query_ends_when_its_client_leaves(patient, frame, path):
    connection = sent(patient, path, {"sql": "SELECT pg_sleep(500)", "format": "csv"})
    wait_for(lambda: frame.value(SLEEPERS))
    connection.close()
    wait_for(lambda: not frame.value(SLEEPERS))


def test_a_client_that_stops_reading_loses_its_lock(patient, frame):
    locks = "SELECT count(*) FROM pg_locks WHERE relation = 'elements'::regclass"
    connection = sent(patient, "query", {"sql": "SELECT repeat('x', 1000), generate_series(1, 1e6) FROM elements"})
    wait_for(lambda: frame.value(locks))
    wait_for(lambda: not frame.value(locks))
    connection.close()


def test_only_ids_of_elements_are_taken_for_such(address):
    sql = "SELECT e.id AS own, 7 AS id, e.id + 1 AS id, shape FROM (SELECT * FROM elements) e LIMIT 1"
    assert frames(address, sql)[0]["kinds"] == ["element", None, None, "body"]


def test_each_write_needs_the_rights_that_the_manual_names(frame):
    frame.pgbody("check", RULES, status=1)
    role, group = f"{frame.name}_reviewer", frame.value("SELECT min(group_id::text) FROM elements_findings")
    grants = re.findall(r"^GRANT .*", (ROOT / "docs" / "page.md").read_text(), re.MULTILINE)
    grant = iter(statement.replace("reviewer", role) for statement in grants)
    frame.run(f"CREATE ROLE {role} LOGIN; {next(grant)}")
    writes = {
        "findings": {"group": group, "status": "accepted", "comment": "Fine"},
        "groups": {"group": group, "column": "assignee", "value": "Steel"},
    }
    with served(frame.server.environment(frame.name) | {"PGUSER": role}) as (address, _):
        assert request(address, "bcf", {"groups": [group]})[1].startswith(b"PK")
        for path, content in writes.items():
            assert b"permission denied" in request(address, path, content)[1]
            frame.run(next(grant))
            assert request(address, path, content)[0] == 200
        assert request(address, "bcf", {"groups": [group]})[1].startswith(b"PK")
        assert request(address, "groups", writes["groups"] | {"column": "severity"})[0] == 400
    assert frame.column("SELECT author FROM elements_events WHERE kind = 'topic'") == [role]
    assert frame.column("SELECT DISTINCT author FROM elements_events WHERE kind = 'accepted'") == [role]
