"""The program among other clients of one server: its locks, and a pooler between it and the database."""

import os
import shutil
import subprocess
import threading

import psycopg
import pytest

from conftest import wait_for
from harness import PROGRAM, RULES, SAMPLE, served
from test_serve import frames, request


def waiting(database, start):
    query = "SELECT pid FROM pg_stat_activity WHERE datname = %s AND wait_event_type = 'Lock' AND query ILIKE %s"
    wait_for(lambda: database.column(query, database.name, f"%{start}%"))


def pause_imports(database):
    """Holds each import once it has written its last model's rows, until the lock is given up."""
    database.run(
        """CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql
           AS 'BEGIN PERFORM pg_advisory_xact_lock(7); RETURN NEW; END';
           CREATE TRIGGER pause BEFORE INSERT ON elements_models FOR EACH ROW WHEN (NEW.model = 'last')
           EXECUTE FUNCTION pause()"""
    )


def start_import(database, paths):
    database.run("SELECT pg_advisory_lock(7)")
    environment = database.server.environment(database.name)
    process = subprocess.Popen([PROGRAM, "import", *paths], env=environment, stdout=subprocess.DEVNULL)
    waiting(database, "elements_models")
    return process


def test_locks_do_not_grow_with_the_files(frame, tmp_path):
    pause_imports(frame)
    # One is large enough to be built by several workers.
    shapes = [frame.value(f"SELECT as_stl(make_sphere('POINT(0 0 0)', 1, {sides}))") for sides in (8, 100)]
    locks = []
    for count in (2, 30):
        names = [f"{count}-{number}" for number in range(count)] + ["last"]
        paths = [tmp_path / f"{name}.stl" for name in names]
        for number, path in enumerate(paths):
            path.write_bytes(shapes[number % 2])
        frame.run("DELETE FROM elements WHERE model = 'last'; DELETE FROM elements_models WHERE model = 'last'")
        frame.run("DELETE FROM elements_last_import")
        with start_import(frame, paths) as process:
            # A backend locks its temporary schema only if an earlier one has left it behind.
            held = """SELECT concat_ws(' ', locktype, mode, c.relname) FROM pg_locks l
                      JOIN pg_stat_activity a USING (pid) LEFT JOIN pg_class c ON c.oid = l.relation
                      WHERE a.datname = %s AND application_name = 'pgbody'
                        AND classid IS DISTINCT FROM 'pg_namespace'::regclass ORDER BY 1"""
            locks.append(frame.column(held, frame.name))
            frame.run("SELECT pg_advisory_unlock(7)")
        assert process.returncode == 0
    assert locks[0] == locks[1]


@pytest.mark.parametrize("index", ["elements (name)", "elements_links (kind)", "elements USING gist (shape)"])
def test_an_index_is_built_concurrently_beside_an_import(frame, tmp_path, index):
    pause_imports(frame)
    frame.run("DROP INDEX elements_shape_idx")
    with (
        frame.server.connect(frame.name) as other,
        start_import(frame, [shutil.copy(SAMPLE, tmp_path / "last.ifc")]) as process,
    ):
        builder = threading.Thread(target=other.execute, args=[f"CREATE INDEX CONCURRENTLY beside ON {index}"])
        builder.start()
        waiting(frame, "CONCURRENTLY")
        frame.run("SELECT pg_advisory_unlock(7)")
        builder.join()
    assert process.returncode == 0 and frame.value("SELECT count(*) FROM elements WHERE model = 'last'") > 0
    assert frame.value("SELECT indisvalid FROM pg_index WHERE indexrelid = 'beside'::regclass")


@pytest.fixture
def pooler(bare):
    """The variables that lead to PgBouncer in transaction mode, with two server connections that it uses in turn."""
    folder = bare.server.socket
    settings = folder / "pgbouncer.ini"
    settings.write_text(
        f"""[databases]
{bare.name} = host={folder} port={bare.server.port} user=postgres
[pgbouncer]
unix_socket_dir = {folder}
listen_port = 6432
auth_type = any
pool_mode = transaction
default_pool_size = 2
server_round_robin = 1
"""
    )
    user = ["--user", folder.owner()] if os.geteuid() == 0 else []
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
    with subprocess.Popen([program, "--quiet", *user, settings]) as process:
        try:
            wait_for((folder / ".s.PGSQL.6432").exists)
            yield {"PGPORT": "6432"}
        finally:
            process.terminate()


def test_commands_work_through_a_pooler_and_leave_nothing_behind(bare, pooler, tmp_path):
    bare.run("CREATE SCHEMA own; CREATE EXTENSION pgbody SCHEMA own")
    left_behind = """SELECT pg_backend_pid(), current_setting('search_path'), current_setting('client_min_messages'),
        (SELECT count(*) FROM pg_class WHERE relnamespace = pg_my_temp_schema()),
        (SELECT count(*) FROM pg_proc WHERE pronamespace = pg_my_temp_schema())"""

    def states():
        address = f"host={bare.server.socket} port=6432 user=postgres dbname={bare.name}"
        with psycopg.connect(address) as one, psycopg.connect(address) as other:
            return {client.execute(left_behind).fetchone() for client in (one, other)}

    before = states()
    assert len(before) == 2
    query = "SELECT name, convex_hull(shape) FROM elements WHERE class = 'IfcBeam'"
    for words, status in [
        (["import", SAMPLE], 0),
        (["import", SAMPLE, "--dry-run"], 0),
        (["clash", "--a", "class = 'IfcPipeSegment'", "--b", "class = 'IfcBeam'"], 1),
        (["check", "--init"], 0),
        (["check", RULES, "-o", "a.bcf"], 1),
        (["review", "a.bcf"], 0),
        (["rooms", "--shut"], 0),
        (["export", query, "-o", "a.obj"], 0),
        (["render", query, "-o", "a.png"], 0),
    ]:
        bare.pgbody(*words, status=status, variables=pooler, cwd=tmp_path)
        assert states() == before, words
    with served(bare.server.environment(bare.name) | pooler) as (address, _):
        assert frames(address, query)[-1]["done"]
        group = bare.value("SELECT group_id::text FROM elements_findings LIMIT 1")
        assert request(address, "findings", {"group": group, "comment": "Seen"})[0] == 200
        assert bare.value("SELECT count(*) FROM elements_findings WHERE comment = 'Seen'") > 0
    assert states() == before


def test_search_box_quotes_no_argument_in_any_encoding(server):
    with server.connect() as connection:
        connection.execute("CREATE DATABASE bytes ENCODING 'SQL_ASCII' TEMPLATE template0")
    with server.connect("bytes") as connection:
        connection.execute("CREATE EXTENSION pgbody")
        query = r"SELECT 'POINT(9 9 9)'::body &&~ search_box(make_point(0, 0, 0), 1, E'x\xff')"
        assert connection.execute(query).fetchone() == (True,)
