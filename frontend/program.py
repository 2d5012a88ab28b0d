"""A checked program, from text or from a file."""

from __future__ import annotations

import os
import re
from collections import Counter
from typing import NamedTuple

from . import syntax as ast
from .axioms import SHIPPED_AXIOMS, as_law
from .cfg import Graph, with_end
from .checks import Signature, check
from .errors import InputError, Position
from .limits import allow_deepest_nesting
from .lints import lints
from .lowering.statements import lower
from .printer import Printer
from .source import Source, from_path, from_text

LANGUAGES = ("up", "boogie", "unint")
_BOOGIE_DECLARATION = re.compile(
    r"^\s*((procedure|implementation)\s+(\{[^}]*\}\s*)*[\w.$#]+\s*\(|type\s+[\w.$#]+\s*;)", re.MULTILINE
)
_STREAMVERIF_HEAD = re.compile(r"^\s*Reach\s*\(\s*\[", re.MULTILINE)


class Program(NamedTuple):
    """A parsed and checked program. `name`, `text` and `language` are public; the rest is for the engine."""

    name: str
    text: str
    language: str
    module: ast.Module
    graph: Graph
    entry: str | None = None

    def printer(self) -> Printer:
        return Printer(self.language == "boogie", self.spelling)

    def spelling(self, name: str) -> str:
        """How the source writes a name that had to be renamed."""
        original = ast.original(name)
        return ast.old(self.spelling(original)) if original else self.module.spellings.get(name, name)

    def own_laws(self) -> list[ast.Law]:
        """In their plainest form."""
        if not self.module.laws:
            return []
        from .plain_laws import plain_laws

        return list(plain_laws(self.module))

    def warnings(self) -> list[str]:
        remarks = sorted([*self.module.warnings, *lints(self.module, self.graph, self.language)])
        return [f"line {position.line}: {text}" for position, text in remarks]

    def all_laws(self) -> list[ast.Law]:
        """Its own laws, and the shipped axioms that it declares, written out."""
        arities = self.graph.signature.functions | self.graph.signature.relations
        shipped = [axiom for axiom in self.module.axioms if axiom.law in SHIPPED_AXIOMS]
        return [*(as_law(axiom, arities[axiom.symbol]) for axiom in shipped), *self.own_laws()]

    def _sorted_names(self) -> set[tuple[str, str]]:
        signature, sort = self.graph.signature, self.module.sort
        pairs = {(name, sort(owner, name)) for owner, names in signature.variables.items() for name in names}
        return pairs | {(name, sort(None, name)) for name in (*signature.constants, *signature.functions)}

    def sorts(self) -> list[str]:
        in_laws = {sort for law in self.module.laws for sort in law.sorted_variables().values()}
        return sorted(in_laws.union(sort for _, sort in self._sorted_names())) or [ast.DATA]

    def sorts_of_names(self) -> dict[str, str]:
        """For variables, constants and the results of functions, unless procedures give a name different sorts."""
        pairs = sorted(self._sorted_names())
        uses = Counter(name for name, _ in pairs)
        return {name: sort for name, sort in pairs if uses[name] == 1}

    def with_end(self) -> Program:
        """With the end of the main program as a step of its own, on the file's last line."""
        if self.graph.has_end:
            return self
        return self._replace(graph=with_end(self.graph, Position(self.text.rstrip().count("\n") + 1, 1)))

    def refuse_heap(self, what: str, hint: str | None = None) -> None:
        refuse_heap(self.module, Source(self.name, self.text), what, hint)

    def __repr__(self) -> str:
        return f"<Program {self.name}>"

    def _repr_html_(self) -> str:
        from .highlighting import COLOURS, coloured_lines

        lines = enumerate(coloured_lines(self.text, self.language), 1)
        rows = (f'<span style="color:{COLOURS["comment"]}">{number:>3}</span>  {line}\n' for number, line in lines)
        return f"<pre>{''.join(rows)}</pre>"

    def __reduce__(self) -> tuple[object, ...]:
        # Workers get the text: it is smaller than the tree, and has no depth.
        return _restored, (Source(self.name, self.text), self.language, self.entry, self.graph.has_end)


def _restored(source: Source, language: str, entry: str | None, has_end: bool) -> Program:
    program = from_source(source, language, entry)
    return program.with_end() if has_end else program


def parse(text: str, name: str = "<string>", language: str | None = None, *, entry: str | None = None) -> Program:
    """Read a program from text. `language` is "up", "boogie" or "unint"; by default the name or the text decides.

    `entry` names the procedure that executions start in.
    """
    return from_source(from_text(text, name), language, entry)


def load(path: str | os.PathLike[str], language: str | None = None, *, entry: str | None = None) -> Program:
    """Read a program from a file."""
    return from_source(from_path(os.fspath(path)), language, entry)


def from_source(source: Source, language: str | None = None, entry: str | None = None) -> Program:
    language = language or language_of(source)
    if entry == ast.MAIN:
        raise InputError("the entry procedure needs a name")
    module, signature = checked_module(source, language, entry)
    return Program(source.name, source.text, language, module, lower(module, signature, source), entry)


def checked_module(source: Source, language: str, entry: str | None) -> tuple[ast.Module, Signature]:
    allow_deepest_nesting()
    if language == "boogie":
        from .boogie.reader import read_boogie

        return check(read_boogie(source, entry), source)
    if language not in LANGUAGES:
        raise InputError(f"there is no language `{language}`", hint=f"the languages are {', '.join(LANGUAGES)}")
    if language == "unint":
        from .unint.reader import read_unint as read
    else:
        from .up.reader import read_up as read

    module, signature = check(read(source), source)
    if not entry:
        return module, signature
    refuse_heap(module, source, "an entry procedure", "call it from the main program, on a root")
    from .entries import named_entry, starting_in

    return check(starting_in(module, [named_entry(module.procedures, entry, source)]), source)


def refuse_heap(module: ast.Module, source: Source, what: str, hint: str | None = None) -> None:
    if module.forest:
        raise source.error(f"{what} has no meaning for a program with a heap", module.forest.position, hint)


def language_of(source: Source) -> str:
    suffix = os.path.splitext(source.name)[1].lower()
    if suffix == ".unint" or (suffix not in (".up", ".bpl") and _STREAMVERIF_HEAD.search(source.text)):
        return "unint"
    is_boogie = suffix == ".bpl" or (suffix != ".up" and _BOOGIE_DECLARATION.search(source.text))
    return "boogie" if is_boogie else "up"
