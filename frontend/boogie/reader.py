"""Reading Boogie into a syntax tree."""

from __future__ import annotations

import re
from functools import cache

from .. import syntax as ast
from ..parsing.parser import Parser
from ..parsing.syntax_errors import foreign_statement
from ..source import Source
from .outside import refusal, refuse_what_lies_outside
from .tree import Builder
from .whole_program import to_module

_COMMENT_OR_STRING = re.compile(r'//[^\n]*|/\*|"(?:[^"\\\n]|\\.)*"')
_COMMENT_MARK = re.compile(r"/\*|\*/")
_DIRECTIVE = re.compile(r"^[^\S\n]*(#(?:if|elsif|else|endif|line))(?![\w.$#'`~^?])(?![^\S\n]*[,:=(;)])", re.MULTILINE)


@cache
def parser() -> Parser:
    return Parser("boogie", Builder(), _hint)


def read_boogie(source: Source, entry: str | None = None) -> ast.Module:
    code, objections = _without_comments(source)
    if directives := list(_DIRECTIVE.finditer(code)):
        raise refusal(
            source, [(source.position(d.start(1)), f"a preprocessor directive (`{d[1]}`)") for d in directives]
        )
    declarations = parser().parse(source, code)
    ignored = refuse_what_lies_outside(declarations, source)
    module = to_module(declarations, source, objections, entry)
    rejected = [ast.Remark(place, f"Boogie rejects this file: {why}") for place, why in sorted(set(objections))]
    return module._replace(warnings=(*rejected, *ignored))


def _without_comments(source: Source) -> tuple[str, list[ast.Remark]]:
    """The text with blanks for its comments, and what Boogie would object to in them."""
    text, pieces, done, objections = source.text, [], 0, []
    while found := _COMMENT_OR_STRING.search(text, done):
        end = found.end()
        if found[0] == "/*":
            end, is_balanced = _end_of_comment(text, found.start())
            if end < 0:
                raise source.error("this comment is never closed", source.position(found.start()), "end it with `*/`")
            if not is_balanced:
                why = "comments nest, so this one is never closed; it was ended at its first `*/`"
                objections.append(ast.Remark(source.position(found.start()), why))
        inside = text[found.start() : end]
        pieces += [text[done : found.start()], inside if found[0][0] == '"' else re.sub(r"[^\n]", " ", inside)]
        done = end
    return "".join([*pieces, text[done:]]), objections


def _end_of_comment(text: str, start: int) -> tuple[int, bool]:
    """Where a block comment ends, or -1, and whether the comments within it are closed."""
    depth = 0
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end(), True
    first = text.find("*/", start + 2)
    return first + 2 if first >= 0 else -1, False


def _hint(before: str, rest: str, expected: set[str]) -> str | None:
    if re.match(r"=(?!=)", rest):
        return foreign_statement(before) or "assignment is written `:=`, and equality `==`"
    return foreign_statement(before)
