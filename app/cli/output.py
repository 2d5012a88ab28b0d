"""What a command has to say about one file. Workers make it, and only the main process writes it."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from ...frontend.errors import InputError


class Output(NamedTuple):
    """`data` replaces `result` under --json. `remarks` go to standard error, and `files` pair paths with contents."""

    status: int
    result: str | bytes = ""
    data: Mapping[str, Any] | None = None
    remarks: tuple[str, ...] = ()
    files: tuple[tuple[str, bytes], ...] = ()


def wants_colour() -> bool:
    return sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def remark(text: str) -> None:
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def write_whole(path: str, content: bytes) -> None:
    """The file is either as it was, or complete."""
    target = os.path.realpath(path)
    draft = f"{target}.{os.getpid()}.part"
    try:
        is_device = os.path.exists(path) and not os.path.isfile(path)
        with open(path if is_device else draft, "wb") as file:
            file.write(content)
        if not is_device:
            os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", path) from None
    finally:
        with suppress(OSError):
            os.remove(draft)
