"""Follows docs/scale-out.md, with servers on loopback."""

import re
from contextlib import ExitStack

import pytest

from conftest import Database, free_port, wait_for
from harness import SAMPLE, private_server
from test_docs import BLOCK, SCALE_OUT, run_sql

NEAR = "SELECT name FROM elements WHERE is_closer(shape, 'POINT(6 6 6)', 3) ORDER BY 1"


@pytest.fixture
def on_loopback():
    with ExitStack() as stack:

        def start():
            server = stack.enter_context(private_server())
            server.restart_with(listen_addresses="127.0.0.1", port=free_port())
            return Database(server)

        yield start


def test_table_partitioned_over_two_servers(bare, on_loopback):
    if not bare.value("SELECT count(*) FROM pg_available_extensions WHERE name = 'postgres_fdw'"):
        pytest.skip("this server has no postgres_fdw")
    shards = {"north": on_loopback(), "south": on_loopback()}
    recipe = SCALE_OUT.read_text()
    for name, shard in shards.items():
        shard.pgbody("import", SAMPLE, "--model", name)
        address = f"host '127.0.0.1', port '{shard.server.port}', dbname '{shard.name}'"
        recipe = recipe.replace(f"host '{name}.example', dbname 'bim'", address).replace(
            "user 'bim'", "user 'postgres'"
        )
    for language, code, shown in BLOCK.findall(recipe):
        if language == "sql":
            run_sql(bare, code, shown)
    assert bare.rows(NEAR) == sorted(shards["north"].rows(NEAR) * 2)
    for test in ("is_closer(shape, {}, 3)", "touch(shape, {})", "above(shape, {}, strict => true)", "shape && {}"):
        plan = bare.plan(f"SELECT name FROM elements WHERE {test.format('make_box(5, 5, 5, 7, 7, 7)')}")
        assert len(re.findall(r"Remote SQL: .* WHERE .*(is_closer|touch|above|&&)", plan)) == 2 and "Filter" not in plan
    join = """SELECT count(*) FROM elements a JOIN elements b ON a.model = b.model AND a.id < b.id
        AND clashes(a.shape, b.shape)
              WHERE 'IfcSpace' NOT IN (a.class, b.class)"""
    # Tables this small are cheap to join here, so the planner is told not to.
    bare.run("SET enable_partitionwise_join = on; SET enable_hashjoin = off; SET enable_mergejoin = off")
    bare.run("SET enable_nestloop = off")
    assert len(re.findall(r"Remote SQL: .*JOIN.*clashes", bare.plan(join))) == 2 and bare.value(join) == 8


def test_streaming_replica(on_loopback):
    primary = on_loopback()
    primary.pgbody("import", SAMPLE)
    with private_server(start=False) as server:
        server.port = primary.server.port
        source = f"host=127.0.0.1 port={primary.server.port} user=postgres"
        server.script(
            "run",
            "pg_basebackup",
            "--dbname",
            source,
            "--pgdata",
            server.data,
            "--write-recovery-conf",
            "--checkpoint=fast",
        )
        server.restart_with(listen_addresses="")
        primary.run(
            "INSERT INTO elements (name, shape) SELECT i, make_point(6, 6, i / 999.0) FROM generate_series(1, 9000) i"
        )
        replica = Database(server, existing=primary.name)
        wait_for(lambda: replica.value("SELECT count(*) FROM elements") == 9216)
        assert replica.value("SELECT pg_is_in_recovery()") and replica.rows(NEAR) == primary.rows(NEAR)
        replica.assert_index_agrees_with_scan(NEAR, "SELECT shape <-> 'POINT(9 9 9)' FROM elements ORDER BY 1 LIMIT 99")
        assert "4 clashes" in replica.pgbody(
            "clash", "--a", "class = 'IfcBeam'", "--b", "class = 'IfcPipeSegment'", status=1
        )
