"""Runs the tests in pgrx-tests/, from a build of the extension that includes them."""

import re

import pytest

from harness import ROOT

NAMES = re.findall(r"^fn (test_\w+)", (ROOT / "pgrx-tests" / "mod.rs").read_text(), re.MULTILINE)


@pytest.mark.parametrize("name", NAMES)
def test_inside_a_backend(bare, name):
    bare.run(f"CREATE FUNCTION {name}(int) RETURNS bool AS 'pgbody', 'pgbody_{name}' LANGUAGE c STRICT")
    assert bare.value(f"SELECT {name}(1)") is True
