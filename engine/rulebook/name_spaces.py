"""Giving each variant's own predicates names that no other rule file has."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cache

from ..asp.statements import Atom, Pattern, Predicate, Statement
from .shipped import core_names, names_in, shipped_rules
from .variants import Variant, require_known_predicates
from .vocabulary import BOOKKEEPING_KINDS, INPUTS, ONLY_TO_DERIVE, VOCABULARY, kind_in, shape

_OWN = re.compile(r"(?<![\w'])_own\d+_")
_SHARED_BY_USERS = 0


def is_private(name: str) -> bool:
    return bool(_OWN.search(name))


def prefix_of(space: int) -> str:
    """Each variant has the name space of its number, counted from 1."""
    return f"_own{space}_"


def as_written(name: str) -> str:
    return "ends" if name == "retracts" else _OWN.sub("", name, count=1)


def prefixed(prefix: str, name: str) -> str:
    """Classical negation stays in front."""
    return f"-{prefix}{name[1:]}" if name.startswith("-") else prefix + name


@cache
def _mentioned_in(name: str) -> frozenset[Predicate]:
    rules = shipped_rules(name)
    return frozenset(rules.derived() | rules.read() | rules.declared)


def mentioned_in(names: Iterable[str]) -> set[Predicate]:
    return INPUTS.union(VOCABULARY, *map(_mentioned_in, names))


def in_own_name_spaces(variants: Sequence[Variant]) -> list[tuple[Statement, ...]]:
    """The rules of each variant, renamed. Raises if one reads a predicate that nothing defines."""
    users = [variant for variant in variants if variant.rules and not variant.is_shipped]
    files = [variant.rules for variant in users if variant.rules]
    defined = VOCABULARY.union(INPUTS, *(rules.derived() | rules.declared for rules in files))
    if any(rules.read() - defined for rules in files):
        require_known_predicates(files, mentioned_in(core_names()))
    return [
        _renamed(variant, number, [variant] if variant.is_shipped else users)
        for number, variant in enumerate(variants, _SHARED_BY_USERS + 1)
    ]


def _not_its_own(variant: Variant) -> set[Predicate]:
    """A file that replaces shipped ones has to meet the others."""
    if not (replaced := variant.replaced_core()):
        return VOCABULARY
    folders = ("automaton", "coherence", "executions")
    shipped = mentioned_in([*replaced, *(name for folder in folders for name in names_in(folder))])
    return shipped | (variant.rules.derived() if variant.rules and "vocabulary" in replaced else set())


def _defined_by(variant: Variant) -> set[Predicate]:
    rules = variant.rules
    if rules is None:
        return set()
    only_derived = ONLY_TO_DERIVE - (rules.derived() & rules.read())
    return (rules.derived() | (rules.declared - INPUTS)) - only_derived - (_not_its_own(variant) - ONLY_TO_DERIVE)


def _renamed(variant: Variant, number: int, group: Sequence[Variant]) -> tuple[Statement, ...]:
    """`group` has the variants whose predicates it may read, itself included."""
    rules, replaced = variant.rules, variant.replaced_core()
    if rules is None:
        return ()
    files = [member.rules for member in group if member.rules]
    borrowed = set().union(*map(_defined_by, group)) - rules.derived() - ONLY_TO_DERIVE
    own = (_defined_by(variant) | borrowed) - (_not_its_own(variant) if replaced else set())
    # A file that only derives a predicate, or only reads it, counts on the user's other files for the rest.
    shared = set().union(*(file.derived() ^ file.read() for file in files))
    kinds = {shape(kind) for file in files for atom in file.atoms() if atom.is_derived and (kind := kind_in(atom))}

    def rename(atom: Atom) -> Atom:
        if atom.predicate in own:
            space = _SHARED_BY_USERS if atom.predicate in shared and not variant.is_shipped else number
            return atom._replace(name=prefixed(prefix_of(space), atom.name))
        kind = kind_in(atom)
        if kind is None or replaced:
            return atom
        if shape(kind) in BOOKKEEPING_KINDS & kinds:
            kind = Pattern("function", "_own", f"_own({kind.text})", (kind,))
        name = "retracts" if atom.name == "ends" else atom.name
        return atom._replace(name=name, arguments=(atom.arguments[0], kind, atom.arguments[2]))

    return tuple(statement.with_atoms(rename) for statement in rules.statements if statement.kind != "show")
