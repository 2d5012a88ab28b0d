"""Text from files as people save them."""

from __future__ import annotations

import codecs
import re
import unicodedata
from typing import BinaryIO, NamedTuple

from .errors import InputError, Position
from .limits import MAX_BYTES

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACE = re.compile("[\u00a0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u2060\u3000\ufeff\x1a\x0b\x0c]")
UNDECODABLE = "\ufffd"


class Source(NamedTuple):
    name: str
    text: str

    def position(self, offset: int) -> Position:
        return Position(self.text.count("\n", 0, offset) + 1, offset - self.text.rfind("\n", 0, offset))

    def error(self, message: str, position: Position, hint: str | None = None) -> InputError:
        lines = self.text.split("\n")
        shown = lines[position.line - 1] if position.line <= len(lines) else ""
        return InputError(message, self.name, position.line, position.column, shown, hint)


def from_text(text: str, name: str) -> Source:
    if len(text) > MAX_BYTES:
        raise _too_large(name)
    text = text.removeprefix("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = re.sub("[\ud800-\udfff]", UNDECODABLE, text) if not text.isascii() else text
    # Composed form, so that a name is the same however the editor stores its accents.
    return Source(name, _ODD_SPACE.sub(" ", unicodedata.normalize("NFC", text)))


def from_stream(stream: BinaryIO, name: str) -> Source:
    data = stream.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise _too_large(name)
    # Bytes of a legacy code page are harmless in a comment. Elsewhere the parser refuses them: to guess the code
    # page could turn two names into one. Only its non-breaking space is safe to read.
    encoding = _encoding(data)
    if encoding == "utf-8":
        text = data.decode(encoding, errors="surrogateescape").replace("\udca0", " ")
    else:
        text = data.decode(encoding, errors="replace")
    if "\0" in text.rstrip("\0"):
        raise InputError("this is not a text file", name)
    return from_text(text.rstrip("\0"), name)


def from_path(path: str) -> Source:
    try:
        with open(path, "rb") as stream:
            return from_stream(stream, path)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", path) from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) // 4:
        return "utf-16-be"
    return "utf-8"


def _too_large(name: str) -> InputError:
    return InputError(f"the file is larger than the limit of {MAX_BYTES:,} bytes", name)
