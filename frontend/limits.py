"""How large a program may be. Beyond these it is refused at once."""

import sys

MAX_BYTES = 4_000_000
MAX_STATEMENTS = 100_000
MAX_EDGES = 1_000_000
MAX_NESTING = 250
MAX_ARITY = 100

_FRAMES_PER_LEVEL = 12


def allow_deepest_nesting() -> None:
    """Walks over the syntax tree recurse, and Python's default limit is too low for the deepest tree."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + _FRAMES_PER_LEVEL * MAX_NESTING))
