"""ASP statements, taken apart just far enough to check them and to write them out with other predicates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...frontend.errors import Position
from ...frontend.source import Source

Predicate = tuple[str, int]


class Pattern(NamedTuple):
    """A term. `kind` is variable, string, number, function, or other for arithmetic and intervals.

    `name` is that of a variable or function, the content of a string, and empty for a tuple.
    """

    kind: str
    name: str
    text: str
    arguments: tuple[Pattern, ...] = ()

    def subterms(self) -> Iterator[Pattern]:
        yield self
        for argument in self.arguments:
            yield from argument.subterms()

    def with_arguments(self, arguments: tuple[Pattern, ...]) -> Pattern:
        """Of a function or a tuple."""
        if arguments == self.arguments:
            return self
        comma = "," if len(arguments) == 1 and not self.name else ""
        return self._replace(text=f"{self.name}({','.join(a.text for a in arguments)}{comma})", arguments=arguments)

    @property
    def is_identifier(self) -> bool:
        return self.kind == "function" and bool(self.name) and not self.arguments

    @property
    def is_ground(self) -> bool:
        return all(term.kind != "variable" for term in self.subterms())

    def variables(self) -> list[str]:
        return [term.name for term in self.subterms() if term.kind == "variable" and term.name != "_"]


class Atom(NamedTuple):
    name: str
    arguments: tuple[Pattern, ...]
    position: Position
    is_derived: bool

    @property
    def predicate(self) -> Predicate:
        return self.name, len(self.arguments)

    def text(self, name: str | None = None) -> str:
        arguments = ",".join(argument.text for argument in self.arguments)
        return (name or self.name) + (f"({arguments})" if arguments else "")


class Literal(NamedTuple):
    """A head, or one part of a body. Its text is `pieces` with the `atoms` between them.

    `kind` is positive or negative for a plain atom, comparison, truth, or else aggregate. `terms` has the operands of a
    comparison, and the bounds of an aggregate.
    """

    kind: str
    pieces: tuple[str, ...]
    atoms: tuple[Atom, ...]
    terms: tuple[Pattern, ...] = ()

    def text(self, spell: Callable[[Atom], str] = Atom.text) -> str:
        spelled = [*map(spell, self.atoms), ""]
        return "".join(piece + atom for piece, atom in zip(self.pieces, spelled, strict=True))


class Statement(NamedTuple):
    """`kind` is rule, external, show, or other for optimisation, heuristics and the like, which has only a head.

    The head of a `show` has no atom, and its one term is what it shows.
    """

    kind: str
    head: Literal
    body: tuple[Literal, ...]
    position: Position

    def atoms(self) -> list[Atom]:
        return [atom for literal in (self.head, *self.body) for atom in literal.atoms]

    def with_atoms(self, change: Callable[[Atom], Atom]) -> Statement:
        head, *body = (part._replace(atoms=tuple(map(change, part.atoms))) for part in (self.head, *self.body))
        return self._replace(head=head, body=tuple(body))

    def text(self, spell: Callable[[Atom], str] = Atom.text) -> str:
        if self.kind != "rule":
            return self.head.text(spell)
        return rule_text(self.head.text(spell), [literal.text(spell) for literal in self.body])


class RuleFile(NamedTuple):
    """`declared` and `shown` are the predicates after `#defined` and `#show`. `comments` has the line comments."""

    source: Source
    statements: tuple[Statement, ...]
    declared: frozenset[Predicate]
    shown: dict[Predicate, Position]
    comments: tuple[str, ...]

    def atoms(self) -> list[Atom]:
        return [atom for statement in self.statements for atom in statement.atoms()]

    def derived(self) -> set[Predicate]:
        return {atom.predicate for atom in self.atoms() if atom.is_derived}

    def read(self) -> set[Predicate]:
        return {atom.predicate for atom in self.atoms() if not atom.is_derived}

    def text(self, spell: Callable[[Atom], str] = Atom.text) -> str:
        """Its rules, without what it shows."""
        return "\n".join(statement.text(spell) for statement in self.statements if statement.kind != "show")

    def signatures_text(self) -> str:
        """What it shows and declares."""
        shown = [f"#show {name}/{arity}." for name, arity in self.shown]
        return " ".join([*shown, *(f"#defined {name}/{arity}." for name, arity in sorted(self.declared))])


def rule_text(head: str, body: list[str]) -> str:
    return f"{head} :- {'; '.join(body)}." if body else f"{head}."
