"""Making a variable that two atoms of a user's rule share stand for one value, whichever names the two have for it.

A state, a letter and a replay each name values in their own way. So where a rule joins a fact to anything else, the
atom is replaced by a lookup that also holds for the other names of its values:

    violation(S, late) :- does(S, compute(_, "use", H)), before(S, closed, H).        becomes
    violation(S, late) :- does(S, compute(_, "use", H)), lookup(S, S, closed, H).
    lookup(S, S, closed, V) :- before(S, closed, W), same(S, W, V).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Flag, auto
from functools import reduce
from itertools import count
from operator import or_
from typing import NamedTuple

from ..asp.statements import Atom, Literal, Pattern, Predicate, Statement
from .name_spaces import is_private
from .vocabulary import ABOUT_A_STEP, VOCABULARY

Path = tuple[int, ...]
"""The way to a term: the index of an atom's argument, then that of the argument's argument, and so on."""


class _Naming(Flag):
    """Where a term gets its name from."""

    NONE = 0
    STEP = auto()
    STATE = auto()
    """The state before the step, which has one name for each class."""
    LETTER = auto()
    """An action, or the text of a rule."""
    CLASS = auto()
    """`same`, which holds for all names."""
    FACT = auto()
    """A fact of the step, or a list that `same` gives. Either may have any one name for each of its values."""


_ONE_NAME = _Naming.STATE | _Naming.LETTER | _Naming.FACT
_KNOWN: dict[Predicate, dict[Path, _Naming]] = {
    ("step", 3): {},
    ("before", 3): {(2,): _Naming.STATE},
    ("fact", 3): {(2,): _Naming.FACT},
    ("retracts", 3): {(2,): _Naming.FACT},
    ("merges", 3): {(1,): _Naming.FACT, (2,): _Naming.FACT},
    ("same", 3): {(1,): _Naming.CLASS, (2,): _Naming.CLASS},
}
_UNDERSTOOD = VOCABULARY | _KNOWN.keys()


class _Leaf(NamedTuple):
    """A variable or a string in a rule's body. `binds` if its literal is a plain positive atom."""

    atom: Atom
    path: Path
    term: Pattern
    naming: _Naming
    binds: bool


class Joins:
    """For the rules of all variants together. The lookups are named with `prefix`."""

    def __init__(self, statements: Sequence[Statement], prefix: str) -> None:
        self._names = (f"{prefix}lookup{number}" for number in count())
        self._namings = {p: {(0,): _Naming.STEP, **_KNOWN.get(p, {})} for p in (*ABOUT_A_STEP, *_KNOWN)}
        is_news = True
        while is_news:
            is_news = False
            for statement in statements:
                is_news |= self._pass_on_namings(statement)

    def by_value(self, statement: Statement) -> list[Statement]:
        """The rule, and then the rules of its lookups. A rule that uses the automaton's own predicates means names."""
        leaves = self._leaves(statement)
        step = next((leaf.term for leaf in leaves if leaf.binds and leaf.naming == _Naming.STEP), None)
        is_understood = all(atom.predicate in _UNDERSTOOD or is_private(atom.name) for atom in statement.atoms())
        if step is None or not is_understood:
            return [statement]
        paths: dict[Atom, set[Path]] = {}
        for leaf in (leaf for leaf in leaves if _may_miss(leaf, leaves)):
            paths.setdefault(leaf.atom, set()).add(leaf.path)
        lookups = {atom: atom._replace(name=next(self._names), arguments=(step, *atom.arguments)) for atom in paths}
        rules = [rule for atom in paths for rule in _lookup_rules(lookups[atom].name, step, atom, paths[atom])]
        return [statement.with_atoms(lambda atom: lookups.get(atom, atom)), *rules]

    def _pass_on_namings(self, statement: Statement) -> bool:
        """From the body to a helper in the head. Says whether that was news."""
        is_news = False
        for head in (atom for atom in statement.head.atoms if atom.is_derived and is_private(atom.name)):
            leaves, known = self._leaves(statement), self._namings.setdefault(head.predicate, {})
            for path, term in _leaves_of(head.arguments):
                old = known.get(path, _Naming.NONE)
                namings = [binder.naming for binder in _binders(term, leaves)] or [_Naming.LETTER]
                known[path] = reduce(or_, namings, old)
                is_news |= known[path] != old
        return is_news

    def _leaves(self, statement: Statement) -> list[_Leaf]:
        return [
            _Leaf(atom, path, term, self._naming(atom, path), literal.kind == "positive" and term.kind == "variable")
            for literal in statement.body
            for atom in literal.atoms
            for path, term in _leaves_of(atom.arguments)
        ]

    def _naming(self, atom: Atom, path: Path) -> _Naming:
        found = _Naming.NONE
        for other, naming in self._namings.get(atom.predicate, {}).items():
            if path[: len(other)] == other[: len(path)]:
                is_in_a_list = _Naming.CLASS in naming and path != other
                found |= (naming & ~_Naming.CLASS) | _Naming.FACT if is_in_a_list else naming
        return found if found or is_private(atom.name) else _Naming.LETTER


