"""The questions as Python functions. They never print or exit, and remember nothing between calls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeVar, cast

from ..engine.budget import DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, Budget, LimitReached
from ..engine.rulebook.rulebook import Rulebook
from ..engine.rulebook.variants import RuleName
from ..frontend.program import Program
from ..report.results.base import Result
from ..report.results.coherence import Coherence, Ghosts
from ..report.results.verification import Verification
from .options import DEFAULT_MAX_GHOSTS, DEFAULT_MEMORY, Options, listed
from .questions import ask, undecided
from .workers import isolated

if TYPE_CHECKING:
    from ..report.results.equivalence import Equivalence
    from .state_space import StateSpace

Variants = RuleName | Sequence[RuleName]
Value = TypeVar("Value")

_SMALL_PROGRAM = 1000
"""Nodes of the control-flow graph."""


def verify(
    program: Program,
    *,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    max_ghosts: int = DEFAULT_MAX_GHOSTS,
    rules: Variants = (),
    reductions: bool = True,
    invariants: bool = False,
    certificate: bool = False,
    keep_going: bool = False,
    strict: bool = False,
) -> Verification:
    """Can any assertion fail, in any data model?"""
    options = Options(
        timeout,
        max_states,
        listed(rules),
        reductions,
        max_ghosts,
        invariants=invariants,
        certificate=certificate,
        keep_going=keep_going,
        strict=strict,
    )
    return cast(Verification, _result("verify", program, options))


def coherence(
    program: Program,
    *,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Variants = (),
) -> Coherence:
    """Is every execution memoizing, with early assumes?"""
    return cast(Coherence, _result("coherence", program, Options(timeout, max_states, listed(rules))))


def ghosts(
    program: Program,
    k: int | None = None,
    *,
    max_ghosts: int = DEFAULT_MAX_GHOSTS,
    emit: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Variants = (),
    reductions: bool = True,
) -> Ghosts:
    """Is the program k-coherent? Without `k`, what is the least k up to `max_ghosts`?"""
    return cast(
        Ghosts, _result("ghosts", program, Options(timeout, max_states, listed(rules), reductions, max_ghosts, k, emit))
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
    strict: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Variants = (),
) -> Equivalence:
    """Do two versions give the same results, from the same input, whenever both end?"""
    from .equivalence import undecided_equivalence

    options = Options(
        timeout, max_states, listed(rules), emit=emit, invariants=invariants, certificate=certificate, strict=strict
    ).checked()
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
    rules: Variants = (),
    proof: bool = False,
) -> StateSpace:
    """All reachable states of the full automaton, or those of a `proof`. Raises LimitReached, since a part misleads."""
    from .state_space import state_space

    return worked_out(state_space, program, Options(timeout, max_states, listed(rules), proof=proof))


def worked_out(
    work: Callable[[Rulebook, Options, Budget], Value], program: Program, options: Options, is_risky: bool = False
) -> Value:
    """Work `is_risky` if it grounds rules of the user's that are not among the options."""
    options = options.checked()
    task = partial(_working, work, _checked(program), options)
    return isolated(task, options.timeout, DEFAULT_MEMORY) if is_risky else _within_limits(task, options, program)


def _working(work: Callable[[Rulebook, Options, Budget], Value], program: Program, options: Options) -> Value:
    return work(Rulebook(program, options.rules), options, options.budget())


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
