"""What a command has to say about one file. Workers make it, and only the main process writes it."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from ...report.results.base import Style


class Output(NamedTuple):
    """`data` replaces `result` under --json. `remarks` go to standard error, and `files` pair paths with contents."""

    status: int
    result: str | bytes = ""
    data: Mapping[str, Any] | None = None
    remarks: tuple[str, ...] = ()
    files: tuple[tuple[str, bytes], ...] = ()


def style_of(arguments: Namespace) -> Style:
    colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return Style(colour, bool(arguments.full))


def remark(text: str) -> None:
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")
