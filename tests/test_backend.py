"""Runs the tests in pgrx-tests/, from a build of the extension that includes them."""

import re
import shutil

import pytest

from harness import ROOT, TARGET

NAMES = re.findall(r"^fn (test_\w+)", (ROOT / "pgrx-tests" / "mod.rs").read_text(), re.MULTILINE)


@pytest.fixture(scope="module")
def library(server):
    path = server.installed("--pkglibdir") / "pgbody_test.so"
    shutil.copy(TARGET / "release" / path.name, path)
    path.chmod(0o755)
    return path.stem


@pytest.mark.parametrize("name", NAMES)
def test_inside_a_backend(bare, library, name):
    bare.run(f"CREATE FUNCTION {name}(int) RETURNS bool AS '{library}', 'pgbody_{name}' LANGUAGE c STRICT")
    assert bare.value(f"SELECT {name}(1)") is True
