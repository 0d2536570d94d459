import pytest

from licences import is_allowed


@pytest.mark.parametrize("expression", ["MIT", "MIT/Apache-2.0", "GPL-2.0-only OR MIT", "(MIT OR Apache-2.0) AND Zlib"])
def test_a_choice_with_a_permissive_licence_is_allowed(expression):
    assert is_allowed(expression)


@pytest.mark.parametrize("expression", ["", "GPL-3.0-only", "MIT AND AGPL-3.0-only", "(MIT OR ISC) AND Unheard-Of"])
def test_copyleft_and_unknown_licences_are_refused(expression):
    assert not is_allowed(expression)
