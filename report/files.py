"""Writing a file."""

from __future__ import annotations

import os
from contextlib import suppress

from ..frontend.errors import InputError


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
