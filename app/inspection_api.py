"""The commands that look inside, as Python functions. Each raises LimitReached at a limit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from ..engine.budget import DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, Budget
from ..engine.rulebook.rulebook import Rulebook
from ..frontend.program import Program
from ..report.pictures.automaton import View
from ..report.pictures.dot import Picture
from ..report.results.comparison import Comparison
from ..report.results.trace import Trace
from . import inspection
from .api import Variants, worked_out
from .comparing import comparison
from .options import DEFAULT_MAX_GHOSTS, Options, listed
from .pages import page_of
from .questions import ask, require_question


def trace(
    program: Program,
    path: str | None = None,
    *,
    of: str | None = None,
    ghosts: bool = False,
    show: Sequence[str] = (),
    max_ghosts: int = DEFAULT_MAX_GHOSTS,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Variants = (),
) -> Trace:
    """The automaton's state after each letter of one execution."""
    shown = [show] if isinstance(show, str) else show
    work = partial(inspection.trace, wanted=inspection.Wanted(path, of), ghosts=ghosts, show=shown)
    return worked_out(work, program, Options(timeout, max_states, listed(rules), max_ghosts=max_ghosts))


def graph(
    program: Program,
    kind: str | None = None,
    *,
    path: str | None = None,
    of: str | None = None,
    lines: Iterable[int] = (),
    where: str | None = None,
    collapse: bool | None = None,
    proof: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Variants = (),
) -> Picture:
    """A picture of the `kind` "cfg", "automaton", "terms" or "heap"."""
    view = View(tuple(lines), where, collapse)
    work = partial(inspection.picture, kind=kind, wanted=inspection.Wanted(path, of), view=view)
    return worked_out(work, program, Options(timeout, max_states, listed(rules), proof=proof), is_risky=bool(where))


def compare(
    program: Program,
    first: Variants,
    second: Variants,
    *,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Variants = (),
) -> Comparison:
    """Where two sets of rules differ on a program. "default" stands for the shipped rules alone."""
    work = partial(comparison, rule_sets=[listed(first), listed(second)])
    return worked_out(work, program, Options(timeout, max_states, listed(rules)), is_risky=True)


def export(
    program: Program,
    to: str = "facts",
    *,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_states: int = DEFAULT_MAX_STATES,
    rules: Variants = (),
) -> str:
    """The program as "facts" for clingo, those with its "states", or "chc" for a Horn solver."""
    return worked_out(partial(inspection.export, to=to), program, Options(timeout, max_states, listed(rules)))


def html(program: Program, question: str = "verify", **options: Any) -> str:
    """The page that --html writes. `options` are those of the function that `question` names."""
    require_question(question)
    return worked_out(partial(_page, question=question), program, Options(**options))


def _page(rulebook: Rulebook, options: Options, budget: Budget, question: str) -> str:
    return page_of(rulebook, ask(question, rulebook, options, budget), budget)
