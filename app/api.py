"""The questions as Python functions. They never print or exit, and remember nothing between calls."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeVar, cast

from ..engine.budget import DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, LimitReached
from ..engine.rulebook.rulebook import Rulebook
from ..frontend.program import Program
from ..report.results.base import Result
from ..report.results.coherence import Coherence, Ghosts
from ..report.results.verification import Verification
from .options import DEFAULT_MAX_GHOSTS, DEFAULT_MEMORY, Options
from .questions import ask, undecided
from .workers import isolated

if TYPE_CHECKING:
    from ..report.results.equivalence import Equivalence
    from .state_space import StateSpace

Rules = Sequence[str | os.PathLike[str]]
Value = TypeVar("Value")

_SMALL_PROGRAM = 1000
"""Nodes of the control-flow graph."""


def verify(
    program: Program,
    *,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    max_ghosts: int = DEFAULT_MAX_GHOSTS,
    rules: Rules = (),
    reductions: bool = True,
    invariants: bool = False,
    certificate: bool = False,
    keep_going: bool = False,
) -> Verification:
    """Can any assertion fail, in any data model?"""
    options = Options(
        timeout,
        max_states,
        rules,
        reductions,
        max_ghosts,
        invariants=invariants,
        certificate=certificate,
        keep_going=keep_going,
    )
    return cast(Verification, _result("verify", program, options))


def coherence(
    program: Program,
    *,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Rules = (),
) -> Coherence:
    """Is every execution memoizing, with early assumes?"""
    return cast(Coherence, _result("coherence", program, Options(timeout, max_states, rules)))


def ghosts(
    program: Program,
    k: int | None = None,
    *,
    max_ghosts: int = DEFAULT_MAX_GHOSTS,
    emit: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Rules = (),
    reductions: bool = True,
) -> Ghosts:
    """Is the program k-coherent? Without `k`, what is the least k up to `max_ghosts`?"""
    return cast(
        Ghosts, _result("ghosts", program, Options(timeout, max_states, rules, reductions, max_ghosts, k, emit))
    )


def equiv(
    old: Program,
    new: Program,
    *,
    procedures: Sequence[str] = (),
    on: Sequence[str] = (),
    emit: bool = False,
    invariants: bool = False,
    certificate: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Rules = (),
) -> Equivalence:
    """Do two versions give the same results, from the same input, whenever both end?"""
    from .equivalence import undecided_equivalence

    options = Options(timeout, max_states, rules, emit=emit, invariants=invariants, certificate=certificate).checked()
    procedures, on = ([names] if isinstance(names, str) else list(names) for names in (procedures, on))
    task = partial(_equivalence, _checked(old), _checked(new), procedures, on, options)
    try:
        return _within_limits(task, options, old, new)
    except LimitReached as limit:
        return undecided_equivalence(old.name, new.name, options, str(limit))


def _equivalence(old: Program, new: Program, procedures: list[str], on: list[str], options: Options) -> Equivalence:
    from .equivalence import equivalence

    return equivalence(old, new, procedures, on, options, options.budget())


def explore(
    program: Program,
    *,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Rules = (),
) -> StateSpace:
    """All reachable states of the full automaton. Raises LimitReached, since some of them would mislead."""
    options = Options(timeout, max_states, rules).checked()
    return _within_limits(partial(_state_space, _checked(program), options), options, program)


def _state_space(program: Program, options: Options) -> StateSpace:
    from .state_space import state_space

    return state_space(Rulebook(program, options.rules), options, options.budget())


def result_of(question: str, program: Program, options: Options) -> Result:
    return ask(question, Rulebook(program, options.rules), options, options.budget()).result


def _result(question: str, program: Program, options: Options) -> Result:
    options = options.checked()
    try:
        return _within_limits(partial(result_of, question, _checked(program), options), options, program)
    except LimitReached as limit:
        return undecided(question, program.name, options, str(limit))


def _checked(program: Program) -> Program:
    if not isinstance(program, Program):
        raise TypeError("expected a Program: make one with uninterp.parse(text) or uninterp.load(path)")
    return program


def _within_limits(task: Callable[[], Value], options: Options, *programs: Program) -> Value:
    """Grounding cannot be interrupted. Unless each round is sure to be short, it gets a process that can be killed."""
    has_axioms = any(program.module.axioms or program.module.laws for program in programs)
    size = sum(len(program.graph.outgoing) for program in programs)
    is_plain = not options.rules and not has_axioms and size <= _SMALL_PROGRAM
    if is_plain or (options.timeout is None and all(isinstance(rules, str) for rules in options.rules)):
        return task()
    return isolated(task, options.timeout, DEFAULT_MEMORY)
