"""The only module that talks to clingo. Everything crosses as text: walking symbols costs a C call per field."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import clingo

from ...frontend.errors import InputError, Position
from ...frontend.source import Source
from ..budget import Budget
from .terms import STRING

_POLL_SECONDS = 0.05
_LOCATION = re.compile(r"<(?:block|string)>:(\d+):(\d+)(?:-\d+(?::\d+)?)?: (?:error: )?")


def _grounded(programs: Iterable[str], options: Sequence[str] = ()) -> clingo.Control:
    messages: list[str] = []
    control = clingo.Control(["--warn=none", *options], logger=lambda _, message: messages.append(message))
    try:
        for program in programs:
            control.add("base", [], program)
        control.ground([("base", [])])
    except RuntimeError as error:
        raise InputError(f"clingo rejects the rules: {' '.join(messages).strip() or error}") from None
    return control


def evaluate(programs: Iterable[str], hint: str) -> str:
    """The shown atoms of a program that must have exactly one answer set, as the text of one tuple."""
    answers: list[str] = []
    control = _grounded(programs, ["--models=2"])
    control.solve(on_model=lambda model: answers.append(str(clingo.Tuple_(model.symbols(shown=True)))))
    if len(answers) != 1:
        raise InputError(f"the rules have {'more than one answer set' if answers else 'no answer set'}", hint=hint)
    return answers[0]


def choose(programs: Iterable[str], budget: Budget, options: Sequence[str] = ()) -> list[str] | None:
    """The shown atoms of the best answer set, or None if there is none."""
    best: list[list[str]] = []
    control = _grounded(programs, options)

    def keep(model: clingo.Model) -> None:
        best[:] = [[str(symbol) for symbol in model.symbols(shown=True)]]

    with control.solve(on_model=keep, async_=True) as handle:
        while not handle.wait(_POLL_SECONDS):
            budget.check()
    return best[0] if best else None


def check(source: Source) -> None:
    """Raise clingo's complaint about a user's rules, if it has one, at the user's line. Nothing is grounded."""
    messages: list[str] = []
    control = clingo.Control(["--warn=none"], logger=lambda _, message: messages.append(message))
    _refuse_what_clingo_cannot_report(source)
    try:
        control.add("base", [], source.text)
        control.ground([])
    except RuntimeError as error:
        message = (messages[0] if messages else str(error)).strip()
        place = _LOCATION.search(message)
        if place is None:
            raise InputError(message, source.name) from None
        text = _LOCATION.sub("", message).replace("[#inc_base];", "")
        raise source.error(text, Position(int(place[1]), int(place[2]))) from None


def without_comments(text: str) -> str:
    """The same text, with blanks for comments."""
    pattern = rf"{STRING.pattern}|%\*[\s\S]*?\*%|%[^\n]*"
    return re.sub(pattern, lambda found: found[0] if found[0][0] == '"' else re.sub(r"[^\n]", " ", found[0]), text)


def _refuse_what_clingo_cannot_report(source: Source) -> None:
    """clingo quotes single bytes of a stray character, and its Python binding aborts on such a message."""
    code = STRING.sub(lambda found: " " * len(found[0]), without_comments(source.text))
    stray = re.search(r"[^\x01-\x7f]|#script|#include", code)
    if stray:
        before = code[: stray.start()]
        place = Position(before.count("\n") + 1, len(before) - before.rfind("\n"))
        hint = "pass each file of plain rules by itself" if stray[0][0] == "#" else 'names go in "straight quotes"'
        raise source.error(f"`{stray[0]}` cannot be used here", place, hint)


class Mention(NamedTuple):
    predicate: str
    arity: int
    position: Position
    defines: bool
    arguments: tuple[str, ...] = ()


def _statements(text: str) -> list[Any]:
    from clingo import ast

    statements: list[Any] = []
    ast.parse_string(text, statements.append, logger=lambda _code, _message: None)
    return statements


def _descendants(node: Any, skipped: Sequence[str] = ()) -> Iterator[Any]:
    from clingo import ast

    yield node
    for key in node.child_keys:
        child = getattr(node, key)
        for item in [child] if isinstance(child, ast.AST) else child or ():
            if key not in skipped:
                yield from _descendants(item, skipped)


def mentions(text: str) -> Iterator[Mention]:
    """Every use and every definition of a predicate in rules that `check` has passed."""
    for statement in _statements(text):
        is_rule = statement.ast_type.name == "Rule"
        if statement.ast_type.name == "Defined":
            yield Mention(statement.name, statement.arity, Position(statement.location.begin.line, 1), True)
        heads = list(_descendants(statement.head, ["condition"])) if is_rule else []
        defined = {node.symbol.location for node in heads if node.ast_type.name == "SymbolicAtom"}
        for node in _descendants(statement):
            if node.ast_type.name == "SymbolicAtom":
                for atom in node.symbol.unpool():
                    sign, function = ("-", atom.argument) if atom.ast_type.name == "UnaryOperation" else ("", atom)
                    place = Position(atom.location.begin.line, atom.location.begin.column)
                    arguments = tuple(map(str, function.arguments))
                    yield Mention(
                        sign + function.name, len(arguments), place, node.symbol.location in defined, arguments
                    )


def global_variables(rule: str) -> list[str]:
    """The variables of one rule that are bound outside its aggregates and conditions, in order of appearance."""
    found = [
        node
        for literal in _statements(rule)[-1].body
        if literal.ast_type.name != "ConditionalLiteral"
        for node in _descendants(literal, ["elements"])
        if node.ast_type.name == "Variable" and not node.name.startswith("_")
    ]
    return list(dict.fromkeys(node.name for node in sorted(found, key=lambda node: node.location.begin)))
