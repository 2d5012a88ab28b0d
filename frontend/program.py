"""A checked program, from text or from a file."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from . import syntax as ast
from .axioms import SHIPPED_AXIOMS, as_law
from .cfg import Graph, lower, with_end
from .checks import check
from .errors import InputError, Position
from .limits import allow_deepest_nesting
from .lints import lints
from .printer import Printer
from .source import Source, from_path, from_text

LANGUAGES = ("up", "boogie")
_BOOGIE_DECLARATION = re.compile(r"^\s*(procedure\s+[\w.$#]+\s*\(|type\s+[\w.$#]+\s*;)", re.MULTILINE)


class Program(NamedTuple):
    """A parsed and checked program. `name`, `text` and `language` are public; the rest is for the engine."""

    name: str
    text: str
    language: str
    module: ast.Module
    graph: Graph

    def printer(self) -> Printer:
        return Printer(boogie=self.language == "boogie")

    def warnings(self) -> list[str]:
        remarks = sorted([*self.module.warnings, *lints(self.module, self.graph)])
        return [f"line {position.line}: {text}" for position, text in remarks]

    def all_laws(self) -> list[ast.Law]:
        """Its own laws, and the shipped axioms that it declares, written out."""
        arities = self.graph.signature.functions | self.graph.signature.relations
        shipped = [axiom for axiom in self.module.axioms if axiom.law in SHIPPED_AXIOMS]
        return [*(as_law(axiom, arities[axiom.symbol]) for axiom in shipped), *self.module.laws]

    def with_end(self) -> Program:
        """With the end of the main program as a step of its own, on the file's last line."""
        if self.graph.has_end:
            return self
        return self._replace(graph=with_end(self.graph, Position(self.text.rstrip().count("\n") + 1, 1)))

    def __repr__(self) -> str:
        return f"<Program {self.name}>"

    def __reduce__(self) -> tuple[object, ...]:
        # Workers get the text: it is smaller than the tree, and has no depth.
        return _restored, (Source(self.name, self.text), self.language, self.graph.has_end)


def _restored(source: Source, language: str, has_end: bool) -> Program:
    program = from_source(source, language)
    return program.with_end() if has_end else program


def parse(text: str, name: str = "<string>", language: str | None = None) -> Program:
    """Read a program from text. `language` is "up" or "boogie"; by default the name or the text decides."""
    return from_source(from_text(text, name), language)


def load(path: str | os.PathLike[str], language: str | None = None) -> Program:
    """Read a program from a file."""
    return from_source(from_path(os.fspath(path)), language)


def from_source(source: Source, language: str | None = None) -> Program:
    language = language or language_of(source)
    allow_deepest_nesting()
    if language == "boogie":
        from .boogie.reader import read_boogie as read
    elif language == "up":
        from .up.reader import read_up as read
    else:
        raise InputError(f"there is no language `{language}`", hint=f"the languages are {' and '.join(LANGUAGES)}")
    module, signature = check(read(source), source)
    return Program(source.name, source.text, language, module, lower(module, signature, source))


def language_of(source: Source) -> str:
    suffix = os.path.splitext(source.name)[1].lower()
    is_boogie = suffix == ".bpl" or (suffix != ".up" and _BOOGIE_DECLARATION.search(source.text))
    return "boogie" if is_boogie else "up"
