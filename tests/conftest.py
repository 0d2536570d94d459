import itertools
import os
import shutil
import socket
import subprocess
import time
from pathlib import Path

import psycopg
import pytest
from playwright.sync_api import expect, sync_playwright

from coordination import Office
from harness import PROGRAM, SAMPLE, pg_config, private_server
from sites import SITES, Site
from small_ifc import Beam

numbers = itertools.count()
# The functions that users reach only through types, operators and indexes.
BEHIND_OPERATORS = "^(_|body|aabb_|octree_(in|out|recv|send|eq|ne|[lg][te]|cmp|hash))"


class Database:
    def __init__(self, server, existing=None):
        self.server, self.name = server, existing or f"test_{next(numbers)}"
        if not existing:
            with server.connect() as connection:
                connection.execute(f"CREATE DATABASE {self.name} TEMPLATE template0")
        self.reconnect()

    def reconnect(self):
        self.connection = self.server.connect(self.name)

    def run(self, sql, *parameters):
        return self.connection.execute(sql, parameters or None)

    def rows(self, sql, *parameters):
        return self.run(sql, *parameters).fetchall()

    def column(self, sql, *parameters):
        return [value for (value,) in self.rows(sql, *parameters)]

    def value(self, sql, *parameters):
        [value] = self.column(sql, *parameters)
        return value

    def plan(self, sql):
        return "\n".join(self.column(f"EXPLAIN (VERBOSE, COSTS OFF) {sql}"))

    def error(self, sql, *parameters):
        """The SQLSTATE and the message of a statement that must fail."""
        with pytest.raises(psycopg.DatabaseError) as caught:
            self.run(sql, *parameters)
        return caught.value.sqlstate, caught.value.diag.message_primary

    def command(self, *words, status=0, variables=None, **options):
        environment = self.server.environment(self.name) | (variables or {})
        result = subprocess.run(list(map(str, words)), env=environment, capture_output=True, text=True, **options)
        allowed = (0, 2) if status is None else status if isinstance(status, tuple) else (status,)
        assert result.returncode in allowed, result.stdout + result.stderr
        return result.stdout + result.stderr

    def pgbody(self, *words, **options):
        return self.command(PROGRAM, *words, **options)

    def tool(self, name, *words, **options):
        return self.command(Path(pg_config("--bindir")) / name, *words, **options)

    def assert_index_agrees_with_scan(self, *queries):
        for query in queries:
            self.run("SET enable_seqscan = off; SET enable_indexscan = on; SET enable_bitmapscan = on")
            assert "Index Cond" in self.plan(query) or "Order By" in self.plan(query), query
            indexed = self.rows(query)
            self.run("RESET enable_seqscan; SET enable_indexscan = off; SET enable_bitmapscan = off")
            assert indexed == self.rows(query), query
            self.run("RESET enable_indexscan; RESET enable_bitmapscan")


def allow_raw_casts(database):
    """Lets stored bytes pass in and out unchecked. CREATE CAST refuses, since the alignments differ."""
    database.run(
        """DELETE FROM pg_cast WHERE (castsource, casttarget) = ('bytea'::regtype, 'body'::regtype);
           INSERT INTO pg_cast SELECT (4000000000 + row_number() OVER ())::oid, a, b, 0, 'e', 'b'
           FROM unnest('{body,octree}'::regtype[]) t, LATERAL (VALUES (t, 'bytea'::regtype), ('bytea', t)) v (a, b)"""
    )


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="session")
def server():
    with private_server() as server:
        # An import waits for no lock of autovacuum's, and would then leave its indexes for the next.
        server.restart_with(fsync="off", jit="off", autovacuum="off")
        yield server
        assert b"terminated by signal" not in (server.socket / "log").read_bytes()


@pytest.fixture
def bare(server):
    """A database without the extension."""
    database = Database(server)
    yield database
    database.connection.close()
    # Dropped this soon, its files never reach the disk.
    with server.connect() as connection:
        connection.execute(f"DROP DATABASE {database.name} WITH (FORCE)")


@pytest.fixture
def db(bare):
    bare.run("CREATE EXTENSION pgbody")
    return bare


@pytest.fixture
def frame(bare):
    """A database with the sample building."""
    bare.pgbody("import", SAMPLE)
    return bare


@pytest.fixture
def beam(bare, tmp_path):
    return Beam(bare, tmp_path / "beam.ifc")


@pytest.fixture
def office(bare, tmp_path):
    return Office(bare, tmp_path)


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("PGBODY_DATA"):
        pytest.skip("needs the public models that PGBODY_DATA names")
    return Path(os.environ["PGBODY_DATA"])


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        options = {"executable_path": shutil.which("chromium"), "args": ["--enable-unsafe-swiftshader"]}
        browser = playwright.chromium.launch(**options)
        page, errors = browser.new_page(viewport={"width": 1200, "height": 700}), []
        page.on("pageerror", lambda error: errors.append(error))
        expect.set_options(timeout=30_000)
        yield page
        assert errors == []


@pytest.fixture(scope="module")
def shared(server):
    """One database for all tests of a file."""
    database = Database(server)
    yield database
    database.connection.close()


@pytest.fixture(params=SITES.values(), ids=SITES)
def site(shared, tmp_path, request):
    return Site(shared, tmp_path, request.param)
