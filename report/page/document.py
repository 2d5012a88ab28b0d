"""Putting the page together."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from html import escape
from typing import Any

from ...frontend.highlighting import coloured_lines
from ...frontend.program import Program
from ..layout import under
from ..notebook import COLOURS
from ..results.base import Result, headline
from ..results.verification import Verification, closing_lines


def page(program: Program, result: Result, checks: Sequence[dict[str, Any]]) -> str:
    """`checks` has the data that the page's script shows."""
    notes = (
        [*closing_lines(result), *(f"warning: {text}" for text in result.warnings)]
        if isinstance(result, Verification)
        else []
    )
    fields = {
        "file": escape(result.file),
        "answer": escape(headline(result) + under(result.variants)),
        "colour": COLOURS[result.status],
        "notes": escape("\n".join(notes or ([] if checks else [result.reason or ""]))),
        "source": "".join(f"<li>{line or ' '}</li>" for line in coloured_lines(program.text, program.language)),
        "checks": json.dumps(checks).replace("<", "\\u003c"),
        "style": _asset("page.css"),
        "script": _asset("drawing.js") + _asset("page.js"),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda found: fields[found[1]], _asset("page.html"))


def _asset(name: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        return file.read()
