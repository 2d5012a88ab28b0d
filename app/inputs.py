"""From the files and folders that a user names to their texts."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator

from ..frontend.errors import InputError
from ..frontend.source import Source, from_path, from_stream

STANDARD_INPUT = "-"
_SUFFIXES = (".up", ".bpl", ".unint")


def expanded(paths: Iterable[str | os.PathLike[str]]) -> Iterator[str]:
    """Each folder becomes the programs in and below it, in order of name. One that has none stays, to be an error."""
    for path in (os.fspath(item) for item in paths):
        yield from (list(_programs_in(path)) if os.path.isdir(path) else []) or [path]


def _programs_in(folder: str) -> Iterator[str]:
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        wanted = (name for name in files if name.lower().endswith(_SUFFIXES) and not name.startswith("."))
        yield from (os.path.join(parent, name) for name in sorted(wanted))


def read(path: str) -> Source:
    if path == STANDARD_INPUT:
        return from_stream(sys.stdin.buffer, path)
    if os.path.isdir(path):
        raise InputError("this folder has no .up, .bpl or .unint file", path)
    return from_path(path)
