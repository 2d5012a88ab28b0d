"""A picture, and what all pictures share."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from ...frontend.cfg import Edge
from ...frontend.errors import InputError
from ...frontend.printer import letter_text
from ..files import write_whole

FORMATS = ("dot", "svg", "png")
FAILURE = 'style="filled,rounded", fillcolor="#fdd8d5", color="#b3261e"'
RED = 'color="#b3261e", fontcolor="#b3261e"'

_STYLE = ['node [fontname="Helvetica", fontsize=11];', 'edge [fontname="Helvetica", fontsize=10];']
_LINE_WIDTH = 120
_MAX_LINES = 200


@dataclass(frozen=True)
class Picture:
    """`dot` is its text. The other formats need Graphviz, and so does showing it in Jupyter."""

    dot: str = field(repr=False)

    def render(self, format: str = "svg") -> bytes:
        """As dot, svg or png."""
        import shutil
        import subprocess

        _require_format(format)
        if format == "dot":
            return self.dot.encode()
        if shutil.which("dot") is None:
            hint = "install it (the package is called graphviz), or ask for DOT"
            raise InputError(f"drawing {format.upper()} needs Graphviz, and its `dot` is not on the PATH", hint=hint)
        result = subprocess.run(["dot", f"-T{format}"], input=self.dot.encode(), capture_output=True, check=False)
        if result.returncode:
            raise InputError(f"Graphviz failed: {result.stderr.decode(errors='replace').strip()}")
        return result.stdout

    def save(self, path: str | os.PathLike[str]) -> None:
        """In the format of its suffix."""
        write_whole(os.fspath(path), self.render(format_of(os.fspath(path))))

    def __str__(self) -> str:
        return self.dot

    def _repr_svg_(self) -> str | None:
        with suppress(InputError):
            return self.render().decode()
        return None


def format_of(path: str) -> str:
    suffix = os.path.splitext(path)[1][1:].lower()
    return _require_format({"": "dot", "gv": "dot"}.get(suffix, suffix))


def _require_format(name: str) -> str:
    if name not in FORMATS:
        raise InputError(f"cannot draw a .{name} file", hint="use .dot, .svg or .png, or give --format")
    return name


def quoted(text: str, flush_left: bool = False) -> str:
    """Graphviz can neither read a string of more than 16 KB in one piece, nor lay out a label of any size."""
    lines = [line[i : i + _LINE_WIDTH] for line in text.split("\n") for i in range(0, len(line) or 1, _LINE_WIDTH)]
    lines = lines if len(lines) <= _MAX_LINES else [*lines[:_MAX_LINES], "…"]
    escaped = [line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines]
    ending = "\\l" if flush_left else "\\n"
    return '"' + (ending + '" + "' * (len(text) > 10 * _LINE_WIDTH)).join(escaped) + ending * flush_left + '"'


def digraph(lines: Iterable[str], legend: Sequence[str]) -> Picture:
    caption = quoted("\n".join(["", *legend]), flush_left=True)
    frame = f'fontname="Helvetica"; fontsize=10; fontcolor="#555555"; labeljust=l; label={caption};'
    return Picture("\n".join(["digraph {", *(f"  {line}" for line in [*_STYLE, *lines, frame]), "}", ""]))


def edge_text(edge: Edge) -> str:
    return letter_text(edge.letter) if edge.letter else "*" if edge.choice is not None else ""
