"""Each example gives the result that its `expect` line states."""

import re

import pytest
from places import EXAMPLES, HEAP_EXAMPLES

from uninterp import ghosts, load, verify


@pytest.mark.parametrize("path", EXAMPLES + HEAP_EXAMPLES, ids=lambda path: path.name)
def test_example(path):
    verdict, least = re.search(r"// expect: (\w+)(?:, ghosts (\w+))?", path.read_text(encoding="utf-8")).groups()
    result = verify(load(path), max_states=200 if verdict == "unknown" else 10_000)
    assert result.verdict == verdict
    assert not any(assertion.vacuous for assertion in result.assertions)
    if least:
        found = ghosts(load(path))
        assert (found.decided, found.min_ghosts) == (True, None if least == "none" else int(least))
