"""A program's text as HTML, with its words in colour."""

from __future__ import annotations

import re
from html import escape

COLOURS = {"comment": "#7a8088", "keyword": "#9a4fd6", "number": "#c26a00", "call": "#2a7ade"}
"""They can be read on white and on black."""

_KEYWORDS = """skip havoc assume assert if then else while proc returns const unique global axiom forall true false not
and or break continue return goto requires ensures forest via until procedure implementation function type var call
modifies invariant where free Reach init"""
_COMMENTS = {"up": r"(?://|#)[^\n]*|/\*.*?\*/", "boogie": r"//[^\n]*|/\*.*?\*/", "unint": r"\(\*.*?\*\)"}


def coloured_lines(text: str, language: str) -> list[str]:
    word = r"[\w'.$#]" if language == "boogie" else r"[\w']"
    kinds = {
        "comment": _COMMENTS[language],
        "keyword": rf"(?:@post|{'|'.join(_KEYWORDS.split())})(?!{word})",
        "number": rf"\d+(?!{word})",
        "call": rf"{word}+(?=\s*\()",
        "plain": rf"{word}+|.",
    }
    lines = [""]
    for token in re.finditer("|".join(f"(?P<{k}>{pattern})" for k, pattern in kinds.items()), text.rstrip("\n"), re.S):
        colour = COLOURS.get(token.lastgroup or "")
        first, *rest = (
            f'<span style="color:{colour}">{piece}</span>' if colour else piece
            for piece in escape(token[0]).split("\n")
        )
        lines[-1] += first
        lines += rest
    return lines
