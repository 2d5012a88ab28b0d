"""The letters that executions are made of, and how statements with nested terms break into them."""

from __future__ import annotations

from typing import NamedTuple

from . import syntax as ast

TEMPORARY_PREFIX = "%"
"""No name of either language starts with it."""


class Copy(NamedTuple):
    target: str
    source: str


class Compute(NamedTuple):
    target: str
    function: str
    arguments: tuple[str, ...]


class Havoc(NamedTuple):
    target: str


class Drop(NamedTuple):
    temporaries: tuple[str, ...]


class Compare(NamedTuple):
    left: str
    right: str
    equal: bool


class Test(NamedTuple):
    relation: str
    arguments: tuple[str, ...]
    holds: bool


class Call(NamedTuple):
    targets: tuple[str, ...]
    procedure: str
    arguments: tuple[str, ...]


class Invoke(NamedTuple):
    """A call of a procedure that has no body."""

    targets: tuple[str, ...]
    procedure: str
    arguments: tuple[str, ...]


class End(NamedTuple):
    """The main program ends. Only a variant that asks for it gets this letter."""

    name: str = "end"


Letter = Copy | Compute | Havoc | Drop | Compare | Test | Call | Invoke | End


def reads(letter: Letter) -> tuple[str, ...]:
    if isinstance(letter, Compute | Test | Call | Invoke):
        return letter.arguments
    if isinstance(letter, Compare):
        return (letter.left, letter.right)
    return (letter.source,) if isinstance(letter, Copy) else ()


def writes(letter: Letter) -> tuple[str, ...]:
    if isinstance(letter, Copy | Compute | Havoc):
        return (letter.target,)
    if isinstance(letter, Call | Invoke):
        return letter.targets
    return letter.temporaries if isinstance(letter, Drop) else ()


def is_temporary(variable: str) -> bool:
    return variable.startswith(TEMPORARY_PREFIX)


class _Flattener:
    """Computes nested terms into temporaries: left to right, innermost first."""

    def __init__(self) -> None:
        self.letters: list[Letter] = []
        self.temporaries: list[str] = []

    def operands(self, terms: tuple[ast.Term, ...]) -> tuple[str, ...]:
        return tuple([term.name if isinstance(term, ast.Name) else self.assign(None, term) for term in terms])

    def assign(self, target: str | None, term: ast.Term) -> str:
        """Put the term's value in `target`, or else in a new temporary."""
        arguments = self.operands(term.arguments) if isinstance(term, ast.Apply) else ()
        if target is None:
            target = f"{TEMPORARY_PREFIX}{len(self.temporaries) + 1}"
            self.temporaries.append(target)
        is_copy = isinstance(term, ast.Name)
        self.letters.append(Copy(target, term[0]) if is_copy else Compute(target, term[0], arguments))
        return target

    def drop(self) -> list[Letter]:
        return [Drop(tuple(self.temporaries))] if self.temporaries else []


def statement_letters(statement: ast.Assign | ast.Havoc | ast.Call) -> list[Letter]:
    flat = _Flattener()
    if isinstance(statement, ast.Havoc):
        return [Havoc(target.name) for target in statement.targets]
    if isinstance(statement, ast.Call):
        arguments = flat.operands(statement.arguments)
        targets = tuple(target.name for target in statement.targets)
        flat.letters.append((Call if statement.has_body else Invoke)(targets, statement.procedure, arguments))
    elif len(statement.targets) == 1:
        flat.assign(statement.targets[0].name, statement.values[0])
    else:
        values = [flat.assign(None, value) for value in statement.values]
        flat.letters += [Copy(target.name, value) for target, value in zip(statement.targets, values, strict=True)]
    return flat.letters + flat.drop()


def atom_letters(atom: ast.Equality | ast.Relation) -> tuple[list[Letter], dict[bool, list[Letter]]]:
    """The letters that compute an atom's operands, and those that follow for each of its two outcomes."""
    flat = _Flattener()
    tests: dict[bool, Letter]
    if isinstance(atom, ast.Equality):
        left, right = flat.operands((atom.left, atom.right))
        tests = {outcome: Compare(left, right, atom.equal == outcome) for outcome in (True, False)}
    else:
        arguments = flat.operands(atom.arguments)
        tests = {outcome: Test(atom.relation, arguments, outcome) for outcome in (True, False)}
    return flat.letters, {outcome: [test, *flat.drop()] for outcome, test in tests.items()}
