"""A private server and the program, for tests and benchmarks."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("TARGET", ROOT / "target"))
PROGRAM = TARGET / "release" / "pgbody"
SAMPLE = ROOT / "demo" / "frame.ifc"
HOUSE = ROOT / "demo" / "house.ifc"
RULES = ROOT / "examples" / "rules" / "building.toml"

Connection = psycopg.Connection[tuple[Any, ...]]


def pg_config(option: str) -> str:
    return subprocess.check_output([os.environ.get("PG_CONFIG", "pg_config"), option], text=True).strip()


class Server:
    """One that `scripts/server` keeps in a temporary folder."""

    def __init__(self, folder: Path, checkout: Path = ROOT) -> None:
        self.folder, self.checkout = folder, checkout
        self.program = PROGRAM if checkout == ROOT else checkout / "target" / "release" / "pgbody"
        self.socket = folder / "run"
        self.data = self.socket / "data"
        self.port = 5432

    def script(self, command: str, *arguments: object) -> None:
        words = [str(word) for word in (self.checkout / "scripts" / "server", command, self.folder, *arguments)]
        environment = os.environ | {"CARGO_TARGET_DIR": str(self.program.parent.parent)}
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL, env=environment)

    def extension_folder(self) -> Path:
        with self.connect() as connection:
            [(shared,)] = connection.execute("SELECT setting FROM pg_config WHERE name = 'SHAREDIR'")
        return Path(shared) / "extension"

    def restart_with(self, **settings: object) -> None:
        self.script("stop")
        with (self.data / "postgresql.conf").open("a") as file:
            file.writelines(f"{name} = '{value}'\n" for name, value in settings.items())
        self.port = int(str(settings.get("port", self.port)))
        self.script("start")

    def environment(self, database: str) -> dict[str, str]:
        others = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
        own = {"PGHOST": str(self.socket), "PGPORT": str(self.port), "PGUSER": "postgres", "PGDATABASE": database}
        return others | own

    def connect(self, database: str = "postgres") -> Connection:
        address = f"host={self.socket} port={self.port} user=postgres dbname={database}"
        return psycopg.connect(address, autocommit=True, prepare_threshold=None)


@contextmanager
def private_server(*, start: bool = True, checkout: Path = ROOT) -> Iterator[Server]:
    server = Server(Path(tempfile.mkdtemp(prefix="pgbody-")), checkout)
    try:
        server.script("prepare")
        if start:
            server.script("start")
        yield server
    finally:
        server.script("stop")
        shutil.rmtree(server.folder)


@contextmanager
def served(environment: dict[str, str], *words: str) -> Iterator[tuple[str, int]]:
    """The address and the process id of `pgbody serve`."""
    command = [str(PROGRAM), "serve", "--port", "0", *words]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            yield process.stdout.readline().split()[1], process.pid
        finally:
            process.terminate()
