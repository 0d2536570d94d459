"""A server that is killed, and sessions that get in each other's way."""

import os
import random
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psycopg
import pytest

from conftest import Database, wait_for
from harness import PROGRAM, SAMPLE, private_server

# Sorted by an expression, or the planner may prefer the primary key for its order.
NEAR = "SELECT id FROM elements WHERE is_closer(shape, make_point({}, 6, 6), 5) ORDER BY -id"
NEAREST = "SELECT shape <-> 'POINT(9 9 9)' FROM elements ORDER BY 1 LIMIT 500"
CHECKS = [NEAR.format(0), NEAR.format(15), NEAREST]
INSERT = """INSERT INTO elements (model, shape) SELECT 'noise', translate(make_box(0, 0, 0, 1, 1, 1), random() * 20,
            random() * 20, random() * 20) FROM generate_series(1, {})"""


def is_gone(process):
    with suppress(OSError):
        return Path(f"/proc/{process}/stat").read_text().split()[2] == "Z"
    return True


def kill_and_recover(database):
    server = database.server
    postmaster = int((server.data / "postmaster.pid").read_text().split()[0])
    os.kill(postmaster, signal.SIGSTOP)
    children = subprocess.check_output(["pgrep", "-P", str(postmaster)]).split()
    for process in [*map(int, children), postmaster]:
        os.kill(process, signal.SIGKILL)
    wait_for(lambda: all(map(is_gone, [*map(int, children), postmaster])))
    # Without an init that reaps it, the dead server's number would still look taken.
    for lock in [server.data / "postmaster.pid", *server.socket.glob(".s.*.lock")]:
        lock.unlink()
    server.script("start")
    database.reconnect()
    assert "automatic recovery" in (server.socket / "log").read_text()


@pytest.fixture
def doomed():
    with private_server() as server:
        database = Database(server)
        database.pgbody("import", SAMPLE)
        yield database


def test_killed_in_the_middle_of_an_import(doomed, tmp_path):
    faces = (f"o new\nv {i % 20} {i // 20 % 20} {i / 5000}\nv 0 0 0\nl -1 -2\n" for i in range(60_000))
    (tmp_path / "frame.obj").write_text("".join(faces))
    importing = subprocess.Popen(
        [PROGRAM, "import", tmp_path / "frame.obj"], env=doomed.server.environment(doomed.name)
    )
    wait_for(lambda: doomed.value("SELECT pg_relation_size('elements_shape_idx')") > 300_000)
    doomed.run("CHECKPOINT")
    kill_and_recover(doomed)
    assert importing.wait() == 2
    assert doomed.rows("SELECT count(*), count(global_id) FROM elements") == [(216, 216)]
    doomed.assert_index_agrees_with_scan(*CHECKS)

    doomed.pgbody("import", tmp_path / "frame.obj")
    kill_and_recover(doomed)
    assert doomed.rows("SELECT count(*), count(global_id) FROM elements") == [(60_000, 0)]
    doomed.assert_index_agrees_with_scan(*CHECKS)


def test_killed_in_the_middle_of_index_writes(doomed):
    committed = []

    def write():
        with suppress(psycopg.OperationalError), doomed.server.connect(doomed.name) as connection:
            while True:
                committed.append(connection.execute(INSERT.format(500)).rowcount)

    with ThreadPoolExecutor() as pool:
        writer = pool.submit(write)
        wait_for(lambda: len(committed) > 30 or writer.done())
        kill_and_recover(doomed)
        writer.result()
    assert doomed.value("SELECT count(*) - 216 FROM elements") - sum(committed) in (0, 500)
    doomed.assert_index_agrees_with_scan(*CHECKS)


def test_concurrent_changes_vacuum_and_queries(frame):
    frame.run(INSERT.format(3000))
    moves = (
        "UPDATE elements SET shape = translate(shape, 1, -1, 0.5) WHERE id IN (SELECT id FROM "
        "elements WHERE random() < 0.05 FOR UPDATE SKIP LOCKED)"
    )
    removals = "DELETE FROM elements WHERE id IN (SELECT id FROM elements WHERE random() < 0.04 FOR UPDATE SKIP LOCKED)"

    def repeat(statement):
        with frame.server.connect(frame.name) as connection:
            for _ in range(40):
                connection.execute(statement)

    with ThreadPoolExecutor(4) as pool:
        writers = [
            pool.submit(repeat, statement) for statement in (INSERT.format(300), moves, removals, "VACUUM elements")
        ]
        places = random.Random(1)
        while not all(writer.done() for writer in writers):
            frame.run("BEGIN ISOLATION LEVEL REPEATABLE READ")
            frame.assert_index_agrees_with_scan(NEAR.format(places.uniform(0, 20)), NEAREST)
            frame.run("COMMIT")
        for writer in writers:
            writer.result()
    frame.assert_index_agrees_with_scan(*CHECKS)


def test_two_imports_of_one_model_at_once(bare):
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: bare.pgbody("import", SAMPLE), range(3)))
    assert bare.value("SELECT count(*) FROM elements") == 216