def _binders(term: Pattern, leaves: Sequence[_Leaf]) -> list[_Leaf]:
    return [leaf for leaf in leaves if leaf.binds and leaf.term == term]


def _may_miss(leaf: _Leaf, leaves: Sequence[_Leaf]) -> bool:
    """Whether the leaf may have another name for its value than the leaf that binds the variable."""
    binders = _binders(leaf.term, leaves)
    if not leaf.naming & _ONE_NAME or not (binders or leaf.term.kind == "string"):
        return False
    with_one_name = (binder for binder in binders if binder.naming & _ONE_NAME)
    first = min(with_one_name, key=lambda binder: binder.naming != _Naming.LETTER, default=None)
    namings = (leaf.naming | (first.naming if first else _Naming.LETTER)) & _ONE_NAME
    return leaf is not first and namings not in (_Naming.STATE, _Naming.LETTER)


def _leaves_of(terms: Sequence[Pattern], path: Path = ()) -> Iterator[tuple[Path, Pattern]]:
    for index, term in enumerate(terms):
        if term.kind == "function":
            yield from _leaves_of(term.arguments, (*path, index))
        elif term.kind == "string" or (term.kind == "variable" and term.name != "_"):
            yield (*path, index), term


def _lookup_rules(name: str, step: Pattern, atom: Atom, paths: set[Path]) -> Iterator[Statement]:
    """One for the names as they stand, since a helper may have other things than values there, and one for the rest."""

    def variable(role: str, path: Path) -> Pattern:
        text = "_".join([f"_{role}", *map(str, path)])
        return Pattern("variable", text, text)

    def opened(terms: Sequence[Pattern], role: str, path: Path = ()) -> Iterator[Pattern]:
        for here, term in (((*path, index), term) for index, term in enumerate(terms)):
            if here in paths or term.kind == "other" or term.text == "_":
                yield variable(role if here in paths else "Any", here)
            else:
                yield term.with_arguments(tuple(opened(term.arguments, role, here)))

    def literal(name: str, *arguments: Pattern, is_derived: bool = False) -> Literal:
        return Literal("positive", ("", ""), (Atom(name, arguments, atom.position, is_derived),))

    head = literal(name, step, *opened(atom.arguments, "Wanted"), is_derived=True)
    is_a_step = literal("step", step, variable("State", ()), variable("Letter", ()))
    alike = [literal("same", step, variable("Found", path), variable("Wanted", path)) for path in sorted(paths)]
    yield Statement("rule", head, (literal(atom.name, *opened(atom.arguments, "Wanted")), is_a_step), atom.position)
    yield Statement("rule", head, (literal(atom.name, *opened(atom.arguments, "Found")), *alike), atom.position)
