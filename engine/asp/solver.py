"""Grounding and solving with clingo. Everything crosses as text: walking symbols costs a C call per field."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import clingo

from ...frontend.errors import InputError
from ..budget import Budget

_POLL_SECONDS = 0.05


class Undetermined(InputError):
    """Rules that must have exactly one answer set do not."""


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


def _only_answer(programs: Iterable[str], hint: str) -> Sequence[clingo.Symbol]:
    answers: list[Sequence[clingo.Symbol]] = []
    _grounded(programs, ["--models=2"]).solve(on_model=lambda model: answers.append(model.symbols(shown=True)))
    if len(answers) != 1:
        raise Undetermined(f"the rules have {'more than one answer set' if answers else 'no answer set'}", hint=hint)
    return answers[0]


def evaluate(programs: Iterable[str], hint: str) -> list[str]:
    """The shown atoms of a program that must have exactly one answer set."""
    return list(map(str, _only_answer(programs, hint)))


def evaluate_joined(programs: Iterable[str], hint: str) -> str:
    """The same as the text of one tuple. That is faster, but only for atoms whose form is known."""
    return str(clingo.Tuple_(_only_answer(programs, hint)))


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
